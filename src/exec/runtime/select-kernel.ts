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

/** The set of these integers, which should lie close together. */
export function integerSetOf(values: Int32Array): IntegerSet {
  if (values.length === 0) return { low: 1, high: 0 };
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  if (low === high) return { low, high };
  const bits = new Int32Array(((high - low) >>> 5) + 1);
  for (const value of values) bits[(value - low) >>> 5] |= 1 << (value - low);
  return { low, high, bits };
}

type RangeTest = (values: number, rows: number, size: number, low: number, high: number) => number;
type BitTest = (values: number, rows: number, size: number, low: number, span: number, bits: number) => number;
type Exports = { prepare(): void } & Record<`${'scan' | 'narrow'}${'Ints' | 'Doubles'}`, RangeTest> &
  Record<'scanIntBits' | 'narrowIntBits' | 'narrowDoubleBits', BitTest>;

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

/** Whether enough of a column's `length` rows are left to be worth copying it to a kernel. */
export function isWorthCopying(length: number, size: number): boolean {
  return size >= FEWEST_ROWS && 8 * size >= length && length <= MOST_ROWS;
}

export function suitsKernel(column: Column, { low, high, bits }: IntegerSet): column is NumberColumn {
  if (column.form !== 'number' || column.exact !== null) return false;
  if (!bits) return true;
  const isInReach = column.values instanceof Float64Array || (low >= INT_MIN && high <= INT_MAX);
  return isInReach && bits.byteLength <= MOST_BITMAP_BYTES;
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

  /**
   * `passed` holds `size` rows counted from `from`, unless all rows are still in. It is left with those whose value is
   * in the set, NULL or not.
   */
  select(
    { values }: NumberColumn,
    set: IntegerSet,
    from: number,
    to: number,
    passed: Int32Array,
    size: number,
  ): number {
    const isWhole = size === to - from;
    const isDoubles = values instanceof Float64Array;
    copyArray<NumberArray>(values.subarray(from, to), isDoubles ? this.doubles : this.ints);
    if (!isWhole) this.rows.set(passed.subarray(0, size));
    const count = isDoubles ? this.selectDoubles(set, size, isWhole) : this.selectInts(set, size, isWhole);
    passed.set(this.rows.subarray(0, count));
    return count;
  }

  private selectInts({ low, high, bits }: IntegerSet, size: number, isWhole: boolean): number {
    const { scanInts, narrowInts, scanIntBits, narrowIntBits } = this.kernel.exports;
    if (bits) return (isWhole ? scanIntBits : narrowIntBits)(VALUES, ROWS, size, low, high - low, this.load(bits));
    const least = Math.max(low, INT_MIN);
    const greatest = Math.min(high, INT_MAX);
    return least > greatest ? 0 : (isWhole ? scanInts : narrowInts)(VALUES, ROWS, size, least, greatest);
  }

  private selectDoubles({ low, high, bits }: IntegerSet, size: number, isWhole: boolean): number {
    const { scanDoubles, narrowDoubles, narrowDoubleBits } = this.kernel.exports;
    const count = (isWhole ? scanDoubles : narrowDoubles)(VALUES, ROWS, size, low, high);
    return bits ? narrowDoubleBits(VALUES, ROWS, count, low, high - low, this.load(bits)) : count;
  }

  private load(bits: Int32Array): number {
    const known = this.bitmaps.get(bits);
    if (known !== undefined) return known;
    if (this.bitmapsEnd + bits.byteLength > BITMAPS + BITMAP_AREA_BYTES) {
      this.bitmaps = new WeakMap();
      this.bitmapsEnd = BITMAPS;
    }
    const place = this.bitmapsEnd;
    // A value out of range is sent to the bit after the last, which must be clear.
    this.bitmapsEnd += bits.byteLength + 4;
    copyArray(bits, new Int32Array(this.kernel.reserve(this.bitmapsEnd), place, bits.length + 1).fill(0, -1));
    this.bitmaps.set(bits, place);
    return place;
  }
}

let instance: SelectKernel | undefined;

export function selectKernel(): SelectKernel {
  instance ??= new SelectKernel();
  return instance;
}
