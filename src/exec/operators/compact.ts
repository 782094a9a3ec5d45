// The form in which tables are kept in memory: narrow numbers, and dictionaries for text that repeats.
import { allocateArray, sharedAllocator } from '../../columnar/allocator.js';
import { BytesBuilder } from '../../columnar/builder.js';
import { hashBytes, sameBytes } from '../../columnar/bytes.js';
import {
  type Batch,
  type BytesColumn,
  bytesColumn,
  type Column,
  type NumberColumn,
  numberColumn,
} from '../../columnar/column.js';
import { concatColumns } from '../../columnar/take.js';
import { type DataType, isWide } from '../../columnar/types.js';

const MAX_ENTRIES = 4096;
const SLOT_MASK = 4 * MAX_ENTRIES - 1;
/** A smaller batch is not worth sharing, or compacting. */
const MIN_ROWS = 1024;

export function compactBatch(batch: Batch, types: readonly DataType[]): Batch {
  const { length } = batch;
  const columns = batch.columns.map((column, index) => {
    const parts = [{ column, length }];
    if (length < MIN_ROWS) return concatColumns(parts, types[index]);
    const compact = compactColumn(column, types[index], length) ?? concatColumns(parts, types[index], sharedAllocator);
    return withSharedValidity(compact);
  });
  return { length, columns };
}

function compactColumn(column: Column, type: DataType, length: number): Column | undefined {
  if (column.form === 'bytes') return toDictionary(column, type, length);
  return column.form === 'number' && isWide(type) ? toNarrow(column, length) : undefined;
}

function withSharedValidity(column: Column): Column {
  if (column.validity === null) return column;
  const validity = allocateArray<Uint8Array>(Uint8Array, column.validity.length, sharedAllocator);
  validity.set(column.validity);
  return { ...column, validity };
}

function toNarrow({ validity, values }: NumberColumn, length: number): Column | undefined {
  for (let row = 0; row < length; row++) {
    if ((values[row] | 0) !== values[row]) return undefined;
  }
  const narrow = allocateArray<Int32Array>(Int32Array, length, sharedAllocator);
  narrow.set(values.subarray(0, length));
  return numberColumn(validity, narrow);
}

function toDictionary(
  { validity, data, starts, ends }: BytesColumn,
  type: DataType,
  length: number,
): Column | undefined {
  const maxEntries = Math.min(MAX_ENTRIES, length >> 2);
  const slots = new Int32Array(SLOT_MASK + 1).fill(-1);
  const firstRows: number[] = [];
  const codes = new Int32Array(length);
  for (let row = 0; row < length; row++) {
    let slot = (Math.imul(hashBytes(data, starts[row], ends[row]), 0x2c1b3c6d) >>> 16) & SLOT_MASK;
    for (; slots[slot] >= 0; slot = (slot + 1) & SLOT_MASK) {
      const first = firstRows[slots[slot]];
      if (sameBytes(data, starts[row], ends[row], data, starts[first], ends[first])) break;
    }
    if (slots[slot] < 0) slots[slot] = firstRows.push(row) - 1;
    if (firstRows.length > maxEntries) return undefined;
    codes[row] = slots[slot];
  }
  const builder = new BytesBuilder(type, firstRows.length, sharedAllocator);
  for (const [entry, row] of firstRows.entries()) builder.setBytes(entry, data, starts[row], ends[row]);
  const sharedCodes = allocateArray<Int32Array>(Int32Array, length, sharedAllocator);
  sharedCodes.set(codes);
  const { offsets } = builder;
  return bytesColumn(validity, builder.data, offsets.subarray(0, firstRows.length), offsets.subarray(1), sharedCodes);
}
