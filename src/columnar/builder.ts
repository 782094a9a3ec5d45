import { SqlError, SqlState } from '../common/errors.js';
import { type Allocator, allocateArray, growArray, heapAllocator, type NumberArray } from './allocator.js';
import { copyRange } from './bytes.js';
import {
  allValid,
  arrayClassOf,
  type Batch,
  type BytesColumn,
  bytesColumn,
  type Column,
  childTypesOf,
  formOf,
  listColumn,
  markNull,
  type NumberColumn,
  numberColumn,
  structColumn,
  writeExact,
} from './column.js';
import { formatScaled } from './numeric-text.js';
import type { DataType } from './types.js';
import { writeUtf8 } from './utf8.js';
import type { Interval, MapValue, Numeric, Row, Value } from './values.js';

/** Fills one column. Reserve room, then set every row once, in order. */
export abstract class ColumnBuilder {
  validity: Uint8Array | null = null;

  constructor(
    readonly type: DataType,
    public capacity: number,
    protected readonly allocator: Allocator,
  ) {}

  /** Makes room for at least this many rows in all. */
  reserve(rows: number): void {
    if (rows <= this.capacity) return;
    this.capacity = Math.max(rows, this.capacity * 2);
    if (this.validity !== null) {
      const grown = allValid(this.capacity);
      grown.set(this.validity);
      this.validity = grown;
    }
    this.grow();
  }

  set(row: number, value: Value): void {
    if (value === null) this.setNull(row);
    else this.setValue(row, value);
  }

  setNull(row: number): void {
    this.validity ??= allValid(this.capacity);
    markNull(this.validity, row);
    this.setEmpty(row);
  }

  /** The rows so far. The column shares the builder's memory. */
  abstract finish(): Column;
  protected abstract setValue(row: number, value: Value): void;
  protected abstract setEmpty(row: number): void;
  protected abstract grow(): void;
}

export class NumberBuilder extends ColumnBuilder {
  values: NumberArray = allocateArray(arrayClassOf(this.type), this.capacity, this.allocator);
  exact: BigInt64Array | null = null;

  finish(): NumberColumn {
    return numberColumn(this.validity, this.values, this.exact);
  }

  protected setValue(row: number, value: Value): void {
    if (typeof value !== 'bigint') {
      this.values[row] = value as number;
      return;
    }
    this.values[row] = Number.NaN;
    this.exact ??= allocateArray<BigInt64Array>(BigInt64Array, 2 * this.capacity, this.allocator);
    writeExact(this.exact, row, value);
  }

  protected setEmpty(row: number): void {
    this.values[row] = 0;
  }

  protected grow(): void {
    this.values = growArray(this.values, this.capacity, this.allocator);
    if (this.exact === null) return;
    const grown = allocateArray<BigInt64Array>(BigInt64Array, 2 * this.capacity, this.allocator);
    grown.set(this.exact);
    this.exact = grown;
  }
}

const MAX_COLUMN_BYTES = 2 ** 31 - 1;
const NO_BYTES = new Uint8Array(0);

export class BytesBuilder extends ColumnBuilder {
  data: Uint8Array = NO_BYTES;
  /** Row `r` is `data[offsets[r] .. offsets[r + 1])`. */
  offsets: Int32Array = allocateArray<Int32Array>(Int32Array, this.capacity + 1, this.allocator).fill(0, 0, 1);

  setBytes(row: number, source: Uint8Array, start: number, end: number): void {
    const at = this.offsets[row];
    if (at + end - start > this.data.length) this.reserveBytes(at + end - start);
    this.offsets[row + 1] = at + end - start;
    copyRange(source, start, end, this.data, at);
  }

  setString(row: number, text: string): void {
    const at = this.offsets[row];
    this.reserveBytes(at + 3 * text.length);
    this.offsets[row + 1] = writeUtf8(text, this.data, at);
  }

