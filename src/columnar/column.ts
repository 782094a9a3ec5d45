import type { ArrayClass, NumberArray } from './allocator.js';
import { BIGINT, type DataType, INT, structType } from './types.js';

interface ColumnBase {
  /** Arrow's bitmap: bit `row` is set where there is a value. null when no row is NULL. */
  readonly validity: Uint8Array | null;
}

/**
 * Fixed-width values, in the array that `arrayClassOf` names. A wide type is held in doubles, or in an Int32Array
 * when every value fits one. A wide value past 2^53 is NaN in `values`, and stands in `exact`.
 */
export interface NumberColumn extends ColumnBase {
  readonly form: 'number';
  readonly values: NumberArray;
  /** 128 bits a row, low word first. null when every value is a safe integer. */
  readonly exact: BigInt64Array | null;
}

/**
 * Entry `e` is `data[starts[e] .. ends[e])`, valid UTF-8 unless the type is binary. Entries may lie anywhere in
 * `data`, so a reader can point into a file's page without copying. Row `r` is entry `r`, or entry `codes[r]` of a
 * dictionary. A dictionary has `starts.length` entries, and is known by its `starts` object: batches that share
 * that object must share every entry.
 */
export interface BytesColumn extends ColumnBase {
  readonly form: 'bytes';
  readonly data: Uint8Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly codes: Int32Array | null;
}

/** Row `r` is `items[offsets[r] .. offsets[r + 1])`. A map's items are structs of key and value. */
export interface ListColumn extends ColumnBase {
  readonly form: 'list';
  readonly offsets: Int32Array;
  readonly items: Column;
}

export interface StructColumn extends ColumnBase {
  readonly form: 'struct';
  readonly fields: readonly Column[];
}

export interface ObjectColumn extends ColumnBase {
  readonly form: 'object';
  readonly values: readonly unknown[];
}

/** Plain data, so it crosses to worker threads. Arrays may run past the last row, and hold anything under a NULL. */
export type Column = NumberColumn | BytesColumn | ListColumn | StructColumn | ObjectColumn;

export interface Batch {
  readonly length: number;
  readonly columns: readonly Column[];
}

// Columns are made only by these, so that generated code sees one object shape for each form.

export function numberColumn(
  validity: Uint8Array | null,
  values: NumberArray,
  exact: BigInt64Array | null = null,
): NumberColumn {
  return { form: 'number', validity, values, exact };
}

export function bytesColumn(
  validity: Uint8Array | null,
  data: Uint8Array,
  starts: Int32Array,
  ends: Int32Array,
  codes: Int32Array | null = null,
): BytesColumn {
  return { form: 'bytes', validity, data, starts, ends, codes };
}

export function listColumn(validity: Uint8Array | null, offsets: Int32Array, items: Column): ListColumn {
  return { form: 'list', validity, offsets, items };
}

export function structColumn(validity: Uint8Array | null, fields: readonly Column[]): StructColumn {
  return { form: 'struct', validity, fields };
}

export function formOf(type: DataType): Column['form'] {
  switch (type.kind) {
    case 'string':
    case 'binary':
    case 'uuid':
    case 'json':
    case 'jsonb':
    case 'numeric': // as text, since it has no bound on its digits
      return 'bytes';
    case 'array':
    case 'map':
      return 'list';
    case 'struct':
    case 'interval':
      return 'struct';
    case 'opaque':
      return 'object';
    default:
      return 'number';
  }
}

export function arrayClassOf(type: DataType): ArrayClass<NumberArray> {
  switch (type.kind) {
    case 'null':
    case 'boolean':
      return Uint8Array;
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'date':
      return Int32Array;
    default:
      return Float64Array;
  }
}

/** The types of a list column's items or a struct column's fields. */
export function childTypesOf(type: DataType): readonly DataType[] {
  switch (type.kind) {
    case 'array':
      return [type.element];
    case 'map':
      return [
        structType([
          { name: 'key', type: type.key },
          { name: 'value', type: type.value },
        ]),
      ];
    case 'struct':
      return type.fields.map((field) => field.type);
    case 'interval':
      return [INT, INT, BIGINT];
    default:
      return [];
  }
}

export function isNullAt({ validity }: Column, row: number): boolean {
  return validity !== null && (validity[row >> 3] & (1 << (row & 7))) === 0;
}

export function markNull(validity: Uint8Array, row: number): void {
  validity[row >> 3] &= ~(1 << (row & 7));
}

/** A bitmap in which no row is NULL yet. */
export function allValid(rows: number): Uint8Array {
  return new Uint8Array((rows + 7) >> 3).fill(0xff);
}

export function readExact(exact: BigInt64Array, row: number): bigint {
  return (exact[2 * row + 1] << 64n) | BigInt.asUintN(64, exact[2 * row]);
}

export function writeExact(exact: BigInt64Array, row: number, value: bigint): void {
  exact[2 * row] = value;
  exact[2 * row + 1] = value >> 64n;
}

export function countRows(batches: readonly Batch[]): number {
  return batches.reduce((rows, batch) => rows + batch.length, 0);
}

/** About how many bytes the rows take. Text is judged by a few of them. */
export function sizeOfBatch({ length, columns }: Batch): number {
  return columns.reduce((bytes, column) => bytes + sizeOfColumn(column, length), 0);
}

const OBJECT_BYTES = 64;
const SIZE_SAMPLES = 256;

function sizeOfColumn(column: Column, rows: number): number {
  switch (column.form) {
    case 'number':
      return rows * (column.values.BYTES_PER_ELEMENT + (column.exact ? 16 : 0));
    case 'bytes': {
      const stride = Math.ceil(rows / SIZE_SAMPLES);
      let sampled = 0;
      for (let row = 0; row < rows; row += stride) {
        const entry = column.codes === null ? row : column.codes[row];
        if (!isNullAt(column, row)) sampled += column.ends[entry] - column.starts[entry];
      }
      return 4 * rows + sampled * stride;
    }
    case 'list':
      return 4 * rows + sizeOfColumn(column.items, column.offsets[rows]);
    case 'struct':
      return sizeOfBatch({ length: rows, columns: column.fields });
    case 'object':
      return OBJECT_BYTES * rows;
  }
}
