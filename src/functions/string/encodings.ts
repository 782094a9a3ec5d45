// Bytes written as text: hexadecimal, Base64 and PostgreSQL's escapes.
import { parserOf } from '../../columnar/text/parse.js';
import { BIGINT, BINARY, INT, STRING } from '../../columnar/types.js';
import type { Wide } from '../../columnar/wide.js';
import { invalidParameter, SqlError, SqlState } from '../../common/errors.js';
import { defineScalar, overload } from '../define.js';
import type { Argument } from '../signature.js';
import { orNull, POSTGRES, SPARK, TOTAL } from '../traits.js';
import { bufferOf, bytesOf, latin1Of } from './buffers.js';
import { decodeFromCharset, encodeInCharset } from './charsets.js';

const hexOf = (bytes: Uint8Array): string => bufferOf(bytes).toString('hex');
const base64Of = (bytes: Uint8Array): string => bufferOf(bytes).toString('base64');
const unsignedHexOf = (value: Wide, bits: number): string => BigInt.asUintN(bits, BigInt(value)).toString(16);

function unhex(digits: string): Uint8Array | null {
  return /[^\da-f]/i.test(digits) ? null : bytesOf(digits.length % 2 === 0 ? digits : `0${digits}`, 'hex');
}

/** Padding may be left out, but if it is there it must be right. */
function fromBase64(text: string): Uint8Array | null {
  const [, digits, padding] = /^([A-Za-z\d+/]*)(={0,2})$/.exec(text) ?? [];
  if (digits === undefined || digits.length % 4 === 1) return null;
  return padding === '' || text.length % 4 === 0 ? bytesOf(digits, 'base64') : null;
}

function invalidBase64(): never {
  throw invalidParameter('invalid base64 data');
}

function escapeBytes(bytes: Uint8Array): string {
  return latin1Of(bytes).replace(/[\0\\\x80-\xff]/g, (byte) =>
    byte === '\\' ? '\\\\' : `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`,
  );
}

function encode(bytes: Uint8Array, format: string): string {
  switch (format.toLowerCase()) {
    case 'hex':
      return hexOf(bytes);
    case 'base64':
      // Only a full last line ends in a line break.
      return base64Of(bytes).replace(/[^=]{76}/g, '$&\n');
    case 'escape':
      return escapeBytes(bytes);
    default:
      throw invalidParameter(`unrecognized encoding: "${format}"`);
  }
}

function decode(text: string, format: string): Uint8Array {
  const parse = parserOf(BINARY, 'UTC') as (text: string) => Uint8Array;
  switch (format.toLowerCase()) {
    case 'hex':
      return parse(`\\x${text}`);
    case 'base64': {
      const digits = text.replace(/[ \t\r\n]/g, '');
      return (digits.length % 4 === 0 && fromBase64(digits)) || invalidBase64();
    }
    case 'escape':
      if (!text.startsWith('\\x')) return parse(text);
      throw new SqlError(SqlState.invalidTextRepresentation, 'invalid input syntax for type bytea');
    default:
      throw invalidParameter(`unrecognized encoding: "${format}"`);
  }
}

const BINARY_READERS: ReadonlyMap<string, (text: string) => Uint8Array | null> = new Map([
  ['hex', unhex],
  ['base64', (text) => (/=\s/.test(text) ? null : fromBase64(text.replace(/\s/g, '')))],
  ['utf-8', (text) => bytesOf(text, 'utf8')],
  ['utf8', (text) => bytesOf(text, 'utf8')],
]);

function toBinary(text: string, format = 'hex'): Uint8Array {
  const bytes = BINARY_READERS.get(format.toLowerCase())?.(text);
  if (bytes) return bytes;
  throw new SqlError(SqlState.invalidCharacterValueForCast, `the value '${text}' cannot be read as ${format}`);
}

function checkedBinaryFormat([, format]: readonly Argument[]): typeof BINARY {
  if (typeof format?.constant !== 'string' || BINARY_READERS.has(format.constant.toLowerCase())) return BINARY;
  throw new SqlError(SqlState.datatypeMismatch, `the format must be hex, base64 or utf-8, but is '${format.constant}'`);
}

