// Turns a column of cells into numbers. Only the usual spelling of each type is read here: the rows of all other
// cells are listed as misses, for the general parsers. Type inference relies on a leading zero being a miss.
import { byteAt, COLON, LOWER_CASE, MINUS, PLUS, POINT, SPACE, ZERO } from './cells';

const MISS: i64 = i64.MIN_VALUE;
const MAX_SAFE: i64 = 9007199254740991;
const ZEROS: u64 = 0x3030303030303030;
const MAX_EXACT_POWER = 22;
const POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22
]);
const DAYS_IN_MONTH = memory.data<u8>([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]);

let starts: u32 = 0;
let ends: u32 = 0;
let values: u32 = 0;
let exact: u32 = 0;
let misses: u32 = 0;
let missCount: u32 = 0;
let exactCount: u32 = 0;

/** Names the arrays that the next parse reads and fills. Each parse returns its number of misses. */
export function selectColumn(startsAt: u32, endsAt: u32, valuesAt: u32, exactAt: u32, missesAt: u32): void {
  starts = startsAt;
  ends = endsAt;
  values = valuesAt;
  exact = exactAt;
  misses = missesAt;
  missCount = 0;
  exactCount = 0;
}

/** How many values of the last parse were past 2^53. */
export function countExact(): u32 {
  return exactCount;
}

export function parseInts(count: u32, greatest: i32): u32 {
  for (let row: u32 = 0; row < count; row++) {
    const value = inline.always(readInteger(startOf(row), endOf(row)));
    if (value < -(<i64>greatest) || value > <i64>greatest) miss(row);
    store<i32>(values + (row << 2), <i32>value);
  }
  return missCount;
}

export function parseBigints(count: u32): u32 {
  for (let row: u32 = 0; row < count; row++) {
    const value = inline.always(readInteger(startOf(row), endOf(row)));
    inline.always(storeWide(row, value));
  }
  return missCount;
}

export function parseDecimals(count: u32, precision: u32, scale: u32, point: u32): u32 {
  const wholeDigits = min<u32>(precision, 18) - scale;
  const unit = <i64>powerOfTen(scale);
  const shortest = scale + 2;
  const lengths: u32 = scale > 6 ? 0 : min<u32>(7 - scale, wholeDigits);
  const pointShift = <u64>((7 - scale) << 3);
  const pointByte = (<u64>0xff) << pointShift;
  const wholeBytes = ((<u64>1) << pointShift) - 1;
  const pattern = ZEROS ^ ((<u64>(point ^ ZERO)) << pointShift);
  for (let row: u32 = 0; row < count; row++) {
    const start = startOf(row);
    const end = endOf(row);
    if (end - start - shortest < lengths) {
      // A short cell with its point in the usual place is one word, from which the point is then taken out.
      const word = (load<u64>(end - 8) ^ pattern) & (~(<u64>0) << (<u64>((8 - (end - start)) << 3)));
      const digits = inline.always(readEightDigits((((word & wholeBytes) << 8) | (word & ~wholeBytes)) ^ ZEROS));
      if (digits >= 0 && (word & pointByte) === 0) {
        store<f64>(values + (row << 3), <f64>(<i32>digits));
        continue;
      }
    }
    storeWide(row, readDecimal(start, end, wholeDigits, scale, unit, point));
  }
  return missCount;
}

export function parseDoubles(count: u32, point: u32): u32 {
  for (let row: u32 = 0; row < count; row++) {
    const value = readDouble(startOf(row), endOf(row), point);
    const isMiss = !(abs(value) >= 0);
    if (isMiss) miss(row);
    store<f64>(values + (row << 3), isMiss ? 0 : value);
  }
  return missCount;
}

export function parseBooleans(count: u32): u32 {
  const lowerCase: u32 = 0x20202020;
  for (let row: u32 = 0; row < count; row++) {
    const start = startOf(row);
    const length = endOf(row) - start;
    const word = load<u32>(start) | lowerCase;
    const isTrue = length === 4 && word === 0x65757274;
    const isFalse = length === 5 && word === 0x736c6166 && (byteAt(start + 4) | LOWER_CASE) === 0x65;
    if (!isTrue && !isFalse) miss(row);
    store<u8>(values + row, isTrue ? 1 : 0);
  }
  return missCount;
}

export function parseDates(count: u32): u32 {
  for (let row: u32 = 0; row < count; row++) {
    const start = startOf(row);
    const days = endOf(row) - start === 10 ? inline.always(readDate(start)) : MISS;
    if (days === MISS) miss(row);
    store<i32>(values + (row << 2), <i32>days);
  }
  return missCount;
}

/** `takesZoned` and `takesLocal` say whether a text with, and without, an offset from UTC is read. */
export function parseTimestamps(count: u32, takesZoned: bool, takesLocal: bool): u32 {
  for (let row: u32 = 0; row < count; row++) {
    storeWide(row, readTimestamp(startOf(row), endOf(row), takesZoned, takesLocal));
  }
  return missCount;
}

function startOf(row: u32): u32 {
  return load<u32>(starts + (row << 2));
}

