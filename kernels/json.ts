// Finds the records of a JSON file, checks their syntax, and notes where the value of each wanted key lies.
import { byteAt, findLineEnd, isLineEnd, LOWER_CASE, MINUS, sameBytes, setCell, setNullCell, ZERO } from './text/cells';
import {
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  fail,
  findStringStop,
  isTooDeep,
  lastFailure,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  skipColon,
  skipNumber,
  skipSpace,
  skipString,
  skipValue,
  unescapeString
} from './text/json-syntax';

export { lastFailure, setSpansLines, skipColon, skipSpace, skipValue } from './text/json-syntax';
export * from './text/values';

// A row of the record table: its start, its end, its fault and where that lies, then a start and end for each key.
const ROW_HEAD: u32 = 16;
const BAD_SYNTAX = 1;
const NOT_AN_OBJECT = 2;
const UNKNOWN_KEY = 3;
const REPEATED_KEY = 4;
const TOO_DEEP = 5;

// An entry of the key table: its text and length, its length if it needs no escapes, and the key that last followed.
const KEY_BYTES: u32 = 16;

// Where a document's reader stands.
const OUTSIDE_ARRAY = 0;
const AFTER_OPEN = 1;
const AFTER_ELEMENT = 2;
const AFTER_COMMA = 3;

/** A failure this near the end of a block may be a token that the block cut in two. */
const LONGEST_TOKEN: u32 = 9;

let keys: u32 = 0;
let keyCount: u32 = 0;
let table: u32 = 0;
let rowBytes: u32 = 0;
let isStrict = false;
let ignoresCase = false;
/** An unescaped string is written this far past its text, which thus stays whole. */
let spareOffset: u32 = 0;

let place = OUTSIDE_ARRAY;
let stoppedAt: u32 = 0;

/** `strict` makes a fault of a key that is not in the key table, or comes twice. */
export function startFile(strict: bool, anyCase: bool): void {
  isStrict = strict;
  ignoresCase = anyCase;
  place = OUTSIDE_ARRAY;
}

/** The key table has one more entry than there are keys, for the start of an object. */
export function selectTable(keysAt: u32, count: u32, tableAt: u32, bytesPerRow: u32): void {
  keys = keysAt;
  keyCount = count;
  table = tableAt;
  rowBytes = bytesPerRow;
}

export function setSpareOffset(offset: u32): void {
  spareOffset = offset;
}

/** The first byte that the last indexing left unread. */
export function lastStop(): u32 {
  return stoppedAt;
}

export function isInsideArray(): bool {
  return place !== OUTSIDE_ARRAY;
}

/** Indexes up to `limit` whole lines that are not blank, and counts them. */
export function indexLines(from: u32, end: u32, limit: u32): u32 {
  let count: u32 = 0;
  let at = from;
  while (count < limit) {
    const start = skipSpace(at);
    if (isLineEnd(byteAt(start))) {
      at = start + 1;
      continue;
    }
    const row = table + count * rowBytes;
    let lineEnd = indexRecord(start, row);
    if (lineEnd !== 0) lineEnd = skipSpace(lineEnd);
    if (lineEnd === 0 || !isLineEnd(byteAt(lineEnd))) {
      if (lineEnd !== 0) fail(lineEnd);
      setSyntaxFault(row);
      lineEnd = findLineEnd(start, end);
      if (lineEnd >= end) break;
    }
    store<u32>(row, lineEnd, 4);
    at = lineEnd + 1;
    count++;
  }
  stoppedAt = at;
  return count;
}

