import {
  type Batch,
  type BytesColumn,
  type Column,
  isNullAt,
  type ListColumn,
  type NumberColumn,
  readExact,
  type StructColumn,
} from './column.js';
import { readNumeric } from './numeric-text.js';
import { type DataType, isWide } from './types.js';
import { decodeUtf8 } from './utf8.js';
import type { Value } from './values.js';
import type { Wide } from './wide.js';

/** One row as a JavaScript value, which shares no memory with the column. Inner loops read the arrays instead. */
export function valueAt(column: Column, type: DataType, row: number): Value {
  if (isNullAt(column, row)) return null;
  switch (column.form) {
    case 'number':
      if (type.kind === 'boolean') return column.values[row] !== 0;
      return isWide(type) ? wideAt(column, row) : column.values[row];
    case 'bytes':
      return bytesAt(column, type, row);
    case 'list':
      return listAt(column, type, row);
    case 'struct':
      return structAt(column, type, row);
    case 'object':
      return column.values[row] as Value;
  }
}

export function wideAt(column: NumberColumn, row: number): Wide {
  const value = column.values[row];
  return Number.isNaN(value) ? readExact(column.exact as BigInt64Array, row) : value;
}

export function rowsOf(batch: Batch, types: readonly DataType[]): Value[][] {
  return Array.from({ length: batch.length }, (_, row) =>
    types.map((type, index) => valueAt(batch.columns[index], type, row)),
  );
}

function bytesAt({ data, starts, ends, codes }: BytesColumn, type: DataType, row: number): Value {
  const entry = codes === null ? row : codes[row];
  if (type.kind === 'binary') return new Uint8Array(data.subarray(starts[entry], ends[entry]));
  if (type.kind === 'numeric') return readNumeric(data, starts[entry], ends[entry]);
  return decodeUtf8(data, starts[entry], ends[entry]);
}

function listAt({ offsets, items }: ListColumn, type: DataType, row: number): Value {
  const slice = (column: Column, itemType: DataType): Value[] => {
    const values: Value[] = [];
    for (let item = offsets[row]; item < offsets[row + 1]; item++) values.push(valueAt(column, itemType, item));
    return values;
  };
  if (type.kind === 'array') return slice(items, type.element);
  if (type.kind !== 'map') throw new Error(`a list column cannot hold ${type.kind}`);
  const [keys, values] = (items as StructColumn).fields;
  return { keys: slice(keys, type.key), values: slice(values, type.value) };
}

function structAt({ fields }: StructColumn, type: DataType, row: number): Value {
  if (type.kind === 'struct') return type.fields.map((field, index) => valueAt(fields[index], field.type, row));
  const [months, days, micros] = fields as NumberColumn[];
  return { months: months.values[row], days: days.values[row], micros: wideAt(micros, row) };
}