function endOf(row: u32): u32 {
  return load<u32>(ends + (row << 2));
}

/** A NULL's empty cell fails every parser, so it is told apart only here, off the common path. */
function miss(row: u32): void {
  if (startOf(row) !== 0) store<u32>(misses + (missCount++ << 2), row);
}

function storeWide(row: u32, value: i64): void {
  if (<u64>(value + MAX_SAFE) <= <u64>(2 * MAX_SAFE)) {
    store<f64>(values + (row << 3), <f64>value);
  } else if (value === MISS) {
    store<f64>(values + (row << 3), 0);
    miss(row);
  } else {
    store<f64>(values + (row << 3), f64.NaN);
    store<i64>(exact + (row << 4), value);
    store<i64>(exact + (row << 4), value >> 63, 8);
    exactCount++;
  }
}

function powerOfTen(exponent: u32): f64 {
  return load<f64>(POWERS + (exponent << 3));
}

/** The value of eight digits in one word, or -1. */
function readEightDigits(word: u64): i64 {
  let digits = word ^ ZEROS;
  if (((digits + 0x7676767676767676) | digits) & 0x8080808080808080) return -1;
  digits = (digits * 10 + (digits >> 8)) & 0x00ff00ff00ff00ff;
  digits = (digits * 100 + (digits >> 16)) & 0x0000ffff0000ffff;
  return <i64>((digits * 10000 + (digits >> 32)) & 0xffffffff);
}

/** The value of one or more digits. It is negative if they are not that, or pass 63 bits. */
function readDigits(start: u32, end: u32): i64 {
  const length = end - start;
  if (length - 1 >= 8) return readManyDigits(start, end);
  const padding = <u64>((8 - length) << 3);
  return inline.always(readEightDigits(((load<u64>(start) ^ ZEROS) << padding) ^ ZEROS));
}

function readManyDigits(start: u32, end: u32): i64 {
  if (end - start - 1 >= 19) return -1;
  const high = readDigits(start, end - 8);
  const low = readEightDigits(load<u64>(end - 8));
  return (high | low) < 0 ? -1 : high * 100000000 + low;
}

function hasLeadingZero(start: u32, end: u32): bool {
  return byteAt(start) === ZERO && end - start > 1;
}

function readInteger(start: u32, end: u32): i64 {
  const isNegative = byteAt(start) === MINUS;
  const first = start + u32(isNegative);
  const value = inline.always(readDigits(first, end));
  if (value < 0 || inline.always(hasLeadingZero(first, end))) return MISS;
  return select<i64>(-value, value, isNegative);
}

function readDecimal(start: u32, end: u32, wholeDigits: u32, scale: u32, unit: i64, point: u32): i64 {
  if (start === end) return MISS;
  const isNegative = byteAt(start) === MINUS;
  const first = start + u32(isNegative);
  let pointAt = end - scale - 1;
  let fraction: i64 = 0;
  if (pointAt > first && byteAt(pointAt) === point) {
    fraction = inline.always(readDigits(pointAt + 1, end));
  } else {
    pointAt = first;
    while (pointAt < end && byteAt(pointAt) !== point) pointAt++;
    if (pointAt < end) {
      const fractionDigits = end - pointAt - 1;
      if (fractionDigits > scale) return MISS;
      fraction = readDigits(pointAt + 1, end);
      if (fraction > 0) fraction *= <i64>powerOfTen(scale - fractionDigits);
    }
  }
  const whole = inline.always(readDigits(first, pointAt));
  if ((whole | fraction) < 0 || (pointAt - first > wholeDigits && whole !== 0)) return MISS;
  if (scale === 0 && hasLeadingZero(first, pointAt)) return MISS;
  const value = whole * unit + fraction;
  return select<i64>(-value, value, isNegative);
}

/** NaN for a miss. */
function readDouble(start: u32, end: u32, point: u32): f64 {
  const isNegative = byteAt(start) === MINUS;
  const first = start + u32(isNegative);
  let digits: u64 = 0;
  let exponent = 0;
  let at = first;
  for (; at < end && byteAt(at) - ZERO < 10; at++) digits = digits * 10 + <u64>(byteAt(at) - ZERO);
  if (at === first || hasLeadingZero(first, at) || at - first > 18) return f64.NaN;
  if (at < end && byteAt(at) === point) {
    for (at++; at < end && byteAt(at) - ZERO < 10; at++, exponent--) {
      if (digits >= 100000000000000000) return f64.NaN;
      digits = digits * 10 + <u64>(byteAt(at) - ZERO);
    }
  }
  if (at < end) {
    if ((byteAt(at) | LOWER_CASE) !== 0x65) return f64.NaN;
    const sign = byteAt(at + 1);
    const written = readDigits(sign === MINUS || sign === PLUS ? at + 2 : at + 1, end);
    if (<u64>written > 99) return f64.NaN;
    exponent += sign === MINUS ? -(<i32>written) : <i32>written;
  }
  if (abs(exponent) > MAX_EXACT_POWER) return f64.NaN;
  const value = scaleDigits(<i64>digits, exponent);
  return isNegative ? -value : value;
}

