// The sequences of a block, each some literals and then a match: RFC 8878, sections 3.1.1.3.2 to 3.1.1.5.
import { copyBytes, copyMatch } from '../slots';
import { bitsAt, positionOf, topOfStream } from './bits';
import { defineTable, FseTable, readTable, useOneSymbol, usePredefined } from './fse';
import { HEADER_BYTES, NEXT_BASE, NEXT_BITS, VALUE_BASE, VALUE_BITS } from './layout';

const LITERAL_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16
]);
const MATCH_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3,
  3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16
]);
const OFFSET_BITS = memory.data<u8>([
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31
]);

const LITERAL_SHARES = memory.data<i8>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1, -1
]);
const MATCH_SHARES = memory.data<i8>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1
]);
const OFFSET_SHARES = memory.data<i8>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1
]);

// The tables' addresses are constants, which leaves the inner loop more registers.
const LITERAL_TABLE = memory.data(HEADER_BYTES + 8 * 512, 8);
const MATCH_TABLE = memory.data(HEADER_BYTES + 8 * 512, 8);
const OFFSET_TABLE = memory.data(HEADER_BYTES + 8 * 256, 8);
const LITERAL_STATES = LITERAL_TABLE + HEADER_BYTES;
const MATCH_STATES = MATCH_TABLE + HEADER_BYTES;
const OFFSET_STATES = OFFSET_TABLE + HEADER_BYTES;
const literalTable = defineTable(LITERAL_TABLE, LITERAL_BITS, 36, 0, 9);
const matchTable = defineTable(MATCH_TABLE, MATCH_BITS, 53, 3, 9);
const offsetTable = defineTable(OFFSET_TABLE, OFFSET_BITS, 32, 1, 8);

/** The last three distances, the latest first. */
const RECENT = memory.data(12, 4);

let frameStart: usize = 0;

export function beginFrame(output: usize): void {
  frameStart = output;
  literalTable.log = matchTable.log = offsetTable.log = -1;
  store<u32>(RECENT, 1);
  store<u32>(RECENT, 4, 4);
  store<u32>(RECENT, 8, 8);
}

/** Returns where the table's description ends, or 0. */
function chooseTable(table: FseTable, mode: u32, from: usize, end: usize): usize {
  if (from === 0 || from >= end) return 0;
  if (mode === 1) {
    if (<u32>load<u8>(from) >= table.symbols) return 0;
    useOneSymbol(table, load<u8>(from));
    return from + 1;
  }
  if (mode === 2) return readTable(table, from, end);
  if (mode === 3) return table.log < 0 ? 0 : from;
  if (table === literalTable) usePredefined(table, LITERAL_SHARES, 36, 6);
  else if (table === matchTable) usePredefined(table, MATCH_SHARES, 53, 6);
  else usePredefined(table, OFFSET_SHARES, 29, 5);
  return from;
}

/** Writes a block from its sequences section and its literals. Returns where the output ends, or 0. */
export function runSequences(
  from: usize,
  end: usize,
  literals: usize,
  literalsEnd: usize,
  to: usize,
  toEnd: usize
): usize {
  let count = <u32>load<u8>(from++);
  if (count === 255) {
    count = 0x7f00 + <u32>load<u16>(from);
    from += 2;
  } else if (count >= 128) {
    count = ((count - 128) << 8) + load<u8>(from++);
  }
  let position = positionOf(end);
  let literalState: u32 = 0;
  let offsetState: u32 = 0;
  let matchState: u32 = 0;
  if (count > 0) {
    const modes = <u32>load<u8>(from++);
    from = chooseTable(literalTable, modes >> 6, from, end);
    from = chooseTable(offsetTable, (modes >> 4) & 3, from, end);
    from = chooseTable(matchTable, (modes >> 2) & 3, from, end);
    position = from === 0 ? 0 : topOfStream(from, end);
    if (position === 0) return 0;
    position -= literalTable.log;
    literalState = 8 * bitsAt(position, literalTable.log);
    position -= offsetTable.log;
    offsetState = 8 * bitsAt(position, offsetTable.log);
    position -= matchTable.log;
    matchState = 8 * bitsAt(position, matchTable.log);
  }

  const floor = positionOf(from);
  for (; count > 0; count--) {
    if (position < floor) return 0;
    const offsetBits = <u32>load<u8>(offsetState, OFFSET_STATES + VALUE_BITS);
    position -= offsetBits;
    const offset = load<u32>(offsetState, OFFSET_STATES + VALUE_BASE) + inline.always(bitsAt(position, offsetBits));
    let matchLength = load<usize>(matchState, MATCH_STATES + VALUE_BASE);
    let literalLength = load<usize>(literalState, LITERAL_STATES + VALUE_BASE);
    const matchBits = <u32>load<u8>(matchState, MATCH_STATES + VALUE_BITS);
    const literalBits = <u32>load<u8>(literalState, LITERAL_STATES + VALUE_BITS);
    if (matchBits | literalBits) {
      position -= matchBits + literalBits;
      matchLength += bitsAt(position + literalBits, matchBits);
      literalLength += bitsAt(position, literalBits);
    }

    if (count > 1) {
      const forLiteral = <u32>load<u8>(literalState, LITERAL_STATES + NEXT_BITS);
      const forMatch = <u32>load<u8>(matchState, MATCH_STATES + NEXT_BITS);
      const forOffset = <u32>load<u8>(offsetState, OFFSET_STATES + NEXT_BITS);
      const all = forLiteral + forMatch + forOffset;
      position -= all;
      let bits = inline.always(bitsAt(position, all));
      offsetState = 8 * ((bits & ((1 << forOffset) - 1)) + load<u16>(offsetState, OFFSET_STATES + NEXT_BASE));
      bits >>= forOffset;
      matchState = 8 * ((bits & ((1 << forMatch) - 1)) + load<u16>(matchState, MATCH_STATES + NEXT_BASE));
      literalState = 8 * ((bits >> forMatch) + load<u16>(literalState, LITERAL_STATES + NEXT_BASE));
    }

    const distance = inline.always(distanceOf(offset, literalLength));
    if (literals + literalLength > literalsEnd || to + literalLength + matchLength > toEnd) return 0;
    v128.store(to, v128.load(literals));
    if (literalLength > 16) copyBytes(literals, literalLength, to);
    literals += literalLength;
    to += literalLength;
    if (distance - 1 >= to - frameStart) return 0;
    if (matchLength <= min<usize>(distance, 16)) v128.store(to, v128.load(to - distance));
    else copyMatch(to, distance, matchLength);
    to += matchLength;
  }

  const rest = literalsEnd - literals;
  if (position !== floor || rest > toEnd - to) return 0;
  copyBytes(literals, rest, to);
  return to + rest;
}

/** Offsets 1 to 3 name a recent distance, counted from the second if there are no literals. */
function distanceOf(offset: u32, literalLength: usize): usize {
  const age: u32 = offset > 3 ? 4 : offset - <u32>(literalLength !== 0);
  const latest = load<u32>(RECENT);
  if (age === 0) return latest;
  const distance = age === 4 ? offset - 3 : age === 3 ? latest - 1 : load<u32>(4 * age, RECENT);
  if (age > 1) store<u32>(RECENT, load<u32>(RECENT, 4), 8);
  store<u32>(RECENT, latest, 4);
  store<u32>(RECENT, distance);
  return distance;
}
