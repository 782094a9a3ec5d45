// Writes a stream of batches as the Parquet files of a managed table, holding only a few row groups at a time.
import { type FileHandle, open, rm } from 'node:fs/promises';
import type { Batch } from '../../../columnar/column.js';
import type { Schema } from '../../../columnar/types.js';
import { encodeAll } from '../../output/encoders.js';
import { groupsOf, wholeRuns } from '../../output/groups.js';
import { footerOf, MAGIC, rowGroupAt } from './footer.js';
import type { EncodedGroup } from './row-group.js';
import { fileSchemaOf } from './schema.js';
import type { RowGroup, SchemaElement } from './types.js';

export interface WriteOptions {
  /** Where the next file goes. There must be none there yet. */
  nextPath(): string;
  /** A file ends with the row group that brings it to this size. */
  readonly fileBytes: number;
}

export interface WrittenFile {
  readonly path: string;
  readonly rows: number;
  readonly bytes: number;
}

/**
 * The batches must stay valid after the next is asked for. Each file is synced, but not its folder. No rows give no
 * file, and a failure leaves none.
 */
export async function writeParquet(
  schema: Schema,
  batches: AsyncIterable<Batch>,
  options: WriteOptions,
): Promise<WrittenFile[]> {
  const { elements } = fileSchemaOf(schema);
  const encoding = { format: 'parquet', schema, stored: schema, layout: schema };
  const files: OutputFile[] = [];
  let file: OutputFile | undefined;
  try {
    for await (const { chunk } of encodeAll(encoding, groupsOf(wholeRuns(batches), schema))) {
      if (!file) {
        const path = options.nextPath();
        file = new OutputFile(path, await open(path, 'wx'), elements);
        files.push(file);
      }
      await file.add(chunk as EncodedGroup);
      if (file.bytes < options.fileBytes) continue;
      await file.finish();
      file = undefined;
    }
    await file?.finish();
  } catch (error) {
    await Promise.allSettled(files.map((each) => each.discard()));
    throw error;
  }
  return files.map(({ path, rows, bytes }) => ({ path, rows, bytes }));
}

class OutputFile {
  rows = 0;
  bytes = 0;
  private readonly groups: RowGroup[] = [];

  constructor(
    readonly path: string,
    private readonly handle: FileHandle,
    private readonly elements: SchemaElement[],
  ) {}

  async add(group: EncodedGroup): Promise<void> {
    if (this.bytes === 0) await this.append(MAGIC);
    this.groups.push(rowGroupAt(this.bytes, group));
    this.rows += group.rows;
    await this.append(group.bytes);
  }

  async finish(): Promise<void> {
    await this.append(footerOf(this.elements, this.groups));
    await this.handle.sync();
    await this.handle.close();
  }

  async discard(): Promise<void> {
    await this.handle.close().finally(() => rm(this.path, { force: true }));
  }

  private async append(bytes: Uint8Array): Promise<void> {
    await this.handle.appendFile(bytes);
    this.bytes += bytes.length;
  }
}
