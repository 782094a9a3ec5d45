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
  /** How many rows lie behind it. */
  position = 0;
  /** A read has asked for more rows than there are. */
  isPastEnd = false;
  private readonly iterator: AsyncIterator<Batch>;
  /** The current batch alone, unless it scrolls. */
  private batches: Batch[] = [{ length: 0, columns: [] }];
  private index = 0;
  private offset = 0;
  /** A read that did not finish has lost rows, so what follows it must not pass for the rest. */
  private isBroken = false;

  /** One that scrolls keeps what it has read, so that it can go back. */
  constructor(
    batches: AsyncIterable<Batch>,
    readonly scrolls = false,
  ) {
    this.iterator = batches[Symbol.asyncIterator]();
  }

  async *read(limit: number): AsyncGenerator<RowRange> {
    this.checkIntact();
    this.isBroken = true;
    for (const last = this.position + limit; this.position < last && !this.isPastEnd; ) {
      const batch = this.batches[this.index];
      const start = this.offset;
      this.offset = Math.min(batch.length, start + last - this.position);
      this.position += this.offset - start;
      if (this.offset > start) yield { batch, start, end: this.offset };
      else await this.nextBatch();
    }
    this.isBroken = false;
  }

  /** Gives the number of rows that there were to skip. */
  async skip(limit: number): Promise<number> {
    let skipped = 0;
    for await (const { start, end } of this.read(limit)) skipped += end - start;
    return skipped;
  }

  /** Goes back to an earlier position. Gives the rows that it passed, the last range first. */
  rewind(position: number): RowRange[] {
    this.checkIntact();
    if (!this.scrolls) {
      throw new SqlError(SqlState.objectNotInPrerequisiteState, 'cursor can only scan forward', {
        hint: 'Declare it with SCROLL option to enable backward scan.',
      });
    }
    const passed: RowRange[] = [];
    while (this.position > position) {
      if (this.offset === 0) this.offset = this.batches[--this.index].length;
      const end = this.offset;
      this.offset = Math.max(0, end - (this.position - position));
      this.position -= end - this.offset;
      if (end > this.offset) passed.push({ batch: this.batches[this.index], start: this.offset, end });
    }
    this.isPastEnd = false;
    return passed;
  }

  /** Stops the query. What it would still have given, an error too, is of no interest. */
  close(): void {
    if (!this.isPastEnd) this.iterator.return?.().catch(() => {});
  }

  private async nextBatch(): Promise<void> {
    if (this.index === this.batches.length - 1) {
      const next = await this.iterator.next();
      this.isPastEnd = next.done === true;
      if (next.done) return;
      if (this.scrolls) this.batches.push(next.value);
      else this.batches = [next.value];
    }
    if (this.scrolls) this.index++;
    this.offset = 0;
  }

  private checkIntact(): void {
    if (!this.isBroken) return;
    throw new SqlError(SqlState.objectNotInPrerequisiteState, 'an earlier fetch from the cursor failed');
  }
}
