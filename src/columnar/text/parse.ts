// PostgreSQL's input syntax: how a quoted literal or a parameter in text becomes a value.
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { parseDate, parseInterval, parseTime, parseTimestamp, parseTimestampTz } from '../time/parse.js';
import { zoneOf } from '../time/zone.js';
import { type ArrayType, type DataType, type StringType, type StructType, typeName } from '../types.js';
import { decodeUtf8, encodeUtf8 } from '../utf8.js';
import type { Value } from '../values.js';
import { type ArrayLiteral, malformedLiteral, parseArrayLiteral, parseRecordLiteral } from './composite.js';
import { normalizeJsonb, parseJson } from './json.js';
import { integerParserOf, invalidInput, parseFloating, parseNumeric, readInteger, toDecimal } from './number.js';

export type Parser = (text: string) => Value;

export function parserOf(type: DataType, timeZone: string): Parser {
  switch (type.kind) {
    case 'boolean':
      return parseBoolean;
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
      return integerParserOf(type);
    case 'float':
    case 'double':
      return (text) => parseFloating(text, type.kind);
    case 'decimal':
      return (text) => {
        const { unscaled, scale } = parseNumeric(text);
        return toDecimal(unscaled, scale, type);
      };
    case 'numeric':
      return parseNumeric;
    case 'string':
      return (text) => fitString(text, type, 'refuse');
    case 'binary':
      return parseBinary;
    case 'date':
      return (text) => parseDate(text);
    case 'time':
      return (text) => parseTime(text);
    case 'timestamp':
      return (text) => parseTimestamp(text);
    case 'timestamptz': {
      const zone = zoneOf(timeZone);
      return (text) => parseTimestampTz(text, zone);
    }
    case 'interval':
      return (text) => parseInterval(text, type.units);
    case 'uuid':
      return parseUuid;
    case 'json':
      return checkJson;
    case 'jsonb':
      return normalizeJsonb;
    case 'oid':
      return parseOid;
    case 'array':
      return type.vector ? vectorParserOf(type, timeZone) : arrayParserOf(type, timeZone);
    case 'struct':
      return recordParserOf(type, timeZone);
    default:
      return () => {
        throw unsupported(`reading a value of type ${typeName(type)} from text`);
      };
  }
}

const MAX_NAME_BYTES = 63;

/** Brings a string within its type. A char(n) loses its trailing spaces, which only its output puts back. */
export function fitString(text: string, type: StringType, excess: 'cut' | 'refuse'): string {
  if (type.flavor === 'name') return cutToBytes(text, MAX_NAME_BYTES);
  if (type.flavor === 'singleByteChar') return cutToBytes(text, 1);
  let fitted = text;
  if (type.length !== undefined && text.length > type.length) {
    fitted = [...text].slice(0, type.length).join('');
    if (excess === 'refuse' && /[^ ]/.test(text.slice(fitted.length))) {
      const name = type.flavor === 'char' ? 'character' : 'character varying';
      throw new SqlError(SqlState.stringDataRightTruncation, `value too long for type ${name}(${type.length})`);
    }
  }
  if (type.flavor !== 'char') return fitted;
  let end = fitted.length;
  while (fitted[end - 1] === ' ') end--;
  return fitted.slice(0, end);
}

function cutToBytes(text: string, limit: number): string {
  if (Buffer.byteLength(text) <= limit) return text;
  const bytes = encodeUtf8(text);
  let end = limit;
  while ((bytes[end] & 0xc0) === 0x80) end--;
  return decodeUtf8(bytes, 0, end);
}

function parseBoolean(text: string): boolean {
  const word = text.trim().toLowerCase();
  const begins = (full: string): boolean => word !== '' && full.startsWith(word);
  if (begins('true') || begins('yes') || word === 'on' || word === '1') return true;
  if (begins('false') || begins('no') || word === 'off' || word === 'of' || word === '0') return false;
  throw invalidInput('boolean', text);
}

function parseBinary(text: string): Uint8Array {
  if (text.startsWith('\\x')) {
    const digits = text.slice(2).replace(/[ \t\n\r]/g, '');
    if (digits.length % 2 === 0 && !/[^0-9a-f]/i.test(digits)) return new Uint8Array(Buffer.from(digits, 'hex'));
    throw new SqlError(SqlState.invalidParameterValue, 'invalid hexadecimal data');
  }
  const bytes = Buffer.from(text).toString('latin1');
  const unescaped = bytes.replace(/\\(\\|[0-3][0-7][0-7])?/g, (_, code?: string) => {
    if (code === undefined) throw invalidInput('bytea', text);
    return code === '\\' ? code : String.fromCharCode(Number.parseInt(code, 8));
  });
  return new Uint8Array(Buffer.from(unescaped, 'latin1'));
}

function parseUuid(text: string): string {
  const bare = text.startsWith('{') && text.endsWith('}') ? text.slice(1, -1) : text;
  if (!/^(?:[0-9a-f]{4}-?){7}[0-9a-f]{4}$/i.test(bare)) throw invalidInput('uuid', text);
  const digits = bare.replaceAll('-', '').toLowerCase();
  return digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

function checkJson(text: string): string {
  parseJson(text);
  return text;
}

function parseOid(text: string): number {
  const value = readInteger(text);
  if (value === undefined) throw invalidInput('oid', text);
  if (value >= -(2 ** 31) && value < 2 ** 32) return Number(value) >>> 0;
  throw new SqlError(SqlState.numericValueOutOfRange, `value "${text}" is out of range for type oid`);
}

function vectorParserOf({ element }: ArrayType, timeZone: string): Parser {
  const parse = parserOf(element, timeZone);
  return (text) => (text.match(/\S+/g) ?? []).map((word) => parse(word));
}

function arrayParserOf(type: ArrayType, timeZone: string): Parser {
  let [leafType, depth] = [type.element, 1];
  for (; leafType.kind === 'array'; depth++) leafType = leafType.element;
  const leaf = parserOf(leafType, timeZone);
  return (text) => {
    const convert = (item: ArrayLiteral[number], levelsLeft: number): Value => {
      if (item === null) return null;
      if (typeof item === 'string') {
        if (levelsLeft > 0) throw malformedLiteral('array', text);
        return leaf(item);
      }
      if (levelsLeft > 0) return item.map((each) => convert(each, levelsLeft - 1));
      throw unsupported('an array literal with more dimensions than its type', {
        hint: 'Name every dimension in the type, as in integer[][].',
      });
    };
    return convert(parseArrayLiteral(text), depth);
  };
}

function recordParserOf({ fields }: StructType, timeZone: string): Parser {
  const parsers = fields.map((field) => parserOf(field.type, timeZone));
  return (text) => {
    const texts = parseRecordLiteral(text);
    if (texts.length !== parsers.length) throw malformedLiteral('record', text);
    return texts.map((each, at) => (each === null ? null : parsers[at](each)));
  };
}