export const encodingFunctions = [
  defineScalar({
    name: 'encode',
    doc: 'Bytes as text, in the format hex, base64 or escape. In the spark dialect: a string as bytes, in a character set such as UTF-8.',
    overloads: [
      overload([BINARY, STRING], STRING, encode, POSTGRES),
      overload([STRING, STRING], BINARY, encodeInCharset, SPARK),
    ],
    examples: [
      { sql: "encode('ash', 'base64')", result: 'YXNo' },
      { sql: "encode('é', 'UTF-16BE')", result: '\\x00e9', dialect: 'spark' },
    ],
  }),
  defineScalar({
    name: 'decode',
    doc: 'With two arguments, the reverse of encode.',
    overloads: [
      overload([STRING, STRING], BINARY, decode, POSTGRES),
      overload([BINARY, STRING], STRING, decodeFromCharset, SPARK),
    ],
    examples: [
      { sql: "decode('YXNo', 'base64')", result: '\\x617368' },
      { sql: "decode(X'E9', 'ISO-8859-1')", result: 'é', dialect: 'spark' },
    ],
  }),
  defineScalar({
    name: 'base64',
    ...SPARK,
    doc: 'Bytes in Base64, in lines of 76 characters.',
    overloads: [overload([BINARY], STRING, (bytes) => base64Of(bytes).replace(/.{76}(?!$)/g, '$&\r\n'), TOTAL)],
    examples: [{ sql: "base64('ash')", result: 'YXNo' }],
  }),
  defineScalar({
    name: 'unbase64',
    ...SPARK,
    doc: 'The bytes that Base64 stands for. Characters outside its alphabet are skipped.',
    overloads: [
      overload([STRING], BINARY, (text) => fromBase64(text.replace(/[^A-Za-z\d+/=]/g, '')) ?? invalidBase64()),
    ],
    examples: [{ sql: "string(unbase64('YXNo'))", result: 'ash' }],
  }),
  defineScalar({
    name: 'hex',
    ...SPARK,
    doc: 'An integer of 64 bits, bytes or a string in hexadecimal capitals.',
    overloads: [
      overload([BIGINT], STRING, (value) => unsignedHexOf(value, 64).toUpperCase(), TOTAL),
      overload([BINARY], STRING, (bytes) => hexOf(bytes).toUpperCase(), TOTAL),
      overload([STRING], STRING, (text) => Buffer.from(text).toString('hex').toUpperCase(), TOTAL),
    ],
    examples: [{ sql: "hex(255), hex('é')", result: 'FF | C3A9' }],
  }),
  defineScalar({
    name: 'unhex',
    ...SPARK,
    doc: 'The bytes that hexadecimal digits stand for, or NULL if there is any other character.',
    overloads: [overload([STRING], BINARY, unhex, TOTAL)],
    examples: [{ sql: "unhex('F00'), unhex('x')", result: '\\x0f00 | NULL' }],
  }),
  defineScalar({
    name: 'to_hex',
    doc: "An integer in hexadecimal. A negative one is in two's complement.",
    overloads: [
      overload([INT], STRING, (value) => unsignedHexOf(value, 32), TOTAL),
      overload([BIGINT], STRING, (value) => unsignedHexOf(value, 64), TOTAL),
    ],
    examples: [{ sql: 'to_hex(255), to_hex(-1)', result: 'ff | ffffffff' }],
  }),
  defineScalar({
    name: 'to_binary',
    ...SPARK,
    doc: 'Reads a string as bytes, in the format hex (the default), base64 or utf-8.',
    overloads: [overload([STRING, STRING], checkedBinaryFormat, toBinary, { optional: 1 })],
    examples: [{ sql: "to_binary('ff'), to_binary('a', 'utf-8')", result: '\\xff | \\x61' }],
  }),
  defineScalar({
    name: 'try_to_binary',
    ...SPARK,
    doc: 'Like to_binary, but NULL for what cannot be read.',
    overloads: [orNull(overload([STRING, STRING], BINARY, toBinary, { optional: 1 }))],
    examples: [{ sql: "try_to_binary('x')", result: 'NULL' }],
  }),
];
