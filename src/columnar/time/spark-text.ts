// Dates and timestamps as Spark casts them to and from strings.
import type { Wide } from '../wide.js';
import { civilOf, daysFromCivil, isValidCivil } from './calendar.js';
import { formatClock, padded, truncatedFraction, twoDigits } from './digits.js';
import { readIsoDate, readIsoTimestamp } from './iso.js';
import { clockMicros, dateOf, isDateInRange, MICROS_PER_SECOND, timeOf, timestampOf } from './micros.js';
import { findSparkZone, type Zone } from './zone.js';

const DATE = /^([-+]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T].*)?)?)?$/s;
const TIMESTAMP = /^([-+]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](.+))?)?)?$/;
const TIME = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?\s*([^\d\s].*)?)?)?$/;
const MAX_TIMESTAMP_YEAR = 294_246;

export function formatSparkDate(days: number): string {
  const { year, month, day } = civilOf(days);
  const sign = year < 0 ? '-' : year > 9999 ? '+' : '';
  return `${sign}${padded(Math.abs(year), 4)}-${twoDigits(month)}-${twoDigits(day)}`;
}

export function formatSparkTimestamp(wall: Wide): string {
  return `${formatSparkDate(dateOf(wall))} ${formatClock(timeOf(wall))}`;
}

export function readSparkDate(text: string): number | undefined {
  const common = readIsoDate(text);
  if (common !== undefined) return common;
  const match = DATE.exec(text.trim());
  return match === null ? undefined : daysOf(match);
}

/**
 * Without a zone it gives the wall-clock reading, and leaves out any zone in the text.
 * A time alone is on the day of `now`, and malformed without that.
 */
export function readSparkTimestamp(text: string, zone: Zone | undefined, now?: Wide): Wide | undefined {
  const common = readIsoTimestamp(text, zone, 'spark');
  if (common !== undefined) return common;
  const trimmed = text.trim();
  const date = TIMESTAMP.exec(trimmed);
  if (date === null && !/^(T\d|\d\d?:)/.test(trimmed)) return undefined;
  const time = TIME.exec(date === null ? trimmed.replace(/^T/, '') : (date[4] ?? '0'));
  if (time === null || Number(date?.[1]) > MAX_TIMESTAMP_YEAR) return undefined;
  const [hour, minute, second] = [1, 2, 3].map((group) => Number(time[group] ?? 0));
  const ownZone = time[5] === undefined ? zone : findSparkZone(time[5]);
  if (hour > 23 || minute > 59 || second > 59 || (time[5] !== undefined && ownZone === undefined)) return undefined;
  const today = zone && ownZone && now !== undefined ? dateOf(ownZone.toWall(now)) : undefined;
  const days = date === null ? today : daysOf(date);
  if (days === undefined) return undefined;
  const wall = timestampOf(days, clockMicros(hour, minute, second * MICROS_PER_SECOND + truncatedFraction(time[4])));
  return zone && ownZone ? ownZone.toInstant(wall, 'spark') : wall;
}

function daysOf(match: RegExpExecArray): number | undefined {
  const [year, month, day] = [1, 2, 3].map((group) => Number(match[group] ?? 1));
  const days = daysFromCivil(year, month, day);
  return isValidCivil(year, month, day) && isDateInRange(days) ? days : undefined;
}

export function readSparkTime(text: string): number | undefined {
  const match = /^T?(\d\d?):(\d\d?)(?::(\d\d?)(?:\.(\d*))?)?\s*([ap]m)?$/i.exec(text.trim());
  if (match === null) return undefined;
  const [written, minute, second] = [1, 2, 3].map((group) => Number(match[group] ?? 0));
  const meridiem = match[5]?.toLowerCase();
  if (written > 23 || minute > 59 || second > 59 || (meridiem && (written < 1 || written > 12))) return undefined;
  const hour = meridiem ? (written % 12) + (meridiem === 'pm' ? 12 : 0) : written;
  return clockMicros(hour, minute, second * MICROS_PER_SECOND + truncatedFraction(match[4]));
}
