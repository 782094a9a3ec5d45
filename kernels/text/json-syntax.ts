// Checks JSON while stepping over it. Each skip returns where its value ends, or 0 after noting where it failed.
// Zeros follow a block, so nothing here needs to know where that ends.
import { byteAt, COLON, isLineEnd, LOWER_CASE, MINUS, PLUS, POINT, SPACE, TAB, ZERO } from './cells';

export const QUOTE: u32 = 34;
export const COMMA: u32 = 44;
export const OPEN_BRACKET: u32 = 91;
const BACKSLASH: u32 = 92;
export const CLOSE_BRACKET: u32 = 93;
export const OPEN_BRACE: u32 = 123;
export const CLOSE_BRACE: u32 = 125;
const LETTER_U: u32 = 117;
const MAX_DEPTH = 200;

let spansLines = false;
let failedAt: u32 = 0;
let failedByDepth = false;

/** Whether a line end inside a value is white space, or cuts the value short. */
export function setSpansLines(spans: bool): void {
  spansLines = spans;
}

export function lastFailure(): u32 {
  return failedAt;
}

export function fail(at: u32): u32 {
  failedAt = at;
  failedByDepth = false;
  return 0;
}

export function isTooDeep(): bool {
  return failedByDepth;
}

export function skipSpace(from: u32): u32 {
  let at = from;
  while (byteAt(at) <= SPACE) {
    const byte = byteAt(at);
    if (byte !== SPACE && byte !== TAB && !(spansLines && isLineEnd(byte))) break;
    at++;
  }
  return at;
}

export function skipValue(at: u32, depth: i32): u32 {
  const first = byteAt(at);
  if (first === QUOTE) return skipString(at);
  if (first - ZERO < 10 || first === MINUS) return skipNumber(at);
  if (first === OPEN_BRACE || first === OPEN_BRACKET) return skipContainer(at, depth);
  const word = load<u32>(at);
  if (word === 0x65757274 || word === 0x6c6c756e) return at + 4; // true, null
  if (word === 0x736c6166 && byteAt(at + 4) === 0x65) return at + 5; // false
  // Python and Spark write NaN and Infinity, although JSON has neither.
  return (word & 0xffffff) === 0x4e614e ? at + 3 : skipInfinity(at);
}

function skipInfinity(at: u32): u32 {
  return load<u64>(at) === 0x7974696e69666e49 ? at + 8 : fail(at);
}

function skipContainer(from: u32, depth: i32): u32 {
  if (depth >= MAX_DEPTH) {
    fail(from);
    failedByDepth = true;
    return 0;
  }
  const close = byteAt(from) === OPEN_BRACE ? CLOSE_BRACE : CLOSE_BRACKET;
  let at = skipSpace(from + 1);
  if (byteAt(at) === close) return at + 1;
  while (true) {
    if (close === CLOSE_BRACE) {
      at = byteAt(at) === QUOTE ? skipString(at) : fail(at);
      if (at !== 0) at = skipColon(at);
      if (at === 0) return 0;
    }
    at = skipValue(at, depth + 1);
    if (at === 0) return 0;
    at = skipSpace(at);
    if (byteAt(at) === close) return at + 1;
    if (byteAt(at) !== COMMA) return fail(at);
    at = skipSpace(at + 1);
  }
}

/** From the end of a key to the start of its value. */
export function skipColon(from: u32): u32 {
  const at = inline.always(skipSpace(from));
  return byteAt(at) === COLON ? inline.always(skipSpace(at + 1)) : fail(at);
}

/** The first quote, backslash or control character. */
export function findStringStop(from: u32): u32 {
  let at = from;
  while (true) {
    const bytes = v128.load(at);
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>QUOTE)), i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH)));
    const controls = i8x16.eq(i8x16.min_u(bytes, i8x16.splat(31)), bytes);
    const found = i8x16.bitmask(v128.or(marks, controls));
    if (found !== 0) return at + ctz(found);
    at += 16;
  }
}

