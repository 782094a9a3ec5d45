// Zstandard's frames, blocks and literals: RFC 8878, section 3.1. The decoders in JavaScript are several times slower.
import { copyBytes } from '../slots';
import { bitsAt, positionOf } from './bits';
import { decodeFourStreams, decodeOneStream, readTree } from './huffman';
import { beginFrame, runSequences } from './sequences';

const MAGIC: u32 = 0xfd2fb528;
const SKIPPABLE_MAGIC: u32 = 0x184d2a50;
const MAX_BLOCK_BYTES: usize = 131072;

// The kinds of a block, and of its literals.
const RAW: u32 = 0;
const REPEATED_BYTE: u32 = 1;
const COMPRESSED: u32 = 2;

let to: usize = 0;
let hasTree = false;

/** `scratch` has room for the literals of one block. */
export function decompressZstd(
  from: usize,
  inputLength: usize,
  output: usize,
  outputLength: usize,
  scratch: usize
): bool {
  const end = from + inputLength;
  const outputEnd = output + outputLength;
  to = output;
  while (from !== 0 && from + 8 <= end) {
    const magic = load<u32>(from);
    if (magic === MAGIC) from = decodeFrame(from + 4, end, outputEnd, scratch);
    else if ((magic & ~15) !== SKIPPABLE_MAGIC || load<usize>(from, 4) > end - from) return false;
    else from += 8 + load<usize>(from, 4);
  }
  return from === end && to === outputEnd;
}

/** Returns where the frame ends, or 0. */
function decodeFrame(from: usize, end: usize, outputEnd: usize, scratch: usize): usize {
  const descriptor = <u32>load<u8>(from++);
  const isOneSegment = (descriptor >> 5) & 1;
  from += 1 - isOneSegment;
  const dictionaryBytes: u32 = (1 << (descriptor & 3)) >> 1;
  if (bitsAt(positionOf(from), 8 * dictionaryBytes) !== 0) return 0;
  from += dictionaryBytes + (descriptor >> 6 ? 1 << (descriptor >> 6) : isOneSegment);

  beginZstdFrame(to);
  for (let isLast = false; !isLast; ) {
    const header = bitsAt(positionOf(from), 24);
    const body = from + 3;
    isLast = (header & 1) === 1;
    from = body + (((header >> 1) & 3) === REPEATED_BYTE ? 1 : header >> 3);
    if (from > end) return 0;
    to = decodeZstdBlock(header, body, to, outputEnd, scratch);
    if (to === 0) return 0;
  }
  // Bit 2 says that a checksum of four bytes follows.
  return from + (descriptor & 4);
}

/** No match may reach back past `output`. */
export function beginZstdFrame(output: usize): void {
  beginFrame(output);
  hasTree = false;
}

/** Returns where the output ends, or 0. */
export function decodeZstdBlock(header: u32, body: usize, output: usize, outputEnd: usize, scratch: usize): usize {
  const kind = (header >> 1) & 3;
  const size = <usize>(header >> 3);
  to = output;
  if (kind === COMPRESSED) return decodeBlock(body, body + size, outputEnd, scratch);
  if (kind > COMPRESSED || size > outputEnd - to) return 0;
  if (kind === RAW) copyBytes(body, size, to);
  else fill(to, size, load<u8>(body));
  return to + size;
}

function fill(out: usize, length: usize, byte: u8): void {
  for (let at: usize = 0; at < length; at += 16) v128.store(out + at, i8x16.splat(byte));
}

/** Returns where the output ends, or 0. */
function decodeBlock(from: usize, end: usize, outputEnd: usize, scratch: usize): usize {
  const header = positionOf(from);
  const kind = bitsAt(header, 2);
  const format = bitsAt(header + 2, 2);

  if (kind === RAW || kind === REPEATED_BYTE) {
    const sizeBits: u32 = format === 1 ? 12 : format === 3 ? 20 : 5;
    const count: usize = bitsAt(header + (sizeBits === 5 ? 3 : 4), sizeBits);
    const data = from + 1 + (sizeBits >> 3);
    const sequences = data + (kind === RAW ? count : 1);
    if (sequences >= end || count > MAX_BLOCK_BYTES) return 0;
    if (kind === REPEATED_BYTE) fill(scratch, count, load<u8>(data));
    const literals = kind === RAW ? data : scratch;
    return runSequences(sequences, end, literals, literals + count, to, outputEnd);
  }

  const sizeBits: u32 = format < 2 ? 10 : 6 + 4 * format;
  const count: usize = bitsAt(header + 4, sizeBits);
  let data = from + ((4 + 2 * sizeBits) >> 3);
  const sequences = data + bitsAt(header + 4 + sizeBits, sizeBits);
  if (sequences >= end || count > MAX_BLOCK_BYTES) return 0;
  if (kind === COMPRESSED) {
    data = readTree(data, sequences);
    hasTree = data !== 0;
  }
  if (!hasTree) return 0;
  const isDecoded =
    format === 0
      ? decodeOneStream(data, sequences, scratch, count)
      : decodeFourStreams(data, sequences, scratch, count);
  return isDecoded ? runSequences(sequences, end, scratch, scratch + count, to, outputEnd) : 0;
}
