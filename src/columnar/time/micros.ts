// Timestamps as microseconds. From 1685 to 2254 they are JavaScript numbers, and nothing here allocates.
import { SqlError, SqlState } from '../../common/errors.js';
import { addWide, multiplyWide, type Wide, wide } from '../wide.js';
import { daysFromCivil, JULIAN_EPOCH } from './calendar.js';

export const MICROS_PER_MILLI = 1000;
export const MICROS_PER_SECOND = 1_000_000;
export const MICROS_PER_MINUTE = 60_000_000;
export const MICROS_PER_HOUR = 3_600_000_000;
export const MICROS_PER_DAY = 86_400_000_000;
export const SECONDS_PER_DAY = 86_400;

// PostgreSQL's limits, but for the last timestamp, which is Spark's: 64 bits from 1970 end in the year 294247.
const MIN_DATE = -JULIAN_EPOCH;
const MAX_DATE = daysFromCivil(5_874_897, 12, 31);
const MIN_TIMESTAMP = BigInt(MIN_DATE) * BigInt(MICROS_PER_DAY);
const MAX_TIMESTAMP = 2n ** 63n - 1n;

export function floorDivide(value: Wide, divisor: number): Wide {
  if (typeof value === 'number') return Math.floor(value / divisor);
  return wide((value - BigInt(floorRemainder(value, divisor))) / BigInt(divisor));
}

export function floorRemainder(value: Wide, divisor: number): number {
  const remainder = truncatedRemainder(value, divisor);
  return remainder < 0 ? remainder + divisor : remainder;
}

export function truncatedDivide(value: Wide, divisor: number): Wide {
  return typeof value === 'number' ? Math.trunc(value / divisor) + 0 : wide(value / BigInt(divisor));
}

/** It has the sign of `value`. */
export function truncatedRemainder(value: Wide, divisor: number): number {
  // Several times as fast as % on doubles.
  return typeof value === 'number' ? value - Math.trunc(value / divisor) * divisor : Number(value % BigInt(divisor));
}

export const dateOf = (timestamp: Wide): number => Number(floorDivide(timestamp, MICROS_PER_DAY));
export const timeOf = (timestamp: Wide): number => floorRemainder(timestamp, MICROS_PER_DAY);

/** `time` may be negative or longer than a day. */
export function timestampOf(days: number, time: Wide): Wide {
  return checkedTimestamp(addWide(multiplyWide(days, MICROS_PER_DAY), time));
}

export function clockMicros(hour: number, minute: number, micros: number): number {
  return hour * MICROS_PER_HOUR + minute * MICROS_PER_MINUTE + micros;
}

export function outOfRange(what: string): SqlError {
  return new SqlError(SqlState.datetimeFieldOverflow, `${what} out of range`);
}

export const isDateInRange = (days: number): boolean => days >= MIN_DATE && days <= MAX_DATE;

export function checkedDate(days: number): number {
  if (!isDateInRange(days)) throw outOfRange('date');
  return days;
}

export function checkedTimestamp(micros: Wide): Wide {
  if (typeof micros === 'bigint' && (micros < MIN_TIMESTAMP || micros > MAX_TIMESTAMP)) throw outOfRange('timestamp');
  return micros;
}

/** C's rint(), by which PostgreSQL rounds. */
export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return (rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded) + 0;
}

/** A double with no fraction, as an exact integer. */
export function wideOfDouble(value: number, what: string): Wide {
  if (!Number.isFinite(value)) throw outOfRange(what);
  return Number.isSafeInteger(value) ? value + 0 : BigInt(value);
}
