// Files that are compressed whole. gzip and Zstandard are told by their first bytes, and deflate by its name.
import { pipeline, Readable } from 'node:stream';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import type { FileCursor } from './bytes.js';
import type { ListedFile } from './systems/file-system.js';

const CHUNK_BYTES = 256 * 1024;
const MAGIC_BYTES = 4;

export const COMPRESSED_NAME = /\.(gz|zst|zstd|deflate)$/i;

export function isCompressed(file: ListedFile, head: Buffer): boolean {
  return codecOf(file, head) !== undefined;
}

function codecOf({ path }: ListedFile, head: Buffer): 'zlib' | 'zstd' | undefined {
  // Hadoop's framing of these has no mark of its own.
  const other = /\.(snappy|lz4|lzo|bz2)$/i.exec(path);
  if (other) throw unsupported(`${other[1]} compression, as in "${path}",`);
  const magic = head.toString('hex', 0, MAGIC_BYTES);
  if (magic.startsWith('1f8b') || /\.deflate$/i.test(path)) return 'zlib';
  return /^(28b52ffd|5.2a4d18)$/.test(magic) ? 'zstd' : undefined;
}

/** The file's content, compressed or not. A chunk is valid only until the next is asked for. */
export async function* decompressed(cursor: FileCursor): AsyncGenerator<Buffer, void> {
  const { path } = cursor.file;
  const codec = codecOf(cursor.file, await cursor.peek(MAGIC_BYTES));
  try {
    if (codec === 'zstd') yield* (await import('../codecs/zstd.js')).zstdChunks(cursor);
    else yield* codec === 'zlib' ? await inflated(cursor) : storedChunks(cursor);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code !== SqlState.badFileFormat && !code?.startsWith('Z_')) throw error;
    throw new SqlError(SqlState.badFileFormat, `could not decompress "${path}": ${message}`);
  }
}

async function* storedChunks(cursor: FileCursor): AsyncGenerator<Buffer, void> {
  while (cursor.left > 0) yield await cursor.take(CHUNK_BYTES);
}

async function inflated(cursor: FileCursor): Promise<AsyncIterable<Buffer>> {
  const { createUnzip } = await import('node:zlib');
  const stored = Readable.from(storedChunks(cursor), { objectMode: false });
  // A failure reaches whoever reads the result.
  return pipeline(stored, createUnzip({ chunkSize: CHUNK_BYTES }), () => {});
}
