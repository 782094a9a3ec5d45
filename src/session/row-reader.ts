import type { Batch } from '../columnar/column.js';
import { SqlError, SqlState } from '../common/errors.js';

/** Rows `start` up to but without `end` of a batch. */
export interface RowRange {
  readonly batch: Batch;
  readonly start: number;
  readonly end: number;
}

/** Reads a stream of batches a given number of rows at a time. */
export class RowReader {
  /** How many rows have been read. */
  position = 0;
  private readonly iterator: AsyncIterator<Batch>;
  private batch: Batch = { length: 0, columns: [] };
  private offset = 0;
  /** A read that did not finish has lost rows, so what follows it must not pass for the rest. */
  private isBroken = false;

  constructor(batches: AsyncIterable<Batch>) {
    this.iterator = batches[Symbol.asyncIterator]();
  }

  async *read(limit: number): AsyncGenerator<RowRange> {
    if (this.isBroken)
      throw new SqlError(SqlState.objectNotInPrerequisiteState, 'an earlier fetch from the cursor failed');
    this.isBroken = true;
    for (const last = this.position + limit; this.position < last; ) {
      if (this.offset === this.batch.length) {
        const next = await this.iterator.next();
        if (next.done) break;
        this.batch = next.value;
        this.offset = 0;
      }
      const start = this.offset;
      this.offset = Math.min(this.batch.length, start + last - this.position);
      this.position += this.offset - start;
      if (this.offset > start) yield { batch: this.batch, start, end: this.offset };
    }
    this.isBroken = false;
  }

  /** Gives the number of rows that there were to skip. */
  async skip(limit: number): Promise<number> {
    let skipped = 0;
    for await (const { start, end } of this.read(limit)) skipped += end - start;
    return skipped;
  }

  /** Stops the query. What it would still have given, an error too, is of no interest. */
  close(): void {
    this.iterator.return?.().catch(() => {});
  }
}
