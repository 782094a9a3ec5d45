// Rounding down to a unit of the calendar, or to a multiple of an interval.
import { divideWide } from '../../columnar/number/scaled.js';
import { addToInstant } from '../../columnar/time/arithmetic.js';
import {
  firstDayOfMonthIndex,
  floorMod,
  mondayOf,
  monthIndexOf,
  POSTGRES_EPOCH,
} from '../../columnar/time/calendar.js';
import { dayTimeMicros, dayTimeOf, intervalOf } from '../../columnar/time/interval.js';
import {
  checkedTimestamp,
  dateOf,
  floorRemainder,
  MICROS_PER_DAY,
  truncatedRemainder,
} from '../../columnar/time/micros.js';
import { lookupOf, type TimeUnit, timeUnitNamed, UNIT_MICROS, UNIT_MONTHS } from '../../columnar/time/units.js';
import { UTC, type Zone } from '../../columnar/time/zone.js';
import { DATE, type DataType, INT, INTERVAL, STRING, TIME, TIMESTAMP, TIMESTAMPTZ } from '../../columnar/types.js';
import type { Interval } from '../../columnar/values.js';
import { addWide, multiplyWide, subtractWide, type Wide } from '../../columnar/wide.js';
import type { Dialect } from '../../common/dialect.js';
import { invalidParameter, SqlError, SqlState, unsupported } from '../../common/errors.js';
import { type CallSite, defineScalar, type FunctionDefinition, overload, preparedOverload } from '../define.js';
import { POSTGRES, SPARK } from '../traits.js';
import { badUnit } from './fields.js';
import {
  compiledArgument,
  hasConstantUnit,
  postgresZoneNamed,
  secondStepOf,
  sessionZone,
  zoneOfArgument,
} from './site.js';

const sparkUnitNamed = lookupOf<TimeUnit>({
  year: 'yyyy yy',
  quarter: '',
  month: 'mm mon',
  week: '',
  day: 'dd',
  hour: '',
  minute: '',
  second: '',
  millisecond: '',
  microsecond: '',
});

/** For a unit of a day or longer. */
function dayTruncator(unit: TimeUnit): (days: number) => number {
  const months = UNIT_MONTHS[unit];
  if (months === undefined) return unit === 'week' ? mondayOf : (days) => days;
  // Centuries and millennia begin with the year 1.
  const origin = months > 120 ? 12 : 0;
  return (days) => {
    const monthIndex = monthIndexOf(days);
    return firstDayOfMonthIndex(monthIndex - floorMod(monthIndex - origin, months));
  };
}

function truncator(unit: TimeUnit, rules: Dialect): (instant: Wide, zone: Zone) => Wide {
  const micros = UNIT_MICROS[unit];
  // Within a day the offset is kept, so that an hour which the clocks show twice stays two hours.
  if (micros !== undefined) {
    return (instant, zone) => subtractWide(instant, floorRemainder(zone.toWall(instant), micros));
  }
  const firstDay = dayTruncator(unit);
  return (instant, zone) => zone.toInstant(multiplyWide(firstDay(dateOf(zone.toWall(instant))), MICROS_PER_DAY), rules);
}

function postgresUnit(name: string, type: DataType): TimeUnit {
  const unit = timeUnitNamed(name);
  if (unit === undefined) throw badUnit(name, type, name.toLowerCase().startsWith('timezone'));
  return unit;
}

function preparePostgresTrunc(site: CallSite): (name: string, value: Wide, zoneName?: string) => Wide {
  const truncatorOf = compiledArgument(site, 0, (name) => truncator(postgresUnit(name, site.type), 'postgres'));
  const zone = zoneOfArgument(site, 1);
  const zoneNamed = compiledArgument(site, 2, postgresZoneNamed);
  return (name, value, zoneName) => truncatorOf(name)(value, zoneName === undefined ? zone : zoneNamed(zoneName));
}