export function skipString(from: u32): u32 {
  let at = findStringStop(from + 1);
  while (byteAt(at) === BACKSLASH) {
    const isUnicode = byteAt(at + 1) === LETTER_U;
    if (isUnicode ? readHex(at + 2) < 0 : escapedByte(byteAt(at + 1)) === 0) return fail(at);
    at = findStringStop(at + (isUnicode ? 6 : 2));
  }
  return byteAt(at) === QUOTE ? at + 1 : fail(at);
}

function skipDigits(from: u32): u32 {
  let at = from;
  while (true) {
    const digits = i8x16.sub(v128.load(at), i8x16.splat(<i8>ZERO));
    const others = i8x16.bitmask(i8x16.eq(i8x16.max_u(digits, i8x16.splat(10)), digits));
    if (others !== 0) return at + ctz(others);
    at += 16;
  }
}

export function skipNumber(from: u32): u32 {
  const first = from + u32(byteAt(from) === MINUS);
  let at = inline.always(skipDigits(first));
  if (at === first) return skipInfinity(at);
  if (byteAt(first) === ZERO && at > first + 1) return fail(first + 1);
  if (byteAt(at) === POINT) {
    const fraction = at + 1;
    at = inline.always(skipDigits(fraction));
    if (at === fraction) return fail(at);
  }
  if ((byteAt(at) | LOWER_CASE) !== 0x65) return at;
  const exponent = byteAt(at + 1) === PLUS || byteAt(at + 1) === MINUS ? at + 2 : at + 1;
  at = skipDigits(exponent);
  return at === exponent ? fail(at) : at;
}

/** What a backslash and this letter stand for, or 0. */
function escapedByte(letter: u32): u32 {
  switch (letter) {
    case QUOTE:
    case BACKSLASH:
    case 0x2f:
      return letter;
    case 0x62:
      return 8;
    case 0x66:
      return 12;
    case 0x6e:
      return 10;
    case 0x72:
      return 13;
    case 0x74:
      return 9;
    default:
      return 0;
  }
}

/** Four hexadecimal digits, or -1. */
function readHex(from: u32): i32 {
  let value = 0;
  for (let at = from; at < from + 4; at++) {
    const digit = byteAt(at) - ZERO;
    const letter = (byteAt(at) | LOWER_CASE) - 0x61;
    if (digit >= 10 && letter >= 6) return -1;
    value = (value << 4) | (digit < 10 ? digit : letter + 10);
  }
  return value;
}

/** Writes the text between a checked string's quotes as UTF-8, which is never longer. Returns where that ends. */
export function unescapeString(start: u32, end: u32, target: u32): u32 {
  let out = target;
  let at = start;
  while (at < end) {
    if (byteAt(at) !== BACKSLASH) {
      store<u8>(out++, byteAt(at++));
    } else if (byteAt(at + 1) !== LETTER_U) {
      store<u8>(out++, escapedByte(byteAt(at + 1)));
      at += 2;
    } else {
      let code = readHex(at + 2);
      at += 6;
      const low = byteAt(at) === BACKSLASH && byteAt(at + 1) === LETTER_U ? readHex(at + 2) : 0;
      if (code >> 10 === 0x36 && low >> 10 === 0x37) {
        code = 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff);
        at += 6;
      }
      // UTF-8 cannot hold half a surrogate pair.
      out = writeCodePoint(code >> 11 === 0x1b ? 0xfffd : code, out);
    }
  }
  return out;
}

function writeCodePoint(code: i32, out: u32): u32 {
  if (code < 0x80) {
    store<u8>(out, code);
    return out + 1;
  }
  const following = 1 + i32(code >= 0x800) + i32(code >= 0x10000);
  store<u8>(out, (0xff80 >> following) | (code >> (6 * following)));
  for (let index = 1; index <= following; index++) {
    store<u8>(out + index, 0x80 | ((code >> (6 * (following - index))) & 0x3f));
  }
  return out + following + 1;
}
