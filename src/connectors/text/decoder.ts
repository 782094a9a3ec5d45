import type { NumberArray } from '../../columnar/allocator.js';
import { columnOf } from '../../columnar/builder.js';
import {
  arrayClassOf,
  bytesColumn,
  type Column,
  formOf,
  markNull,
  numberColumn,
  writeExact,
} from '../../columnar/column.js';
import type { DataType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { SqlError } from '../../common/errors.js';
import { Cells } from './cells.js';
import { INFERENCE_HINT, shorten } from './errors.js';
import type { Scanner } from './scanner.js';

export interface Decoder {
  /** The column is valid until the next call. */
  decode(count: number): Column;
}

/** Where a column's cells come from. */
export interface CellSource {
  gather(count: number, cells: Cells): void;
  /** The general way to a cell's value. */
  read(row: number, start: number, end: number): Value;
}

/** Makes one field's column for each batch. A value that cannot be read is NULL, and a fault of its record. */
export function fieldDecoder(scanner: Scanner, field: number): Decoder {
  const { fields, isInferred } = scanner.table;
  const { name, type } = fields[field];
  let readValue: ReturnType<Scanner['valueReader']> | undefined;
  const read: CellSource['read'] = (row, start, end) => {
    const record = scanner.records[row];
    readValue ??= scanner.valueReader(field);
    try {
      return readValue(record, start, end);
    } catch (error) {
      if (!isDataError(error)) throw error;
      const cause = `in column "${name}", ${shorten(error.message, 200)}`;
      const hint = isInferred ? INFERENCE_HINT : error.details.hint;
      scanner.addFault(record, { code: error.code, cause, hint, isFatal: isInferred });
      return null;
    }
  };
  const gather: CellSource['gather'] = (count, cells) => cells.gather(field, type, count);
  return new CellDecoder(type, new Cells(scanner), { gather, read });
}

export function isDataError(error: unknown): error is SqlError {
  return error instanceof SqlError && error.code.startsWith('22');
}

/** Text stays where it lies, and numbers go through the kernel. The rest is read value by value. */
export class CellDecoder implements Decoder {
  private readonly values: NumberArray;

  constructor(
    private readonly type: DataType,
    private readonly cells: Cells,
    private readonly source: CellSource,
  ) {
    const { buffer, byteOffset, length } = cells.values;
    this.values = new (arrayClassOf(type))(buffer, byteOffset, length);
  }

  decode(count: number): Column {
    const { cells, type, source } = this;
    const { starts, ends } = cells;
    source.gather(count, cells);
    if (formOf(type) === 'number') return this.decodeNumbers(count);
    if (this.isTextAsWritten(count)) return bytesColumn(cells.bitmap, cells.scanner.workspace.bytes, starts, ends);
    const values: Value[] = [];
    for (let row = 0; row < count; row++) {
      values.push(starts[row] === 0 ? null : source.read(row, starts[row], ends[row]));
    }
    return columnOf(type, values);
  }

  private isTextAsWritten(count: number): boolean {
    const { type } = this;
    if (type.kind !== 'string' || (type.flavor !== undefined && type.flavor !== 'varchar')) return false;
    if (type.length === undefined) return true;
    const { starts, ends } = this.cells;
    for (let row = 0; row < count; row++) {
      if (ends[row] - starts[row] > type.length) return false;
    }
    return true;
  }

  private decodeNumbers(count: number): Column {
    const { cells, values } = this;
    const missCount = cells.parse(this.type, count);
    if (this.type.kind === 'float') {
      for (let row = 0; row < count; row++) values[row] = Math.fround(values[row]);
    }
    for (let index = 0; index < missCount; index++) {
      const row = cells.misses[index];
      const value = this.source.read(row, cells.starts[row], cells.ends[row]);
      values[row] = typeof value === 'bigint' ? Number.NaN : Number(value);
      if (typeof value === 'bigint') {
        writeExact(cells.exact, row, value);
        cells.hasExact = true;
      } else if (value === null) {
        markNull(cells.validity, row);
        cells.hasNulls = true;
      }
    }
    return numberColumn(cells.bitmap, values, cells.hasExact ? cells.exact : null);
  }
}
