// One condition of a selection. It goes to a SIMD kernel where its column allows, and else to its generated loop.
import { type Batch, type BytesColumn, bytesColumn, type Column, numberColumn } from '../../columnar/column.js';
import { rowRange } from '../../columnar/take.js';
import type { GeneratedFunction } from '../codegen/code.js';
import type { KeySet } from '../operators/join-table.js';
import type { LinkedLoop, Linker } from './linked-loop.js';
import { searchKernel, suitsSearch, type TextSearch } from './search-kernel.js';
import { type IntegerSet, integerSetOf, isWorthCopying, selectKernel, suitsKernel } from './select-kernel.js';

export interface StepProgram {
  /** Positions in the source's batches. */
  readonly columns: readonly number[];
  readonly select: GeneratedFunction;
  /** Which of the scan's key filters it applies, if it is one. */
  readonly keyFilter?: number;
  /** What it lets pass of its one column, if that is a set of integers. */
  readonly integers?: IntegerSet;
  /** The same, if that is a pattern of text. */
  readonly search?: TextSearch;
  /** Set if it only asks whether its one column is NULL: to the answer that passes. */
  readonly wantsNull?: boolean;
  /** It reads one text column, cannot fail and drops NULLs, so it may be asked about a whole dictionary. */
  readonly judgesEntries?: boolean;
}

/** What a step's generated loop knows as `env`. It adds the rows of `selected` that pass to `passed`. */
interface StepEnvironment {
  readonly selected: Int32Array;
  readonly selectedBase: number;
  readonly passed: Int32Array;
  count: number;
  readonly keySet: KeySet | null;
}

const MOST_ENTRIES = 16 * 1024;

let allRows = rowRange(0, 0);

/** The numbers from 0 on: at least so many. */
export function everyRow(length: number): Int32Array {
  if (allRows.length < length) allRows = rowRange(0, length);
  return allRows;
}

export class SelectionStep {
  /** How many rows it has been given, and how many of them it kept. */
  offered = 0;
  kept = 0;
  readonly loop: LinkedLoop<StepEnvironment>;
  private readonly integers?: IntegerSet;
  private dictionary?: Int32Array;
  private passingCodes?: IntegerSet;

  constructor(
    readonly program: StepProgram,
    private readonly keySet: KeySet | null,
    link: Linker,
  ) {
    this.loop = link(program.select);
    this.integers = keySet ? { low: keySet.min, high: keySet.min + keySet.span, bits: keySet.bits } : program.integers;
  }

  /** `passed` holds `size` rows counted from `from`, unless all rows are still in. It is left with those that pass. */
  apply(columns: Batch['columns'], from: number, to: number, passed: Int32Array, size: number): number {
    const positions = this.program.columns;
    const count =
      (positions.length === 1 ? this.applyKernel(columns[positions[0]], from, to, passed, size) : undefined) ??
      this.applyLoop(
        positions.map((position) => columns[position]),
        from,
        size === to - from ? everyRow(size) : passed,
        size,
        passed,
      );
    this.offered += size;
    this.kept += count;
    return count;
  }

  private applyKernel(column: Column, from: number, to: number, passed: Int32Array, size: number): number | undefined {
    const { integers, program } = this;
    const rows = size === to - from ? everyRow(size) : passed;
    if (program.wantsNull !== undefined)
      return selectByNull(column.validity, program.wantsNull, from, rows, size, passed);
    if (!isWorthCopying(to - from, size)) return undefined;
    if (integers && suitsKernel(column, integers)) {
      const count = selectKernel().select(column, integers, from, to, passed, size);
      return selectByNull(column.validity, false, from, passed, count, passed);
    }
    if (column.form !== 'bytes') return undefined;
    if (program.judgesEntries && column.codes !== null && column.starts.length <= MOST_ENTRIES) {
      const count = selectKernel().select(numberColumn(null, column.codes), this.judge(column), from, to, passed, size);
      return selectByNull(column.validity, false, from, passed, count, passed);
    }
    if (!program.search || column.codes !== null || !suitsSearch(column, from, rows, size)) return undefined;
    return searchKernel().select(
      column,
      program.search,
      from,
      passed,
      selectByNull(column.validity, false, from, rows, size, passed),
    );
  }

  private applyLoop(
    columns: readonly Column[],
    from: number,
    rows: Int32Array,
    size: number,
    passed: Int32Array,
  ): number {
    const env: StepEnvironment = { selected: rows, selectedBase: from, passed, count: 0, keySet: this.keySet };
    this.loop.run(columns, 0, size, env);
    return env.count;
  }

  /** The codes of the entries that pass. */
  private judge({ data, starts, ends }: BytesColumn): IntegerSet {
    if (!this.passingCodes || starts !== this.dictionary) {
      const codes = new Int32Array(starts.length);
      const entries = bytesColumn(null, data, starts, ends);
      const count = this.applyLoop([entries], 0, everyRow(codes.length), codes.length, codes);
      this.passingCodes = integerSetOf(codes.subarray(0, count));
      this.dictionary = starts;
    }
    return this.passingCodes;
  }
}

function selectByNull(
  validity: Uint8Array | null,
  wantsNull: boolean,
  from: number,
  rows: Int32Array,
  size: number,
  passed: Int32Array,
): number {
  if (validity === null) {
    if (wantsNull) return 0;
    if (rows !== passed) passed.set(rows.subarray(0, size));
    return size;
  }
  const flip = wantsNull ? 1 : 0;
  let count = 0;
  for (let index = 0; index < size; index++) {
    const offered = rows[index];
    const row = from + offered;
    passed[count] = offered;
    count += ((validity[row >> 3] >> (row & 7)) & 1) ^ flip;
  }
  return count;
}
