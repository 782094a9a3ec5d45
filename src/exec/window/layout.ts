// Where the partitions of a sorted batch begin, and the groups of peers within them.
import { type Batch, isNullAt } from '../../columnar/column.js';
import { rowOrderOf } from './operands.js';
import type { KeySpec, Operand, WindowSpec } from './spec.js';

/** Runs of rows. Run `n` is the rows from `starts[n]` up to `starts[n + 1]`. */
export interface Runs {
  readonly count: number;
  readonly starts: Int32Array;
  readonly runOfRow: Int32Array;
}

export class Layout {
  readonly length: number;
  readonly orderBy: readonly KeySpec[];
  readonly partitions: Runs;
  private readonly beginsRun: Uint8Array;
  private foundPeers: Runs | undefined;

  constructor(
    readonly batch: Batch,
    { partitionBy, orderBy }: WindowSpec,
  ) {
    this.length = batch.length;
    this.orderBy = orderBy;
    this.beginsRun = new Uint8Array(batch.length).fill(1, 0, 1);
    this.partitions = this.splitBy(partitionBy);
  }

  /** Found on first use, since row_number() and ROWS frames need none. */
  get peers(): Runs {
    this.foundPeers ??= this.splitBy(this.orderBy.map(({ operand }) => operand));
    return this.foundPeers;
  }

  /** Splits the runs so far wherever a key changes. */
  private splitBy(keys: readonly Operand[]): Runs {
    const { batch, beginsRun, length } = this;
    for (const key of keys) markChanges(batch, key, beginsRun);
    const starts = new Int32Array(length + 1);
    const runOfRow = new Int32Array(length);
    let count = 0;
    for (let row = 0; row < length; row++) {
      if (beginsRun[row] === 1) starts[count++] = row;
      runOfRow[row] = count - 1;
    }
    starts[count] = length;
    return { count, starts, runOfRow };
  }
}

function markChanges(batch: Batch, key: Operand, changes: Uint8Array): void {
  if ('constant' in key) return;
  const column = batch.columns[key.column];
  const order = rowOrderOf(column, column, key.type);
  for (let row = 1; row < batch.length; row++) {
    if (changes[row] === 1) continue;
    const isNull = isNullAt(column, row);
    if (isNull !== isNullAt(column, row - 1) || (!isNull && order(row, row - 1) !== 0)) changes[row] = 1;
  }
}
