// Snappy's raw format: a length, then elements that are either literal bytes or a copy of earlier output.
import { copyBytes, copyMatch } from './slots';
import { readVarint, varintEnd } from './varint';

const LITERAL: u32 = 0;
const LONGEST_INLINE_LITERAL: usize = 60;

/** For each tag byte: the length, the high bits of the distance, and a mask for the distance's bytes that follow. */
const TAGS = memory.data(256 * 8, 8);

function describeTags(): void {
  for (let tag: u32 = 0; tag < 256; tag++) {
    const kind = tag & 3;
    store<u16>(TAGS + tag * 8, kind === 1 ? 4 + ((tag >> 2) & 7) : 1 + (tag >> 2));
    store<u16>(TAGS + tag * 8, kind === 1 ? (tag >> 5) << 8 : 0, 2);
    store<u32>(TAGS + tag * 8, kind === 3 ? 0xffffffff : (1 << (8 * kind)) - 1, 4);
  }
}
describeTags();

export function decompressSnappy(input: usize, inputLength: usize, output: usize, outputLength: usize): bool {
  const inputEnd = input + inputLength;
  const outputEnd = output + outputLength;
  if (readVarint(input, inputEnd) !== <u64>outputLength) return false;
  let from = varintEnd;
  let to = output;
  while (from < inputEnd && to < outputEnd) {
    const tag = <u32>load<u8>(from);
    const kind = tag & 3;
    let length = <usize>load<u16>(tag * 8, TAGS);
    const distance: usize = (load<u32>(from, 1) & load<u32>(tag * 8, TAGS + 4)) + load<u16>(tag * 8, TAGS + 2);
    if (distance > to - output) return false;

    // Short literals and copies alternate unpredictably, so one path without a branch serves both.
    if (length <= select<usize>(min<usize>(distance, 16), 16, kind) && kind !== 3) {
      v128.store(to, v128.load(select<usize>(to - distance, from + 1, kind)));
      from += select<u32>(kind, tag >> 2, kind) + select<u32>(1, 2, kind);
    } else if (kind === LITERAL) {
      from++;
      if (length > LONGEST_INLINE_LITERAL) {
        const lengthBytes = length - LONGEST_INLINE_LITERAL;
        length = (load<u32>(from) & (<u32>0xffffffff >> (32 - 8 * <u32>lengthBytes))) + 1;
        from += lengthBytes;
      }
      if (from > inputEnd || length > inputEnd - from || length > outputEnd - to) return false;
      copyBytes(from, length, to);
      from += length;
    } else {
      if (distance === 0 || length > outputEnd - to) return false;
      copyMatch(to, distance, length);
      from += kind === 3 ? 5 : kind + 1;
    }
    to += length;
  }
  return from === inputEnd && to === outputEnd;
}
