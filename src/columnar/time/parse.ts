// PostgreSQL's text input, with DateStyle MDY.
import { SqlError, SqlState } from '../../common/errors.js';
import type { Wide } from '../wide.js';
import { readIsoDate, readIsoTimestamp } from './iso.js';
import { checkedTimestamp, isDateInRange, timestampOf } from './micros.js';
import { type Clock, invalidSyntax, readDateTime } from './parse-fields.js';
import type { Zone } from './zone.js';

export { readIsoDay } from './iso.js';
export { parseInterval } from './parse-interval.js';

export function parseDate(text: string, clock?: Clock): number {
  const days = readIsoDate(text) ?? readDateTime(text, 'date', clock).days;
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
  const common = readIsoTimestamp(text, undefined, 'postgres');
  if (common !== undefined) return common;
  const { days, time = 0 } = readDateTime(text, 'timestamp', clock);
  if (days === undefined) throw invalidSyntax('timestamp', text);
  return timestampOf(days, time);
}

/** `zone` serves a text that names none. */
export function parseTimestampTz(text: string, zone: Zone, clock?: Clock): Wide {
  const common = readIsoTimestamp(text, zone, 'postgres');
  if (common !== undefined) return common;
  const { days, time = 0, zone: ownZone = zone } = readDateTime(text, 'timestamp with time zone', clock);
  if (days === undefined) throw invalidSyntax('timestamp with time zone', text);
  return checkedTimestamp(ownZone.toInstant(timestampOf(days, time)));
}
