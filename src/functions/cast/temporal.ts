// Every cast from or to a date, a time, a timestamp or an interval.
import { integerCheckOf } from '../../columnar/number/integers.js';
import { fitsPrecision, rescale, scaledToDouble } from '../../columnar/number/scaled.js';
import { normalizeSparkInterval } from '../../columnar/time/arithmetic.js';
import {
  formatDate,
  formatInterval,
  formatTime,
  formatTimestamp,
  formatTimestampTz,
} from '../../columnar/time/format.js';
import {
  dayTimeMicros,
  dayTimeOf,
  familyOf,
  type IntervalUnits,
  intervalOf,
  isMonthUnit,
  truncateInterval,
  UNIT_LENGTH,
  unitsOf,
} from '../../columnar/time/interval.js';
import {
  checkedTimestamp,
  dateOf,
  floorDivide,
  MICROS_PER_DAY,
  MICROS_PER_SECOND,
  timeOf,
  truncatedDivide,
  wideOfDouble,
} from '../../columnar/time/micros.js';
import { parseDate, parseInterval, parseTime, parseTimestamp, parseTimestampTz } from '../../columnar/time/parse.js';
import type { Clock } from '../../columnar/time/parse-fields.js';
import {
  formatSparkInterval,
  invalidInterval,
  readQualifiedInterval,
  readUnitList,
} from '../../columnar/time/spark-interval.js';
import {
  formatSparkDate,
  formatSparkTimestamp,
  readSparkDate,
  readSparkTime,
  readSparkTimestamp,
} from '../../columnar/time/spark-text.js';
import { zoneOf } from '../../columnar/time/zone.js';
import { type DataType, isFloating, isIntegral, scaleOf, type TypeKind, typeName } from '../../columnar/types.js';
import type { Interval } from '../../columnar/values.js';
import { addWide, multiplyWide, type Wide } from '../../columnar/wide.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { Body, FunctionContext, Implementation } from '../define.js';

type Conversion = (clock: Clock) => Body;
type Conversions = Partial<Record<`${TypeKind} to ${TypeKind}`, Conversion>>;

/** It does not check the range of timestamps, so that any date compares with one, as in PostgreSQL. */
const MIDNIGHT: Implementation = {
  prepare: () => (days: number) => multiplyWide(days, MICROS_PER_DAY),
  infallible: true,
};

/** undefined if there is no such cast. */
export function temporalCast(from: DataType, to: DataType, rules: Dialect): Implementation | undefined {
  const pair = `${from.kind} to ${to.kind}` as const;
  if (pair === 'date to timestamp') return MIDNIGHT;
  const conversion =
    betweenDatetimes(rules)[pair] ??
    (rules === 'spark' ? (sparkOnly(from, to)[pair] ?? sparkNumberCast(from, to)) : postgresOnly(to)[pair]);
  if (conversion === undefined) return undefined;
  return {
    prepare: ({ context }) => conversion(clockOf(context)),
    infallible: to.kind === 'string' || from.kind === 'date' || (to.kind === 'date' && from.kind !== 'string'),
  };
}

/** The time is read only if it is needed, since a plan that has read it cannot be kept. */
function clockOf(context: FunctionContext): Clock {
  return {
    zone: zoneOf(context.timeZone),
    get now() {
      return context.now;
    },
  };
}

function betweenDatetimes(rules: Dialect): Conversions {
  return {
    'date to timestamptz':
      ({ zone }) =>
      (days: number) =>
        zone.toInstant(multiplyWide(days, MICROS_PER_DAY), rules),
    'timestamp to date': () => dateOf,
    'timestamp to time': () => timeOf,
    'timestamp to timestamptz':
      ({ zone }) =>
      (wall: Wide) =>
        checkedTimestamp(zone.toInstant(wall, rules)),
    'timestamptz to date':
      ({ zone }) =>
      (instant: Wide) =>
        dateOf(zone.toWall(instant)),
    'timestamptz to time':
      ({ zone }) =>
      (instant: Wide) =>
        timeOf(zone.toWall(instant)),
    'timestamptz to timestamp':
      ({ zone }) =>
      (instant: Wide) =>
        checkedTimestamp(zone.toWall(instant)),
    'time to interval': () => (micros: number) => intervalOf(0, 0, micros),
    'interval to time': () => (value: Interval) => timeOf(value.micros),
    'time to string': () => formatTime,
  };
}

function postgresOnly(to: DataType): Conversions {
  const units = unitsOf(to);
  return {
    'date to string': () => formatDate,
    'timestamp to string': () => formatTimestamp,
    'timestamptz to string':
      ({ zone }) =>
      (instant: Wide) =>
        formatTimestampTz(instant, zone),
    'interval to string': () => formatInterval,
    'string to date': (clock) => (text: string) => parseDate(text, clock),
    'string to time': (clock) => (text: string) => parseTime(text, clock),
    'string to timestamp': (clock) => (text: string) => parseTimestamp(text, clock),
    'string to timestamptz': (clock) => (text: string) => parseTimestampTz(text, clock.zone, clock),
    'string to interval': () => (text: string) => parseInterval(text, units),
    'interval to interval': () => (value: Interval) => truncateInterval(value, units?.to ?? 'second'),
  };
}

