// LZ4's frame format. Its blocks may refer to those before them, which the kernel for Parquet's blocks cannot follow.
import { corrupt } from '../files/errors.js';

const MAGIC = 0x184d2204;
const HAS_BLOCK_CHECKSUMS = 16;
const HAS_CONTENT_SIZE = 8;
const IS_STORED = 0x80000000;
const MIN_MATCH = 4;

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
    written = header & IS_STORED ? written + block.copy(output, written) : decodeBlock(block, output, written);
    read += 4 + block.length + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
  if (written !== length) throw damaged();
  return output;
}

/** Returns where the output ends. */
function decodeBlock(block: Buffer, output: Buffer, start: number): number {
  let read = 0;
  let written = start;
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more; more = block[read++] === 255) length += block[read] ?? 0;
    return length;
  };
  while (read < block.length) {
    const token = block[read++];
    const literals = lengthFrom(token >> 4);
    if (read + literals > block.length || written + literals > output.length) throw damaged();
    for (const end = read + literals; read < end; ) output[written++] = block[read++];
    if (read === block.length) break;
    const distance = block[read] | (block[read + 1] << 8);
    read += 2;
    const end = written + lengthFrom(token & 15) + MIN_MATCH;
    if (distance === 0 || distance > written || end > output.length) throw damaged();
    for (; written < end; written++) output[written] = output[written - distance];
  }
  return written;
}
