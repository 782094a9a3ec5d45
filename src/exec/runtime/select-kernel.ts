// Selects rows by an integer column in kernels/select.ts. Copying the column there and testing it with SIMD takes
// a fraction of the time that a JavaScript loop over it does.
import type { NumberArray } from '../../columnar/allocator.js';
import { copyArray } from '../../columnar/bytes.js';
import type { Column, NumberColumn } from '../../columnar/column.js';
import { Kernel } from '../../common/kernel.js';

/** The integers from `low` to `high` or, with `bits`, those of them whose bit, counted from `low`, is set. */
export interface IntegerSet {
  readonly low: number;
  readonly high: number;
  readonly bits?: Int32Array;
}

type Step = (values: number, rows: number, size: number, first: number, second: number) => number;
type Exports = { prepare(): void } & Record<`${'scan' | 'narrow' | 'match'}${'Ints' | 'Doubles'}`, Step>;

const FEWEST_ROWS = 256;
const MOST_ROWS = 1 << 16;
const MOST_BITMAP_BYTES = 8 << 20;
const BITMAP_AREA_BYTES = 4 * MOST_BITMAP_BYTES;
/** The SIMD loops read and write a little past the end. */
const SLACK = 256;
const VALUES = 1 << 16;
const ROWS = VALUES + 8 * MOST_ROWS + SLACK;
const BITMAPS = ROWS + 4 * MOST_ROWS + SLACK;
const INT_MIN = -(2 ** 31);
const INT_MAX = 2 ** 31 - 1;

/** Whether the kernel can test the column, and enough of its `length` rows are left to be worth the copy. */
export function suitsKernel(
  column: Column,
  { bits }: IntegerSet,
  length: number,
  size: number,
): column is NumberColumn {
  if (column.form !== 'number' || column.exact !== null || (bits && bits.byteLength > MOST_BITMAP_BYTES)) return false;
  return size >= FEWEST_ROWS && 8 * size >= length && length <= MOST_ROWS;
}

class SelectKernel {
  private readonly kernel = new Kernel<Exports>('select');
  private readonly ints = new Int32Array(this.kernel.reserve(BITMAPS), VALUES, MOST_ROWS);
  private readonly doubles = new Float64Array(this.ints.buffer, VALUES, MOST_ROWS);
  private readonly rows = new Int32Array(this.ints.buffer, ROWS, MOST_ROWS);
  private bitmaps = new WeakMap<Int32Array, number>();
  private bitmapsEnd = BITMAPS;

  constructor() {
    this.kernel.exports.prepare();
  }

  /** `passed` holds `size` rows counted from `from`, unless all rows are still in. It gets those in the set. */
  select(column: NumberColumn, set: IntegerSet, from: number, to: number, passed: Int32Array, size: number): number {
    const { exports } = this.kernel;
    const isInts = !(column.values instanceof Float64Array);
    const low = isInts ? Math.max(set.low, INT_MIN) : set.low;
    const high = isInts ? Math.min(set.high, INT_MAX) : set.high;
    if (low > high) return 0;
    copyArray<NumberArray>(column.values.subarray(from, to), isInts ? this.ints : this.doubles);
    let count: number;
    if (size === to - from) {
      count = (isInts ? exports.scanInts : exports.scanDoubles)(VALUES, ROWS, size, low, high);
    } else {
      this.rows.set(passed.subarray(0, size));
      count = (isInts ? exports.narrowInts : exports.narrowDoubles)(VALUES, ROWS, size, low, high);
    }
    if (set.bits)
      count = (isInts ? exports.matchInts : exports.matchDoubles)(VALUES, ROWS, count, set.low, this.load(set.bits));
    if (column.validity !== null) return copyPresent(this.rows, count, column.validity, from, passed);
    passed.set(this.rows.subarray(0, count));
    return count;
  }

  private load(bits: Int32Array): number {
    const known = this.bitmaps.get(bits);
    if (known !== undefined) return known;
    if (this.bitmapsEnd + bits.byteLength > BITMAPS + BITMAP_AREA_BYTES) {
      this.bitmaps = new WeakMap();
      this.bitmapsEnd = BITMAPS;
    }
    const place = this.bitmapsEnd;
    this.bitmapsEnd += bits.byteLength;
    new Int32Array(this.kernel.reserve(this.bitmapsEnd), place, bits.length).set(bits);
    this.bitmaps.set(bits, place);
    return place;
  }
}

function copyPresent(rows: Int32Array, size: number, validity: Uint8Array, from: number, passed: Int32Array): number {
  let count = 0;
  for (let index = 0; index < size; index++) {
    const row = from + rows[index];
    passed[count] = rows[index];
    count += (validity[row >> 3] >> (row & 7)) & 1;
  }
  return count;
}

let instance: SelectKernel | undefined;

export function selectKernel(): SelectKernel {
  instance ??= new SelectKernel();
  return instance;
}
