// A sort key as a series of unsigned 32-bit words, whose order is the key's.

import { compareBytes } from '../../columnar/bytes.js';
import { type BytesColumn, type Column, isNullAt, type NumberColumn } from '../../columnar/column.js';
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
  const value = order.descending ? reversed(ascending) : ascending;
  if (column.validity === null) return [value];
  const nullRank = (row: number): number => (isNullAt(column, row) === order.nullsFirst ? 0 : 1);
  return [singleWord(nullRank), value];
}

// Sorts work on concatenated columns, where a NULL is stored as 0 or as no bytes. So all NULLs tie on their value.
function valueWords(column: Column, rows: number, { type, nullsInside }: SortColumn): KeyWords {
  if (column.form === 'bytes' && comparesAsBytes(type)) return bytesWords(column);
  if (column.form === 'number' && column.exact === null) {
    return isFloating(type) ? doubleWords(column.values) : integerWords(column, rows);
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
  return singleWord((row) => ranks[row]);
}

function singleWord(wordOf: (row: number) => number): KeyWords {
  return {
    fill(rows, from, to, _, words) {
      for (let at = from; at < to; at++) words[at] = wordOf(rows[at]);
    },
    continuesAfter: () => false,
    compare: (a, b) => wordOf(a) - wordOf(b),
  };
}

function integerWords({ values }: NumberColumn, length: number): KeyWords {
  const [min, max] = extentOf(values, length);
  if (max - min >= 2 ** 32) return doubleWords(values);
  return {
    fill(rows, from, to, _, words) {
      for (let at = from; at < to; at++) words[at] = values[rows[at]] - min;
    },
    continuesAfter: () => false,
    compare: (a, b) => values[a] - values[b],
  };
}

function extentOf(values: NumberColumn['values'], length: number): Float64Array {
  const extent = Float64Array.of(Infinity, -Infinity);
  for (let row = 0; row < length; row++) {
    if (values[row] < extent[0]) extent[0] = values[row];
    if (values[row] > extent[1]) extent[1] = values[row];
  }
  return extent;
}

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function doubleWords(values: NumberColumn['values']): KeyWords {
  return {
    fill(rows, from, to, depth, words) {
      for (let at = from; at < to; at++) {
        const value = values[rows[at]];
        double[0] = value + 0; // -0 sorts as 0
        // A negative double's bits run the wrong way, so they are all flipped. A positive one's sign alone is.
        const flip = halves[1] >> 31;
        const word = depth === 0 ? halves[1] ^ (flip | (1 << 31)) : halves[0] ^ flip;
        words[at] = Number.isNaN(value) ? -1 : word;
      }
    },
    continuesAfter: (_, depth) => depth === 0,
    compare: (a, b) => compareDoubles(values[a], values[b]),
  };
}

const GOES_ON = 4;

/** Three bytes a word, and then how many bytes were left, so that a prefix sorts before what it begins. */
function bytesWords({ data, starts, ends }: BytesColumn): KeyWords {
  return {
    fill(rows, from, to, depth, words) {
      for (let at = from; at < to; at++) {
        const start = starts[rows[at]] + 3 * depth;
        const left = ends[rows[at]] - start;
        const first = left > 0 ? data[start] << 24 : 0;
        const second = left > 1 ? data[start + 1] << 16 : 0;
        const third = left > 2 ? data[start + 2] << 8 : 0;
        words[at] = first | second | third | Math.min(left, GOES_ON);
      }
    },
    continuesAfter: (word) => (word & 0xff) === GOES_ON,
    compare: (a, b) => compareBytes(data, starts[a], ends[a], data, starts[b], ends[b]),
  };
}

function reversed(key: KeyWords): KeyWords {
  return {
    fill(rows, from, to, depth, words) {
      key.fill(rows, from, to, depth, words);
      for (let at = from; at < to; at++) words[at] = ~words[at];
    },
    continuesAfter: (word, depth) => key.continuesAfter(~word, depth),
    compare: (a, b) => key.compare(b, a),
  };
}