function scaleDigits(digits: i64, exponent: i32): f64 {
  const power = powerOfTen(abs(exponent));
  // Both operands are exact, so the one rounding is the right one.
  if (digits < 1000000000000000) return exponent < 0 ? <f64>digits / power : <f64>digits * power;
  if (exponent > 0) return f64.NaN;
  const estimate = <f64>digits / power;
  const correction = remainderOf(digits, estimate, power) / power;
  const value = estimate + correction * (1 - 1e-9);
  const isNearTie = value !== estimate + correction * (1 + 1e-9);
  const losesLastDigit = abs(remainderOf(digits, value, power)) > 0.499;
  return isNearTie || losesLastDigit ? f64.NaN : value;
}

/** digits - quotient * power, by Dekker's exact product. */
function remainderOf(digits: i64, quotient: f64, power: f64): f64 {
  const product = quotient * power;
  const quotientHigh = highHalfOf(quotient);
  const quotientLow = quotient - quotientHigh;
  const powerHigh = highHalfOf(power);
  const powerLow = power - powerHigh;
  const error =
    quotientHigh * powerHigh - product + quotientHigh * powerLow + quotientLow * powerHigh + quotientLow * powerLow;
  const rounded = <f64>digits;
  return rounded - product + <f64>(digits - <i64>rounded) - error;
}

function highHalfOf(value: f64): f64 {
  const spread = value * 134217729;
  return spread - (spread - value);
}

/** Days since 1970 of YYYY-MM-DD. */
function readDate(start: u32): i64 {
  const head = load<u64>(start);
  if ((head & 0xff0000ff00000000) !== 0x2d00002d00000000) return MISS;
  const word = (head & 0xffffffff) | ((head >> 8) & 0xffff00000000) | ((<u64>load<u16>(start, 8)) << 48);
  let pairs = word ^ ZEROS;
  if (((pairs + 0x7676767676767676) | pairs) & 0x8080808080808080) return MISS;
  pairs = pairs * 10 + (pairs >> 8);
  const year = <u32>(pairs & 0xff) * 100 + <u32>((pairs >> 16) & 0xff);
  const month = <u32>((pairs >> 32) & 0xff);
  const day = <u32>((pairs >> 48) & 0xff);
  if (year === 0 || month > 12) return MISS;
  if (day - 1 >= byteAt(<u32>DAYS_IN_MONTH + month) && !isLeapDay(year, month, day)) return MISS;
  // Years that start in March have their leap day last.
  const isEarly = u32(month < 3);
  const years = year - isEarly;
  const centuries = (years * 5243) >> 19;
  const daysBeforeMonth = (979 * (month + 12 * isEarly) - 2919) >> 5;
  return <i64>(years * 365 + (years >> 2) - centuries + (centuries >> 2) + daysBeforeMonth + day) - 719469;
}

function isLeapDay(year: u32, month: u32, day: u32): bool {
  return month === 2 && day === 29 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

/** Two digits, or a number too great for any part of a time. */
function readPair(at: u32): u32 {
  const tens = byteAt(at) - ZERO;
  const ones = byteAt(at + 1) - ZERO;
  return tens < 10 && ones < 10 ? tens * 10 + ones : 100;
}

/** Microseconds since 1970 of YYYY-MM-DD HH:MM:SS[.ffffff][Z | +HH[:MM]]. */
function readTimestamp(start: u32, end: u32, takesZoned: bool, takesLocal: bool): i64 {
  if (end - start < 19 || byteAt(start + 13) !== COLON || byteAt(start + 16) !== COLON) return MISS;
  if (byteAt(start + 10) !== SPACE && byteAt(start + 10) !== 0x54) return MISS;
  const days = readDate(start);
  const hour = readPair(start + 11);
  const minute = readPair(start + 14);
  const second = readPair(start + 17);
  if (days === MISS || hour > 23 || minute > 59 || second > 59) return MISS;
  let micros = (days * 86400 + <i64>(hour * 3600 + minute * 60 + second)) * 1000000;
  let at = start + 19;
  if (at < end && byteAt(at) === POINT) {
    const first = ++at;
    while (at < end && byteAt(at) - ZERO < 10) at++;
    if (at - first - 1 >= 6) return MISS;
    micros += readDigits(first, at) * <i64>powerOfTen(6 - (at - first));
  }
  if (at === end) return takesLocal ? micros : MISS;
  const offset = takesZoned ? readOffsetMinutes(at, end) : MISS;
  return offset === MISS ? MISS : micros - offset * 60000000;
}

function readOffsetMinutes(start: u32, end: u32): i64 {
  const sign = byteAt(start);
  const length = end - start;
  if (sign === 0x5a && length === 1) return 0;
  if (sign !== PLUS && sign !== MINUS) return MISS;
  if (length !== 3 && (length !== 6 || byteAt(start + 3) !== COLON)) return MISS;
  const hours = readPair(start + 1);
  const minutes = length === 3 ? 0 : readPair(start + 4);
  if (hours > 15 || minutes > 59) return MISS;
  return <i64>(hours * 60 + minutes) * (sign === MINUS ? -1 : 1);
}
