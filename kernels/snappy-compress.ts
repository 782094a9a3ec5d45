// Compresses into Snappy's raw format: literals, and copies of what came shortly before.

/** A copy's distance has 16 bits, so matches are sought within blocks of this size. */
const BLOCK_BYTES: usize = 65536;
const HASH_BITS: u32 = 14;
const MIN_MATCH: usize = 4;
const MAX_COPY: usize = 64;

/** By the hash of four bytes, where in the block they were last seen. */
const lastSeen = memory.data(2 << HASH_BITS, 2);

/** Gives the compressed length. `out` needs room for `length + length / 6 + 32` bytes, and 16 follow the input. */
export function compress(input: usize, length: usize, out: usize): usize {
  let at = out;
  let rest = length;
  for (; rest >= 0x80; rest >>= 7) store<u8>(at++, rest | 0x80);
  store<u8>(at++, rest);
  for (let done: usize = 0; done < length; done += BLOCK_BYTES) {
    at = compressBlock(input + done, input + min(length, done + BLOCK_BYTES), at);
  }
  return at - out;
}

function compressBlock(start: usize, end: usize, out: usize): usize {
  memory.fill(lastSeen, 0, 2 << HASH_BITS);
  let written = start;
  let misses: usize = 0;
  for (let at = start + 1; at + MIN_MATCH <= end; ) {
    const word = load<u32>(at);
    const bucket = lastSeen + 2 * <usize>((word * 0x1e35a7bd) >> (32 - HASH_BITS));
    const earlier = start + <usize>load<u16>(bucket);
    store<u16>(bucket, at - start);
    if (load<u32>(earlier) !== word) {
      // Data that does not compress is passed over in ever longer steps.
      at += 1 + (misses++ >> 5);
      continue;
    }
    const length = matchLength(earlier, at, end);
    out = writeCopy(writeLiteral(out, written, at - written), at - earlier, length);
    at += length;
    written = at;
    misses = 0;
  }
  return writeLiteral(out, written, end - written);
}

function matchLength(earlier: usize, at: usize, end: usize): usize {
  let length = MIN_MATCH;
  while (at + length < end) {
    const difference = load<u64>(earlier + length) ^ load<u64>(at + length);
    length += <usize>(ctz(difference) >> 3);
    if (difference !== 0) break;
  }
  return min(length, end - at);
}

function writeLiteral(out: usize, from: usize, length: usize): usize {
  if (length === 0) return out;
  if (length <= 60) {
    store<u8>(out++, (length - 1) << 2);
  } else {
    store<u8>(out, 61 << 2);
    store<u16>(out + 1, length - 1);
    out += 3;
  }
  if (length <= 16) v128.store(out, v128.load(from));
  else memory.copy(out, from, length);
  return out + length;
}

function writeCopy(out: usize, distance: usize, length: usize): usize {
  if (length < 12 && distance < 2048) {
    store<u8>(out, 1 | ((length - MIN_MATCH) << 2) | ((distance >> 8) << 5));
    store<u8>(out + 1, distance);
    return out + 2;
  }
  while (length > 0) {
    const piece = min(length, MAX_COPY);
    store<u8>(out, 2 | ((piece - 1) << 2));
    store<u16>(out + 1, distance);
    out += 3;
    length -= piece;
  }
  return out;
}
