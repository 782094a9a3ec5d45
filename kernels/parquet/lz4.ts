// One LZ4 block: sequences of literal bytes, each but the last followed by a copy of earlier output.
import { copyBytes, copyMatch } from './slots';

const SHORTEST_MATCH: u64 = 4;

let from: usize = 0;

/** A length of 15 goes on in the following bytes, up to the first that is not 255. */
function readLength(nibble: u32, end: usize): u64 {
  let length = <u64>nibble;
  if (nibble < 15) return length;
  while (from <= end) {
    const byte = load<u8>(from++);
    length += byte;
    if (byte !== 255) break;
  }
  return length;
}

/** Counts the bytes that it wrote. Copies may reach `history` bytes before the output. */
export function decompressLz4(input: usize, inputLength: usize, output: usize, room: usize, history: usize): isize {
  const inputEnd = input + inputLength;
  const outputEnd = output + room;
  let to = output;
  from = input;
  while (from < inputEnd) {
    const token = <u32>load<u8>(from++);
    const literals = readLength(token >> 4, inputEnd);
    if (literals + from > inputEnd || literals + to > outputEnd) return -1;
    copyBytes(from, <usize>literals, to);
    from += <usize>literals;
    to += <usize>literals;
    if (from === inputEnd) break;

    const distance = <usize>load<u16>(from);
    from += 2;
    const length = readLength(token & 15, inputEnd) + SHORTEST_MATCH;
    if (distance === 0 || distance > to - output + history || length + to > outputEnd) return -1;
    copyMatch(to, distance, <usize>length);
    to += <usize>length;
  }
  return from === inputEnd ? to - output : -1;
}
