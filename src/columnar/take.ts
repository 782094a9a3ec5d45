// Copies rows from columns into new ones: by position, or one batch after another.
import { type Allocator, type ArrayClass, allocateArray, heapAllocator, type NumberArray } from './allocator.js';
import { BytesBuilder, type ColumnBuilder, createBuilder, NumberBuilder } from './builder.js';
import { copyArray } from './bytes.js';
import {
  allValid,
  type Batch,
  type BytesColumn,
  bytesColumn,
  type Column,
  countRows,
  isNullAt,
  markNull,
  type NumberColumn,
  numberColumn,
} from './column.js';
import { valueAt } from './read.js';
import type { DataType } from './types.js';

/** The given rows, in that order. Text is not copied: the result points into the same bytes. */
export function takeBatch(batch: Batch, types: readonly DataType[], rows: Int32Array, allocator?: Allocator): Batch {
  const columns = types.map((type, index) => takeColumn(batch.columns[index], type, rows, allocator));
  return { length: rows.length, columns };
}

export function takeColumn(
  column: Column,
  type: DataType,
  rows: Int32Array,
  allocator: Allocator = heapAllocator,
): Column {
  if (column.form === 'number' && column.exact === null) {
    return numberColumn(takeValidity(column, rows), takeNumbers(column.values, rows, allocator));
  }
  if (column.form === 'bytes') {
    const { data, starts, ends, codes } = column;
    const validity = takeValidity(column, rows);
    if (codes !== null) return bytesColumn(validity, data, starts, ends, takeNumbers(codes, rows, allocator));
    return bytesColumn(validity, data, takeNumbers(starts, rows, allocator), takeNumbers(ends, rows, allocator));
  }
  const builder = createBuilder(type, rows.length, allocator);
  for (let row = 0; row < rows.length; row++) builder.set(row, valueAt(column, type, rows[row]));
  return builder.finish();
}

export function sliceBatch(batch: Batch, types: readonly DataType[], start: number, end: number): Batch {
  if (start === 0) return { length: end, columns: batch.columns.slice(0, types.length) };
  const columns = types.map((type, index) => sliceColumn(batch.columns[index], type, start, end));
  return { length: end - start, columns };
}

function sliceColumn(column: Column, type: DataType, start: number, end: number): Column {
  if (column.validity !== null && start % 8 !== 0) return takeColumn(column, type, rowRange(start, end));
  const validity = column.validity?.subarray(start >> 3, (end + 7) >> 3) ?? null;
  if (column.form === 'number') {
    return numberColumn(validity, column.values.subarray(start, end), column.exact?.subarray(2 * start, 2 * end));
  }
  if (column.form !== 'bytes') return takeColumn(column, type, rowRange(start, end));
  const { data, starts, ends, codes } = column;
  if (codes !== null) return bytesColumn(validity, data, starts, ends, codes.subarray(start, end));
  return bytesColumn(validity, data, starts.subarray(start, end), ends.subarray(start, end));
}

export function rowRange(start: number, end: number): Int32Array {
  const rows = new Int32Array(end - start);
  for (let index = 0; index < rows.length; index++) rows[index] = start + index;
  return rows;
}

/** One batch with all the rows. It shares no memory with its inputs, and has no dictionaries or narrow columns. */
export function concatBatches(batches: readonly Batch[], types: readonly DataType[], allocator?: Allocator): Batch {
  const columns = types.map((type, index) => concatColumns(partsOf(batches, index), type, allocator));
  return { length: countRows(batches), columns };
}

/** The first `length` rows of a column. */
export interface ColumnPart {
  readonly column: Column;
  readonly length: number;
}

function partsOf(batches: readonly Batch[], index: number): ColumnPart[] {
  return batches.map(({ columns, length }) => ({ column: columns[index], length }));
}

export function concatColumns(parts: readonly ColumnPart[], type: DataType, allocator?: Allocator): Column {
  const rows = parts.reduce((sum, part) => sum + part.length, 0);
  const builder = createBuilder(type, rows, allocator);
  if (builder instanceof BytesBuilder) builder.reserveBytes(parts.reduce((sum, part) => sum + countBytes(part), 0));
  let at = 0;
  for (const { column, length } of parts) {
    appendColumn(builder, at, column, length);
    at += length;
  }
  return builder.finish();
}

