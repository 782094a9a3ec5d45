// The hybrid of run-length encoding and bit packing, which holds levels and dictionary codes.
// A reader only moves forward, and passes over a run that it does not need without unpacking it.
import { appendBits, appendRepeatedBit } from './bitmaps';
import { readVarint, varintEnd } from './varint';

/** A lane of 32 bits holds a value of this width wherever in a byte it begins. */
const WIDEST_IN_LANES: u32 = 25;

@unmanaged
class Hybrid {
  /** The bytes, then the multipliers, that bring values 0-3 and 4-7 of a packed group to the top of their lanes. */
  lowBytes: v128;
  highBytes: v128;
  lowFactors: v128;
  highFactors: v128;
  next: usize;
  end: usize;
  width: u32;
  /** The positions that the current run covers. */
  runStart: u32;
  runEnd: u32;
  /** The run's bits, or 0 if it repeats `value`. */
  packed: usize;
  value: u32;
}

export function openHybrid(state: Hybrid, data: usize, length: usize, width: u32): void {
  state.next = data;
  state.end = data + length;
  state.width = width;
  state.runStart = 0;
  state.runEnd = 0;
  for (let lane: u32 = 0; lane < 8; lane++) {
    const bit = lane * width - (lane < 4 ? 0 : (width >> 1) * 8);
    const at = changetype<usize>(state) + lane * 4;
    store<u32>(at, (bit >> 3) * 0x01010101 + 0x03020100, offsetof<Hybrid>('lowBytes'));
    store<u32>(at, 1 << (32 - width - (bit & 7)), offsetof<Hybrid>('lowFactors'));
  }
}

function seek(state: Hybrid, position: u32): bool {
  const width = state.width;
  while (position >= state.runEnd) {
    const header = readVarint(state.next, state.end);
    const data = varintEnd;
    if (data > state.end || header > 0xffffffff) return false;
    const available = <u64>(state.end - data);
    let count = header >> 1;
    let bytes = <u64>((width + 7) >> 3);
    state.packed = 0;
    state.value = 0;
    if ((header & 1) === 0) {
      if (bytes > available) return false;
      state.value = <u32>(load<u64>(data) & (((<u64>1) << (bytes * 8)) - 1));
    } else {
      // Some writers leave out the padding of the last group.
      bytes = min<u64>(count * width, available);
      count = width === 0 || bytes < available ? count * 8 : (bytes * 8) / width;
      if (width > 0) state.packed = data;
    }
    state.next = data + <usize>bytes;
    state.runStart = state.runEnd;
    state.runEnd = <u32>min<u64>(count + state.runEnd, 0x7fffffff);
  }
  return true;
}

function unpackOne(packed: usize, width: u32, index: u32): u32 {
  const bit = <u64>index * width;
  return <u32>((load<u64>(packed + <usize>(bit >> 3)) >> (bit & 7)) & (((<u64>1) << width) - 1));
}

/** May write 7 values too many. */
function unpack(state: Hybrid, index: u32, count: u32, out: usize): void {
  const packed = state.packed;
  const width = state.width;
  const end = out + count * 4;
  for (; out < end && ((index & 7) !== 0 || width > WIDEST_IN_LANES); out += 4) {
    store<u32>(out, unpackOne(packed, width, index++));
  }
  const lowBytes = state.lowBytes;
  const highBytes = state.highBytes;
  const lowFactors = state.lowFactors;
  const highFactors = state.highFactors;
  for (let group = packed + (index >> 3) * width; out < end; group += width, out += 32) {
    const low = i8x16.swizzle(v128.load(group), lowBytes);
    const high = i8x16.swizzle(v128.load(group + (width >> 1)), highBytes);
    v128.store(out, i32x4.shr_u(i32x4.mul(low, lowFactors), 32 - width));
    v128.store(out, i32x4.shr_u(i32x4.mul(high, highFactors), 32 - width), 16);
  }
}

/** Writes `count` values, from `position` on, as 32-bit integers. */
export function readHybrid(state: Hybrid, position: u32, count: u32, out: usize): bool {
  const end = position + count;
  while (position < end) {
    if (!seek(state, position)) return false;
    const taken = min(end, state.runEnd) - position;
    if (state.packed) {
      unpack(state, position - state.runStart, taken, out);
    } else {
      const repeated = i32x4.splat(state.value);
      for (let index: u32 = 0; index < taken; index += 4) v128.store(out + index * 4, repeated);
    }
    position += taken;
    out += taken * 4;
  }
  return true;
}

/** Writes the first `count` values of a reader of width 1 as a bitmap. */
export function readHybridBits(state: Hybrid, count: u32, bitmap: usize): bool {
  for (let position: u32 = 0; position < count; position = state.runEnd) {
    if (!seek(state, position) || state.value > 1) return false;
    const taken = min(count, state.runEnd) - position;
    if (state.packed) appendBits(bitmap, position, taken, state.packed, 0);
    else appendRepeatedBit(bitmap, position, taken, state.value);
  }
  return true;
}

/** Writes the values at `picks[i] + bias`, which ascend. */
export function pickHybrid(state: Hybrid, picks: usize, count: u32, bias: u32, out: usize): bool {
  const end = picks + count * 4;
  const width = state.width;
  while (picks < end) {
    if (!seek(state, load<u32>(picks) + bias)) return false;
    const packed = state.packed;
    const runBias = bias - state.runStart;
    const runLength = state.runEnd - state.runStart;
    for (; picks < end; picks += 4, out += 4) {
      const index = load<u32>(picks) + runBias;
      if (index >= runLength) break;
      store<u32>(out, packed ? inline.always(unpackOne(packed, width, index)) : state.value);
    }
  }
  return true;
}

/** Whether the first `count` values are runs of this one. It uses the reader up. */
export function repeatsValue(state: Hybrid, count: u32, value: u32): bool {
  while (state.runEnd < count) {
    if (!seek(state, state.runEnd) || state.packed !== 0 || state.value !== value) return false;
  }
  return true;
}
