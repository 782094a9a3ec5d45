// What is learnt from a chunk's values before they are written: whether they repeat, and their bounds.

import type { BytesColumn, NumberColumn } from '../../../columnar/column.js';
import { wideAt } from '../../../columnar/read.js';
import type { ColumnMetaData, SchemaElement } from './types.js';

type LeafColumn = NumberColumn | BytesColumn;
type Bounds = Pick<NonNullable<ColumnMetaData['statistics']>, 'min_value' | 'max_value'>;

export interface Dictionary {
  /** For each entry, a row that has its value. */
  readonly rows: Int32Array;
  /** For each value, its entry. */
  readonly codes: Int32Array;
}

const MAX_ENTRIES = 2 ** 14;

/** Undefined if the values repeat too seldom for a dictionary to pay. */
export function dictionaryOf(column: LeafColumn, rows: Int32Array, { type }: SchemaElement): Dictionary | undefined {
  const limit = Math.min(MAX_ENTRIES, rows.length >> 1);
  if (type === 'BOOLEAN' || limit === 0 || (column.form === 'number' && column.exact !== null)) return undefined;
  const bits = 33 - Math.clz32(limit);
  const table = new Int32Array(2 ** bits).fill(-1);
  const mask = table.length - 1;
  const entries = new Int32Array(limit);
  const codes = new Int32Array(rows.length);
  // Numbers are told apart by their bits, so 0 and -0 are two entries.
  const words = column.form === 'number' ? wordsOf(column) : undefined;
  const lastWord = column.form === 'number' && column.values.BYTES_PER_ELEMENT === 8 ? 1 : 0;
  let count = 0;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const low = words ? words[row << lastWord] : hashBytes(column as BytesColumn, row);
    const high = words ? words[(row << lastWord) + lastWord] : 0;
    let bucket = (Math.imul(low, 0x9e3779b1) + Math.imul(high ^ (high >>> 15), 0x85ebca6b)) >>> (32 - bits);
    for (; table[bucket] >= 0; bucket = (bucket + 1) & mask) {
      const other = entries[table[bucket]];
      const isSame = words
        ? words[other << lastWord] === low && words[(other << lastWord) + lastWord] === high
        : compareRows(column as BytesColumn, other, row) === 0;
      if (isSame) break;
    }
    if (table[bucket] < 0) {
      if (count === limit) return undefined;
      entries[count] = row;
      table[bucket] = count++;
    }
    codes[index] = table[bucket];
  }
  return { rows: entries.subarray(0, count), codes };
}

function wordsOf({ values }: NumberColumn): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, values.byteLength >> 2);
}

function hashBytes({ data, starts, ends }: BytesColumn, row: number): number {
  let hash = 0;
  for (let at = starts[row], end = ends[row]; at < end; at++) hash = (Math.imul(hash, 31) + data[at]) | 0;
  return hash;
}

function compareRows({ data, starts, ends }: BytesColumn, a: number, b: number): number {
  const lengthOfA = ends[a] - starts[a];
  const lengthOfB = ends[b] - starts[b];
  for (let at = 0, shared = Math.min(lengthOfA, lengthOfB); at < shared; at++) {
    const difference = data[starts[a] + at] - data[starts[b] + at];
    if (difference !== 0) return difference;
  }
  return lengthOfA - lengthOfB;
}

/** Longer bounds would swell the footer. */
export const MAX_BOUND_BYTES = 256;

export function boundsOfRows(column: LeafColumn, rows: Int32Array, element: SchemaElement): Bounds {
  if (rows.length === 0) return {};
  return column.form === 'bytes' ? boundsOfBytes(column, rows) : boundsOfNumbers(column, rows, element);
}

function boundsOfBytes(column: BytesColumn, rows: Int32Array): Bounds {
  let least = rows[0];
  let greatest = rows[0];
  for (let index = 1; index < rows.length; index++) {
    if (compareRows(column, rows[index], least) < 0) least = rows[index];
    else if (compareRows(column, rows[index], greatest) > 0) greatest = rows[index];
  }
  const [min, max] = [least, greatest].map((row) => column.data.subarray(column.starts[row], column.ends[row]));
  if (Math.max(min.length, max.length) > MAX_BOUND_BYTES) return {};
  return { min_value: new Uint8Array(min), max_value: new Uint8Array(max) };
}

function boundsOfNumbers(column: NumberColumn, rows: Int32Array, { type, converted_type }: SchemaElement): Bounds {
  let min = Infinity;
  let max = -Infinity;
  for (let index = 0; index < rows.length; index++) {
    min = Math.min(min, column.values[rows[index]]);
    max = Math.max(max, column.values[rows[index]]);
  }
  if (type === 'FLOAT' || type === 'DOUBLE') {
    // Readers disagree on what bounds mean beside a NaN. The format wants the lower zero as a minimum, and the upper as a maximum.
    return Number.isNaN(min) ? {} : { min_value: min === 0 ? -0 : min, max_value: max === 0 ? 0 : max };
  }
  if (Number.isNaN(min)) {
    let least = wideAt(column, rows[0]);
    let greatest = least;
    for (const row of rows) {
      const value = wideAt(column, row);
      if (value < least) least = value;
      else if (value > greatest) greatest = value;
    }
    return { min_value: BigInt(least), max_value: BigInt(greatest) };
  }
  // The footer's writer takes a decimal for unscaled only if it is a bigint.
  return converted_type === 'DECIMAL'
    ? { min_value: BigInt(min), max_value: BigInt(max) }
    : { min_value: min, max_value: max };
}
