// Sums, differences and multiples of timestamps and intervals.
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { divideWide } from '../number/scaled.js';
import type { Interval } from '../values.js';
import { addWide, multiplyWide, negateWide, subtractWide, type Wide } from '../wide.js';
import { addMonths } from './calendar.js';
import { dayTimeMicros, dayTimeOf, intervalOf } from './interval.js';
import {
  checkedTimestamp,
  dateOf,
  MICROS_PER_SECOND,
  outOfRange,
  roundHalfEven,
  SECONDS_PER_DAY,
  timeOf,
  timestampOf,
  wideOfDouble,
} from './micros.js';
import type { Zone } from './zone.js';

/** Months first, then days, then time. */
export function addToWall(wall: Wide, months: number, days: number, micros: Wide): Wide {
  if (months === 0) return timestampOf(days, addWide(wall, micros));
  return timestampOf(addMonths(dateOf(wall), months) + days, addWide(timeOf(wall), micros));
}

/** Months and days move the wall clock, so a day may have 23 or 25 hours. Time moves the instant. */
export function addToInstant(
  instant: Wide,
  months: number,
  days: number,
  micros: Wide,
  zone: Zone,
  rules: Dialect,
): Wide {
  let moved = instant;
  if (months !== 0) moved = zone.toInstant(addToWall(zone.toWall(moved), months, 0, 0), rules, zone.offsetAt(moved));
  if (days !== 0) moved = zone.toInstant(timestampOf(days, zone.toWall(moved)), rules, zone.offsetAt(moved));
  return checkedTimestamp(addWide(moved, micros));
}

export function addIntervals(a: Interval, b: Interval): Interval {
  return intervalOf(a.months + b.months, a.days + b.days, addWide(a.micros, b.micros));
}

export function subtractIntervals(a: Interval, b: Interval): Interval {
  return intervalOf(a.months - b.months, a.days - b.days, subtractWide(a.micros, b.micros));
}

export function negateInterval({ months, days, micros }: Interval): Interval {
  return intervalOf(0 - months, 0 - days, negateWide(micros));
}

/** The form that every value of Spark's two interval families has. A sum of them needs it restored. */
export function normalizeSparkInterval(value: Interval): Interval {
  return value.months !== 0 ? value : dayTimeOf(dayTimeMicros(value));
}

export function multiplyInterval({ months, days, micros }: Interval, factor: number): Interval {
  return spillFractions(months * factor, days * factor, Number(micros) * factor);
}

export function divideInterval({ months, days, micros }: Interval, divisor: number): Interval {
  if (divisor === 0) throw divisionByZero();
  return spillFractions(months / divisor, days / divisor, Number(micros) / divisor);
}

const roundToMillionths = (value: number): number => roundHalfEven(value * 1e6) / 1e6;

/** PostgreSQL's rule: a fraction of a month becomes days, at 30 a month, and a fraction of a day becomes time. */
function spillFractions(months: number, days: number, micros: number): Interval {
  const spilledDays = roundToMillionths((months - Math.trunc(months)) * 30);
  const dayFraction = days - Math.trunc(days) + spilledDays - Math.trunc(spilledDays);
  const seconds = roundToMillionths(dayFraction * SECONDS_PER_DAY);
  const carriedDays = Math.trunc(seconds / SECONDS_PER_DAY);
  const time = roundHalfEven(micros + (seconds - carriedDays * SECONDS_PER_DAY) * MICROS_PER_SECOND);
  const wholeDays = Math.trunc(days) + Math.trunc(spilledDays) + carriedDays;
  return intervalOf(Math.trunc(months), wholeDays, wideOfDouble(time, 'interval'));
}

/** A year-month or day-time interval times an exact fraction, rounded half away from zero. */
export function scaleSparkInterval(value: Interval, numerator: Wide, denominator: Wide): Interval {
  if (denominator === 0) throw divisionByZero();
  const scale = (count: Wide): Wide => divideWide(multiplyWide(count, numerator), denominator, 'halfUp');
  return value.months !== 0 ? intervalOf(Number(scale(value.months)), 0, 0) : dayTimeOf(scale(dayTimeMicros(value)));
}

export function divideSparkInterval(value: Interval, divisor: Wide): Interval {
  return scaleSparkInterval(value, 1, divisor);
}

/** The same through doubles, as Spark does for a floating factor. */
export function mapSparkInterval(value: Interval, scale: (count: number) => number): Interval {
  const scaled = scale(value.months !== 0 ? value.months : Number(dayTimeMicros(value)));
  if (!Number.isFinite(scaled)) throw outOfRange('interval');
  const rounded = Math.sign(scaled) * Math.round(Math.abs(scaled));
  return value.months !== 0 ? intervalOf(rounded, 0, 0) : dayTimeOf(wideOfDouble(rounded, 'interval'));
}

export function divisionByZero(): SqlError {
  return new SqlError(SqlState.divisionByZero, 'division by zero');
}
