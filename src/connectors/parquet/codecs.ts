// Decompression and checksums of pages. Snappy, LZ4 and Zstandard are kernels; node:zlib loads on first use.
import { createRequire } from 'node:module';
import type * as Zlib from 'node:zlib';
import { unsupported } from '../../common/errors.js';
import type { Address, Arena } from './arena.js';
import { corrupt } from './errors.js';

const CODEC_NAMES = ['UNCOMPRESSED', 'SNAPPY', 'GZIP', 'LZO', 'BROTLI', 'LZ4', 'ZSTD', 'LZ4_RAW'] as const;
export const UNCOMPRESSED = 0;
const ZSTD_BLOCK_BYTES = 131072;

type Inflate = (input: Uint8Array, options: { maxOutputLength: number }) => Uint8Array;
/** Node has crc32 from 20.15 on. */
type NodeZlib = Omit<typeof Zlib, 'crc32'> & { crc32?: typeof Zlib.crc32 };

let loadedZlib: NodeZlib | undefined;

function zlib(): NodeZlib {
  loadedZlib ??= createRequire(import.meta.url)('node:zlib') as NodeZlib;
  return loadedZlib;
}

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
  return arena.kernels.decompressLz4(input.address, input.length, output.address, output.length) === 1;
}

/** Blocks, each after its two sizes in big-endian order. */
function hadoopLz4(arena: Arena, input: Bytes, output: Bytes): boolean {
  const view = arena.view(Uint8Array, input.address, input.length);
  const sizes = new DataView(view.buffer, view.byteOffset, view.length);
  let read = 0;
  let written = 0;
  while (read + 8 <= input.length) {
    const to = { address: output.address + written, length: sizes.getUint32(read) };
    const from = { address: input.address + read + 8, length: sizes.getUint32(read + 4) };
    read += 8 + from.length;
    written += to.length;
    if (read > input.length || written > output.length || !lz4Block(arena, from, to)) return false;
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

export function crc32(bytes: Uint8Array): number {
  const { crc32: native, gzipSync } = zlib();
  if (native) return native(bytes) | 0;
  // A gzip stream ends with the same checksum, then the length.
  const stored = gzipSync(bytes, { level: 0 });
  return stored.readInt32LE(stored.length - 8);
}
