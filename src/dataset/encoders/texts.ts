// Makes the strings of a whole column at once, which is much faster than one by one.
import { Buffer, isAscii } from 'node:buffer';
import { type BytesColumn, isNullAt } from '../../columnar/column.js';
import { decodeUtf8 } from '../../columnar/utf8.js';

/** V8 copies a shorter substring. A longer one would keep the text of the whole column alive. */
const MIN_SHARED_SUBSTRING = 13;

/** The batches of a stored table come one after another with the same dictionary. */
const dictionaries = new WeakMap<Int32Array, readonly string[]>();

/** By row, or by code if the column has a dictionary. */
export function textsOf(column: BytesColumn, rows: number): readonly string[] {
  const { data, starts, ends, codes } = column;
  if (codes === null) return rowTexts(column, rows);
  const entries =
    dictionaries.get(starts) ?? Array.from(starts, (start, entry) => decodeUtf8(data, start, ends[entry]));
  dictionaries.set(starts, entries);
  return entries;
}

function rowTexts(column: BytesColumn, rows: number): string[] {
  const { data, starts, ends } = column;
  const first = starts[0];
  const last = ends[rows - 1];
  const ascii = last - first <= MIN_SHARED_SUBSTRING * rows ? asciiText(data.subarray(first, last)) : '';
  const texts = new Array<string>(rows).fill('');
  for (let row = 0; row < rows; row++) {
    if (isNullAt(column, row)) continue;
    const start = starts[row];
    const end = ends[row];
    const isInAscii = start >= first && end <= first + ascii.length && end - start < MIN_SHARED_SUBSTRING;
    texts[row] = isInAscii ? ascii.substring(start - first, end - first) : decodeUtf8(data, start, end);
  }
  return texts;
}

/** Empty if the bytes are not all ASCII. */
function asciiText(bytes: Uint8Array): string {
  return isAscii(bytes) ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1') : '';
}
