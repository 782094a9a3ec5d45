// Everything that generated code may call by name.

import { compareBytes, hashBytes, sameBytes } from '../../columnar/bytes.js';
import { compareDoubles, identityOf } from '../../columnar/compare.js';
import { approximateNumeric, approximateNumericText, readNumeric } from '../../columnar/numeric-text.js';
import { valueAt, wideAt } from '../../columnar/read.js';
import { decodeUtf8 } from '../../columnar/utf8.js';
import { multiplyWide } from '../../columnar/wide.js';
import { SqlError, SqlState } from '../../common/errors.js';

function copyBytes(data: Uint8Array, start: number, end: number): Uint8Array {
  return new Uint8Array(data.subarray(start, end));
}

const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

function hashDouble(value: number): number {
  if (Number.isNaN(value)) return 0x7ff80000;
  double[0] = value + 0; // -0 hashes as 0
  const high = Math.imul(doubleWords[1], 0x27d4eb2f);
  return doubleWords[0] ^ high ^ (high >>> 15);
}

function hashBigInt(value: bigint): number {
  return Number(BigInt.asIntN(32, value ^ (value >> 31n) ^ (value >> 63n)));
}

function failSecondRow(): never {
  throw new SqlError(SqlState.cardinalityViolation, 'more than one row returned by a subquery used as an expression');
}

export function failCancelled(): never {
  throw new SqlError(SqlState.queryCanceled, 'the query was cancelled');
}

export const LIBRARY = {
  NO_BYTES: new Uint8Array(0),
  approximateNumeric,
  approximateNumericText,
  compareBytes,
  compareDoubles,
  copyBytes,
  decodeUtf8,
  failCancelled,
  failSecondRow,
  hashBigInt,
  hashBytes,
  hashDouble,
  identityOf,
  multiplyWide,
  readNumeric,
  sameBytes,
  valueAt,
  wideAt,
};
