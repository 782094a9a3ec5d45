// The types that Parquet, Avro and Arrow files are written with: those that other programs read alike.
import { createBuilder } from '../../columnar/builder.js';
import { type Batch, type Column, childTypesOf, isNullAt } from '../../columnar/column.js';
import { formatScaled } from '../../columnar/numeric-text.js';
import { valueAt } from '../../columnar/read.js';
import {
  arrayType,
  BIGINT,
  type DataType,
  decimalType,
  mapType,
  type Schema,
  STRING,
  structType,
  typeName,
} from '../../columnar/types.js';
import type { Numeric } from '../../columnar/values.js';
import { bigPowerOfTen, type Wide, wide } from '../../columnar/wide.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';

/** A file has one scale for a column. This one holds what avg() and division of ordinary numbers give. */
const STORED_NUMERIC = decimalType(38, 20);

export function portableSchemaOf(schema: Schema, format: string): Schema {
  return schema.map(({ name, type: whole }) => {
    const refuse = (): never => {
      throw unsupported(`writing the column "${name}" of type ${typeName(whole)} to ${format}`, {
        hint: 'Cast it to another type, such as text.',
      });
    };
    const portable = (type: DataType): DataType => {
      switch (type.kind) {
        case 'string':
        case 'uuid':
        case 'json':
        case 'jsonb':
          return STRING;
        case 'numeric':
          return STORED_NUMERIC;
        case 'oid':
          return BIGINT;
        case 'decimal':
          return type.scale < 0 || type.scale > type.precision ? refuse() : type;
        case 'array':
          return arrayType(portable(type.element));
        case 'map':
          return mapType(portable(type.key), portable(type.value));
        case 'struct':
          if (type.fields.length === 0) return refuse();
          return structType(type.fields.map((field) => ({ name: field.name, type: portable(field.type) })));
        case 'interval':
        case 'null':
        case 'opaque':
          return refuse();
        default:
          return type;
      }
    };
    return { name, type: portable(whole) };
  });
}

/** The same rows in the stored types. Only a numeric is held otherwise in memory than its stored type is. */
export function asStored(batch: Batch, schema: Schema, stored: Schema): Batch {
  const { length } = batch;
  const columns = schema.map(({ name, type }, index) =>
    storedColumn(batch.columns[index], length, type, stored[index].type, name),
  );
  return { length, columns };
}

function storedColumn(column: Column, rows: number, from: DataType, to: DataType, name: string): Column {
  if (from === to) return column;
  const child = (inner: Column, count: number, index: number): Column =>
    storedColumn(inner, count, childTypesOf(from)[index], childTypesOf(to)[index], name);
  if (column.form === 'list') return { ...column, items: child(column.items, column.offsets[rows], 0) };
  if (column.form === 'struct') {
    return { ...column, fields: column.fields.map((field, index) => child(field, rows, index)) };
  }
  if (from.kind !== 'numeric') return column;
  const builder = createBuilder(to, rows);
  for (let row = 0; row < rows; row++) {
    builder.set(row, isNullAt(column, row) ? null : rescaled(valueAt(column, from, row) as Numeric, name));
  }
  return builder.finish();
}

function rescaled({ unscaled, scale }: Numeric, name: string): Wide {
  const shifted = BigInt(unscaled) * bigPowerOfTen(STORED_NUMERIC.scale);
  const stored = shifted / bigPowerOfTen(scale);
  const limit = bigPowerOfTen(STORED_NUMERIC.precision);
  if (stored * bigPowerOfTen(scale) === shifted && stored < limit && -stored < limit) return wide(stored);
  const message = `${formatScaled(unscaled, scale)} in the column "${name}" does not fit ${typeName(STORED_NUMERIC)}`;
  throw new SqlError(SqlState.numericValueOutOfRange, message, {
    hint: 'A numeric without a precision is written as that type. Cast it to numeric(p, s), double precision or text.',
  });
}
