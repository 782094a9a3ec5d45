// PostgreSQL's binary format of each type, both ways.
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { formatterOf } from '../text/format.js';
import { parserOf } from '../text/parse.js';
import { type ArrayType, type DataType, typeName } from '../types.js';
import type { Interval, Numeric, Value } from '../values.js';
import { addWide, subtractWide, type Wide, wide } from '../wide.js';
import { readBinaryNumeric, writeBinaryNumeric } from './binary-numeric.js';
import { ByteReader, clientText } from './byte-reader.js';
import type { ByteWriter } from './byte-writer.js';
import { innermostType, travelsAsJson, wireTypeOf } from './oids.js';

/** PostgreSQL counts time from 2000-01-01. */
const EPOCH_DAYS = 10_957;
const MICROS_PER_DAY = 86_400_000_000;
const EPOCH_MICROS = EPOCH_DAYS * MICROS_PER_DAY;
const JSONB_VERSION = 1;
const MAX_DIMENSIONS = 6;

type Writer = (value: Value, out: ByteWriter) => void;
type Reader = (input: ByteReader) => Value;

const invalid = (message: string): SqlError => new SqlError(SqlState.invalidBinaryRepresentation, message);

/** Writes a value that is not NULL. */
export function binaryWriterOf(type: DataType, timeZone: string): Writer {
  if (type.kind === 'jsonb' || travelsAsJson(type)) {
    const format = formatterOf(type, timeZone);
    return (value, out) => {
      out.byte(JSONB_VERSION);
      out.text(format(value));
    };
  }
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

function arrayWriterOf(type: ArrayType, timeZone: string): Writer {
  const element = innermostType(type);
  const writeElement = binaryWriterOf(element, timeZone);
  const { oid } = wireTypeOf(element);
  return (value, out) => {
    const { lengths, items } = flatten(value, type);
    out.int32(lengths.length);
    out.int32(items.includes(null) ? 1 : 0);
    out.int32(oid);
    for (const length of lengths) {
      out.int32(length);
      out.int32(1);
    }
    for (const item of items) {
      const lengthAt = out.skipInt32();
      if (item !== null) writeElement(item, out);
      out.setInt32(lengthAt, item === null ? -1 : out.length - lengthAt - 4);
    }
  };
}

/** Nested arrays as one block with a length for each dimension. An empty block has no dimensions. */
function flatten(value: Value, type: ArrayType): { lengths: number[]; items: readonly Value[] } {
  const lengths: number[] = [];
  let items: readonly Value[] = [value];
  for (let level: DataType = type; level.kind === 'array'; level = level.element) {
    const rows = items as readonly (readonly Value[] | null)[];
    const length = rows[0]?.length ?? 0;
    if (rows.some((row) => row?.length !== length)) {
      throw unsupported('sending arrays of unequal lengths inside an array in binary format', {
        hint: 'Convert the value with to_json(), or ask for text format.',
      });
    }
    lengths.push(length);
    items = (rows as readonly (readonly Value[])[]).flat();
  }
  return { lengths: items.length === 0 ? [] : lengths, items };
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
  if (type.kind === 'jsonb' || travelsAsJson(type)) {
    return (input) => {
      if (input.byte() !== JSONB_VERSION) throw invalid('unknown jsonb version');
      return parse(clientText(input.bytes()));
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
      return (input) => within(input.int32() + EPOCH_DAYS, MIN_DAYS, MAX_DAYS, 'date');
    case 'time':
      return (input) => within(wide(input.int64()), 0, MICROS_PER_DAY, 'time');
    case 'timestamp':
    case 'timestamptz':
      return (input) => within(addWide(wide(input.int64()), EPOCH_MICROS), MIN_MICROS, MAX_MICROS, 'timestamp');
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

// From 4714-11-24 BC, where PostgreSQL's calendar begins, to its last date and to the last 64-bit microsecond.
const MIN_DAYS = -2_440_588;
const MAX_DAYS = 2_145_042_905;
const MIN_MICROS = BigInt(MIN_DAYS) * BigInt(MICROS_PER_DAY);
const MAX_MICROS = 2n ** 63n - 1n;

function within(value: Wide, min: Wide, max: Wide, what: string): Wide {
  if (value < min || value > max) throw new SqlError(SqlState.datetimeFieldOverflow, `${what} out of range`);
  return value;
}

function arrayReaderOf(type: ArrayType, timeZone: string): Reader {
  const element = innermostType(type);
  const parseElement = binaryParserOf(element, timeZone);
  let depth = 0;
  for (let level: DataType = type; level.kind === 'array'; level = level.element) depth++;

  const readLevel = (input: ByteReader, [length, ...inner]: readonly number[]): Value[] => {
    const items: Value[] = [];
    while (items.length < length) {
      if (inner.length > 0) {
        items.push(readLevel(input, inner));
      } else {
        const bytes = input.field();
        items.push(bytes === null ? null : parseElement(bytes));
      }
    }
    return items;
  };

  return (input) => {
    const dimensions = input.int32();
    if (dimensions < 0 || dimensions > MAX_DIMENSIONS) throw invalid(`invalid number of dimensions: ${dimensions}`);
    input.int32(); // whether it has NULLs, which the items tell as well
    if (input.uint32() !== wireTypeOf(element).oid) {
      throw new SqlError(SqlState.datatypeMismatch, `the array's elements are not of type ${typeName(element)}`);
    }
    const lengths = Array.from({ length: dimensions }, () => readDimension(input));
    if (dimensions === 0 || lengths.includes(0)) return [];
    if (dimensions !== depth) throw unsupported(`an array of ${dimensions} dimensions as ${typeName(type)}`);
    return readLevel(input, lengths);
  };
}

function readDimension(input: ByteReader): number {
  const length = input.int32();
  if (length < 0) throw invalid('invalid array length');
  if (input.int32() !== 1 && length > 0) throw unsupported('an array whose first index is not 1');
  return length;
}
