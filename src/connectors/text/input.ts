// A text file as UTF-8, however it is stored.
import { closeSync, createReadStream, openSync, readSync } from 'node:fs';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { onFile } from '../files/errors.js';
import type { ListedFile } from '../files/list.js';
import type { ByteRange } from './table.js';

export interface Input {
  /** Fills all of `target`, unless the input ends first. Returns the number of bytes. */
  read(target: Uint8Array): number | Promise<number>;
  close(): void;
}

const HEAD_BYTES = 8;
const CHUNK_BYTES = 256 * 1024;
const GZIP = '\x1f\x8b';
const OTHER_FILE_KINDS: readonly (readonly [string, string])[] = [
  ['\x28\xb5\x2f\xfd', 'zstd compression'],
  ['\xfd7zXZ', 'xz compression'],
  ['BZh91AY&', 'bzip2 compression'],
  ['PK\x03\x04', 'a ZIP archive or workbook'],
  ['PAR1\x15', 'Parquet read as text'],
  ['\xff\xfe\0\0', 'UTF-32'],
  ['\0\0\xfe\xff', 'UTF-32'],
];

/** `range` is for a file that `isPlainFile`. */
export function openInput(file: ListedFile, encoding: string | undefined, range?: ByteRange): Input {
  if (range) return new FileInput(file, range);
  const head = headOf(file);
  if (isPlain(head, encoding)) return new FileInput(file, { start: 0, end: file.size });
  const stored = head.startsWith(GZIP) ? gunzippedChunks(file) : storedChunks(file);
  return new ChunkInput(utf8Chunks(stored, file, encoding));
}

/** Whether the stored bytes are the text's UTF-8, so that reading can start anywhere. */
export function isPlainFile(file: ListedFile, encoding: string | undefined): boolean {
  return isPlain(headOf(file), encoding);
}

export function readFileBytes(file: ListedFile, start: number, target: Uint8Array): number {
  const input = new FileInput(file, { start, end: file.size });
  try {
    return input.read(target);
  } finally {
    input.close();
  }
}

function isPlain(head: string, encoding: string | undefined): boolean {
  return !head.startsWith(GZIP) && encodingOf(head, encoding) === 'utf-8';
}

/** The first bytes, a character each. */
function headOf(file: ListedFile): string {
  const bytes = Buffer.alloc(HEAD_BYTES);
  const head = bytes.toString('latin1', 0, readFileBytes(file, 0, bytes));
  const other = OTHER_FILE_KINDS.find(([magic]) => head.startsWith(magic));
  if (other) throw unsupported(`${other[1]}, as in "${file.path}",`);
  return head;
}

function encodingOf(head: string, declared: string | undefined): string {
  if (head.startsWith('\xef\xbb\xbf')) return 'utf-8';
  if (head.startsWith('\xff\xfe')) return 'utf-16le';
  if (head.startsWith('\xfe\xff')) return 'utf-16be';
  if (declared !== undefined) return declared;
  if (/^[^\0]\0[^\0]\0/.test(head)) return 'utf-16le';
  return /^\0[^\0]\0[^\0]/.test(head) ? 'utf-16be' : 'utf-8';
}

class FileInput implements Input {
  private readonly descriptor: number;
  private position: number;

  constructor(
    private readonly file: ListedFile,
    private readonly range: ByteRange,
  ) {
    this.descriptor = onFile(file.path, () => openSync(file.path, 'r'));
    this.position = range.start;
  }

  read(target: Uint8Array): number {
    const { path } = this.file;
    const wanted = Math.max(0, Math.min(target.length, this.range.end - this.position));
    for (let filled = 0; filled < wanted; ) {
      const count = onFile(path, () => readSync(this.descriptor, target, filled, wanted - filled, this.position));
      if (count === 0) throw new SqlError(SqlState.ioError, `file "${path}" became shorter while it was being read`);
      filled += count;
      this.position += count;
    }
    return wanted;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

class ChunkInput implements Input {
  private rest: Uint8Array = new Uint8Array(0);

  constructor(private readonly chunks: AsyncGenerator<Uint8Array, void>) {}

  async read(target: Uint8Array): Promise<number> {
    let filled = 0;
    while (filled < target.length) {
      if (this.rest.length === 0) {
        const next = await this.chunks.next();
        if (next.done) break;
        this.rest = next.value;
      }
      const count = Math.min(this.rest.length, target.length - filled);
      target.set(this.rest.subarray(0, count), filled);
      this.rest = this.rest.subarray(count);
      filled += count;
    }
    return filled;
  }

  close(): void {
    this.chunks.return().catch(() => {});
  }
}

async function* storedChunks(file: ListedFile): AsyncGenerator<Buffer, void> {
  for (let start = 0; start < file.size; start += CHUNK_BYTES) {
    const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, file.size - start));
    readFileBytes(file, start, chunk);
    yield chunk;
  }
}

async function* gunzippedChunks({ path }: ListedFile): AsyncGenerator<Buffer, void> {
  const { createGunzip } = await import('node:zlib');
  const stored = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
  try {
    yield* stored.on('error', (error) => gunzip.destroy(error)).pipe(gunzip);
  } catch (error) {
    throw new SqlError(SqlState.badFileFormat, `could not decompress "${path}": ${(error as Error).message}`);
  } finally {
    stored.destroy();
  }
}

async function* utf8Chunks(
  chunks: AsyncIterable<Buffer>,
  { path }: ListedFile,
  declared: string | undefined,
): AsyncGenerator<Uint8Array, void> {
  let decoder: TextDecoder | undefined;
  try {
    for await (const chunk of chunks) {
      decoder ??= new TextDecoder(encodingOf(chunk.toString('latin1', 0, HEAD_BYTES), declared), { fatal: true });
      yield decoder.encoding === 'utf-8' ? chunk : Buffer.from(decoder.decode(chunk, { stream: true }));
    }
    if (decoder) yield Buffer.from(decoder.decode());
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw error;
    throw new SqlError(SqlState.characterNotInRepertoire, `file "${path}" is not valid ${decoder?.encoding}`);
  }
}
