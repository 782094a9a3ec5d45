// Strings to and from bytes, in a named character set.
import { isAscii, isUtf8 } from 'node:buffer';
import { BINARY, BOOLEAN, STRING } from '../../columnar/types.js';
import { invalidParameter, SqlError, SqlState, unsupported } from '../../common/errors.js';
import { defineScalar, overload } from '../define.js';
import { orNull, SPARK, TOTAL } from '../traits.js';
import { bufferOf, bytesOf, latin1Of } from './buffers.js';

/** Each gives undefined for what it cannot convert. */
interface Charset {
  encode(text: string): Uint8Array | undefined;
  decode(bytes: Uint8Array): string | undefined;
}

const UTF_8: Charset = {
  encode: (text) => bytesOf(text, 'utf8'),
  decode: (bytes) => (isUtf8(bytes) ? bufferOf(bytes).toString() : undefined),
};

const LATIN_1: Charset = {
  encode: (text) => (/[\u0100-\uffff]/.test(text) ? undefined : bytesOf(text, 'latin1')),
  decode: latin1Of,
};

const ASCII: Charset = {
  encode: (text) => (/\P{ASCII}/u.test(text) ? undefined : bytesOf(text, 'latin1')),
  decode: (bytes) => (isAscii(bytes) ? latin1Of(bytes) : undefined),
};

const UTF_16LE: Charset = {
  encode: (text) => bytesOf(text, 'utf16le'),
  decode: (bytes) => {
    const text = bufferOf(bytes).toString('utf16le');
    return bytes.length % 2 !== 0 || /\p{Surrogate}/u.test(text) ? undefined : text;
  },
};

const UTF_16BE: Charset = {
  encode: (text) => new Uint8Array(Buffer.from(text, 'utf16le').swap16()),
  decode: (bytes) => (bytes.length % 2 === 0 ? UTF_16LE.decode(Buffer.from(bytes).swap16()) : undefined),
};

const BYTE_ORDER_MARK = /^\ufeff/;

const UTF_16: Charset = {
  encode: (text) => UTF_16BE.encode(text && `\ufeff${text}`),
  decode: (bytes) =>
    (bytes[0] === 0xff && bytes[1] === 0xfe ? UTF_16LE : UTF_16BE).decode(bytes)?.replace(BYTE_ORDER_MARK, ''),
};

const UTF_32: Charset = {
  encode: (text) => {
    const codes = Uint32Array.from([...text], (character) => character.codePointAt(0) as number);
    return new Uint8Array(Buffer.from(codes.buffer).swap32());
  },
  decode: (bytes) => {
    if (bytes.length % 4 !== 0) return undefined;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const isLittleEndian = bytes.length > 0 && view.getUint32(0, true) === 0xfeff;
    const codes = Array.from({ length: bytes.length / 4 }, (_, at) => view.getUint32(at * 4, isLittleEndian));
    if (codes.some((code) => code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))) return undefined;
    return codes
      .map((code) => String.fromCodePoint(code))
      .join('')
      .replace(BYTE_ORDER_MARK, '');
  },
};

const SPARK_CHARSETS: ReadonlyMap<string, Charset> = new Map([
  ['us-ascii', ASCII],
  ['iso-8859-1', LATIN_1],
  ['utf-8', UTF_8],
  ['utf-16', UTF_16],
  ['utf-16be', UTF_16BE],
  ['utf-16le', UTF_16LE],
  ['utf-32', UTF_32],
]);

function sparkCharset(name: string): Charset {
  const charset = SPARK_CHARSETS.get(name.toLowerCase());
  if (charset) return charset;
  throw invalidParameter(`the character set must be one of ${[...SPARK_CHARSETS.keys()].join(', ')}, but is "${name}"`);
}

