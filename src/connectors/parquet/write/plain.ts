// Parquet's PLAIN encoding of the given rows of a column, none of which is NULL.

import { type BytesColumn, type NumberColumn, readExact } from '../../../columnar/column.js';
import { SqlError, SqlState } from '../../../common/errors.js';
import type { ParquetType } from './types.js';

const TWO_TO_32 = 2 ** 32;
/** Below this many bytes, a loop copies faster than a call. */
const SHORT_BYTES = 64;

export function encodePlain(column: NumberColumn | BytesColumn, rows: Int32Array, type: ParquetType): Uint8Array {
  if (column.form === 'bytes') return byteArrays(column, rows);
  switch (type) {
    case 'BOOLEAN':
      return bits(column, rows);
    case 'INT32':
      return gather(column, rows, new Int32Array(rows.length));
    case 'FLOAT':
      return gather(column, rows, new Float32Array(rows.length));
    case 'DOUBLE':
      return gather(column, rows, new Float64Array(rows.length));
    case 'INT64':
      return int64s(column, rows);
    default:
      return bigEndian128s(column, rows);
  }
}

function gather({ values }: NumberColumn, rows: Int32Array, out: Int32Array | Float32Array | Float64Array): Uint8Array {
  for (let index = 0; index < rows.length; index++) out[index] = values[rows[index]];
  return new Uint8Array(out.buffer);
}

function bits({ values }: NumberColumn, rows: Int32Array): Uint8Array {
  const out = new Uint8Array((rows.length + 7) >> 3);
  for (let index = 0; index < rows.length; index++) {
    if (values[rows[index]] !== 0) out[index >> 3] |= 1 << (index & 7);
  }
  return out;
}

function int64s({ values, exact }: NumberColumn, rows: Int32Array): Uint8Array {
  const words = new Int32Array(2 * rows.length);
  const whole = new BigInt64Array(words.buffer);
  for (let index = 0; index < rows.length; index++) {
    const value = values[rows[index]];
    if (Number.isNaN(value)) {
      const large = readExact(exact as BigInt64Array, rows[index]);
      whole[index] = large;
      if (whole[index] !== large) {
        throw new SqlError(SqlState.numericValueOutOfRange, 'a value does not fit the 64 bits that Parquet has for it');
      }
    } else {
      // Storing a number keeps its low 32 bits.
      words[2 * index] = value;
      words[2 * index + 1] = Math.floor(value / TWO_TO_32);
    }
  }
  return new Uint8Array(words.buffer);
}

function bigEndian128s({ values, exact }: NumberColumn, rows: Int32Array): Uint8Array {
  const out = new DataView(new ArrayBuffer(16 * rows.length));
  for (let index = 0, at = 0; index < rows.length; index++, at += 16) {
    const row = rows[index];
    const value = values[row];
    if (Number.isNaN(value)) {
      out.setBigInt64(at, (exact as BigInt64Array)[2 * row + 1]);
      out.setBigInt64(at + 8, (exact as BigInt64Array)[2 * row]);
    } else {
      const sign = value < 0 ? -1 : 0;
      out.setInt32(at, sign);
      out.setInt32(at + 4, sign);
      out.setInt32(at + 8, Math.floor(value / TWO_TO_32));
      out.setInt32(at + 12, value);
    }
  }
  return new Uint8Array(out.buffer);
}

function byteArrays({ data, starts, ends }: BytesColumn, rows: Int32Array): Uint8Array {
  let size = 4 * rows.length;
  for (let index = 0; index < rows.length; index++) size += ends[rows[index]] - starts[rows[index]];
  const out = new Uint8Array(size);
  const view = new DataView(out.buffer);
  for (let index = 0, at = 0; index < rows.length; index++) {
    const start = starts[rows[index]];
    const length = ends[rows[index]] - start;
    view.setInt32(at, length, true);
    at += 4;
    if (length > SHORT_BYTES) out.set(data.subarray(start, start + length), at);
    else for (let byte = 0; byte < length; byte++) out[at + byte] = data[start + byte];
    at += length;
  }
  return out;
}
