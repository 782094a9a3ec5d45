// Finds the records and fields of CSV. CR and LF both end a line. A quote opens a quoted field only at the start of
// a field, and is ordinary text anywhere else. The byte before a block is a line end, and zeros follow the block.
import {
  byteAt,
  findLineEnd,
  isLineEnd,
  LINE_FEED,
  RETURN,
  SPACE,
  sameBytes,
  setCell,
  setNullCell,
  TAB
} from './text/cells';

export * from './text/values';

// Which quoted fields are kept as text, where the same without quotes would be NULL.
const KEEP_EMPTY = 1;
const KEEP_ALL = 2;

// A character that is not in use is -1, which no byte equals.
let quote: u32 = 0;
let quoteEscape: u32 = 0;
let comment: u32 = 0;
let delimiter: u32 = 0;
let delimiterLength: u32 = 0;
let isMultiLine = false;
let trimsStart = false;
let trimsEnd = false;
let nullText: u32 = 0;
let nullLength: u32 = 0;

/** The positions of all delimiters and line ends. A field lies between two neighbours. */
let separators: u32 = 0;
/** For each line, the index of the separator before it. */
let lines: u32 = 0;
/** The positions of quotes that open a field and do not close it properly, then 0. */
let badQuotes: u32 = 0;
/** An unescaped field is written this far past its text, which thus stays whole. */
let spareOffset: u32 = 0;

let isClosed = false;

export function setSyntax(quoteByte: u32, escapeByte: u32, commentByte: u32, multiLine: bool): void {
  quote = quoteByte;
  quoteEscape = escapeByte;
  comment = commentByte;
  isMultiLine = multiLine;
}

export function setDelimiter(text: u32, length: u32): void {
  delimiter = text;
  delimiterLength = length;
}

export function setCellRules(trimStart: bool, trimEnd: bool, nullAt: u32, nullBytes: u32): void {
  trimsStart = trimStart;
  trimsEnd = trimEnd;
  nullText = nullAt;
  nullLength = nullBytes;
}

export function setTables(separatorsAt: u32, linesAt: u32, badQuotesAt: u32, spare: u32): void {
  separators = separatorsAt;
  lines = linesAt;
  badQuotes = badQuotesAt;
  spareOffset = spare;
}

/** Fills the tables for a block that starts with a record, and returns its number of whole lines. */
export function indexBlock(from: u32, end: u32): u32 {
  const isLongDelimiter = delimiterLength > 1;
  const hasRareSpecials = isLongDelimiter || <i32>comment >= 0;
  const delimiters = i8x16.splat(<i8>byteAt(delimiter));
  const quotes = i8x16.splat(<i8>quote);
  const table = separators;
  let nextLine = lines + 4;
  let nextBadQuote = badQuotes;
  let count: u32 = 1;
  let hiddenUntil = from;
  let endedWithSeparator: u64 = 1;
  store<u32>(table, from - 1);
  store<u32>(lines, 0);
  for (let at = from; at < end; at += 64) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    let ends = inline.always(bitsOf(lineEndsIn(a), lineEndsIn(b), lineEndsIn(c), lineEndsIn(d)));
    let found = inline.always(bitsEqual(a, b, c, d, delimiters));
    let specials = inline.always(bitsEqual(a, b, c, d, quotes));
    if (hasRareSpecials) {
      specials |= inline.always(bitsEqual(a, b, c, d, i8x16.splat(<i8>comment)));
      if (isLongDelimiter) {
        specials |= found;
        found = 0;
      }
    }
    found |= ends;
    if (hiddenUntil > at) {
      found &= ~bitsBelow(hiddenUntil - at);
      specials &= ~bitsBelow(hiddenUntil - at);
    }
    if (specials !== 0 && !hasRareSpecials) {
      // Most often every quote is at the edge of a field, and then counting them settles all fields at once.
      const inside = inline.always(oddSoFar(specials));
      const opening = specials & inside;
      let irregular = (opening & ~((found << 1) | endedWithSeparator)) | (specials & ~inside & ~(found >> 1));
      if (!isMultiLine) irregular |= ends & inside;
      if (quoteEscape !== quote) irregular |= inline.always(bitsEqual(a, b, c, d, i8x16.splat(<i8>quoteEscape)));
      if (irregular === 0) {
        found &= ~inside;
        // A field that runs on into the next 64 bytes is left to the loop below.
        specials = (inside >> 63) << (63 - clz(opening));
      }
    }
    while (specials !== 0) {
      const bit = <u32>ctz(specials);
      const special = at + bit;
      if (isLongDelimiter && isDelimiterAt(special)) {
        found |= (<u64>1) << bit;
        hiddenUntil = special + delimiterLength;
      } else {
        hiddenUntil = skipSpecial(special, end);
        if (opensField(special) && !(isClosed && endsField(hiddenUntil))) {
          store<u32>(nextBadQuote, special);
          nextBadQuote += 4;
        }
      }
      found &= ~bitsBelow(hiddenUntil - at) | bitsBelow(bit + 1);
      specials &= ~bitsBelow(hiddenUntil - at);
    }
    for (ends &= found; ends !== 0; ends &= ends - 1) {
      store<u32>(nextLine, count + <u32>popcnt(found & (ends - 1) & ~ends));
      nextLine += 4;
    }
    endedWithSeparator = found >> 63;
    let out = table + (count << 2);
    count += <u32>popcnt(found);
    // Writing more positions than there are costs less than a branch that cannot be predicted.
    do {
      found = inline.always(writeFour(out, at, found));
      found = inline.always(writeFour(out + 16, at, found));
      found = inline.always(writeFour(out + 32, at, found));
      out += 48;
    } while (found !== 0);
  }
  store<u32>(nextBadQuote, 0);
  return ((nextLine - lines) >> 2) - 1;
}