function truncateIntervalTo(name: string, { months, days, micros }: Interval): Interval {
  const unit = postgresUnit(name, INTERVAL);
  if (unit === 'week') throw badUnit(name, INTERVAL, true);
  const unitMonths = UNIT_MONTHS[unit];
  const unitMicros = UNIT_MICROS[unit];
  if (unitMonths !== undefined) return { months: months - (months % unitMonths), days: 0, micros: 0 };
  return {
    months,
    days,
    micros: unitMicros === undefined ? 0 : subtractWide(micros, truncatedRemainder(micros, unitMicros)),
  };
}

function prepareSparkTrunc(site: CallSite): (name: string, instant: Wide) => Wide | null {
  const zone = sessionZone(site);
  const truncatorOf = compiledArgument(site, 0, (name) => {
    const unit = sparkUnitNamed(name);
    return unit && truncator(unit, 'spark');
  });
  return (name, instant) => truncatorOf(name)?.(instant, zone) ?? null;
}

function prepareSparkDateTrunc(site: CallSite): (days: number, name: string) => number | null {
  const truncatorOf = compiledArgument(site, 1, (name) => {
    const unit = sparkUnitNamed(name);
    return unit === undefined || unit === 'day' || unit in UNIT_MICROS ? undefined : dayTruncator(unit);
  });
  return (days, name) => truncatorOf(name)?.(days) ?? null;
}

/** The length of a unit shorter than a day, as Spark's functions of times name it. */
export function clockUnitMicros(name: string): number {
  const unit = sparkUnitNamed(name);
  const micros = unit && UNIT_MICROS[unit];
  if (micros === undefined) throw invalidParameter(`"${name}" is not a unit of a time`);
  return micros;
}

function dateBin(stride: Interval, source: Wide, origin: Wide): Wide {
  if (stride.months !== 0) throw unsupported('binning timestamps into intervals that contain months or years');
  const length = dayTimeMicros(stride);
  if (length <= 0) throw new SqlError(SqlState.datetimeFieldOverflow, 'stride must be greater than zero');
  return checkedTimestamp(
    addWide(origin, multiplyWide(divideWide(subtractWide(source, origin), length, 'floor'), length)),
  );
}

/** Buckets of months or days follow the wall clock, so the guess from a plain division may be one too many or few. */
function prepareTimeBucket(site: CallSite): (size: Interval, value: Wide, origin?: Wide) => Wide {
  const zone = zoneOfArgument(site, 1);
  const epoch = zone.toInstant(0, 'spark');
  const monthIndexAt = (value: Wide): number => monthIndexOf(dateOf(zone.toWall(value)));
  return (size, value, origin = epoch) => {
    if (size.months !== 0 && dayTimeMicros(size) !== 0) throw unsupported('a bucket that mixes months and days');
    if (size.months < 0 || (size.months === 0 && dayTimeMicros(size) <= 0)) {
      throw invalidParameter('the size of a bucket must be greater than zero');
    }
    if (size.months === 0 && (size.days === 0 || zone === UTC)) return dateBin(size, value, origin);
    const startOf = (bucket: number): Wide => {
      // Hours that add up to days count as days: two buckets of 36 hours end at the origin's time of day.
      const { days, micros } = dayTimeOf(multiplyWide(dayTimeMicros(size), bucket));
      return addToInstant(origin, bucket * size.months, days, micros, zone, 'spark');
    };
    let bucket =
      size.months === 0
        ? Number(divideWide(subtractWide(value, origin), dayTimeMicros(size), 'floor')) + 1
        : Math.floor((monthIndexAt(value) - monthIndexAt(origin)) / size.months);
    while (startOf(bucket) > value) bucket--;
    return startOf(bucket);
  };
}

/** A tie goes away from zero, which for PostgreSQL's timestamps is the start of 2000. */
function roundSeconds(micros: Wide, digits: number, origin: number): Wide {
  const step = secondStepOf(digits);
  return addWide(origin, multiplyWide(divideWide(subtractWide(micros, origin), step, 'halfUp'), step));
}

const TRUNC_OPTIONS = { ...POSTGRES, infallibleWith: hasConstantUnit };

