// A Zstandard stream, decompressed a block at a time in the memory that its window needs: RFC 8878, section 3.1.

import { corrupt } from '../files/errors.js';
import { Workspace } from '../workspace.js';

/** kernels/parquet/zstd says what each does. */
interface ZstdKernel {
  beginZstdFrame(output: number): void;
  decodeZstdBlock(header: number, body: number, output: number, outputEnd: number, scratch: number): number;
  beginChecksum(): void;
  addToChecksum(from: number, end: number): number;
  finishChecksum(from: number, end: number): number;
}

interface Source {
  readonly left: number;
  /** Fewer bytes only at the end. */
  take(length: number): Buffer | Promise<Buffer>;
}

const MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a50;
const BLOCK_BYTES = 128 * 1024;
const REPEATED_BYTE = 1;
/** The zstd command has the same limit. */
const MAX_WINDOW_BYTES = 128 * 1024 * 1024;
/** The checksum lags behind the output by less than this. */
const STRIPE_BYTES = 32;

/** A chunk is valid only until the next is asked for. */
export async function* zstdChunks(source: Source): AsyncGenerator<Buffer, void> {
  while (source.left > 0) {
    const magic = (await take(source, 4)).readUInt32LE();
    if (magic === MAGIC) yield* frameChunks(source);
    else if ((magic & ~15) === SKIPPABLE_MAGIC) await take(source, (await take(source, 4)).readUInt32LE());
    else throw corrupt('a Zstandard frame is damaged');
  }
}

/** For data that is small enough to be held whole. */
export async function decompressZstd(stored: Buffer, maxBytes: number): Promise<Buffer> {
  let position = 0;
  const source: Source = {
    get left() {
      return stored.length - position;
    },
    take(length) {
      position += length;
      return stored.subarray(position - length, position);
    },
  };
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of zstdChunks(source)) {
    length += chunk.length;
    if (length > maxBytes) throw corrupt(`a Zstandard frame holds more than ${maxBytes} bytes`);
    chunks.push(Buffer.from(chunk));
  }
  return Buffer.concat(chunks);
}

async function* frameChunks(source: Source): AsyncGenerator<Buffer, void> {
  const { windowBytes, contentBytes, hasChecksum } = await readFrameHeader(source);
  const workspace = Workspace.lease<ZstdKernel>('parquet');
  try {
    const { kernel } = workspace;
    const kept = windowBytes + STRIPE_BYTES;
    const [body, scratch] = [workspace.allocate(BLOCK_BYTES), workspace.allocate(BLOCK_BYTES)];
    const start = workspace.allocate(2 * kept + BLOCK_BYTES);
    let [position, summed, produced] = [start, start, 0];
    kernel.beginZstdFrame(start);
    kernel.beginChecksum();
    for (let isLast = false; !isLast; ) {
      const header = (await take(source, 3)).readUIntLE(0, 3);
      if (header >> 3 > BLOCK_BYTES) throw corrupt('a Zstandard block is damaged');
      isLast = (header & 1) === 1;
      workspace.bytes.set(await take(source, ((header >> 1) & 3) === REPEATED_BYTE ? 1 : header >> 3), body);
      if (position > start + 2 * kept) {
        workspace.bytes.copyWithin(start, position - kept, position);
        summed -= position - kept - start;
        position = start + kept;
      }
      const end = kernel.decodeZstdBlock(header, body, position, position + BLOCK_BYTES, scratch);
      if (end === 0) throw corrupt('a Zstandard block is damaged');
      if (hasChecksum) summed = kernel.addToChecksum(summed, end);
      if (end > position) yield Buffer.from(workspace.bytes.buffer, position, end - position);
      produced += end - position;
      position = end;
    }
    if (produced !== (contentBytes ?? produced)) throw corrupt('a Zstandard frame is not as long as it says');
    if (hasChecksum && (await take(source, 4)).readInt32LE() !== kernel.finishChecksum(summed, position)) {
      throw corrupt('a Zstandard frame fails its checksum');
    }
  } finally {
    workspace.release();
  }
}

interface FrameHeader {
  readonly windowBytes: number;
  readonly contentBytes?: number;
  readonly hasChecksum: boolean;
}

async function readFrameHeader(source: Source): Promise<FrameHeader> {
  const integer = async (width: number): Promise<number> =>
    (await take(source, width)).reduceRight((value, byte) => value * 256 + byte, 0);
  const descriptor = await integer(1);
  const isOneSegment = (descriptor & 32) !== 0;
  const window = isOneSegment ? undefined : await integer(1);
  if ((await integer([0, 1, 2, 4][descriptor & 3])) !== 0) throw corrupt('it needs a Zstandard dictionary');
  const sizeWidth = [Number(isOneSegment), 2, 4, 8][descriptor >> 6];
  const contentBytes = sizeWidth === 0 ? undefined : (await integer(sizeWidth)) + (sizeWidth === 2 ? 256 : 0);
  const declared = window === undefined ? Number.POSITIVE_INFINITY : 2 ** (7 + (window >> 3)) * (8 + (window & 7));
  const windowBytes = Math.min(declared, contentBytes ?? declared);
  if (windowBytes > MAX_WINDOW_BYTES) throw corrupt('its Zstandard window is larger than 128 MB');
  return { windowBytes, contentBytes, hasChecksum: (descriptor & 4) !== 0 };
}

async function take(source: Source, length: number): Promise<Buffer> {
  if (length > source.left) throw corrupt('it ends too soon');
  return source.take(length);
}
