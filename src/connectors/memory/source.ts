import { type Batch, countRows, sizeOfBatch } from '../../columnar/column.js';
import { concatBatches } from '../../columnar/take.js';
import type { Schema } from '../../columnar/types.js';
import type { ScanRequest, Split, TableSource, TableStatistics } from '../source.js';
import { sampleStatistics } from './statistics.js';

export interface MemorySplit extends Split {
  readonly batches: readonly Batch[];
}

/** Enough splits to balance the threads, and no more, since each costs two messages. */
const SPLITS = 24;
const FEWEST_SPLIT_ROWS = 50_000;
const MOST_SPLIT_ROWS = 1_000_000;
/** Batches up to this size are merged as rows are appended, so that many small inserts still scan quickly. */
const SMALL_BATCH_ROWS = 4096;

/** A table held in columns: a cached or temporary one. It never changes, so a running query keeps its snapshot. */
export class MemorySource implements TableSource {
  readonly format = 'memory';
  readonly isFiles = false;
  readonly appliesRowFilter = false;
  private sampled?: TableStatistics;

  constructor(
    readonly location: string,
    readonly schema: Schema,
    readonly batches: readonly Batch[],
  ) {}

  get statistics(): TableStatistics {
    this.sampled ??= sampleStatistics(this.schema, this.batches);
    return this.sampled;
  }

  append(added: readonly Batch[]): MemorySource {
    const types = this.schema.map((field) => field.type);
    const batches = [...this.batches];
    for (let batch of added) {
      // Merging only batches of like size copies each row a logarithmic number of times.
      while (batch.length < SMALL_BATCH_ROWS && (batches.at(-1)?.length ?? Infinity) <= batch.length) {
        batch = concatBatches([batches.pop() as Batch, batch], types);
      }
      batches.push(batch);
    }
    return new MemorySource(this.location, this.schema, batches);
  }

  pushdown(): 'none' {
    return 'none';
  }

  async splits(request: ScanRequest): Promise<MemorySplit[]> {
    const groups: Batch[][] = [];
    const splitRows = Math.min(Math.max(countRows(this.batches) / SPLITS, FEWEST_SPLIT_ROWS), MOST_SPLIT_ROWS);
    let rows = Infinity;
    for (const { length, columns } of this.batches) {
      if (rows >= splitRows) {
        groups.push([]);
        rows = 0;
      }
      groups[groups.length - 1].push({ length, columns: request.columns.map((index) => columns[index]) });
      rows += length;
    }
    return groups.map((batches) => {
      const rows = countRows(batches);
      const bytes = rows < FEWEST_SPLIT_ROWS ? batches.reduce((sum, batch) => sum + sizeOfBatch(batch), 0) : undefined;
      return { rows, bytes, batches };
    });
  }
}
