import type { Batch } from '../../columnar/column.js';
import type { RowFilter } from '../../connectors/source.js';
import type { KeySet } from '../operators/join-table.js';
import type { Linker } from './linked-loop.js';
import { everyRow, SelectionStep, type StepProgram } from './selection-step.js';

/** Key filters are judged each time that they have seen this many rows. */
const REVIEW_ROWS = 32 * 1024;
/** One that lets more than this share pass is dropped. The join will do its work. */
const WORTHWHILE_SHARE = 0.9;

/** Finds the rows of a batch that pass a stage's first conditions, on one thread. */
export class Selection {
  /** For EXPLAIN ANALYZE: the rows that reached the conditions, and those that passed them. */
  readonly counts = [0, 0];
  private byKeys: SelectionStep[] = [];
  private readonly byConditions: SelectionStep[] = [];
  private rowsToReview = REVIEW_ROWS;

  constructor(steps: readonly StepProgram[], keySets: readonly (KeySet | null)[], link: Linker) {
    for (const step of steps) {
      if (step.keyFilter === undefined) this.byConditions.push(new SelectionStep(step, null, link));
      else if (keySets[step.keyFilter]) this.byKeys.push(new SelectionStep(step, keySets[step.keyFilter], link));
    }
  }

  get loading(): Promise<unknown>[] {
    return [...this.byKeys, ...this.byConditions].flatMap((step) => step.loop.loading);
  }

  /** Writes the rows that pass, counted from `from`, into `passed`, and says how many there are. */
  select(columns: Batch['columns'], from: number, to: number, passed: Int32Array): number {
    let size = to - from;
    if (this.byKeys.length + this.byConditions.length === 0) passed.set(everyRow(size).subarray(0, size));
    for (const step of this.byKeys) if (size > 0) size = step.apply(columns, from, to, passed, size);
    this.counts[0] += size;
    for (const step of this.byConditions) if (size > 0) size = step.apply(columns, from, to, passed, size);
    this.counts[1] += size;
    this.review(to - from);
    return size;
  }

  /** For a source that filters as it reads. Undefined if there is nothing left to filter by. */
  asRowFilter(): RowFilter | undefined {
    const steps = [...this.byKeys, ...this.byConditions];
    const positions = [...new Set(steps.flatMap((step) => step.program.columns))].sort((a, b) => a - b);
    if (positions.length === 0) return undefined;
    const select = (batch: Batch, passed: Int32Array): number => {
      const columns: Batch['columns'][number][] = [];
      for (const [index, position] of positions.entries()) columns[position] = batch.columns[index];
      return this.select(columns, 0, batch.length, passed);
    };
    return { columns: positions, select };
  }

  private review(rows: number): void {
    this.rowsToReview -= rows;
    if (this.rowsToReview > 0 || this.byKeys.length === 0) return;
    this.rowsToReview = REVIEW_ROWS;
    const shareOf = (step: SelectionStep): number => step.kept / (step.offered || 1);
    const isUseless = (step: SelectionStep): boolean =>
      step.offered >= 8 * REVIEW_ROWS && shareOf(step) > WORTHWHILE_SHARE;
    this.byKeys = this.byKeys.filter((step) => !isUseless(step)).sort((a, b) => shareOf(a) - shareOf(b));
  }
}
