// Snappy's raw format: a length, then elements that are either literal bytes or a copy of earlier output.
import { copyBytes, copyMatch } from './slots';
import { readVarint, varintEnd } from './varint';

const LITERAL: u32 = 0;
const FAR_COPY: u32 = 3;
const LONGEST_INLINE_LITERAL: usize = 60;
/** The bits of a tag that are all 0 for a literal that fits a vector. */
const NOT_SHORT_LITERAL: u32 = 0xc3;
const VECTOR_BYTES: u32 = 16;

// Tables of what each tag byte says, with four bytes for each.
const LENGTHS = memory.data(1024, 4);
/** The distance is the masked bytes after the tag, plus its high bits. A literal's is 0. */
const DISTANCE_MASKS = memory.data(1024, 4);
const DISTANCE_HIGH_BITS = memory.data(1024, 4);
/** From this distance on, moving one vector does the whole copy. */
const LEAST_SHORT_DISTANCES = memory.data(1024, 4);

function describeTags(): void {
  for (let tag: u32 = 0; tag < 256; tag++) {
    const kind = tag & 3;
    const length: u32 = kind === 1 ? 4 + ((tag >> 2) & 7) : 1 + (tag >> 2);
    const isShort = length <= VECTOR_BYTES && kind !== FAR_COPY;
    store<u32>(tag * 4, length, LENGTHS);
    store<u32>(tag * 4, kind === FAR_COPY ? u32.MAX_VALUE : (1 << (8 * kind)) - 1, DISTANCE_MASKS);
    store<u32>(tag * 4, kind === 1 ? (tag >> 5) << 8 : 0, DISTANCE_HIGH_BITS);
    store<u32>(tag * 4, isShort ? length : u32.MAX_VALUE, LEAST_SHORT_DISTANCES);
  }
}
describeTags();

export function decompressSnappy(input: usize, inputLength: usize, output: usize, outputLength: usize): bool {
  const inputEnd = input + inputLength;
  const outputEnd = output + outputLength;
  if (readVarint(input, inputEnd) !== <u64>outputLength) return false;
  let from = varintEnd;
  let to = output;
  while (from < inputEnd) {
    let tag = <u32>load<u8>(from);
    // Literals and copies alternate, so a turn takes one of each. The spare bytes absorb an overrun until it is seen.
    if ((tag & NOT_SHORT_LITERAL) === 0) {
      v128.store(to, v128.load(from, 1));
      to += 1 + (tag >> 2);
      from += 2 + (tag >> 2);
      if (from >= inputEnd) break;
      tag = <u32>load<u8>(from);
    }
    if (to >= outputEnd) return false;
    const kind = tag & 3;
    const entry = tag * 4;
    let length = load<usize>(entry, LENGTHS);
    const distance =
      (load<usize>(from, 1) & load<usize>(entry, DISTANCE_MASKS)) + load<usize>(entry, DISTANCE_HIGH_BITS);
    if (distance > to - output) return false;

    if (distance >= load<usize>(entry, LEAST_SHORT_DISTANCES)) {
      v128.store(to, v128.load(to - distance));
      from += 1 + kind;
    } else if (kind === LITERAL) {
      from++;
      if (length > LONGEST_INLINE_LITERAL) {
        const lengthBytes = length - LONGEST_INLINE_LITERAL;
        length = (load<u32>(from) & (u32.MAX_VALUE >> (32 - 8 * <u32>lengthBytes))) + 1;
        from += lengthBytes;
      }
      if (from > inputEnd || length > inputEnd - from || length > outputEnd - to) return false;
      copyBytes(from, length, to);
      from += length;
    } else {
      if (distance === 0 || length > outputEnd - to) return false;
      copyMatch(to, distance, length);
      from += kind === FAR_COPY ? 5 : kind + 1;
    }
    to += length;
  }
  return from === inputEnd && to === outputEnd;
}