  reserveBytes(bytes: number): void {
    if (bytes <= this.data.length) return;
    if (bytes > MAX_COLUMN_BYTES) {
      throw new SqlError(SqlState.outOfMemory, 'one column of an intermediate result holds more than 2 GB of text');
    }
    const length = Math.min(Math.max(bytes, 2 * this.data.length, 64), MAX_COLUMN_BYTES);
    this.data = growArray(this.data, length, this.allocator);
  }

  finish(): BytesColumn {
    return bytesColumn(this.validity, this.data, this.offsets, this.offsets.subarray(1));
  }

  protected setValue(row: number, value: Value): void {
    if (typeof value === 'string') this.setString(row, value);
    else if (value instanceof Uint8Array) this.setBytes(row, value, 0, value.length);
    else this.setString(row, formatScaled((value as Numeric).unscaled, (value as Numeric).scale));
  }

  protected setEmpty(row: number): void {
    this.offsets[row + 1] = this.offsets[row];
  }

  protected grow(): void {
    this.offsets = growArray(this.offsets, this.capacity + 1, this.allocator);
  }
}

class ListBuilder extends ColumnBuilder {
  private offsets = allocateArray<Int32Array>(Int32Array, this.capacity + 1, this.allocator).fill(0, 0, 1);
  private readonly items = createBuilder(childTypesOf(this.type)[0], this.capacity, this.allocator);

  finish(): Column {
    return listColumn(this.validity, this.offsets, this.items.finish());
  }

  protected setValue(row: number, value: Value): void {
    const items = this.type.kind === 'map' ? entriesOf(value as MapValue) : (value as Row);
    let at = this.offsets[row];
    this.items.reserve(at + items.length);
    for (const item of items) this.items.set(at++, item);
    this.offsets[row + 1] = at;
  }

  protected setEmpty(row: number): void {
    this.offsets[row + 1] = this.offsets[row];
  }

  protected grow(): void {
    this.offsets = growArray(this.offsets, this.capacity + 1, this.allocator);
  }
}

const entriesOf = ({ keys, values }: MapValue): Row => keys.map((key, index) => [key, values[index]]);
const partsOf = ({ months, days, micros }: Interval): Row => [months, days, micros];

class StructBuilder extends ColumnBuilder {
  private readonly fields = childTypesOf(this.type).map((type) => createBuilder(type, this.capacity, this.allocator));

  finish(): Column {
    const fields = this.fields.map((field) => field.finish());
    return structColumn(this.validity, fields);
  }

  protected setValue(row: number, value: Value): void {
    const parts = this.type.kind === 'interval' ? partsOf(value as Interval) : (value as Row);
    for (const [index, field] of this.fields.entries()) field.set(row, parts[index]);
  }

  protected setEmpty(row: number): void {
    for (const field of this.fields) field.setNull(row);
  }

  protected grow(): void {
    for (const field of this.fields) field.reserve(this.capacity);
  }
}

class ObjectBuilder extends ColumnBuilder {
  readonly values: unknown[] = [];

  finish(): Column {
    return { form: 'object', validity: this.validity, values: this.values };
  }

  protected setValue(row: number, value: Value): void {
    this.values[row] = value;
  }

  protected setEmpty(row: number): void {
    this.values[row] = null;
  }

  protected grow(): void {}
}

const BUILDERS = {
  number: NumberBuilder,
  bytes: BytesBuilder,
  list: ListBuilder,
  struct: StructBuilder,
  object: ObjectBuilder,
};

export function createBuilder(type: DataType, capacity: number, allocator: Allocator = heapAllocator): ColumnBuilder {
  return new BUILDERS[formOf(type)](type, capacity, allocator);
}

export function columnOf(type: DataType, values: readonly Value[], allocator?: Allocator): Column {
  const builder = createBuilder(type, values.length, allocator);
  for (let row = 0; row < values.length; row++) builder.set(row, values[row]);
  return builder.finish();
}

export function batchOf(types: readonly DataType[], rows: readonly Row[], allocator?: Allocator): Batch {
  const columns = types.map((type, index) => {
    const values = rows.map((row) => row[index]);
    return columnOf(type, values, allocator);
  });
  return { length: rows.length, columns };
}
