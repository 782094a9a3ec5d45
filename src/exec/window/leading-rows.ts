// Finds, without sorting, the rows of a batch that may be among the first of their partition.
import type { Batch, NumberColumn } from '../../columnar/column.js';
import { type RowOrder, sortOrderOf } from './operands.js';
import type { WindowSpec } from './spec.js';

export interface RankLimit extends Pick<WindowSpec, 'partitionBy' | 'orderBy'> {
  readonly maxRank: number;
}

/** Fewer rows are sorted sooner than they are sifted. */
const LEAST_ROWS = 1024;
/** With more partitions than one for so many times `maxRank` rows, too few rows would be dropped. */
const LEAST_SURPLUS = 4;

/** In their order, or undefined to keep them all. If there are partition keys, their hash is the last column. */
export function leadingRows(batch: Batch, { partitionBy, orderBy, maxRank }: RankLimit): Int32Array | undefined {
  const { length } = batch;
  const mostPartitions = Math.floor(length / (LEAST_SURPLUS * maxRank));
  if (length < LEAST_ROWS || mostPartitions === 0) return undefined;
  const partitionOfRow =
    partitionBy.length === 0 ? new Int32Array(length) : numberPartitions(batch, partitionBy, mostPartitions);
  if (!partitionOfRow) return undefined;

  const order = sortOrderOf(batch, orderBy);
  const best = new BestRows(mostPartitions, maxRank, order);
  const kept = new Int32Array(length);
  let count = 0;
  for (let row = 0; row < length; row++) {
    if (best.isBeaten(partitionOfRow[row], row)) continue;
    best.add(partitionOfRow[row], row);
    kept[count++] = row;
  }
  return kept.subarray(0, count).filter((row) => !best.isBeaten(partitionOfRow[row], row));
}

/** Undefined if there are more than `most`. */
function numberPartitions(batch: Batch, keys: RankLimit['partitionBy'], most: number): Int32Array | undefined {
  const hashes = (batch.columns.at(-1) as NumberColumn).values;
  const order = sortOrderOf(
    batch,
    keys.map((operand) => ({ operand, descending: false, nullsFirst: false })),
  );
  const mask = 2 ** Math.ceil(Math.log2(2 * most + 2)) - 1;
  const firstRows = new Int32Array(mask + 1).fill(-1);
  const partitionOfRow = new Int32Array(batch.length);
  let count = 0;
  for (let row = 0; row < batch.length; row++) {
    let slot = hashes[row] & mask;
    while (firstRows[slot] >= 0 && (hashes[firstRows[slot]] !== hashes[row] || order(firstRows[slot], row) !== 0)) {
      slot = (slot + 1) & mask;
    }
    if (firstRows[slot] < 0) {
      if (count === most) return undefined;
      firstRows[slot] = row;
      partitionOfRow[row] = count++;
    }
    partitionOfRow[row] = partitionOfRow[firstRows[slot]];
  }
  return partitionOfRow;
}

/** For each partition, a heap of the first `capacity` rows so far, with the last of them on top. */
class BestRows {
  private readonly heaps: Int32Array;
  private readonly sizes: Int32Array;

  constructor(
    partitions: number,
    private readonly capacity: number,
    private readonly order: RowOrder,
  ) {
    this.heaps = new Int32Array(partitions * capacity);
    this.sizes = new Int32Array(partitions);
  }

  /** Whether `capacity` rows sort before it. A tie does not count. */
  isBeaten(partition: number, row: number): boolean {
    return this.sizes[partition] === this.capacity && this.order(row, this.heaps[partition * this.capacity]) > 0;
  }

  add(partition: number, row: number): void {
    const { heaps, capacity, order } = this;
    const base = partition * capacity;
    let at = 0;
    if (this.sizes[partition] < capacity) {
      for (at = this.sizes[partition]++; at > 0 && order(heaps[base + ((at - 1) >> 1)], row) < 0; at = (at - 1) >> 1) {
        heaps[base + at] = heaps[base + ((at - 1) >> 1)];
      }
    } else {
      for (let child = 1; child < capacity; child = 2 * at + 1) {
        if (child + 1 < capacity && order(heaps[base + child + 1], heaps[base + child]) > 0) child++;
        if (order(heaps[base + child], row) <= 0) break;
        heaps[base + at] = heaps[base + child];
        at = child;
      }
    }
    heaps[base + at] = row;
  }
}
