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
import type { Scanner } from './scanner.js';
import { INFERENCE_HINT, shorten } from './values.js';

/** Makes the column of one field for each batch. A value that cannot be read is NULL, and a fault of its record. */
export class FieldDecoder {
  private readonly type: DataType;
  private readonly cells: Cells;
  private readonly values: NumberArray;
  private readValue: ReturnType<Scanner['valueReader']> | undefined;

  constructor(
    private readonly scanner: Scanner,
    private readonly field: number,
  ) {
    this.type = scanner.table.fields[field].type;
    this.cells = new Cells(scanner);
    const { buffer, byteOffset, length } = this.cells.values;
    this.values = new (arrayClassOf(this.type))(buffer, byteOffset, length);
  }

  /** The column is valid until the next call. */
  decode(count: number): Column {
    const { cells, type } = this;
    cells.gather(this.field, type, count);
    if (formOf(type) === 'number') return this.decodeNumbers(count);
    if (this.isTextAsWritten(count)) {
      const validity = cells.hasNulls ? cells.validity : null;
      return bytesColumn(validity, this.scanner.workspace.bytes, cells.starts, cells.ends);
    }
    const values: Value[] = [];
    for (let row = 0; row < count; row++) values.push(cells.starts[row] === 0 ? null : this.readSlowly(row));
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
      const value = this.readSlowly(row);
      values[row] = typeof value === 'bigint' ? Number.NaN : Number(value);
      if (typeof value === 'bigint') {
        writeExact(cells.exact, row, value);
        cells.hasExact = true;
      } else if (value === null) {
        markNull(cells.validity, row);
        cells.hasNulls = true;
      }
    }
    return numberColumn(cells.hasNulls ? cells.validity : null, values, cells.hasExact ? cells.exact : null);
  }

  private readSlowly(row: number): Value {
    const { scanner, cells } = this;
    const record = scanner.records[row];
    this.readValue ??= scanner.valueReader(this.field);
    try {
      return this.readValue(record, cells.starts[row], cells.ends[row]);
    } catch (error) {
      if (!(error instanceof SqlError && error.code.startsWith('22'))) throw error;
      const { fields, isInferred } = scanner.table;
      // A record that is malformed anyway took no part in inference, and may hold anything.
      const isFatal = isInferred && !scanner.faults.has(record);
      const cause = `in column "${fields[this.field].name}", ${shorten(error.message, 200)}`;
      const hint = isFatal ? INFERENCE_HINT : error.details.hint;
      scanner.addFault(record, { code: error.code, cause, hint, isFatal });
      return null;
    }
  }
}
