// Ranges of bytes: comparing, hashing and copying them. Long ones go four bytes at a time.

/** From this length on, finding a DataView pays for itself. */
const LONG = 16;
/** From this length on, so does making a view for the built-in copy. */
const VERY_LONG = 128;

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

/** How many bytes, in whole words and at most `length`, the two have in common at their start. */
function commonWords(a: Uint8Array, aStart: number, b: Uint8Array, bStart: number, length: number): number {
  const aView = left.of(a);
  const bView = right.of(b);
  let offset = 0;
  while (offset + 4 <= length && aView.getInt32(aStart + offset, true) === bView.getInt32(bStart + offset, true))
    offset += 4;
  return offset;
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

function hashWords(view: DataView, start: number, end: number): number {
  let hash = end - start;
  for (let at = start; at < end; at += 4) {
    // The last word may overlap the one before it.
    hash = Math.imul(hash ^ view.getInt32(Math.min(at, end - 4), true), 0x2c1b3c6d);
    hash ^= hash >>> 15;
  }
  return hash;
}

export function copyRange(source: Uint8Array, start: number, end: number, target: Uint8Array, at: number): void {
  const length = end - start;
  if (length < LONG) {
    for (let offset = 0; offset < length; offset++) target[at + offset] = source[start + offset];
  } else if (length < VERY_LONG) {
    copyWords(copied.of(source), start, length, written.of(target), at);
  } else {
    target.set(source.subarray(start, end), at);
  }
}

function copyWords(source: DataView, start: number, length: number, target: DataView, at: number): void {
  const last = length - 4;
  for (let offset = 0; offset < last; offset += 4)
    target.setInt32(at + offset, source.getInt32(start + offset, true), true);
  target.setInt32(at + last, source.getInt32(start + last, true), true);
}