export const truncateFunctions: readonly FunctionDefinition[] = [
  defineScalar({
    name: 'date_trunc',
    doc: 'date_trunc(unit, x [, zone]) rounds a timestamp or an interval down to a unit, from microsecond to millennium. Weeks begin on Monday. Spark gives NULL for an unknown unit.',
    overloads: [
      preparedOverload([STRING, TIMESTAMP], TIMESTAMP, preparePostgresTrunc, TRUNC_OPTIONS),
      preparedOverload([STRING, TIMESTAMPTZ, STRING], TIMESTAMPTZ, preparePostgresTrunc, {
        ...TRUNC_OPTIONS,
        optional: 1,
      }),
      overload([STRING, INTERVAL], INTERVAL, truncateIntervalTo, POSTGRES),
      preparedOverload([STRING, TIMESTAMPTZ], TIMESTAMPTZ, prepareSparkTrunc, { ...SPARK, infallible: true }),
    ],
    examples: [
      { sql: "date_trunc('quarter', timestamp '2024-05-17 10:20:30')", result: '2024-04-01 00:00:00' },
      { sql: "date_trunc('hour', interval '2 days 3 hours 40 minutes')", result: '2 days 03:00:00' },
    ],
  }),
  defineScalar({
    name: 'trunc',
    dialect: 'spark',
    doc: 'trunc(date, unit) is the first day of the year, quarter, month or week. Any other unit gives NULL.',
    overloads: [preparedOverload([DATE, STRING], DATE, prepareSparkDateTrunc, { infallible: true })],
    examples: [{ sql: "trunc(date '2024-05-17', 'MM')", result: '2024-05-01' }],
  }),
  defineScalar({
    name: 'time_trunc',
    dialect: 'spark',
    doc: 'time_trunc(unit, time) rounds a time down to an hour, minute, second, millisecond or microsecond.',
    overloads: [overload([STRING, TIME], TIME, (unit, time) => time - (time % clockUnitMicros(unit)))],
    examples: [{ sql: "time_trunc('minute', time '10:20:30')", result: '10:20:00' }],
  }),
  defineScalar({
    name: 'round_seconds',
    doc: 'round_seconds(x, digits) rounds a timestamp, time or interval to that many digits of a second, as a cast to timestamp(digits) does. Spark rounds a time down.',
    overloads: [
      ...[TIMESTAMP, TIMESTAMPTZ].map((type) =>
        overload([type, INT], type, (value, digits) =>
          checkedTimestamp(roundSeconds(value, digits, POSTGRES_EPOCH * MICROS_PER_DAY)),
        ),
      ),
      overload([TIME, INT], TIME, (time, digits) => roundSeconds(time, digits, 0), POSTGRES),
      overload([TIME, INT], TIME, (time, digits) => time - (time % secondStepOf(digits)), { dialect: 'spark' }),
      overload([INTERVAL, INT], INTERVAL, ({ months, days, micros }, digits) =>
        intervalOf(months, days, roundSeconds(micros, digits, 0)),
      ),
    ],
    examples: [{ sql: "round_seconds(time '10:20:30.45', 1)", result: '10:20:30.5' }],
  }),
  defineScalar({
    name: 'date_bin',
    doc: 'date_bin(stride, x, origin) rounds a timestamp down to a whole number of strides from the origin.',
    overloads: [TIMESTAMP, TIMESTAMPTZ].map((type) => overload([INTERVAL, type, type], type, dateBin)),
    examples: [
      {
        sql: "date_bin('15 minutes', timestamp '2024-01-01 10:44', timestamp '2000-01-01')",
        result: '2024-01-01 10:30:00',
      },
    ],
  }),
  defineScalar({
    name: 'time_bucket',
    dialect: 'spark',
    doc: 'time_bucket(size, x [, origin]) is like date_bin, and also takes months. The origin is 1970-01-01 by default.',
    overloads: [TIMESTAMP, TIMESTAMPTZ].map((type) =>
      preparedOverload([INTERVAL, type, type], type, prepareTimeBucket, { optional: 1 }),
    ),
    examples: [
      { sql: "time_bucket(interval 3 months, timestamp_ntz '2024-05-17 10:00:00')", result: '2024-04-01 00:00:00' },
    ],
  }),
];
