// The Avro type that each SQL type is written as, and the encoding of its values. They are the ones that Spark uses.
import {
  type BytesColumn,
  isNullAt,
  type ListColumn,
  type NumberColumn,
  type StructColumn,
} from '../../columnar/column.js';
import { wideAt } from '../../columnar/read.js';
import { type DataType, type Schema, typeName } from '../../columnar/types.js';
import type { Wide } from '../../columnar/wide.js';
import type { ByteWriter } from '../../columnar/wire/byte-writer.js';
import type { FieldWriter } from '../../columnar/wire/fields.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';

interface WrittenType {
  /** Its part of the file's schema. */
  readonly declaration: unknown;
  readonly write: FieldWriter;
}

const integer = (type: 'int' | 'long', logicalType?: string): WrittenType => ({
  declaration: logicalType ? { type, logicalType } : type,
  write: (column, row, out) => writeLong(wideAt(column as NumberColumn, row), out),
});

const copyBytes: FieldWriter = (column, row, out) => {
  const { data, starts, ends, codes } = column as BytesColumn;
  const entry = codes === null ? row : codes[row];
  writeBytes(data, out, starts[entry], ends[entry]);
};

const floating = (declaration: string, method: 'writeFloatLE' | 'writeDoubleLE'): WrittenType => ({
  declaration,
  write(column, row, out) {
    out.reserve(8);
    out.length = out.data[method]((column as NumberColumn).values[row], out.length);
  },
});

const SCALARS: Readonly<Partial<Record<DataType['kind'], WrittenType>>> = {
  boolean: { declaration: 'boolean', write: (column, row, out) => out.byte((column as NumberColumn).values[row]) },
  tinyint: integer('int'),
  smallint: integer('int'),
  int: integer('int'),
  bigint: integer('long'),
  float: floating('float', 'writeFloatLE'),
  double: floating('double', 'writeDoubleLE'),
  string: { declaration: 'string', write: copyBytes },
  binary: { declaration: 'bytes', write: copyBytes },
  date: integer('int', 'date'),
  time: integer('long', 'time-micros'),
  timestamp: integer('long', 'local-timestamp-micros'),
  timestamptz: integer('long', 'timestamp-micros'),
};

/** `fullName` is the record's own. Those inside it are named after the way to them, since no two may share a name. */
export function recordTypeOf(fields: Schema, fullName: string): WrittenType {
  const unfit = fields.find(({ name }) => !/^[A-Za-z_]\w*$/.test(name));
  if (unfit) {
    throw new SqlError(SqlState.invalidName, `Avro cannot hold the name "${unfit.name}"`, {
      hint: 'Use only ASCII letters, digits and underscores, and no digit first.',
    });
  }
  const types = fields.map(({ type }, index) => nullableTypeOf(type, `${fullName}.field${index}`));
  const declared = fields.map(({ name }, index) => ({ name, type: types[index].declaration }));
  return {
    declaration: { type: 'record', name: fullName, fields: declared },
    write(column, row, out) {
      const members = (column as StructColumn).fields;
      for (let index = 0; index < types.length; index++) types[index].write(members[index], row, out);
    },
  };
}

function nullableTypeOf(type: DataType, fullName: string): WrittenType {
  const { declaration, write } = typeOf(type, fullName);
  return {
    declaration: [declaration, 'null'],
    write(column, row, out) {
      const isNull = isNullAt(column, row);
      writeLong(isNull ? 1 : 0, out);
      if (!isNull) write(column, row, out);
    },
  };
}

function typeOf(type: DataType, fullName: string): WrittenType {
  if (type.kind === 'struct') return recordTypeOf(type.fields, fullName);
  if (type.kind === 'array') {
    const { declaration, write } = nullableTypeOf(type.element, fullName);
    return { declaration: { type: 'array', items: declaration }, write: listWriterOf(write) };
  }
  if (type.kind === 'map' && type.key.kind === 'string') {
    const { declaration, write } = nullableTypeOf(type.value, fullName);
    const writeEntry: FieldWriter = (column, row, out) => {
      const [keys, values] = (column as StructColumn).fields;
      copyBytes(keys, row, out);
      write(values, row, out);
    };
    return { declaration: { type: 'map', values: declaration }, write: listWriterOf(writeEntry) };
  }
  if (type.kind === 'decimal') {
    const declaration = { type: 'bytes', logicalType: 'decimal', precision: type.precision, scale: type.scale };
    return { declaration, write: (column, row, out) => writeUnscaled(wideAt(column as NumberColumn, row), out) };
  }
  const scalar = SCALARS[type.kind];
  if (scalar) return scalar;
  throw unsupported(`writing ${typeName(type)} to Avro`);
}

function listWriterOf(writeItem: FieldWriter): FieldWriter {
  return (column, row, out) => {
    const { offsets, items } = column as ListColumn;
    if (offsets[row + 1] > offsets[row]) writeLong(offsets[row + 1] - offsets[row], out);
    for (let item = offsets[row]; item < offsets[row + 1]; item++) writeItem(items, item, out);
    writeLong(0, out);
  };
}

/** Zigzag, then seven bits a byte from the lowest. */
export function writeLong(value: Wide, out: ByteWriter): void {
  if (typeof value === 'number' && Math.abs(value) < 2 ** 52) {
    let rest = value < 0 ? -2 * value - 1 : 2 * value;
    for (; rest > 127; rest = Math.floor(rest / 128)) out.byte((rest & 127) | 128);
    out.byte(rest);
    return;
  }
  const large = BigInt(value);
  if (BigInt.asIntN(64, large) !== large) {
    throw new SqlError(SqlState.numericValueOutOfRange, 'a value does not fit the 64 bits that Avro has for it');
  }
  let rest = (large << 1n) ^ (large >> 63n);
  for (; rest > 127n; rest >>= 7n) out.byte(Number(rest & 127n) | 128);
  out.byte(Number(rest));
}

export function writeBytes(bytes: Uint8Array, out: ByteWriter, start = 0, end = bytes.length): void {
  writeLong(end - start, out);
  out.bytes(bytes, start, end);
}

/** Two's complement from the highest byte, in the first of 4, 8 and 16 bytes that is sure to hold it. */
function writeUnscaled(value: Wide, out: ByteWriter): void {
  if (typeof value === 'bigint') {
    writeLong(16, out);
    out.int64(value >> 64n);
    out.int64(BigInt.asIntN(64, value));
  } else if ((value | 0) === value) {
    writeLong(4, out);
    out.int32(value);
  } else {
    writeLong(8, out);
    out.int64(value);
  }
}
