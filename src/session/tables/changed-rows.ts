// Lays the rows that an UPDATE or DELETE changes over the table's own, as both stream by in order.
import type { Batch, NumberColumn } from '../../columnar/column.js';
import { concatBatches, concatColumns, rowRange, takeBatch, takeColumn } from '../../columnar/take.js';
import { BIGINT, type DataType } from '../../columnar/types.js';

export class ChangedRows {
  /** How many rows have been changed so far. */
  count = 0;
  private readonly iterator: AsyncIterator<Batch>;
  private readonly changeTypes: readonly DataType[];
  private batch: Batch = { length: 0, columns: [] };
  private offset = 0;
  private lastPosition = -1;

  /**
   * Each of `changes` is a row's position, ascending, and then new values for the table's columns `assigned`. Without
   * those, the rows are deleted.
   */
  constructor(
    changes: AsyncIterable<Batch>,
    private readonly types: readonly DataType[],
    private readonly assigned?: readonly number[],
  ) {
    this.iterator = changes[Symbol.asyncIterator]();
    this.changeTypes = [BIGINT, ...(assigned ?? []).map((column) => types[column])];
  }

  async hasChangeBefore(position: number): Promise<boolean> {
    while (this.offset === this.batch.length) {
      const next = await this.iterator.next();
      if (next.done) return false;
      this.batch = next.value;
      this.offset = 0;
    }
    return positionsOf(this.batch)[this.offset] < position;
  }

  /** `rows` begin at the position `first`. */
  async *applyTo(rows: AsyncIterable<Batch> | Iterable<Batch>, first: number): AsyncGenerator<Batch> {
    let start = first;
    for await (const batch of rows) {
      const changes = await this.takeBefore(start + batch.length);
      if (changes.length === 0) yield batch;
      else
        yield this.assigned ? this.updated(batch, start, changes, this.assigned) : this.without(batch, start, changes);
      start += batch.length;
    }
  }

  async close(): Promise<void> {
    await this.iterator.return?.();
  }

  private async takeBefore(end: number): Promise<Batch> {
    const taken: Batch[] = [];
    while (await this.hasChangeBefore(end)) {
      const positions = positionsOf(this.batch);
      const rows: number[] = [];
      for (; this.offset < this.batch.length && positions[this.offset] < end; this.offset++) {
        // A row that joins several of another table is changed once, as in PostgreSQL.
        if (positions[this.offset] !== this.lastPosition) rows.push(this.offset);
        this.lastPosition = positions[this.offset];
      }
      this.count += rows.length;
      if (rows.length > 0) taken.push(takeBatch(this.batch, this.changeTypes, Int32Array.from(rows)));
    }
    return taken.length === 1 ? taken[0] : concatBatches(taken, this.changeTypes);
  }

  private without(batch: Batch, start: number, changes: Batch): Batch {
    const positions = positionsOf(changes);
    const kept = new Int32Array(batch.length - changes.length);
    for (let row = 0, change = 0; row < batch.length; row++) {
      if (change < changes.length && positions[change] === start + row) change++;
      else kept[row - change] = row;
    }
    return takeBatch(batch, this.types, kept);
  }

  private updated(batch: Batch, start: number, changes: Batch, assigned: readonly number[]): Batch {
    const positions = positionsOf(changes);
    const picks = rowRange(0, batch.length);
    for (let change = 0; change < changes.length; change++) picks[positions[change] - start] = batch.length + change;
    const columns = [...batch.columns];
    for (const [index, column] of assigned.entries()) {
      const oldThenNew = [
        { column: columns[column], length: batch.length },
        { column: changes.columns[index + 1], length: changes.length },
      ];
      columns[column] = takeColumn(concatColumns(oldThenNew, this.types[column]), this.types[column], picks);
    }
    return { length: batch.length, columns };
  }
}

const positionsOf = (changes: Batch): NumberColumn['values'] => (changes.columns[0] as NumberColumn).values;
