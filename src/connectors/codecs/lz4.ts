// LZ4's frame format, whose blocks may refer to those before them.
import { corrupt } from '../files/errors.js';
import { Workspace } from '../workspace.js';

interface Lz4Kernel {
  decompressLz4(input: number, inputLength: number, output: number, room: number, history: number): number;
}

const MAGIC = 0x184d2204;
const HAS_BLOCK_CHECKSUMS = 16;
const HAS_CONTENT_SIZE = 8;
const IS_STORED = 0x80000000;
const WINDOW_BYTES = 64 * 1024;
const MAX_BLOCK_BYTES = 4 * 1024 * 1024;

const damaged = (): Error => corrupt('an LZ4 frame is damaged');

/** Arrow's writers leave out the optional checksums, so none is verified. */
export function decompressLz4(input: Buffer, length: number): Buffer {
  if (input.length < 7 || input.readUInt32LE(0) !== MAGIC) throw damaged();
  const flags = input[4];
  const output = Buffer.allocUnsafeSlow(length);
  let read = flags & HAS_CONTENT_SIZE ? 15 : 7;
  let written = 0;
  while (read + 4 <= input.length) {
    const header = input.readUInt32LE(read);
    if (header === 0) break;
    const block = input.subarray(read + 4, read + 4 + (header & ~IS_STORED));
    written += header & IS_STORED ? block.copy(output, written) : decodeBlock(block, output, written);
    read += 4 + block.length + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
  if (written !== length) throw damaged();
  return output;
}

/** Counts the bytes that it wrote from `start` on. */
function decodeBlock(block: Buffer, output: Buffer, start: number): number {
  if (block.length > MAX_BLOCK_BYTES) throw damaged();
  const history = output.subarray(Math.max(start - WINDOW_BYTES, 0), start);
  const room = Math.min(output.length - start, MAX_BLOCK_BYTES);
  const workspace = Workspace.lease<Lz4Kernel>('parquet');
  try {
    const from = workspace.allocate(block.length);
    const to = workspace.allocate(history.length + room) + history.length;
    workspace.bytes.set(block, from);
    workspace.bytes.set(history, to - history.length);
    const count = workspace.kernel.decompressLz4(from, block.length, to, room, history.length);
    if (count < 0) throw damaged();
    output.set(workspace.bytes.subarray(to, to + count), start);
    return count;
  } finally {
    workspace.release();
  }
}
