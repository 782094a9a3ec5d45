// The DELTA encodings. Byte arrays come out as PLAIN would have them, each after its length.
import { copyBytes } from './slots';
import { readVarint, readZigzag, varintEnd } from './varint';

/** Writes the values of one miniblock, and returns the last. */
function addDeltas(data: usize, bits: u64, count: usize, least: i64, value: i64, width: usize, out: usize): i64 {
  const mask = bits === 64 ? u64.MAX_VALUE : ((<u64>1) << bits) - 1;
  let position = (<u64>data) << 3;
  for (const end = out + count * width; out < end; out += width, position += bits) {
    let delta = load<u64>(<usize>(position >> 3)) >> (position & 7);
    if (bits > 56) delta |= ((<u64>load<u8>(<usize>(position >> 3), 8)) << 1) << (63 - (position & 7));
    value += least + <i64>(delta & mask);
    store<i64>(out, value);
  }
  return value;
}

/** Decodes DELTA_BINARY_PACKED, which must hold `count` values, into slots of 4 or 8 bytes. Returns where it ends. */
export function decodeDeltas(data: usize, end: usize, count: u32, width: usize, out: usize): isize {
  const blockSize = readVarint(data, end);
  const miniblocks = readVarint(varintEnd, end);
  const total = readVarint(varintEnd, end);
  let value = readZigzag(varintEnd, end);
  data = varintEnd;
  if (data > end || total !== <u64>count) return -1;
  if (count === 0) return data;
  if (blockSize === 0 || blockSize > 0xffffffff || miniblocks === 0 || miniblocks > blockSize) return -1;
  const miniblockSize = blockSize / miniblocks;
  if (miniblockSize % 8 !== 0) return -1;

  // A slot of 4 bytes is written as 8, and the next overwrites the excess.
  store<i64>(out, value);
  let left = <u64>count - 1;
  while (left > 0) {
    const leastDelta = readZigzag(data, end);
    const widths = varintEnd;
    if (miniblocks + widths > end) return -1;
    data = widths + <usize>miniblocks;
    for (let miniblock: usize = 0; miniblock < <usize>miniblocks && left > 0; miniblock++) {
      const bits = <u64>load<u8>(widths + miniblock);
      const taken = min(left, miniblockSize);
      if (bits > 64 || (taken * bits + 7) / 8 + data > end) return -1;
      value = addDeltas(data, bits, <usize>taken, leastDelta, value, width, out + width);
      out += <usize>taken * width;
      data = <usize>min<u64>((miniblockSize * bits) / 8 + data, end);
      left -= taken;
    }
  }
  return data;
}

/** Puts each value after its length. The caller has checked the lengths. */
export function splitLengths(lengths: usize, count: usize, data: usize, out: usize): void {
  for (let index: usize = 0; index < count; index++) {
    const length = load<u32>(lengths + index * 4);
    store<u32>(out, length);
    copyBytes(data, length, out + 4);
    data += length;
    out += 4 + length;
  }
}

/** The same for values that begin with a prefix of the one before. False if a prefix is longer than that value. */
export function joinPrefixes(prefixes: usize, lengths: usize, count: usize, data: usize, out: usize): bool {
  let previous = out;
  let previousLength: u32 = 0;
  for (let index: usize = 0; index < count; index++) {
    const prefix = load<u32>(prefixes + index * 4);
    const suffix = load<u32>(lengths + index * 4);
    if (prefix > previousLength) return false;
    previousLength = prefix + suffix;
    store<u32>(out, previousLength);
    copyBytes(previous, prefix, out + 4);
    copyBytes(data, suffix, out + 4 + prefix);
    data += suffix;
    previous = out + 4;
    out = previous + previousLength;
  }
  return true;
}
