// Writes a stream of batches as Parquet files, holding only a few row groups at a time.
import { type FileHandle, open, rm } from 'node:fs/promises';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { type Batch, sizeOfBatch } from '../../../columnar/column.js';
import type { Schema } from '../../../columnar/types.js';
import { encode, MAX_ENCODERS } from './encoders.js';
import type { EncodedGroup } from './row-group.js';
import { fileSchemaOf } from './schema.js';
import type { RowGroup, SchemaElement } from './types.js';
import { MAX_BOUND_BYTES } from './values.js';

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

const MAGIC = Buffer.from('PAR1');
const GROUP_ROWS = 122_880;
const GROUP_BYTES = 16 * 2 ** 20;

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
  const files: OutputFile[] = [];
  let file: OutputFile | undefined;
  try {
    for await (const group of encodedGroups(schema, batches)) {
      if (!file) {
        const path = options.nextPath();
        file = new OutputFile(path, await open(path, 'wx'), elements);
        files.push(file);
      }
      await file.add(group);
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

/** In order, with several being encoded at once. */
async function* encodedGroups(schema: Schema, batches: AsyncIterable<Batch>): AsyncGenerator<EncodedGroup> {
  const pending: Promise<EncodedGroup>[] = [];
  for await (const group of rowGroupsOf(batches)) {
    const encoded = encode(schema, group);
    // Its failure is reported in its turn, if that comes.
    encoded.catch(() => {});
    pending.push(encoded);
    if (pending.length > MAX_ENCODERS) yield await (pending.shift() as Promise<EncodedGroup>);
  }
  for (const encoded of pending) yield await encoded;
}

async function* rowGroupsOf(batches: AsyncIterable<Batch>): AsyncGenerator<Batch[]> {
  let group = { batches: [] as Batch[], rows: 0, bytes: 0 };
  for await (const batch of batches) {
    if (batch.length === 0) continue;
    group.batches.push(batch);
    group.rows += batch.length;
    group.bytes += sizeOfBatch(batch);
    if (group.rows < GROUP_ROWS && group.bytes < GROUP_BYTES) continue;
    yield group.batches;
    group = { batches: [], rows: 0, bytes: 0 };
  }
  if (group.rows > 0) yield group.batches;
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

  async add({ rows, bytes, chunks }: EncodedGroup): Promise<void> {
    if (this.bytes === 0) await this.append(MAGIC);
    const start = BigInt(this.bytes);
    const columns = chunks.map((chunk) => {
      const { data_page_offset: data, dictionary_page_offset: dictionary } = chunk;
      const offsets = {
        data_page_offset: start + data,
        dictionary_page_offset: dictionary === undefined ? undefined : start + dictionary,
      };
      return { file_offset: 0n, meta_data: { ...chunk, ...offsets } };
    });
    this.groups.push({
      columns,
      num_rows: BigInt(rows),
      file_offset: start,
      total_byte_size: chunks.reduce((sum, chunk) => sum + chunk.total_uncompressed_size, 0n),
      total_compressed_size: BigInt(bytes.length),
    });
    this.rows += rows;
    await this.append(bytes);
  }

  async finish(): Promise<void> {
    const footer = new ByteWriter();
    const content = { schema: this.elements, num_rows: BigInt(this.rows), row_groups: this.groups };
    writeMetadata(footer, { version: 1, created_by: 'firesteel', ...content, metadata_length: 0 }, MAX_BOUND_BYTES);
    footer.appendBytes(MAGIC);
    await this.append(footer.getBytes());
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
