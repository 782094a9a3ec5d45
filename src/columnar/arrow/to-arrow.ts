// Batches as an Arrow table. Import it on first use, as the library is large.
import * as arrow from 'apache-arrow';
import { heapAllocator } from '../allocator.js';
import { BytesBuilder, columnOf } from '../builder.js';
import {
  type Batch,
  type Column,
  childTypesOf,
  isNullAt,
  type ListColumn,
  type NumberColumn,
  type StructColumn,
  writeExact,
} from '../column.js';
import { valueAt, wideAt } from '../read.js';
import { appendColumn } from '../take.js';
import { formatterOf } from '../text/format.js';
import { type DataType, type Field, isText, type Schema, STRING, structType } from '../types.js';

export function toArrowTable(schema: Schema, batches: readonly Batch[]): arrow.Table {
  const type = structType(schema);
  const arrowSchema = new arrow.Schema(schema.map(fieldOf));
  const recordBatches = batches.map(({ length, columns }) => {
    const data = dataOf({ form: 'struct', validity: null, fields: columns }, type, length);
    return new arrow.RecordBatch(arrowSchema, data as arrow.Data<arrow.Struct>);
  });
  return new arrow.Table(arrowSchema, recordBatches);
}

const fieldOf = ({ name, type }: Field): arrow.Field => new arrow.Field(name, arrowTypeOf(type), true);

/** What Arrow has no type for becomes text. */
function arrowTypeOf(type: DataType): arrow.DataType {
  switch (type.kind) {
    case 'null':
      return new arrow.Null();
    case 'boolean':
      return new arrow.Bool();
    case 'tinyint':
      return new arrow.Int8();
    case 'smallint':
      return new arrow.Int16();
    case 'int':
      return new arrow.Int32();
    case 'oid':
      return new arrow.Uint32();
    case 'bigint':
      return new arrow.Int64();
    case 'float':
      return new arrow.Float32();
    case 'double':
      return new arrow.Float64();
    case 'decimal':
      return new arrow.Decimal(type.scale, type.precision, 128);
    case 'binary':
      return new arrow.Binary();
    case 'date':
      return new arrow.DateDay();
    case 'time':
      return new arrow.TimeMicrosecond();
    case 'timestamp':
      return new arrow.TimestampMicrosecond();
    case 'timestamptz':
      return new arrow.TimestampMicrosecond('UTC');
    case 'array':
      return new arrow.List(fieldOf({ name: 'element', type: type.element }));
    case 'struct':
      return new arrow.Struct(type.fields.map(fieldOf));
    case 'map': {
      const key = new arrow.Field('key', arrowTypeOf(type.key), false);
      const entry = new arrow.Struct([key, fieldOf({ name: 'value', type: type.value })]);
      return new arrow.Map_(new arrow.Field('entries', entry, false));
    }
    default:
      return new arrow.Utf8();
  }
}

function dataOf(column: Column, type: DataType, length: number, arrowType = arrowTypeOf(type)): arrow.Data {
  let nullCount = 0;
  for (let row = 0; column.validity && row < length; row++) nullCount += Number(isNullAt(column, row));
  const buffers = buffersOf(column, type, length, arrowType);
  const props = { type: arrowType, length, nullCount, nullBitmap: column.validity, ...buffers };
  // Its overloads each want one particular type.
  return arrow.makeData(props as Parameters<typeof arrow.makeData>[0]);
}

function buffersOf(column: Column, type: DataType, length: number, arrowType: arrow.DataType): object {
  const childData = (child: Column, index: number, rows: number): arrow.Data =>
    dataOf(child, childTypesOf(type)[index], rows, arrowType.children[index].type);
  switch (type.kind) {
    case 'array':
    case 'map': {
      const { offsets, items } = column as ListColumn;
      return { valueOffsets: offsets.subarray(0, length + 1), child: childData(items, 0, offsets[length]) };
    }
    case 'struct':
      return { children: (column as StructColumn).fields.map((field, index) => childData(field, index, length)) };
    default:
      if (column.form === 'number') return { data: numbersOf(column, type, length, arrowType) };
      return bytesOf(isText(type) || type.kind === 'binary' ? column : asText(column, type, length), length);
  }
}

function numbersOf(column: NumberColumn, type: DataType, length: number, arrowType: arrow.DataType): ArrayBufferView {
  const exactAt = (row: number): bigint => (isNullAt(column, row) ? 0n : BigInt(wideAt(column, row)));
  switch (type.kind) {
    case 'null':
    case 'boolean':
      return arrow.util.packBools(column.values.subarray(0, length));
    case 'decimal': {
      const words = new BigInt64Array(2 * length);
      for (let row = 0; row < length; row++) writeExact(words, row, exactAt(row));
      return new Uint32Array(words.buffer);
    }
    default:
      if (arrowType.ArrayType === BigInt64Array) return BigInt64Array.from({ length }, (_, row) => exactAt(row));
      return new arrowType.ArrayType(column.values.subarray(0, length));
  }
}

function bytesOf(column: Column, length: number): object {
  const builder = new BytesBuilder(STRING, length, heapAllocator);
  appendColumn(builder, 0, column, length);
  return { valueOffsets: builder.offsets, data: builder.data };
}

function asText(column: Column, type: DataType, length: number): Column {
  const format = formatterOf(type, 'UTC');
  const texts = Array.from({ length }, (_, row) => (isNullAt(column, row) ? null : format(valueAt(column, type, row))));
  return columnOf(STRING, texts);
}
