// Finds the distinct values of a chunk, if they repeat enough to be stored once each.
import type { BytesColumn, NumberColumn } from '../../../columnar/column.js';
import type { LeafColumn } from './levels.js';
import type { SchemaElement } from './types.js';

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

export function compareRows({ data, starts, ends }: BytesColumn, a: number, b: number): number {
  const lengthOfA = ends[a] - starts[a];
  const lengthOfB = ends[b] - starts[b];
  for (let at = 0, shared = Math.min(lengthOfA, lengthOfB); at < shared; at++) {
    const difference = data[starts[a] + at] - data[starts[b] + at];
    if (difference !== 0) return difference;
  }
  return lengthOfA - lengthOfB;
}