/** Indexes values that follow one another, or stand in arrays that do. Nothing can be read after bad syntax. */
export function indexDocument(from: u32, end: u32, limit: u32, isLastBlock: bool): u32 {
  let count: u32 = 0;
  let at = skipSpace(from);
  while (count < limit && at < end) {
    const next = placeAfter(byteAt(at));
    if (next >= 0) {
      place = next;
      at = skipSpace(at + 1);
      continue;
    }
    const row = table + count * rowBytes;
    store<u32>(row, at);
    const recordEnd = place === AFTER_ELEMENT ? fail(at) : indexRecord(at, row);
    if (!isLastBlock && (recordEnd === 0 ? lastFailure() : recordEnd) + LONGEST_TOKEN > end) break;
    count++;
    if (recordEnd === 0) {
      store<u32>(row, at, 4);
      setSyntaxFault(row);
      break;
    }
    store<u32>(row, recordEnd, 4);
    if (place !== OUTSIDE_ARRAY) place = AFTER_ELEMENT;
    at = skipSpace(recordEnd);
  }
  stoppedAt = at;
  return count;
}

/** Fills a row for each cell. Returns false unless all are NULL or objects without a fault. */
export function indexObjects(starts: u32, count: u32): bool {
  for (let index: u32 = 0; index < count; index++) {
    const start = load<u32>(starts + (index << 2));
    const row = table + index * rowBytes;
    if (start === 0) clearRow(row);
    else indexRecord(start, row);
    if (load<u32>(row, 8) !== 0) return false;
  }
  return true;
}

/** Fills a row for each element while there is room, and counts them all. -1 unless each cell is NULL or an array. */
export function indexElements(starts: u32, count: u32, offsets: u32, room: u32): i32 {
  let total: u32 = 0;
  store<u32>(offsets, 0);
  for (let index: u32 = 0; index < count; index++) {
    const start = load<u32>(starts + (index << 2));
    if (start !== 0) {
      if (byteAt(start) !== OPEN_BRACKET) return -1;
      for (let at = skipSpace(start + 1); byteAt(at) !== CLOSE_BRACKET; total++) {
        const end = skipValue(at, 0);
        if (total < room) {
          store<u32>(table + total * rowBytes, at, ROW_HEAD);
          store<u32>(table + total * rowBytes, end, ROW_HEAD + 4);
        }
        at = skipSpace(end);
        if (byteAt(at) === COMMA) at = skipSpace(at + 1);
      }
    }
    store<u32>(offsets + (index << 2), total, 4);
  }
  return total;
}

/** -1 unless the byte is punctuation that belongs here. */
function placeAfter(byte: u32): i32 {
  if (byte === OPEN_BRACKET && place === OUTSIDE_ARRAY) return AFTER_OPEN;
  if (byte === COMMA && place === AFTER_ELEMENT) return AFTER_COMMA;
  return byte === CLOSE_BRACKET && (place === AFTER_OPEN || place === AFTER_ELEMENT) ? OUTSIDE_ARRAY : -1;
}

function setFault(row: u32, fault: u32, at: u32): void {
  store<u32>(row, fault, 8);
  store<u32>(row, at, 12);
}

function setSyntaxFault(row: u32): void {
  setFault(row, isTooDeep() ? TOO_DEEP : BAD_SYNTAX, lastFailure());
}

function clearRow(row: u32): void {
  for (let at = row, end = row + rowBytes; at < end; at += 16) v128.store(at, i32x4.splat(0));
}

