import type { Batch } from '../../columnar/column.js';
import { rowRange } from '../../columnar/take.js';
import type { RowFilter } from '../../connectors/source.js';
import type { GeneratedFunction } from '../codegen/code.js';
import type { KeySet } from '../operators/join-table.js';
import type { Linked, Select } from './program.js';
import { type IntegerSet, selectKernel, suitsKernel } from './select-kernel.js';

export interface SelectionStep {
  /** Positions in the source's batches. */
  readonly columns: readonly number[];
  readonly select: GeneratedFunction;
  /** Which of the scan's key filters it applies, if it is one. */
  readonly keyFilter?: number;
  /** What it lets pass of its one column, if that is a range of integers. */
  readonly range?: IntegerSet;
}

interface OpenStep {
  readonly code: Linked<Select>;
  readonly columns: readonly number[];
  readonly keySet?: KeySet;
  readonly integers?: IntegerSet;
  offered: number;
  passed: number;
}

/** Key filters are judged each time that they have seen this many rows. */
const REVIEW_ROWS = 32 * 1024;
/** One that lets more than this share pass is dropped. The join will do its work. */
const WORTHWHILE_SHARE = 0.9;

let everyRow = rowRange(0, 0);

/** Finds the rows of a batch that pass a stage's first conditions, on one thread. */
export class Selection {
  /** For EXPLAIN ANALYZE: the rows that reached the conditions, and those that passed them. */
  readonly counts = [0, 0];
  private byKeys: OpenStep[];
  private readonly byConditions: readonly OpenStep[];
  private rowsToReview = REVIEW_ROWS;

  constructor(
    steps: readonly SelectionStep[],
    keySets: readonly (KeySet | null)[],
    link: (select: GeneratedFunction) => Linked<Select>,
  ) {
    const open: OpenStep[] = [];
    for (const { columns, select, keyFilter, range } of steps) {
      const keySet = keyFilter === undefined ? undefined : keySets[keyFilter];
      if (keySet === null) continue;
      const integers = keySet ? { low: keySet.min, high: keySet.min + keySet.span, bits: keySet.bits } : range;
      open.push({ code: link(select), columns, keySet, integers, offered: 0, passed: 0 });
    }
    this.byKeys = open.filter((step) => step.keySet);
    this.byConditions = open.filter((step) => !step.keySet);
  }

  get loading(): Promise<unknown>[] {
    return [...this.byKeys, ...this.byConditions].flatMap((step) => step.code.loading);
  }

  /** Writes the rows that pass, counted from `from`, into `passed`, and says how many there are. */
  select(columns: Batch['columns'], from: number, to: number, passed: Int32Array): number {
    if (everyRow.length < to - from) everyRow = rowRange(0, to - from);
    let rows = everyRow;
    let size = to - from;
    const apply = (step: OpenStep): void => {
      step.offered += size;
      const column = columns[step.columns[0]];
      if (step.integers && suitsKernel(column, step.integers, to - from, size)) {
        size = selectKernel().select(column, step.integers, from, to, passed, size);
      } else {
        const batch = { length: to, columns: step.columns.map((position) => columns[position]) };
        size = step.code.run(batch, from, rows, size, passed, step.code.resources(), step.keySet);
      }
      step.passed += size;
      rows = passed;
    };
    for (const step of this.byKeys) apply(step);
    this.counts[0] += size;
    for (const step of this.byConditions) apply(step);
    this.counts[1] += size;
    if (rows === everyRow) passed.set(everyRow.subarray(0, size));
    this.review(to - from);
    return size;
  }

  /** For a source that filters as it reads. Undefined if there is nothing left to filter by. */
  asRowFilter(): RowFilter | undefined {
    const steps = [...this.byKeys, ...this.byConditions];
    const positions = [...new Set(steps.flatMap((step) => step.columns))].sort((a, b) => a - b);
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
    const shareOf = (step: OpenStep): number => step.passed / (step.offered || 1);
    const isUseless = (step: OpenStep): boolean => step.offered >= 8 * REVIEW_ROWS && shareOf(step) > WORTHWHILE_SHARE;
    this.byKeys = this.byKeys.filter((step) => !isUseless(step)).sort((a, b) => shareOf(a) - shareOf(b));
  }
}
