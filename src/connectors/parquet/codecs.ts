// Decompresses a page within the arena. Snappy, LZ4 and Zstandard are kernels.
import { unsupported } from '../../common/errors.js';
import { zlib } from '../codecs/zlib.js';
import type { Address, Arena } from './arena.js';
import { corrupt } from './errors.js';

const CODEC_NAMES = ['UNCOMPRESSED', 'SNAPPY', 'GZIP', 'LZO', 'BROTLI', 'LZ4', 'ZSTD', 'LZ4_RAW'] as const;
export const UNCOMPRESSED = 0;
const ZSTD_BLOCK_BYTES = 131072;

type Inflate = (input: Uint8Array, options: { maxOutputLength: number }) => Uint8Array;

export interface Bytes {
  readonly address: Address;
  readonly length: number;
}

/** Fills `output` exactly, or throws. */
export function decompress(arena: Arena, codec: number, input: Bytes, output: Bytes): void {
  if (input.length === 0 && output.length === 0) return;
  if (!tryDecompress(arena, codec, input, output)) throw corrupt(`a ${CODEC_NAMES[codec]} page is damaged`);
}

function tryDecompress(arena: Arena, codec: number, input: Bytes, output: Bytes): boolean {
  switch (CODEC_NAMES[codec]) {
    case 'UNCOMPRESSED':
      if (input.length !== output.length) return false;
      arena.kernels.copyBytes(input.address, input.length, output.address);
      return true;
    case 'SNAPPY':
      return arena.kernels.decompressSnappy(input.address, input.length, output.address, output.length) === 1;
    case 'LZ4_RAW':
      return lz4Block(arena, input, output);
    case 'LZ4':
      // Writers disagreed on what this codec means, which is why LZ4_RAW replaced it.
      return hadoopLz4(arena, input, output) || lz4Block(arena, input, output);
    case 'GZIP':
      return inflateWith(zlib().unzipSync, arena, input, output);
    case 'BROTLI':
      return inflateWith(zlib().brotliDecompressSync, arena, input, output);
    case 'ZSTD':
      return zstd(arena, input, output);
    default:
      throw unsupported(`compression with ${CODEC_NAMES[codec] ?? `codec ${codec}`}`);
  }
}

function zstd(arena: Arena, input: Bytes, output: Bytes): boolean {
  const scratch = arena.allocate(ZSTD_BLOCK_BYTES);
  const done = arena.kernels.decompressZstd(
    input.address,
    input.length,
    output.address,
    output.length,
    scratch.address,
  );
  arena.free(scratch);
  return done === 1;
}

function lz4Block(arena: Arena, input: Bytes, output: Bytes): boolean {
  return arena.kernels.decompressLz4(input.address, input.length, output.address, output.length, 0) === output.length;
}

/** Hadoop gives the length of a stretch of output, then the blocks that fill it, each after its own length. */
function hadoopLz4(arena: Arena, input: Bytes, output: Bytes): boolean {
  const lengths = new DataView(arena.bytes.buffer, input.address, input.length);
  let read = 0;
  let written = 0;
  while (read + 8 <= input.length) {
    const stretchEnd = written + lengths.getUint32(read);
    if (stretchEnd > output.length) return false;
    read += 4;
    do {
      if (read + 4 > input.length) return false;
      const length = lengths.getUint32(read);
      const block = input.address + read + 4;
      read += 4 + length;
      if (read > input.length) return false;
      const count = arena.kernels.decompressLz4(block, length, output.address + written, stretchEnd - written, 0);
      if (count < 0) return false;
      written += count;
    } while (written < stretchEnd);
  }
  return read === input.length && written === output.length;
}

function inflateWith(inflate: Inflate, arena: Arena, input: Bytes, output: Bytes): boolean {
  let inflated: Uint8Array;
  try {
    inflated = inflate(arena.view(Uint8Array, input.address, input.length), { maxOutputLength: output.length + 1 });
  } catch {
    return false;
  }
  if (inflated.length !== output.length) return false;
  arena.bytes.set(inflated, output.address);
  return true;
}