function countBytes({ column, length }: ColumnPart): number {
  const { starts, ends, codes } = column as BytesColumn;
  if (length > 0 && isContiguous(column as BytesColumn, length)) return ends[length - 1] - starts[0];
  let bytes = 0;
  for (let row = 0; row < length; row++) {
    const entry = codes === null ? row : codes[row];
    if (!isNullAt(column, row)) bytes += ends[entry] - starts[entry];
  }
  return bytes;
}

/** Copies a column's first `count` rows into a builder that has room for them, from row `at` on. */
export function appendColumn(builder: ColumnBuilder, at: number, column: Column, count: number): void {
  if (builder instanceof BytesBuilder) {
    appendBytes(builder, at, column as BytesColumn, count);
  } else if (builder instanceof NumberBuilder && (column as NumberColumn).exact === null) {
    copyArray((column as NumberColumn).values.subarray(0, count), builder.values, at);
    forEachNull(column, count, (row) => builder.setNull(at + row));
  } else {
    for (let row = 0; row < count; row++) builder.set(at + row, valueAt(column, builder.type, row));
  }
}

function appendBytes(builder: BytesBuilder, at: number, column: BytesColumn, count: number): void {
  const { data, starts, ends } = column;
  if (count > 0 && isContiguous(column, count)) {
    const shift = builder.offsets[at] - starts[0];
    builder.reserveBytes(ends[count - 1] + shift);
    copyArray(data.subarray(starts[0], ends[count - 1]), builder.data, builder.offsets[at]);
    shiftOffsets(ends, count, shift, builder.offsets, at + 1);
    forEachNull(column, count, (row) => builder.setNull(at + row));
  } else {
    // Columns have several hidden classes, and a loop that read one would be compiled again for each.
    appendEntries(builder, at, count, column.validity, data, starts, ends, column.codes);
  }
}

function shiftOffsets(ends: Int32Array, count: number, shift: number, offsets: Int32Array, at: number): void {
  for (let row = 0; row < count; row++) offsets[at + row] = ends[row] + shift;
}

function appendEntries(
  builder: BytesBuilder,
  at: number,
  count: number,
  validity: Uint8Array | null,
  data: Uint8Array,
  starts: Int32Array,
  ends: Int32Array,
  codes: Int32Array | null,
): void {
  for (let row = 0; row < count; row++) {
    const entry = codes === null ? row : codes[row];
    if (validity !== null && (validity[row >> 3] & (1 << (row & 7))) === 0) builder.setNull(at + row);
    else builder.setBytes(at + row, data, starts[entry], ends[entry]);
  }
}

/** Whether `starts` and `ends` are two views of Arrow offsets, so that each row begins where the last ended. */
function isContiguous(column: BytesColumn, count: number): boolean {
  const { starts, ends, codes } = column;
  if (codes !== null || starts.buffer !== ends.buffer || ends.byteOffset !== starts.byteOffset + 4) return false;
  // A copy must have no bytes under a NULL.
  let areNullsEmpty = true;
  forEachNull(column, count, (row) => {
    areNullsEmpty &&= starts[row] === ends[row];
  });
  return areNullsEmpty;
}

function forEachNull({ validity }: Column, count: number, visit: (row: number) => void): void {
  if (validity === null) return;
  for (let first = 0; first < count; first += 8) {
    for (let nulls = ~validity[first >> 3] & 0xff; nulls !== 0; nulls &= nulls - 1) {
      const row = first + 31 - Math.clz32(nulls & -nulls);
      if (row < count) visit(row);
    }
  }
}

function takeValidity(column: Column, rows: Int32Array): Uint8Array | null {
  const from = column.validity;
  if (from === null) return null;
  const validity = allValid(rows.length);
  for (let row = 0; row < rows.length; row++) {
    if ((from[rows[row] >> 3] & (1 << (rows[row] & 7))) === 0) markNull(validity, row);
  }
  return validity;
}

function takeNumbers<T extends NumberArray>(values: T, rows: Int32Array, allocator: Allocator): T {
  const taken = allocateArray(values.constructor as ArrayClass<T>, rows.length, allocator);
  for (let row = 0; row < rows.length; row++) taken[row] = values[rows[row]];
  return taken;
}
