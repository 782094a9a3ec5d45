// A text file as UTF-8, however it is stored.
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { FileCursor, fileBytes } from '../files/bytes.js';
import { decompressed, isCompressed } from '../files/compression.js';
import type { ListedFile } from '../files/systems/file-system.js';
import type { ByteRange } from './table.js';

export interface Input {
  /** Fills all of `target`, unless the input ends first. Returns the number of bytes. */
  read(target: Uint8Array): Promise<number>;
  close?(): void;
}

const HEAD_BYTES = 8;
const OTHER_FILE_KINDS: readonly (readonly [string, string])[] = [
  ['\xfd7zXZ', 'xz compression'],
  ['BZh91AY&', 'bzip2 compression'],
  ['\x04\x22M\x18', 'LZ4 compression'],
  ['PK\x03\x04', 'a ZIP archive or workbook'],
  ['PAR1\x15', 'Parquet read as text'],
  ['Obj\x01', 'Avro read as text'],
  ['ARROW1\0', 'Arrow read as text'],
  ['\xff\xfe\0\0', 'UTF-32'],
  ['\0\0\xfe\xff', 'UTF-32'],
];

/** `range` is for a file that `isPlainFile`. */
export async function openInput(file: ListedFile, encoding: string | undefined, range?: ByteRange): Promise<Input> {
  const cursor = new FileCursor(file, range?.start, range?.end);
  if (range || isPlain(file, await cursor.peek(HEAD_BYTES), encoding)) return cursor;
  return new ChunkInput(utf8Chunks(decompressed(cursor), file, encoding));
}

/** Whether the stored bytes are the text's UTF-8, so that reading can start anywhere. */
export async function isPlainFile(file: ListedFile, encoding: string | undefined): Promise<boolean> {
  return isPlain(file, await fileBytes(file, 0, HEAD_BYTES), encoding);
}

function isPlain(file: ListedFile, head: Buffer, encoding: string | undefined): boolean {
  return !isCompressed(file, head) && encodingOf(file, head, encoding) === 'utf-8';
}

function encodingOf({ path }: ListedFile, bytes: Buffer, declared: string | undefined): string {
  const head = bytes.toString('latin1', 0, HEAD_BYTES);
  const other = OTHER_FILE_KINDS.find(([magic]) => head.startsWith(magic));
  if (other) throw unsupported(`${other[1]}, as in "${path}",`);
  if (head.startsWith('\xef\xbb\xbf')) return 'utf-8';
  if (head.startsWith('\xff\xfe')) return 'utf-16le';
  if (head.startsWith('\xfe\xff')) return 'utf-16be';
  if (declared !== undefined) return declared;
  if (/^[^\0]\0[^\0]\0/.test(head)) return 'utf-16le';
  return /^\0[^\0]\0[^\0]/.test(head) ? 'utf-16be' : 'utf-8';
}

export class ChunkInput implements Input {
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

async function* utf8Chunks(
  chunks: AsyncIterable<Buffer>,
  file: ListedFile,
  declared: string | undefined,
): AsyncGenerator<Uint8Array, void> {
  let decoder: TextDecoder | undefined;
  try {
    for await (const chunk of chunks) {
      decoder ??= new TextDecoder(encodingOf(file, chunk, declared), { fatal: true });
      yield decoder.encoding === 'utf-8' ? chunk : Buffer.from(decoder.decode(chunk, { stream: true }));
    }
    if (decoder) yield Buffer.from(decoder.decode());
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw error;
    throw new SqlError(SqlState.characterNotInRepertoire, `file "${file.path}" is not valid ${decoder?.encoding}`);
  }
}
