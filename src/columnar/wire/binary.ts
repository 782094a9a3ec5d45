// PostgreSQL's binary format of each type, both ways.
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { formatterOf, isSentAsJsonb } from '../text/format.js';
import { parserOf } from '../text/parse.js';
import { checkedDate, checkedTimestamp, MICROS_PER_DAY, outOfRange } from '../time/micros.js';
import { type ArrayType, type DataType, typeName } from '../types.js';
import type { Interval, Numeric, Value } from '../values.js';
import { addWide, subtractWide, type Wide, wide } from '../wide.js';
import { readBinaryNumeric, writeBinaryNumeric } from './binary-numeric.js';
import { ByteReader, clientText } from './byte-reader.js';
import type { ByteWriter } from './byte-writer.js';
import { wireTypeOf } from './oids.js';

/** PostgreSQL counts time from 2000-01-01. */
const EPOCH_DAYS = 10_957;
const EPOCH_MICROS = EPOCH_DAYS * MICROS_PER_DAY;
const JSONB_VERSION = 1;

type Writer = (value: Value, out: ByteWriter) => void;
type Reader = (input: ByteReader) => Value;

const invalid = (message: string): SqlError => new SqlError(SqlState.invalidBinaryRepresentation, message);

/** A `"char"` is always one byte, which is zero for the empty one. */
export const isSingleByteChar = (type: DataType): boolean => type.kind === 'string' && type.flavor === 'singleByteChar';

/** Writes a value that is not NULL. */
export function binaryWriterOf(type: DataType, timeZone: string): Writer {
  if (type.kind === 'jsonb' || isSentAsJsonb(type)) {
    const format = formatterOf(type, timeZone);
    return (value, out) => {
      out.byte(JSONB_VERSION);
      out.text(format(value));
    };
  }
  if (isSingleByteChar(type)) return (value, out) => out.byte((value as string).charCodeAt(0) || 0);
  switch (type.kind) {
    case 'boolean':
      return (value, out) => out.byte(value ? 1 : 0);
    case 'tinyint':
    case 'smallint':
      return (value, out) => out.int16(value as number);
    case 'int':
    case 'oid':
      return (value, out) => out.int32(value as number);
    case 'bigint':
    case 'time':
      return (value, out) => out.int64(value as Wide);
    case 'float':
      return (value, out) => out.float32(value as number);
    case 'double':
      return (value, out) => out.float64(value as number);
    case 'decimal':
      return (value, out) => writeBinaryNumeric(value as Wide, type.scale, out);
    case 'numeric':
      return (value, out) => writeBinaryNumeric((value as Numeric).unscaled, (value as Numeric).scale, out);
    case 'binary':
      return (value, out) => out.bytes(value as Uint8Array);
    case 'date':
      return (value, out) => out.int32((value as number) - EPOCH_DAYS);
    case 'timestamp':
    case 'timestamptz':
      return (value, out) => out.int64(subtractWide(value as Wide, EPOCH_MICROS));
    case 'interval':
      return (value, out) => {
        const { months, days, micros } = value as Interval;
        out.int64(micros);
        out.int32(days);
        out.int32(months);
      };
    case 'uuid':
      return (value, out) => out.bytes(Buffer.from((value as string).replaceAll('-', ''), 'hex'));
    case 'array':
      return arrayWriterOf(type, timeZone);
    default: {
      const format = formatterOf(type, timeZone);
      return (value, out) => out.text(format(value));
    }
  }
}

/** The number of dimensions, whether there is a NULL, the element type, each length and first index, then the items. */
function arrayWriterOf({ element, vector }: ArrayType, timeZone: string): Writer {
  const writeElement = binaryWriterOf(element, timeZone);
  const { oid } = wireTypeOf(element);
  return (value, out) => {
    const items = value as readonly Value[];
    out.int32(items.length > 0 ? 1 : 0);
    out.int32(items.includes(null) ? 1 : 0);
    out.int32(oid);
    if (items.length === 0) return;
    out.int32(items.length);
    out.int32(vector ? 0 : 1);
    for (const item of items) {
      const lengthAt = out.skipInt32();
      if (item !== null) writeElement(item, out);
      out.setInt32(lengthAt, item === null ? -1 : out.length - lengthAt - 4);
    }
  };
}

/** Decodes a whole value that is not NULL, and checks it as its text would be checked. */
export function binaryParserOf(type: DataType, timeZone: string): (bytes: Buffer) => Value {
  const read = readerOf(type, timeZone);
  return (bytes) => {
    const input = new ByteReader(bytes, SqlState.invalidBinaryRepresentation);
    const value = read(input);
    input.expectEnd();
    return value;
  };
}

function readerOf(type: DataType, timeZone: string): Reader {
  const parse = parserOf(type, timeZone);
  if (type.kind === 'jsonb' || isSentAsJsonb(type)) {
    return (input) => {
      if (input.byte() !== JSONB_VERSION) throw invalid('unknown jsonb version');
      return parse(clientText(input.bytes()));
    };
  }
  if (isSingleByteChar(type)) {
    return (input) => {
      const byte = input.bytes(1);
      return byte[0] === 0 ? '' : clientText(byte);
    };
  }
  switch (type.kind) {
    case 'boolean':
      return (input) => input.byte() !== 0;
    case 'tinyint':
      return (input) => parse(String(input.int16()));
    case 'smallint':
      return (input) => input.int16();
    case 'int':
      return (input) => input.int32();
    case 'oid':
      return (input) => input.uint32();
    case 'bigint':
      return (input) => wide(input.int64());
    case 'float':
      return (input) => input.float32();
    case 'double':
      return (input) => input.float64();
    case 'decimal':
    case 'numeric':
      return (input) => parse(readBinaryNumeric(input));
    case 'binary':
      return (input) => new Uint8Array(input.bytes());
    case 'date':
      return (input) => checkedDate(input.int32() + EPOCH_DAYS);
    case 'time':
      return (input) => checkedTime(wide(input.int64()));
    case 'timestamp':
    case 'timestamptz':
      return (input) => checkedTimestamp(addWide(wide(input.int64()), EPOCH_MICROS));
    case 'interval':
      return (input) => ({ micros: wide(input.int64()), days: input.int32(), months: input.int32() });
    case 'uuid':
      return (input) => parse(input.bytes(16).toString('hex'));
    case 'array':
      return arrayReaderOf(type, timeZone);
    default:
      return (input) => parse(clientText(input.bytes()));
  }
}

function checkedTime(micros: Wide): Wide {
  if (micros < 0 || micros > MICROS_PER_DAY) throw outOfRange('time');
  return micros;
}

function arrayReaderOf({ element, vector }: ArrayType, timeZone: string): Reader {
  const parseElement = binaryParserOf(element, timeZone);
  return (input) => {
    const dimensions = input.int32();
    input.int32(); // whether there is a NULL, which the items tell as well
    if (input.uint32() !== wireTypeOf(element).oid) {
      throw new SqlError(SqlState.datatypeMismatch, `the array's elements are not of type ${typeName(element)}`);
    }
    if (dimensions === 0) return [];
    if (dimensions !== 1) throw unsupported(`a binary array of ${dimensions} dimensions`);
    const length = input.uint32();
    if (input.int32() !== (vector ? 0 : 1) && length > 0) throw unsupported('an array whose first index is not 1');
    const items: Value[] = [];
    while (items.length < length) {
      const bytes = input.field();
      items.push(bytes === null ? null : parseElement(bytes));
    }
    return items;
  };
}