function indexRecord(start: u32, row: u32): u32 {
  inline.always(clearRow(row));
  store<u32>(row, start);
  if (byteAt(start) !== OPEN_BRACE) {
    setFault(row, NOT_AN_OBJECT, start);
    return skipValue(start, 0);
  }
  let at = inline.always(skipSpace(start + 1));
  if (byteAt(at) === CLOSE_BRACE) return at + 1;
  const keyTable = keys;
  let previous = keyTable + keyCount * KEY_BYTES;
  while (true) {
    if (byteAt(at) !== QUOTE) return fail(at);
    const keyStart = at;
    // Records tend to list their keys in one order, so a key is most often the one that came next last time.
    let key = load<i32>(previous, 12);
    const guess = keyTable + key * KEY_BYTES;
    const length = load<u32>(guess, 8);
    if (length > 0 && inline.always(sameBytes(at + 1, load<u32>(guess), length))) {
      at += length + 1;
    } else {
      at = skipString(at);
      if (at === 0) return 0;
      key = findKey(keyStart, at);
      if (key >= 0) store<i32>(previous, key, 12);
    }
    const value = inline.always(skipColon(at));
    if (value === 0) return 0;
    at = inline.always(skipMemberValue(value));
    if (at === 0) return 0;
    if (key >= 0) {
      const cell = row + ROW_HEAD + (key << 3);
      if (load<u32>(cell) !== 0 && isStrict) setFault(row, REPEATED_KEY, keyStart);
      store<u32>(cell, value);
      store<u32>(cell, at, 4);
      previous = keyTable + key * KEY_BYTES;
    } else if (isStrict) {
      setFault(row, UNKNOWN_KEY, keyStart);
    }
    at = inline.always(skipSpace(at));
    if (byteAt(at) !== COMMA) return byteAt(at) === CLOSE_BRACE ? at + 1 : fail(at);
    at = inline.always(skipSpace(at + 1));
  }
}

/** skipValue, with plain strings and numbers in line. */
function skipMemberValue(at: u32): u32 {
  const first = byteAt(at);
  if (first === QUOTE) {
    const stop = inline.always(findStringStop(at + 1));
    if (byteAt(stop) === QUOTE) return stop + 1;
  } else if (first - ZERO < 10 || first === MINUS) {
    return inline.always(skipNumber(at));
  }
  return skipValue(at, 0);
}

/** The index of the key that this string spells, or -1. */
function findKey(from: u32, to: u32): i32 {
  let start = from + 1;
  let end = to - 1;
  if (findStringStop(start) !== end) {
    end = unescapeString(start, end, start + spareOffset);
    start += spareOffset;
  }
  let nearMatch = -1;
  for (let key: u32 = 0; key < keyCount; key++) {
    const entry = keys + key * KEY_BYTES;
    if (load<u32>(entry, 4) !== end - start) continue;
    if (sameBytes(start, load<u32>(entry), end - start)) return key;
    if (ignoresCase && sameLetters(start, load<u32>(entry), end - start)) nearMatch = key;
  }
  return nearMatch;
}

function sameLetters(a: u32, b: u32, length: u32): bool {
  for (let offset: u32 = 0; offset < length; offset++) {
    const byte = byteAt(a + offset);
    const other = byteAt(b + offset);
    if (byte !== other && ((byte ^ other) !== LOWER_CASE || (byte | LOWER_CASE) - 0x61 >= 26)) return false;
  }
  return true;
}

/** Writes the text of a checked string in the spare area, after its opening quote's place. Returns where it ends. */
export function unescapeInSpare(start: u32, end: u32): u32 {
  return unescapeString(start + 1, end - 1, start + 1 + spareOffset);
}

/**
 * Finds the cells of one key in the rows that `records` lists, or in the first rows if it is 0, and counts the NULLs.
 * A negative row has only NULLs. With `unquotes`, a string's cell is its text. Any other is the value as written.
 */
export function gatherCells(
  records: u32,
  count: u32,
  key: u32,
  unquotes: bool,
  starts: u32,
  ends: u32,
  validity: u32
): u32 {
  const cells = table + ROW_HEAD + (key << 3);
  let nulls: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const record = records === 0 ? <i32>row : load<i32>(records + (row << 2));
    const cell = cells + record * rowBytes;
    const start = record < 0 ? 0 : load<u32>(cell);
    if (start === 0 || byteAt(start) === 0x6e) {
      setNullCell(starts, ends, validity, row);
      nulls++;
      continue;
    }
    const end = load<u32>(cell, 4);
    if (!unquotes || byteAt(start) !== QUOTE) setCell(starts, ends, row, start, end);
    else if (inline.always(findStringStop(start + 1)) === end - 1) setCell(starts, ends, row, start + 1, end - 1);
    else setCell(starts, ends, row, start + 1 + spareOffset, unescapeInSpare(start, end));
  }
  return nulls;
}
