// A cell is one value's text, as a range of memory. A column's cells are two arrays, of starts and of ends.
// A start of 0 stands for NULL. Reads may run up to 64 bytes past a block, and 8 before it.

export const TAB: u32 = 9;
export const LINE_FEED: u32 = 10;
export const RETURN: u32 = 13;
export const SPACE: u32 = 32;
export const PLUS: u32 = 43;
export const MINUS: u32 = 45;
export const POINT: u32 = 46;
export const ZERO: u32 = 48;
export const COLON: u32 = 58;
/** Setting this bit turns an ASCII letter to lower case. */
export const LOWER_CASE: u32 = 32;

export function byteAt(at: u32): u32 {
  return load<u8>(at);
}

export function isLineEnd(byte: u32): bool {
  return byte === LINE_FEED || byte === RETURN;
}

export function setCell(starts: u32, ends: u32, row: u32, start: u32, end: u32): void {
  store<u32>(starts + (row << 2), start);
  store<u32>(ends + (row << 2), end);
}

export function setNullCell(starts: u32, ends: u32, validity: u32, row: u32): void {
  setCell(starts, ends, row, 0, 0);
  const at = validity + (row >> 3);
  store<u8>(at, byteAt(at) & ~(1 << (row & 7)));
}

export function sameBytes(a: u32, b: u32, length: u32): bool {
  for (let offset: u32 = 0; offset < length; offset += 16) {
    const different = i8x16.bitmask(i8x16.ne(v128.load(a + offset), v128.load(b + offset)));
    if (different !== 0) return offset + ctz(different) >= length;
  }
  return true;
}

/** The first line end from `from` on, or `end`. */
export function findLineEnd(from: u32, end: u32): u32 {
  for (let at = from; at < end; at += 16) {
    const bytes = v128.load(at);
    const feeds = i8x16.eq(bytes, i8x16.splat(<i8>LINE_FEED));
    const found = i8x16.bitmask(v128.or(feeds, i8x16.eq(bytes, i8x16.splat(<i8>RETURN))));
    if (found !== 0) return min<u32>(at + ctz(found), end);
  }
  return end;
}