function sparkOnly(from: DataType, to: DataType): Conversions {
  const units = unitsOf(to);
  return {
    'date to string': () => formatSparkDate,
    'timestamp to string': () => formatSparkTimestamp,
    'timestamptz to string':
      ({ zone }) =>
      (instant: Wide) =>
        formatSparkTimestamp(zone.toWall(instant)),
    'interval to string': () => (value: Interval) => formatSparkInterval(value, from),
    'time to timestamp': (clock) => (micros: number) => todayAt(micros, clock),
    'time to timestamptz': (clock) => (micros: number) => clock.zone.toInstant(todayAt(micros, clock), 'spark'),
    'string to time': () => (text: string) => readSparkTime(text) ?? malformed(text, to),
    'string to date': (clock) => (text: string) =>
      readSparkDate(text) ?? dateOf(specialWall(text, clock) ?? malformed(text, to)),
    'string to timestamp': (clock) => (text: string) =>
      readSparkTimestamp(text, undefined) ?? specialWall(text, clock) ?? malformed(text, to),
    'string to timestamptz': (clock) => (text: string) =>
      readSparkTimestamp(text, clock.zone, clock.now) ?? specialInstant(text, clock) ?? malformed(text, to),
    'string to interval': () => (text: string) => {
      const value = units === undefined ? readUnitList(text)?.value : readQualifiedInterval(text, units);
      if (value === undefined) throw invalidInterval(text);
      return value;
    },
    'interval to interval': () => (value: Interval) => {
      if (units === undefined) return value;
      if (familyOf(from) === familyOf(to)) return truncateInterval(normalizeSparkInterval(value), units.to);
      throw new SqlError(SqlState.cannotCoerce, `cannot cast type ${typeName(from)} to ${typeName(to)}`);
    },
  };
}

function todayAt(micros: number, { now, zone }: Clock): Wide {
  return addWide(multiplyWide(dateOf(zone.toWall(now)), MICROS_PER_DAY), micros);
}

const SPECIAL_VALUE = /^\s*(epoch|now|today|tomorrow|yesterday)\s*$/i;

function specialWall(text: string, clock: Clock): Wide | undefined {
  return SPECIAL_VALUE.test(text) ? parseTimestamp(text, clock) : undefined;
}

function specialInstant(text: string, clock: Clock): Wide | undefined {
  return SPECIAL_VALUE.test(text) ? parseTimestampTz(text, clock.zone, clock) : undefined;
}

function malformed(value: string | number, to: DataType): never {
  const message = `the value '${value}' cannot be cast to ${typeName(to)} because it is malformed`;
  throw new SqlError(SqlState.invalidCharacterValueForCast, message, { hint: 'try_cast gives NULL instead.' });
}

const isExact = (type: DataType): boolean => isIntegral(type) || type.kind === 'decimal';

/** As a number, a timestamp counts seconds since 1970, a time since midnight, and an interval counts its last unit. */
function sparkNumberCast(from: DataType, to: DataType): Conversion | undefined {
  const fromUnits = unitsOf(from);
  const toUnits = unitsOf(to);
  if (fromUnits !== undefined && isExact(to)) return () => intervalToNumber(fromUnits, to);
  if (toUnits !== undefined && isExact(from)) return () => numberToInterval(scaleOf(from), toUnits);
  if (from.kind === 'time' && isExact(to)) return () => fitterOf(6, to);
  if (from.kind === 'timestamptz') {
    if (to.kind === 'double') return () => (micros: Wide) => scaledToDouble(micros, 6);
    if (to.kind === 'float') return () => (micros: Wide) => Math.fround(scaledToDouble(micros, 6));
    if (to.kind === 'decimal') return () => fitterOf(6, to);
    if (!isIntegral(to)) return undefined;
    const check = integerCheckOf(to);
    return () => (micros: Wide) => check(floorDivide(micros, MICROS_PER_SECOND));
  }
  if (to.kind !== 'timestamptz') return undefined;
  if (isExact(from)) return () => (seconds: Wide) => checkedTimestamp(rescale(seconds, scaleOf(from), 6, 'down'));
  if (!isFloating(from)) return undefined;
  return () => (seconds: number) => {
    if (!Number.isFinite(seconds)) malformed(seconds, to);
    return checkedTimestamp(wideOfDouble(Math.trunc(seconds * MICROS_PER_SECOND), 'timestamp'));
  };
}

/** Brings a number of the given scale into an integer or decimal type. */
function fitterOf(scale: number, to: DataType): (unscaled: Wide) => Wide {
  if (to.kind !== 'decimal') {
    const check = integerCheckOf(to);
    return (unscaled) => check(rescale(unscaled, scale, 0, 'down'));
  }
  return (unscaled) => {
    const result = rescale(unscaled, scale, to.scale);
    if (fitsPrecision(result, to.precision)) return result;
    throw new SqlError(SqlState.numericValueOutOfRange, `${typeName(to)} out of range`);
  };
}

function intervalToNumber({ to: unit }: IntervalUnits, to: DataType): Body {
  const toResult = fitterOf(unit === 'second' ? 6 : 0, to);
  const length = unit === 'second' ? 1 : UNIT_LENGTH[unit];
  return (value: Interval) =>
    toResult(truncatedDivide(isMonthUnit(unit) ? value.months : dayTimeMicros(value), length));
}

function numberToInterval(scale: number, { to: unit }: IntervalUnits): Body {
  return (unscaled: Wide) => {
    const length = rescale(multiplyWide(unscaled, UNIT_LENGTH[unit]), scale, 0);
    return truncateInterval(isMonthUnit(unit) ? intervalOf(Number(length), 0, 0) : dayTimeOf(length), unit);
  };
}
