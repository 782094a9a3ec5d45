// Ranges of bytes: comparing, hashing and copying them. Long ones go a word at a time.
import type { NumberArray } from './allocator.js';

/** From this length on, finding a DataView pays for itself. */
const LONG = 16;
/** From this length on, so does making a view for the built-in copy. */
const VERY_LONG = 256;

/** Gives a DataView of an array. It is quickest when asked for the same one as last time. */
class Views {
  private static readonly known = new WeakMap<Uint8Array, DataView>();
  private last: Uint8Array = new Uint8Array(0);
  private view: DataView = new DataView(this.last.buffer);

  of(data: Uint8Array): DataView {
    if (data !== this.last) this.turnTo(data);
    return this.view;
  }

  private turnTo(data: Uint8Array): void {
    let view = Views.known.get(data);
    if (!view) {
      view = new DataView(data.buffer, data.byteOffset, data.byteLength);
      Views.known.set(data, view);
    }
    this.last = data;
    this.view = view;
  }
}

const [hashed, left, right, copied, written] = Array.from({ length: 5 }, () => new Views());

/** At most how far, within `length`, the two may be passed over as being the same. */
function commonWords(a: Uint8Array, aStart: number, b: Uint8Array, bStart: number, length: number): number {
  const aView = left.of(a);
  const bView = right.of(b);
  // Doubles are the widest words that stay off the heap. Equal ones have the same bits, unless they are zeros.
  for (let offset = 0; offset < length; offset += 8) {
    // The last word may overlap the one before it.
    const at = Math.min(offset, length - 8);
    const word = aView.getFloat64(aStart + at, true);
    if (word !== bView.getFloat64(bStart + at, true) || word === 0) return offset;
  }
  return length;
}

/** On UTF-8, this is the order of code points. */
export function compareBytes(
  a: Uint8Array,
  aStart: number,
  aEnd: number,
  b: Uint8Array,
  bStart: number,
  bEnd: number,
): number {
  const shared = Math.min(aEnd - aStart, bEnd - bStart);
  for (let offset = shared < LONG ? 0 : commonWords(a, aStart, b, bStart, shared); offset < shared; offset++) {
    const difference = a[aStart + offset] - b[bStart + offset];
    if (difference !== 0) return difference;
  }
  return aEnd - aStart - (bEnd - bStart);
}

export function sameBytes(
  a: Uint8Array,
  aStart: number,
  aEnd: number,
  b: Uint8Array,
  bStart: number,
  bEnd: number,
): boolean {
  const length = aEnd - aStart;
  if (length !== bEnd - bStart) return false;
  for (let offset = length < LONG ? 0 : commonWords(a, aStart, b, bStart, length); offset < length; offset++) {
    if (a[aStart + offset] !== b[bStart + offset]) return false;
  }
  return true;
}

export function hashBytes(data: Uint8Array, start: number, end: number): number {
  if (end - start >= LONG) return hashWords(hashed.of(data), start, end);
  let hash = end - start;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ data[at], 0x01000193);
  return hash;
}

/** Two chains of multiplications, which the processor works on side by side. */
function hashWords(view: DataView, start: number, end: number): number {
  let even = end - start;
  let odd = 0;
  for (let next = start; next < end; next += 8) {
    const at = Math.min(next, end - 8);
    even = Math.imul(even ^ view.getInt32(at, true), 0x2c1b3c6d);
    odd = Math.imul(odd ^ view.getInt32(at + 4, true), 0x297a2d39);
    even ^= even >>> 15;
    odd ^= odd >>> 15;
  }
  return (Math.imul(even, 0x27d4eb2f) + odd) | 0;
}

/** As `target.set(source, at)`, which on shared memory goes word by word or even byte by byte. They must not overlap. */
export function copyArray<T extends NumberArray | Uint32Array>(source: T, target: T, at = 0): void {
  if (source.byteLength < VERY_LONG || source.BYTES_PER_ELEMENT !== target.BYTES_PER_ELEMENT) {
    target.set(source, at);
    return;
  }
  if (at + source.length > target.length) throw new RangeError('the copy does not fit its target');
  // Filling a buffer with a pattern of its own length is the one plain memcpy that Node offers.
  Buffer.from(target.buffer, target.byteOffset + at * target.BYTES_PER_ELEMENT, source.byteLength).fill(
    new Uint8Array(source.buffer, source.byteOffset, source.byteLength),
  );
}

export function copyRange(source: Uint8Array, start: number, end: number, target: Uint8Array, at: number): void {
  const length = end - start;
  if (length < LONG) {
    for (let offset = 0; offset < length; offset++) target[at + offset] = source[start + offset];
  } else if (length < VERY_LONG) {
    copyWords(copied.of(source), start, length, written.of(target), at);
  } else {
    copyArray(source.subarray(start, end), target, at);
  }
}

function copyWords(source: DataView, start: number, length: number, target: DataView, at: number): void {
  const last = length - 4;
  for (let offset = 0; offset < last; offset += 4)
    target.setInt32(at + offset, source.getInt32(start + offset, true), true);
  target.setInt32(at + last, source.getInt32(start + last, true), true);
}
