// An Avro file: a header, then blocks of records, each followed by the header's marker.
import { inflateRawSync } from 'node:zlib';
import { unsupported } from '../../common/errors.js';
import { decompressSnappy } from '../codecs/snappy.js';
import { crc32 } from '../codecs/zlib.js';
import { decompressZstd } from '../codecs/zstd.js';
import { FileCursor } from '../files/bytes.js';
import { corrupt } from '../files/errors.js';
import { legacyCalendarOf } from '../files/spark-values.js';
import type { ListedFile } from '../files/systems/file-system.js';
import { Decoder, MAX_VARINT_BYTES } from './decoder.js';
import { type AvroField, compileSchema } from './schema.js';

export interface Header {
  readonly fields: readonly AvroField[];
  readonly decompress: (stored: Buffer) => Uint8Array | Promise<Uint8Array>;
  readonly marker: Buffer;
}

export interface Block {
  readonly rows: number;
  readonly stored: Buffer;
}

export const MAGIC = 'Obj\x01';
export const MARKER_BYTES = 16;
const SEARCH_BYTES = 64 * 1024;
const MAX_BLOCK_BYTES = 1024 * 1024 * 1024;

const CODECS = new Map<string, Header['decompress']>([
  ['null', (stored) => stored],
  ['deflate', inflate],
  ['snappy', unsnap],
  ['zstandard', (stored) => decompressZstd(stored, MAX_BLOCK_BYTES)],
]);

/** Leaves the cursor at the first block. */
export async function readHeader(cursor: FileCursor): Promise<Header> {
  if ((await cursor.take(MAGIC.length)).toString('latin1') !== MAGIC) {
    throw corrupt(cursor.file.size === 0 ? 'it is empty' : 'it is not Avro');
  }
  const metadata = new Map<string, string>();
  const readText = async (): Promise<string> => (await take(cursor, await readNumber(cursor, 'natural'))).toString();
  for (let count = await readNumber(cursor, 'itemCount'); count > 0; count = await readNumber(cursor, 'itemCount')) {
    for (let index = 0; index < count; index++) metadata.set(await readText(), await readText());
  }
  const codec = metadata.get('avro.codec') ?? 'null';
  const decompress = CODECS.get(codec);
  if (!decompress) throw unsupported(`compression with ${codec}`);
  const hasLegacyCalendar = legacyCalendarOf((key) => metadata.get(key)).others;
  const fields = compileSchema(metadata.get('avro.schema') ?? '', hasLegacyCalendar);
  return { fields, decompress, marker: await take(cursor, MARKER_BYTES) };
}

export async function readBlock(cursor: FileCursor, { marker }: Header): Promise<Block> {
  const start = cursor.position;
  const rows = await readNumber(cursor, 'natural');
  const stored = await take(cursor, await readNumber(cursor, 'natural'));
  if (!marker.equals(await take(cursor, MARKER_BYTES))) throw corrupt(`the block at byte ${start} is damaged`);
  return { rows, stored };
}

/** A cursor at the first block that starts at or after `offset`, which lies past the header. */
export async function seekBlock(file: ListedFile, { marker }: Header, offset: number): Promise<FileCursor> {
  const cursor = new FileCursor(file, offset - MARKER_BYTES);
  for (;;) {
    const bytes = await cursor.peek(SEARCH_BYTES);
    const found = bytes.indexOf(marker);
    const isLast = bytes.length < SEARCH_BYTES;
    if (found >= 0 || isLast) {
      cursor.skip(found >= 0 ? found + MARKER_BYTES : bytes.length);
      return cursor;
    }
    cursor.skip(SEARCH_BYTES - MARKER_BYTES);
  }
}

async function readNumber(cursor: FileCursor, kind: 'natural' | 'itemCount'): Promise<number> {
  const bytes = await cursor.peek(2 * MAX_VARINT_BYTES);
  // Even the last number of a file has a marker after it.
  if (bytes.length <= MARKER_BYTES) throw corrupt('it ends too soon');
  const decoder = new Decoder(bytes);
  const value = decoder[kind]();
  cursor.skip(decoder.position);
  return value;
}

function take(cursor: FileCursor, length: number): Promise<Buffer> {
  if (length > cursor.left) throw corrupt('it ends too soon');
  if (length > MAX_BLOCK_BYTES) throw corrupt('a block is larger than 1 GB');
  return cursor.take(length);
}

function inflate(stored: Buffer): Uint8Array {
  try {
    return inflateRawSync(stored, { maxOutputLength: MAX_BLOCK_BYTES });
  } catch {
    throw corrupt('a deflate block is damaged');
  }
}

/** Avro adds a checksum of the output. */
function unsnap(stored: Buffer): Uint8Array {
  const bytes = decompressSnappy(stored.subarray(0, -4), MAX_BLOCK_BYTES);
  if (crc32(bytes) !== stored.readInt32BE(stored.length - 4)) throw corrupt('a Snappy block fails its checksum');
  return bytes;
}