function postgresCharset(name: string): Charset {
  const key = name.toLowerCase().replace(/[^a-z0-9]/g, '');
  if (key === 'utf8' || key === 'unicode' || key === 'sqlascii') return UTF_8;
  if (key === 'latin1' || key === 'iso88591') return LATIN_1;
  throw unsupported(`the encoding "${name}"`, { hint: 'UTF8, LATIN1 and SQL_ASCII are supported.' });
}

function malformed(code: string, message: string): never {
  throw new SqlError(code, message);
}

function convertFrom(bytes: Uint8Array, name: string): string {
  const text = bytes.includes(0) ? undefined : postgresCharset(name).decode(bytes);
  return text ?? malformed(SqlState.characterNotInRepertoire, `invalid byte sequence for encoding "${name}"`);
}

function convertTo(text: string, name: string): Uint8Array {
  const bytes = postgresCharset(name).encode(text);
  return bytes ?? malformed(SqlState.untranslatableCharacter, `a character has no equivalent in encoding "${name}"`);
}

export const encodeInCharset = (text: string, name: string): Uint8Array =>
  sparkCharset(name).encode(text) ?? malformed(SqlState.dataException, `a character has no equivalent in ${name}`);

export const decodeFromCharset = (bytes: Uint8Array, name: string): string =>
  sparkCharset(name).decode(bytes) ?? malformed(SqlState.dataException, `the bytes are not valid ${name}`);

const validateUtf8 = overload(
  [BINARY],
  STRING,
  (bytes) => UTF_8.decode(bytes) ?? malformed(SqlState.invalidUtf8InSpark, 'invalid UTF-8 byte sequence'),
);

export const charsetFunctions = [
  defineScalar({
    name: 'convert_to',
    doc: 'The bytes of a string in UTF8 or LATIN1.',
    overloads: [overload([STRING, STRING], BINARY, convertTo)],
    examples: [{ sql: "convert_to('é', 'LATIN1')", result: '\\xe9' }],
  }),
  defineScalar({
    name: 'convert_from',
    doc: 'The string that bytes in UTF8 or LATIN1 stand for.',
    overloads: [overload([BINARY, STRING], STRING, convertFrom)],
    examples: [{ sql: "convert_from('\\xc3a9', 'UTF8')", result: 'é' }],
  }),
  defineScalar({
    name: 'convert',
    doc: 'Bytes in one encoding, converted to another.',
    overloads: [
      overload([BINARY, STRING, STRING], BINARY, (bytes, from, to) => convertTo(convertFrom(bytes, from), to)),
    ],
    examples: [{ sql: "convert('\\xe9', 'LATIN1', 'UTF8')", result: '\\xc3a9' }],
  }),
  defineScalar({
    name: 'is_valid_utf8',
    ...SPARK,
    doc: 'Whether bytes are valid UTF-8.',
    overloads: [overload([BINARY], BOOLEAN, (bytes) => isUtf8(bytes), TOTAL)],
    examples: [{ sql: "is_valid_utf8(X'C3A9'), is_valid_utf8(X'C3')", result: 't | f' }],
  }),
  defineScalar({
    name: 'make_valid_utf8',
    ...SPARK,
    doc: 'Bytes as a string, with U+FFFD for each sequence that is not UTF-8.',
    overloads: [overload([BINARY], STRING, (bytes) => bufferOf(bytes).toString(), TOTAL)],
    examples: [{ sql: "ascii(make_valid_utf8(X'C3'))", result: '65533' }],
  }),
  defineScalar({
    name: 'validate_utf8',
    ...SPARK,
    doc: 'Bytes as a string, or an error if they are not UTF-8.',
    overloads: [validateUtf8],
    examples: [{ sql: "validate_utf8(X'C3A9')", result: 'é' }],
  }),
  defineScalar({
    name: 'try_validate_utf8',
    ...SPARK,
    doc: 'Bytes as a string, or NULL if they are not UTF-8.',
    overloads: [orNull(validateUtf8)],
    examples: [{ sql: "try_validate_utf8(X'C3')", result: 'NULL' }],
  }),
];
