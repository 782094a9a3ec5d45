// Gathers rows into the groups that are encoded together, and says where files begin.
import { type Batch, sizeOfBatch } from '../../columnar/column.js';
import { sliceBatch } from '../../columnar/take.js';
import type { Schema } from '../../columnar/types.js';

/** Rows that follow one another and belong in one folder. */
export interface Run {
  /** Below the output's own, such as `year=2024/month=1`. Empty without partitions. */
  readonly folder: string;
  readonly batch: Batch;
}

export interface Group {
  readonly folder: string;
  readonly startsFile: boolean;
  readonly batches: readonly Batch[];
}

const GROUP_ROWS = 122_880;
const GROUP_BYTES = 16 * 2 ** 20;

export async function* wholeRuns(batches: AsyncIterable<Batch>): AsyncGenerator<Run> {
  for await (const batch of batches) yield { folder: '', batch };
}

/** No group is empty. A file begins at each change of folder, and after every `fileRows` rows. */
export async function* groupsOf(runs: AsyncIterable<Run>, schema: Schema, fileRows = Infinity): AsyncGenerator<Group> {
  const types = schema.map((field) => field.type);
  let file: { readonly folder: string; rows: number } | undefined;
  let group: (Group & { batches: Batch[] }) | undefined;
  let [rows, bytes] = [0, 0];
  for await (const { folder, batch } of runs) {
    for (let start = 0; start < batch.length; ) {
      if (file?.folder !== folder || file.rows === fileRows) file = { folder, rows: 0 };
      if (!group || file.rows === 0 || rows >= GROUP_ROWS || bytes >= GROUP_BYTES) {
        if (group) yield group;
        group = { folder, startsFile: file.rows === 0, batches: [] };
        [rows, bytes] = [0, 0];
      }
      const slice = sliceBatch(batch, types, start, Math.min(batch.length, start + fileRows - file.rows));
      group.batches.push(slice);
      start += slice.length;
      file.rows += slice.length;
      rows += slice.length;
      bytes += sizeOfBatch(slice);
    }
  }
  if (group) yield group;
}
