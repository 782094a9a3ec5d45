import { type Allocator, allocateArray } from '../../columnar/allocator.js';
import type { Batch, NumberColumn } from '../../columnar/column.js';
import { takeBatch } from '../../columnar/take.js';
import type { DataType } from '../../columnar/types.js';
import type { Output } from './sink.js';

const PARTITION_BITS = 5;
export const PARTITIONS = 1 << PARTITION_BITS;

/** A smaller batch is left whole, in the hope that all are small and one task can take them. */
export const PARTITION_THRESHOLD = 4096;

/** Groups rows by the high bits of their hash, which is the last column, keeping their order within a partition. */
export function partitionBatch(batch: Batch, types: readonly DataType[], allocator: Allocator): Required<Output> {
  const hashes = (batch.columns[types.length - 1] as NumberColumn).values;
  const bounds = new Int32Array(PARTITIONS + 1);
  for (let row = 0; row < batch.length; row++) bounds[(hashes[row] >>> (32 - PARTITION_BITS)) + 1]++;
  for (let partition = 0; partition < PARTITIONS; partition++) bounds[partition + 1] += bounds[partition];
  const next = bounds.slice();
  const order = allocateArray<Int32Array>(Int32Array, batch.length, allocator);
  for (let row = 0; row < batch.length; row++) order[next[hashes[row] >>> (32 - PARTITION_BITS)]++] = row;
  const partitioned = takeBatch(batch, types, order, allocator);
  allocator.release(order.buffer);
  return { batch: partitioned, bounds };
}
