// An Arrow table as batches. Import it on first use, as the library is large.
import * as arrow from 'apache-arrow';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { columnOf } from '../builder.js';
import type { Batch } from '../column.js';
import * as types from '../types.js';
import type { Row, Value } from '../values.js';
import { wide } from '../wide.js';

const { Type } = arrow;
type RowReader = (row: number) => Value;

const MS_PER_DAY = 86_400_000;
/** By Arrow's TimeUnit. */
const NANOSECONDS_PER_UNIT = [1_000_000_000n, 1_000_000n, 1000n, 1n];

export function fromArrowTable(table: arrow.Table): { schema: types.Schema; batches: Batch[] } {
  const schema = table.schema.fields.map(fieldOf);
  // The library's empty batches may lack their children.
  const filled = table.batches.filter(({ numRows }) => numRows > 0);
  const batches = filled.map(({ numRows: length, data }) => {
    const columns = schema.map(({ type }, index) => {
      const read = readerOf(data.children[index], type);
      const values = Array.from({ length }, (_, row) => read(row));
      return columnOf(type, values);
    });
    return { length, columns };
  });
  return { schema, batches };
}

const fieldOf = ({ name, type }: arrow.Field): types.Field => ({ name, type: typeOf(type) });

function typeOf(type: arrow.DataType): types.DataType {
  switch (type.typeId) {
    case Type.Null:
      return types.NULL;
    case Type.Bool:
      return types.BOOLEAN;
    case Type.Int: {
      const { bitWidth, isSigned } = type as arrow.Int;
      const widths = [types.TINYINT, types.SMALLINT, types.INT, types.BIGINT, types.decimalType(20, 0)];
      return widths[Math.log2(bitWidth / 8) + (isSigned ? 0 : 1)];
    }
    case Type.Float:
      return (type as arrow.Float).precision === arrow.Precision.DOUBLE ? types.DOUBLE : types.FLOAT;
    case Type.Decimal: {
      const { precision, scale, bitWidth } = type as arrow.Decimal;
      if (bitWidth !== 128 || scale < 0 || scale > precision) break;
      return types.decimalType(precision, scale);
    }
    case Type.Utf8:
    case Type.LargeUtf8:
      return types.STRING;
    case Type.Binary:
    case Type.LargeBinary:
    case Type.FixedSizeBinary:
      return types.BINARY;
    case Type.Date:
      return types.DATE;
    case Type.Time:
      return types.TIME;
    case Type.Timestamp:
      return (type as arrow.Timestamp).timezone ? types.TIMESTAMPTZ : types.TIMESTAMP;
    case Type.Dictionary:
      return typeOf((type as arrow.Dictionary).dictionary);
    case Type.List:
      return types.arrayType(typeOf(type.children[0].type));
    case Type.Struct:
      return types.structType(type.children.map(fieldOf));
    case Type.Map: {
      const [key, value] = (type.children[0].type as arrow.Struct).children;
      return types.mapType(typeOf(key.type), typeOf(value.type));
    }
  }
  throw unsupported(`the Arrow type ${type}`);
}

function readerOf(data: arrow.Data, type: types.DataType): RowReader {
  const read = presentReaderOf(data, type);
  return (row) => (data.getValid(row) ? read(row) : null);
}

/** The library's own getters round times and decimals, so those are read from their buffers. */
function presentReaderOf(data: arrow.Data, type: types.DataType): RowReader {
  const { values, valueOffsets, children } = data;
  const listOf = (read: RowReader, row: number): Row =>
    Array.from({ length: valueOffsets[row + 1] - valueOffsets[row] }, (_, index) => read(valueOffsets[row] + index));
  if (data.typeId === Type.Dictionary) {
    const entries = (data.dictionary as arrow.Vector).data.flatMap((chunk) => {
      const read = readerOf(chunk, type);
      return Array.from({ length: chunk.length }, (_, entry) => [read(entry)]);
    });
    return (row) => entries[Number(values[row])][0];
  }
  switch (type.kind) {
    case 'null':
      return () => null;
    case 'date':
      return (row) => (typeof values[row] === 'bigint' ? Math.floor(Number(values[row]) / MS_PER_DAY) : values[row]);
    case 'time':
    case 'timestamp':
    case 'timestamptz':
      return (row) => microsecondsOf(BigInt(values[row]) * NANOSECONDS_PER_UNIT[(data.type as arrow.Timestamp).unit]);
    case 'array': {
      const read = readerOf(children[0], type.element);
      return (row) => listOf(read, row);
    }
    case 'map': {
      const [key, value] = [type.key, type.value].map((part, index) => readerOf(children[0].children[index], part));
      return (row) => ({ keys: listOf(key, row), values: listOf(value, row) });
    }
    case 'struct': {
      const readers = type.fields.map((field, index) => readerOf(children[index], field.type));
      return (row) => readers.map((read) => read(row));
    }
    default:
      return data.typeId === Type.Decimal ? (row) => decimalAt(values, row) : plainReaderOf(data);
  }
}

function plainReaderOf(data: arrow.Data): RowReader {
  const vector = new arrow.Vector([data]);
  return (row) => {
    const value = vector.get(row);
    return typeof value === 'bigint' ? wide(value) : value;
  };
}

function decimalAt(words: Uint32Array, row: number): Value {
  const unsigned = words.subarray(4 * row, 4 * row + 4).reduceRight((high, word) => (high << 32n) | BigInt(word), 0n);
  return wide(BigInt.asIntN(128, unsigned));
}

/** Nanoseconds are dropped, towards the past. */
function microsecondsOf(nanoseconds: bigint): Value {
  const microseconds = nanoseconds / 1000n - (nanoseconds % 1000n < 0n ? 1n : 0n);
  if (BigInt.asIntN(64, microseconds) === microseconds) return wide(microseconds);
  throw new SqlError(SqlState.datetimeFieldOverflow, 'timestamp out of range');
}
