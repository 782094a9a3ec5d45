// The Huffman codes of literal bytes: RFC 8878, section 4.2.
import { bitsAt, highestBit, positionOf, topOfStream } from './bits';
import { defineTable, readTable } from './fse';
import { HEADER_BYTES, NEXT_BASE, NEXT_BITS, VALUE_BASE } from './layout';

const MAX_BITS: u32 = 11;
/** This many codes fit the 56 bits that one load is sure to hold. */
const CODES_PER_LOAD: usize = 5;

/** For every 11 bits: the length of the code that they begin with, then its byte. */
const CODES = memory.data(2 << MAX_BITS, 16);
const WEIGHTS = memory.data(260);
const weightTable = defineTable(memory.data(HEADER_BYTES + 8 * 64, 8), memory.data(13), 13, 0, 6);

/** Reads the description of a tree, and returns where it ends, or 0. */
export function readTree(from: usize, end: usize): usize {
  const header = <u32>load<u8>(from++);
  const isCompressed = header < 128;
  const treeEnd = from + (isCompressed ? header : (header - 126) >> 1);
  if (treeEnd > end) return 0;
  const count = isCompressed ? decodeWeights(from, treeEnd) : header - 127;
  for (let index: u32 = 0; !isCompressed && index < count; index++) {
    const pair = load<u8>(from + (index >> 1));
    store<u8>(WEIGHTS + index, index & 1 ? pair & 15 : pair >> 4);
  }
  return buildCodes(count) ? treeEnd : 0;
}

/** Two states take turns until the bits run out. Returns how many weights there are, or 0. */
function decodeWeights(from: usize, end: usize): u32 {
  const start = readTable(weightTable, from, end);
  if (start === 0) return 0;
  const log = weightTable.log;
  let position = topOfStream(start, end);
  if (position < positionOf(start) + 2 * log) return 0;
  position -= 2 * log;
  let state = weightTable.states + 8 * bitsAt(position + log, log);
  let other = weightTable.states + 8 * bitsAt(position, log);
  for (let count: u32 = 0; count < 254; ) {
    store<u8>(WEIGHTS + count++, load<u32>(state, VALUE_BASE));
    const bits = <u32>load<u8>(state, NEXT_BITS);
    position -= bits;
    if (position < positionOf(start)) {
      store<u8>(WEIGHTS + count++, load<u32>(other, VALUE_BASE));
      return count;
    }
    const next = weightTable.states + 8 * (bitsAt(position, bits) + load<u16>(state, NEXT_BASE));
    state = other;
    other = next;
  }
  return 0;
}

/** The last byte's weight is not stored: it is whatever completes a power of two. */
function buildCodes(count: u32): bool {
  let total: u32 = 0;
  for (let byte: u32 = 0; byte < count; byte++) total += ((<u32>1) << load<u8>(WEIGHTS + byte)) >> 1;
  if (total === 0) return false;
  const longest = highestBit(total) + 1;
  const rest: u32 = (1 << longest) - total;
  if (longest > MAX_BITS || popcnt(rest) !== 1) return false;
  store<u8>(WEIGHTS + count, highestBit(rest) + 1);

  let entry = CODES;
  for (let weight: u32 = 1; weight <= longest; weight++) {
    const length = longest + 1 - weight;
    for (let byte: u32 = 0; byte <= count; byte++) {
      if (<u32>load<u8>(WEIGHTS + byte) !== weight) continue;
      for (const end = entry + (2 << (MAX_BITS - length)); entry < end; entry += 2)
        store<u16>(entry, length | (byte << 8));
    }
  }
  return true;
}

/** Decodes `count` bytes, at most CODES_PER_LOAD, and returns the new position. */
function decodeFew(position: u64, count: usize, out: usize): u64 {
  const lowest = position - 56;
  // A 1 below the bits in use moves up with them, and so counts how many were taken.
  let bits = (load<u64>(<usize>(lowest >> 3)) << (8 - (lowest & 7))) | 1;
  for (let index: usize = 0; index < count; index++) {
    const entry = <u64>load<u16>(2 * <usize>(bits >> (64 - MAX_BITS)), CODES);
    store<u8>(out + index, entry >> 8);
    bits <<= entry;
  }
  return position - ctz(bits);
}

function finishStream(position: u64, start: usize, out: usize, outEnd: usize): bool {
  for (; out < outEnd && position >= positionOf(start); out += CODES_PER_LOAD) {
    position = decodeFew(position, min(CODES_PER_LOAD, outEnd - out), out);
  }
  return position === positionOf(start);
}

export function decodeOneStream(from: usize, end: usize, out: usize, count: usize): bool {
  return finishStream(topOfStream(from, end), from, out, out + count);
}

/** The streams are decoded in step, so that the processor works on one while it waits for another. */
export function decodeFourStreams(from: usize, end: usize, out: usize, count: usize): bool {
  const start1 = from + 6;
  const start2 = start1 + load<u16>(from);
  const start3 = start2 + load<u16>(from, 2);
  const start4 = start3 + load<u16>(from, 4);
  const quarter = (count + 3) >> 2;
  if (start4 >= end || quarter * 3 > count) return false;
  let first = topOfStream(start1, start2);
  let second = topOfStream(start2, start3);
  let third = topOfStream(start3, start4);
  let fourth = topOfStream(start4, end);
  const floor = positionOf(from);
  let at = out;
  for (const last = out + count - quarter * 3; at + CODES_PER_LOAD <= last; at += CODES_PER_LOAD) {
    if (first < floor || second < floor || third < floor || fourth < floor) return false;
    first = inline.always(decodeFew(first, CODES_PER_LOAD, at));
    second = inline.always(decodeFew(second, CODES_PER_LOAD, at + quarter));
    third = inline.always(decodeFew(third, CODES_PER_LOAD, at + quarter * 2));
    fourth = inline.always(decodeFew(fourth, CODES_PER_LOAD, at + quarter * 3));
  }
  return (
    finishStream(first, start1, at, out + quarter) &&
    finishStream(second, start2, at + quarter, out + quarter * 2) &&
    finishStream(third, start3, at + quarter * 2, out + quarter * 3) &&
    finishStream(fourth, start4, at + quarter * 3, out + count)
  );
}
