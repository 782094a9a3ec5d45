// PostgreSQL's text input, with DateStyle MDY.
import { SqlError, SqlState } from '../../common/errors.js';
import type { Wide } from '../wide.js';
import { daysFromCivil, isValidCivil } from './calendar.js';
import { checkedTimestamp, clockMicros, isDateInRange, MICROS_PER_SECOND, timestampOf } from './micros.js';
import { type Clock, invalidSyntax, readDateTime } from './parse-fields.js';
import type { Zone } from './zone.js';

export { parseInterval } from './parse-interval.js';

export function parseDate(text: string, clock?: Clock): number {
  const days = (text.length === 10 ? readIsoDay(text) : undefined) ?? readDateTime(text, 'date', clock).days;
  if (days === undefined) throw invalidSyntax('date', text);
  if (!isDateInRange(days)) throw new SqlError(SqlState.datetimeFieldOverflow, `date out of range: "${text}"`);
  return days;
}

export function parseTime(text: string, clock?: Clock): number {
  const { time } = readDateTime(text, 'time', clock);
  if (time === undefined) throw invalidSyntax('time', text);
  return time;
}

/** A zone in the text is checked and then left out, as in PostgreSQL. */
export function parseTimestamp(text: string, clock?: Clock): Wide {
  const common = readIsoWall(text);
  if (common !== undefined) return common;
  const { days, time = 0 } = readDateTime(text, 'timestamp', clock);
  if (days === undefined) throw invalidSyntax('timestamp', text);
  return timestampOf(days, time);
}

/** `zone` serves a text that names none. */
export function parseTimestampTz(text: string, zone: Zone, clock?: Clock): Wide {
  const common = readIsoWall(text);
  if (common !== undefined) return zone.toInstant(common);
  const { days, time = 0, zone: ownZone = zone } = readDateTime(text, 'timestamp with time zone', clock);
  if (days === undefined) throw invalidSyntax('timestamp with time zone', text);
  return checkedTimestamp(ownZone.toInstant(timestampOf(days, time)));
}

/** A valid YYYY-MM-DD at the start of the text. Most data has this form, so it is read without allocating. */
export function readIsoDay(text: string): number | undefined {
  if (text[4] !== '-' || text[7] !== '-') return undefined;
  const year = digitsAt(text, 0, 4);
  const month = digitsAt(text, 5, 7);
  const day = digitsAt(text, 8, 10);
  return year > 0 && isValidCivil(year, month, day) ? daysFromCivil(year, month, day) : undefined;
}

/** Likewise for a whole text of the form YYYY-MM-DD HH:MM:SS[.ffffff]. */
export function readIsoWall(text: string): Wide | undefined {
  const { length } = text;
  if (length > 26 || (length !== 19 && text[19] !== '.')) return undefined;
  if ((text[10] !== ' ' && text[10] !== 'T') || text[13] !== ':' || text[16] !== ':') return undefined;
  const days = readIsoDay(text);
  const hour = digitsAt(text, 11, 13);
  const minute = digitsAt(text, 14, 16);
  const second = digitsAt(text, 17, 19);
  const fraction = length === 19 ? 0 : digitsAt(text, 20, length) * 10 ** (26 - length);
  if (days === undefined || !(hour < 24 && minute < 60 && second < 60 && fraction >= 0)) return undefined;
  return timestampOf(days, clockMicros(hour, minute, second * MICROS_PER_SECOND + fraction));
}

/** NaN unless all are digits. */
function digitsAt(text: string, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (!(digit >= 0 && digit <= 9)) return Number.NaN;
    value = value * 10 + digit;
  }
  return value;
}