function lineEndsIn(bytes: v128): v128 {
  return v128.or(i8x16.eq(bytes, i8x16.splat(<i8>LINE_FEED)), i8x16.eq(bytes, i8x16.splat(<i8>RETURN)));
}

function bitsOf(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = <u32>(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16));
  const high = <u32>(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16));
  return <u64>low | ((<u64>high) << 32);
}

function bitsEqual(a: v128, b: v128, c: v128, d: v128, wanted: v128): u64 {
  return inline.always(bitsOf(i8x16.eq(a, wanted), i8x16.eq(b, wanted), i8x16.eq(c, wanted), i8x16.eq(d, wanted)));
}

/** Each bit says whether an odd number of bits is set up to and including it. */
function oddSoFar(bits: u64): u64 {
  let sums = bits ^ (bits << 1);
  sums ^= sums << 2;
  sums ^= sums << 4;
  sums ^= sums << 8;
  sums ^= sums << 16;
  return sums ^ (sums << 32);
}

function bitsBelow(count: u32): u64 {
  return select<u64>(-1, ((<u64>1) << count) - 1, count >= 64);
}

function writeFour(out: u32, base: u32, bits: u64): u64 {
  const second = bits & (bits - 1);
  const third = second & (second - 1);
  const fourth = third & (third - 1);
  store<u32>(out, base + <u32>ctz(bits));
  store<u32>(out, base + <u32>ctz(second), 4);
  store<u32>(out, base + <u32>ctz(third), 8);
  store<u32>(out, base + <u32>ctz(fourth), 12);
  return fourth & (fourth - 1);
}

function isPadding(byte: u32): bool {
  return (byte === SPACE || byte === TAB) && (delimiterLength > 1 || byte !== byteAt(delimiter));
}

function opensField(at: u32): bool {
  if (byteAt(at) !== quote) return false;
  let start = at;
  while (!isLineEnd(byteAt(start - 1)) && !isDelimiterAt(start - delimiterLength)) {
    if (!trimsStart || !isPadding(byteAt(--start))) return false;
  }
  return true;
}

function endsField(from: u32): bool {
  for (let at = from; !isLineEnd(byteAt(at)) && !isDelimiterAt(at); at++) {
    if (!isPadding(byteAt(at))) return false;
  }
  return true;
}

function isDelimiterAt(at: u32): bool {
  return delimiterLength === 1 ? byteAt(at) === byteAt(delimiter) : sameBytes(at, delimiter, delimiterLength);
}

/** Steps over the quoted field or the comment that starts here, or else over one byte. */
function skipSpecial(at: u32, end: u32): u32 {
  if (opensField(at)) return skipQuoted(at + 1, end);
  return byteAt(at) === comment && isLineEnd(byteAt(at - 1)) ? findLineEnd(at, end) : at + 1;
}

/** From inside a quoted field to just past its closing quote. Sets `isClosed`. */
export function skipQuoted(from: u32, end: u32): u32 {
  isClosed = false;
  let at = findQuoteOrEscape(from, end);
  while (at < end && !isLineEnd(byteAt(at))) {
    if (isEscapePair(at)) {
      at++;
    } else if (byteAt(at) === quote) {
      isClosed = true;
      return at + 1;
    }
    at = findQuoteOrEscape(at + 1, end);
  }
  return at;
}

