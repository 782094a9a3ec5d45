import { type Allocator, allocateArray } from '../../columnar/allocator.js';
import { type Batch, type NumberColumn, sizeOfBatch } from '../../columnar/column.js';
import { takeBatch } from '../../columnar/take.js';
import type { DataType } from '../../columnar/types.js';
import type { Piece } from '../memory/piece.js';
import type { QueryMemory } from '../memory/query-memory.js';

const PARTITION_BITS = 5;
const PARTITIONS = 1 << PARTITION_BITS;
/** A partition that is too large is cut again by the hash's next bits. Below this level they choose a table's slots. */
export const LAST_LEVEL = 2;

const SMALL_ROWS = 4096;
const SMALL_BYTES = 256 * 1024;

/** Keeps rows partitioned by hash. A few rows are left whole, in the hope that one task can take all there are. */
export function keepExchanged(batch: Batch, types: readonly DataType[], level: number, memory: QueryMemory): Piece[] {
  const isSmall = batch.length < SMALL_ROWS && sizeOfBatch(batch) < SMALL_BYTES;
  return isSmall ? memory.keep(batch, types) : keepByHash(batch, types, level, memory);
}

/** The hash is the last column. */
export function keepByHash(batch: Batch, types: readonly DataType[], level: number, memory: QueryMemory): Piece[] {
  const hashes = (batch.columns[types.length - 1] as NumberColumn).values;
  const shift = 32 - PARTITION_BITS * (level + 1);
  const partitions = new Uint8Array(batch.length);
  for (let row = 0; row < batch.length; row++) partitions[row] = (hashes[row] >>> shift) & (PARTITIONS - 1);
  return keepPartitioned(batch, types, partitions, PARTITIONS, memory);
}

/** Keeps rows grouped by the given partition numbers, and in their order within each. */
export function keepPartitioned(
  batch: Batch,
  types: readonly DataType[],
  partitions: Uint8Array,
  count: number,
  memory: QueryMemory,
): Piece[] {
  return memory.withScratch((scratch) => {
    const { order, bounds } = groupRows(partitions, count, scratch);
    return memory.keep(takeBatch(batch, types, order, scratch), types, bounds);
  });
}

function groupRows(
  partitions: Uint8Array,
  count: number,
  allocator: Allocator,
): { order: Int32Array; bounds: Int32Array } {
  const bounds = new Int32Array(count + 1);
  for (let row = 0; row < partitions.length; row++) bounds[partitions[row] + 1]++;
  for (let partition = 0; partition < count; partition++) bounds[partition + 1] += bounds[partition];
  const next = bounds.slice();
  const order = allocateArray<Int32Array>(Int32Array, partitions.length, allocator);
  for (let row = 0; row < partitions.length; row++) order[next[partitions[row]]++] = row;
  return { order, bounds };
}
