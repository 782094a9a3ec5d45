// A sort key as a series of unsigned 32-bit words, whose order is the key's.
// The kinds are classes: with closures, V8 would compile the sort anew for each query.

import type { NumberArray } from '../../columnar/allocator.js';
import { compareBytes } from '../../columnar/bytes.js';
import type { Column } from '../../columnar/column.js';
import { comparatorOf, compareDoubles, comparesAsBytes } from '../../columnar/compare.js';
import { valueAt } from '../../columnar/read.js';
import { type DataType, isFloating } from '../../columnar/types.js';

export interface KeyWords {
  /** Writes word number `depth` of `rows[from .. to)` to the same places of `words`. */
  fill(rows: Int32Array, from: number, to: number, depth: number, words: Uint32Array): void;
  /** Whether rows that tie on this word have more words. */
  continuesAfter(word: number, depth: number): boolean;
  compare(a: number, b: number): number;
}

export interface SortColumn {
  readonly column: number;
  readonly type: DataType;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  readonly nullsInside?: 'first' | 'last';
}

/** One or two keys: whether the row is NULL, if any is, and then its value. */
export function keyWordsOf(column: Column, rows: number, order: SortColumn): KeyWords[] {
  const ascending = valueWords(column, rows, order);
  const value = order.descending ? new ReversedWords(ascending) : ascending;
  if (column.validity === null) return [value];
  return [new NullWords(column.validity, order.nullsFirst), value];
}

// Sorts work on concatenated columns, where a NULL is stored as 0 or as no bytes. So all NULLs tie on their value.
function valueWords(column: Column, rows: number, { type, nullsInside }: SortColumn): KeyWords {
  if (column.form === 'bytes' && comparesAsBytes(type)) return new BytesWords(column.data, column.starts, column.ends);
  if (column.form === 'number' && column.exact === null) {
    if (isFloating(type)) return new DoubleWords(column.values);
    const [min, max] = extentOf(column.values, rows);
    return max - min < 2 ** 32 ? new IntegerWords(column.values, min) : new DoubleWords(column.values);
  }
  const values = Array.from({ length: rows }, (_, row) => valueAt(column, type, row));
  const compare = comparatorOf(type, nullsInside);
  const present = [...values.keys()]
    .filter((row) => values[row] !== null)
    .sort((a, b) => compare(values[a], values[b]));
  const ranks = new Int32Array(rows);
  for (let at = 1; at < present.length; at++) {
    const [before, row] = [present[at - 1], present[at]];
    ranks[row] = ranks[before] + (compare(values[before], values[row]) === 0 ? 0 : 1);
  }
  return new IntegerWords(ranks, 0);
}

function extentOf(values: NumberArray, length: number): Float64Array {
  const extent = Float64Array.of(Infinity, -Infinity);
  for (let row = 0; row < length; row++) {
    const value = values[row];
    if (value < extent[0]) extent[0] = value;
    if (value > extent[1]) extent[1] = value;
  }
  return extent;
}

class NullWords implements KeyWords {
  constructor(
    private readonly validity: Uint8Array,
    private readonly nullsFirst: boolean,
  ) {}

  fill(rows: Int32Array, from: number, to: number, _: number, words: Uint32Array): void {
    for (let at = from; at < to; at++) words[at] = this.wordOf(rows[at]);
  }

  continuesAfter(): boolean {
    return false;
  }

  compare(a: number, b: number): number {
    return this.wordOf(a) - this.wordOf(b);
  }

  private wordOf(row: number): number {
    return ((this.validity[row >> 3] >> (row & 7)) & 1) ^ (this.nullsFirst ? 0 : 1);
  }
}

/** For values that lie within 2^32 of the least. */
class IntegerWords implements KeyWords {
  constructor(
    private readonly values: NumberArray,
    private readonly min: number,
  ) {}

  fill(rows: Int32Array, from: number, to: number, _: number, words: Uint32Array): void {
    const { values, min } = this;
    for (let at = from; at < to; at++) words[at] = values[rows[at]] - min;
  }

  continuesAfter(): boolean {
    return false;
  }

  compare(a: number, b: number): number {
    return this.values[a] - this.values[b];
  }
}

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

class DoubleWords implements KeyWords {
  constructor(private readonly values: NumberArray) {}

  fill(rows: Int32Array, from: number, to: number, depth: number, words: Uint32Array): void {
    const { values } = this;
    for (let at = from; at < to; at++) {
      const value = values[rows[at]];
      double[0] = value + 0; // -0 sorts as 0
      // A negative double's bits run the wrong way, so they are all flipped. A positive one's sign alone is.
      const flip = halves[1] >> 31;
      const word = depth === 0 ? halves[1] ^ (flip | (1 << 31)) : halves[0] ^ flip;
      words[at] = Number.isNaN(value) ? -1 : word;
    }
  }

  continuesAfter(_: number, depth: number): boolean {
    return depth === 0;
  }

  compare(a: number, b: number): number {
    return compareDoubles(this.values[a], this.values[b]);
  }
}

const GOES_ON = 4;

/** Three bytes a word, and then how many bytes were left, so that a prefix sorts before what it begins. */
class BytesWords implements KeyWords {
  constructor(
    private readonly data: Uint8Array,
    private readonly starts: Int32Array,
    private readonly ends: Int32Array,
  ) {}

  fill(rows: Int32Array, from: number, to: number, depth: number, words: Uint32Array): void {
    const { data, starts, ends } = this;
    for (let at = from; at < to; at++) {
      const start = starts[rows[at]] + 3 * depth;
      const left = ends[rows[at]] - start;
      const first = left > 0 ? data[start] << 24 : 0;
      const second = left > 1 ? data[start + 1] << 16 : 0;
      const third = left > 2 ? data[start + 2] << 8 : 0;
      words[at] = first | second | third | Math.min(left, GOES_ON);
    }
  }

  continuesAfter(word: number): boolean {
    return (word & 0xff) === GOES_ON;
  }

  compare(a: number, b: number): number {
    const { data, starts, ends } = this;
    return compareBytes(data, starts[a], ends[a], data, starts[b], ends[b]);
  }
}

class ReversedWords implements KeyWords {
  constructor(private readonly key: KeyWords) {}

  fill(rows: Int32Array, from: number, to: number, depth: number, words: Uint32Array): void {
    this.key.fill(rows, from, to, depth, words);
    for (let at = from; at < to; at++) words[at] = ~words[at];
  }

  continuesAfter(word: number, depth: number): boolean {
    return this.key.continuesAfter(~word, depth);
  }

  compare(a: number, b: number): number {
    return this.key.compare(b, a);
  }
}
