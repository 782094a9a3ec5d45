// The ISO 8601 forms that most data has, and that both dialects read alike. They are read without allocating.
// Any other text, valid or not, gives undefined and is left to the dialect's own parser.
import type { Dialect } from '../../common/dialect.js';
import { subtractWide, type Wide } from '../wide.js';
import { daysFromCivil, isValidCivil } from './calendar.js';
import { isDigit } from './digits.js';
import { clockMicros, MICROS_PER_SECOND, timestampOf } from './micros.js';
import type { Zone } from './zone.js';

const DATE_LENGTH = 10;
const SECONDS_END = 19;
/** By the number of digits after the point. */
const MICROS_PER_LAST_DIGIT = [0, 100_000, 10_000, 1000, 100, 10, 1];

/** YYYY-MM-DD */
export function readIsoDate(text: string): number | undefined {
  return text.length === DATE_LENGTH ? readIsoDay(text) : undefined;
}

/** YYYY-MM-DD[ HH:MM:SS[.ffffff][Z | +HH | +HH:MM]]. Without a zone it gives the wall-clock reading. */
export function readIsoTimestamp(text: string, zone: Zone | undefined, rules: Dialect): Wide | undefined {
  const days = readIsoDay(text);
  if (days === undefined) return undefined;
  let end = Math.min(text.length, SECONDS_END);
  if (text[end] === '.') {
    do end++;
    while (isDigit(text, end));
  }
  const time = end === DATE_LENGTH ? 0 : timeUpTo(text, end);
  const hasOffset = end < text.length;
  const offset = hasOffset ? offsetFrom(text, end) : 0;
  if (Number.isNaN(time + offset)) return undefined;
  const wall = timestampOf(days, time);
  if (zone === undefined) return wall;
  return hasOffset ? subtractWide(wall, offset) : zone.toInstant(wall, rules);
}

/** The same at the start of a longer text. */
export function readIsoDay(text: string): number | undefined {
  if (text[4] !== '-' || text[7] !== '-') return undefined;
  const year = digitsAt(text, 0, 4);
  const month = digitsAt(text, 5, 7);
  const day = digitsAt(text, 8, 10);
  return year > 0 && isValidCivil(year, month, day) ? daysFromCivil(year, month, day) : undefined;
}

// These give NaN for text of another form.

function timeUpTo(text: string, end: number): number {
  if ((text[10] !== ' ' && text[10] !== 'T') || text[13] !== ':' || text[16] !== ':') return Number.NaN;
  const hour = digitsAt(text, 11, 13);
  const minute = digitsAt(text, 14, 16);
  const second = digitsAt(text, 17, SECONDS_END);
  const decimals = Math.max(end - SECONDS_END - 1, 0);
  if (!(hour < 24 && minute < 60 && second < 60 && decimals <= 6)) return Number.NaN;
  const fraction = digitsAt(text, end - decimals, end) * MICROS_PER_LAST_DIGIT[decimals];
  return clockMicros(hour, minute, second * MICROS_PER_SECOND + fraction);
}

function offsetFrom(text: string, start: number): number {
  const length = text.length - start;
  const sign = text[start];
  if (length === 1 && sign === 'Z') return 0;
  const hasMinutes = length === 6 && text[start + 3] === ':';
  if ((sign !== '+' && sign !== '-') || (length !== 3 && !hasMinutes)) return Number.NaN;
  const hours = digitsAt(text, start + 1, start + 3);
  const minutes = hasMinutes ? digitsAt(text, start + 4, start + 6) : 0;
  return hours < 16 && minutes < 60 ? (sign === '+' ? 1 : -1) * clockMicros(hours, minutes, 0) : Number.NaN;
}

function digitsAt(text: string, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    if (!isDigit(text, at)) return Number.NaN;
    value = value * 10 + text.charCodeAt(at) - 48;
  }
  return value;
}