function isEscapePair(at: u32): bool {
  const byte = byteAt(at);
  const next = byteAt(at + 1);
  return byte === quote ? next === quote : byte === quoteEscape && (next === quote || next === quoteEscape);
}

/** It also stops at a line end, where fields cannot span lines. */
function findQuoteOrEscape(from: u32, end: u32): u32 {
  const quotes = i8x16.splat(<i8>quote);
  const escapes = i8x16.splat(<i8>quoteEscape);
  for (let at = from; at < end; at += 16) {
    const bytes = v128.load(at);
    let stops = v128.or(i8x16.eq(bytes, quotes), i8x16.eq(bytes, escapes));
    if (!isMultiLine) stops = v128.or(stops, lineEndsIn(bytes));
    const found = i8x16.bitmask(stops);
    if (found !== 0) return min<u32>(at + ctz(found), end);
  }
  return end;
}

function findSpecial(from: u32, end: u32): u32 {
  const quotes = i8x16.splat(<i8>quote);
  const comments = i8x16.splat(<i8>comment);
  for (let at = from; at < end; at += 16) {
    const bytes = v128.load(at);
    const found = i8x16.bitmask(v128.or(i8x16.eq(bytes, quotes), i8x16.eq(bytes, comments)));
    if (found !== 0) return min<u32>(at + ctz(found), end);
  }
  return end;
}

/**
 * The first start of a record at or after `target`, reading from a place outside quotes that lies before it.
 * 0 if that cannot be told before `end`.
 */
export function seekRecord(from: u32, target: u32, end: u32): u32 {
  let at = from;
  let lineEnd: u32 = 0;
  while (at < end) {
    if (lineEnd < at) lineEnd = findLineEnd(max(at, target - 1), end);
    const special = findSpecial(at, lineEnd);
    if (special === lineEnd) {
      if (lineEnd + 1 >= end) return 0;
      return byteAt(lineEnd) === RETURN && byteAt(lineEnd + 1) === LINE_FEED ? lineEnd + 2 : lineEnd + 1;
    }
    at = skipSpecial(special, end);
  }
  return 0;
}

/** Finds one field's cells in the lines that `records` lists, and counts the NULLs. A negative line is all NULL. */
export function gatherCells(
  records: u32,
  count: u32,
  field: u32,
  quotedRule: i32,
  starts: u32,
  ends: u32,
  validity: u32
): u32 {
  const gap = field === 0 ? 1 : delimiterLength;
  const hasRules = trimsStart || trimsEnd || nullLength > 0;
  const lineTable = lines;
  const table = separators;
  const quoteByte = quote;
  let nulls: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const line = load<i32>(records + (row << 2));
    if (line >= 0) {
      const entry = lineTable + (line << 2);
      const index = load<u32>(entry) + field;
      if (index < load<u32>(entry, 4)) {
        const start = load<u32>(table + (index << 2)) + gap;
        const end = load<u32>(table + (index << 2), 4);
        if (!hasRules && start < end && byteAt(start) !== quoteByte) {
          setCell(starts, ends, row, start, end);
          continue;
        }
        if (cleanCell(start, end, quotedRule, starts, ends, row)) continue;
      }
    }
    setNullCell(starts, ends, validity, row);
    nulls++;
  }
  return nulls;
}

/** Trims, unquotes and sets a cell. Returns false for a NULL. */
function cleanCell(from: u32, to: u32, quotedRule: i32, starts: u32, ends: u32, row: u32): bool {
  let start = from;
  let end = to;
  let isKept = false;
  while (trimsStart && start < end && isPadding(byteAt(start))) start++;
  while (trimsEnd && start < end && isPadding(byteAt(end - 1))) end--;
  if (start < end && byteAt(start) === quote) {
    if (findQuoteOrEscape(start + 1, end) === end - 1 && byteAt(end - 1) === quote) {
      start++;
      end--;
    } else {
      const closed = skipQuoted(start + 1, end);
      // A field with a bad quote is kept as it is written.
      if (isClosed && endsField(closed)) {
        end = unescapeField(start + 1, closed - 1);
        start += 1 + spareOffset;
      }
    }
    isKept = quotedRule === KEEP_ALL || (quotedRule === KEEP_EMPTY && start === end);
  }
  setCell(starts, ends, row, start, end);
  return isKept || (start < end && !(end - start === nullLength && sameBytes(start, nullText, nullLength)));
}

function unescapeField(start: u32, end: u32): u32 {
  let out = start + spareOffset;
  for (let at = start; at < end; at++) {
    if (isEscapePair(at)) at++;
    store<u8>(out++, byteAt(at));
  }
  return out;
}
