// Interval values, and Spark's year-month and day-time types among them.
import type { DataType, IntervalType, IntervalUnit } from '../types.js';
import type { Interval } from '../values.js';
import { addWide, multiplyWide, subtractWide, type Wide } from '../wide.js';
import {
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  outOfRange,
  truncatedDivide,
  truncatedRemainder,
} from './micros.js';

export type IntervalUnits = NonNullable<IntervalType['units']>;

/** From the longest to the shortest. */
export const INTERVAL_UNITS: readonly IntervalUnit[] = ['year', 'month', 'day', 'hour', 'minute', 'second'];

/** In months for the first two, in microseconds for the others. */
export const UNIT_LENGTH: Readonly<Record<IntervalUnit, number>> = {
  year: 12,
  month: 1,
  day: MICROS_PER_DAY,
  hour: MICROS_PER_HOUR,
  minute: MICROS_PER_MINUTE,
  second: MICROS_PER_SECOND,
};

export const sparkIntervalType = (from: IntervalUnit, to: IntervalUnit = from): IntervalType => ({
  kind: 'interval',
  units: { from, to },
});

export const YEAR_MONTH = sparkIntervalType('year', 'month');
export const DAY_TIME = sparkIntervalType('day', 'second');

export const isMonthUnit = (unit: IntervalUnit): boolean => unit === 'year' || unit === 'month';
export const unitsOf = (type: DataType): IntervalUnits | undefined =>
  type.kind === 'interval' ? type.units : undefined;

/** Spark's intervals mix freely within a family. PostgreSQL's one type is the `calendar` family. */
export function familyOf(type: DataType): 'yearMonth' | 'dayTime' | 'calendar' {
  const units = unitsOf(type);
  if (units === undefined) return 'calendar';
  return isMonthUnit(units.from) ? 'yearMonth' : 'dayTime';
}

/** The narrowest type that holds every unit of the given ones, which are of one family. */
export function typeSpanning(units: readonly IntervalUnit[]): IntervalType {
  const ranks = units.map((unit) => INTERVAL_UNITS.indexOf(unit));
  return sparkIntervalType(INTERVAL_UNITS[Math.min(...ranks)], INTERVAL_UNITS[Math.max(...ranks)]);
}

/** Checks that each part fits its field. */
export function intervalOf(months: number, days: number, micros: Wide): Interval {
  if ((months | 0) !== months || (days | 0) !== days || !fitsInt64(micros)) throw outOfRange('interval');
  return { months: months | 0, days: days | 0, micros };
}

export function fitsInt64(value: Wide): boolean {
  return typeof value === 'number' || BigInt.asIntN(64, value) === value;
}

/** Whole days go in `days`: Spark adds them by the calendar, just as PostgreSQL does that field. */
export function dayTimeOf(micros: Wide): Interval {
  if (!fitsInt64(micros)) throw outOfRange('interval');
  const days = Number(truncatedDivide(micros, MICROS_PER_DAY));
  return { months: 0, days, micros: truncatedRemainder(micros, MICROS_PER_DAY) };
}

/** The days and the time, without the months. */
export function dayTimeMicros({ days, micros }: Interval): Wide {
  return addWide(multiplyWide(days, MICROS_PER_DAY), micros);
}

/** Drops what is shorter than the unit. Seconds keep their fraction. */
export function truncateInterval(value: Interval, unit: IntervalUnit): Interval {
  const { months, days, micros } = value;
  if (unit === 'second') return value;
  if (isMonthUnit(unit)) return { months: months - (months % UNIT_LENGTH[unit]), days: 0, micros: 0 };
  if (unit === 'day') return { months, days, micros: 0 };
  return { months, days, micros: subtractWide(micros, truncatedRemainder(micros, UNIT_LENGTH[unit])) };
}
