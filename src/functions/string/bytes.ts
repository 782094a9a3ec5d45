// Single bytes and bits of a binary value.
import { BIGINT, BINARY, INT } from '../../columnar/types.js';
import type { Wide } from '../../columnar/wide.js';
import { invalidParameter, SqlError, SqlState } from '../../common/errors.js';
import { defineScalar, overload } from '../define.js';

function checkedIndex(index: Wide, count: number): number {
  if (index >= 0 && index < count) return Number(index);
  throw new SqlError(SqlState.arraySubscriptError, `index ${index} out of valid range, 0..${count - 1}`);
}

function getBit(bytes: Uint8Array, index: Wide): number {
  const bit = checkedIndex(index, bytes.length * 8);
  return (bytes[bit >>> 3] >> (bit & 7)) & 1;
}

function setByte(bytes: Uint8Array, index: number, byte: number): Uint8Array {
  const changed = new Uint8Array(bytes);
  changed[checkedIndex(index, bytes.length)] = byte;
  return changed;
}

function setBit(bytes: Uint8Array, index: Wide, value: number): Uint8Array {
  const bit = checkedIndex(index, bytes.length * 8);
  if (value !== 0 && value !== 1) throw invalidParameter('new bit must be 0 or 1');
  return setByte(bytes, bit >>> 3, (bytes[bit >>> 3] & ~(1 << (bit & 7))) | (value << (bit & 7)));
}

export const byteFunctions = [
  defineScalar({
    name: 'get_byte',
    doc: 'The byte at a position, counted from 0.',
    overloads: [overload([BINARY, INT], INT, (bytes, index) => bytes[checkedIndex(index, bytes.length)])],
    examples: [{ sql: "get_byte('\\x01ff', 1)", result: '255' }],
  }),
  defineScalar({
    name: 'set_byte',
    doc: 'A binary value with the byte at a position, counted from 0, replaced.',
    overloads: [overload([BINARY, INT, INT], BINARY, setByte)],
    examples: [{ sql: "set_byte('\\x01ff', 1, 2)", result: '\\x0102' }],
  }),
  defineScalar({
    name: 'get_bit',
    doc: 'The bit at a position, counted from 0 at the lowest bit of the first byte.',
    overloads: [overload([BINARY, BIGINT], INT, getBit)],
    examples: [{ sql: "get_bit('\\x0002', 9)", result: '1' }],
  }),
  defineScalar({
    name: 'set_bit',
    doc: 'A binary value with one bit, counted as for get_bit, set to 0 or 1.',
    overloads: [overload([BINARY, BIGINT, INT], BINARY, setBit)],
    examples: [{ sql: "set_bit('\\x0000', 9, 1)", result: '\\x0002' }],
  }),
];
