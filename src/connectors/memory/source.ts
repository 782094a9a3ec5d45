import { type Batch, countRows, formOf, sizeOfBatch } from '../../columnar/column.js';
import { concatBatches, sliceBatch } from '../../columnar/take.js';
import type { Schema } from '../../columnar/types.js';
import type { ScanRequest, Split, TableSource, TableStatistics } from '../source.js';
import { nextSplitRows } from '../split-size.js';
import { sampleStatistics } from './statistics.js';

export interface MemorySplit extends Split {
  readonly batches: readonly Batch[];
}

const FEWEST_SPLIT_ROWS = 25_000;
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
    const types = request.columns.map((index) => this.schema[index].type);
    // A part of a nested column would have to be copied.
    const mayCut = types.every((type) => formOf(type) === 'number' || formOf(type) === 'bytes');
    const groups: Batch[][] = [];
    const total = countRows(this.batches);
    let rest = total;
    let room = 0;
    for (const { length, columns } of this.batches) {
      const batch = { length, columns: request.columns.map((index) => columns[index]) };
      for (let from = 0; from < length; ) {
        if (room <= 0) {
          groups.push([]);
          room = nextSplitRows(rest, total, FEWEST_SPLIT_ROWS);
        }
        const to = mayCut && length - from > room + FEWEST_SPLIT_ROWS / 2 ? from + 8 * Math.ceil(room / 8) : length;
        groups[groups.length - 1].push(sliceBatch(batch, types, from, to));
        room -= to - from;
        rest -= to - from;
        from = to;
      }
    }
    return groups.map((batches) => {
      const rows = countRows(batches);
      const bytes = rows < FEWEST_SPLIT_ROWS ? batches.reduce((sum, batch) => sum + sizeOfBatch(batch), 0) : undefined;
      return { rows, bytes, batches };
    });
  }
}
