// The fields that PostgreSQL's extract() finds in each type.
import { divideWide } from '../../columnar/number/scaled.js';
import {
  dayOfMonth,
  dayOfWeek,
  dayOfYear,
  isoDayOfWeek,
  isoWeekOf,
  isoYearOf,
  JULIAN_EPOCH,
  monthOf,
  quarterOf,
  yearOf,
} from '../../columnar/time/calendar.js';
import {
  floorRemainder,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  SECONDS_PER_DAY,
  timeOf,
  truncatedDivide,
  truncatedRemainder,
} from '../../columnar/time/micros.js';
import { lookupOf, type TimeUnit, timeUnitNamed } from '../../columnar/time/units.js';
import type { DataType, TypeKind } from '../../columnar/types.js';
import type { Interval } from '../../columnar/values.js';
import { addWide, multiplyWide, powerOfTen, type Wide } from '../../columnar/wide.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { Body, CallSite } from '../define.js';
import { displayTypeName } from '../type-names.js';
import { dayReader, sessionZone, wallReader } from './site.js';

const OTHER_FIELDS = {
  dow: '',
  doy: '',
  isodow: '',
  isoyear: '',
  epoch: '',
  julian: 'j jd',
  timezone: '',
  timezone_hour: 'timezone_h',
  timezone_minute: 'timezone_m',
};

export type FieldName = TimeUnit | keyof typeof OTHER_FIELDS;
type Readers<Input> = Partial<Record<FieldName, (value: Input) => Wide>>;

const otherFieldNamed = lookupOf(OTHER_FIELDS);
export const fieldNamed = (name: string): FieldName | undefined => timeUnitNamed(name) ?? otherFieldNamed(name);

/** There is no year 0, nor century 0: the one before the first is -1. */
const skipZero = (count: number): number => (count > 0 ? count : count - 1);

export const hourOf = (wall: Wide): number => Math.floor(timeOf(wall) / MICROS_PER_HOUR);
export const minuteOf = (wall: Wide): number => Math.floor(floorRemainder(wall, MICROS_PER_HOUR) / MICROS_PER_MINUTE);
export const microsInMinute = (wall: Wide): number => floorRemainder(wall, MICROS_PER_MINUTE);

const DAY_FIELDS: Readers<number> = {
  day: dayOfMonth,
  week: isoWeekOf,
  month: monthOf,
  quarter: quarterOf,
  year: (days) => skipZero(yearOf(days)),
  decade: (days) => Math.floor(yearOf(days) / 10),
  century: (days) => skipZero(Math.ceil(yearOf(days) / 100)),
  millennium: (days) => skipZero(Math.ceil(yearOf(days) / 1000)),
  isoyear: (days) => skipZero(isoYearOf(days)),
  dow: dayOfWeek,
  isodow: isoDayOfWeek,
  doy: dayOfYear,
};

const DATE_FIELDS: Readers<number> = {
  ...DAY_FIELDS,
  epoch: (days) => days * SECONDS_PER_DAY,
  julian: (days) => days + JULIAN_EPOCH,
};

// The three units of seconds are one number at three scales.
const CLOCK_FIELDS: Readers<Wide> = {
  microsecond: microsInMinute,
  millisecond: microsInMinute,
  second: microsInMinute,
  minute: minuteOf,
};

const JULIAN_SCALE = 20;

const WALL_FIELDS: Readers<Wide> = {
  ...CLOCK_FIELDS,
  hour: hourOf,
  julian: (wall) => {
    const sinceJulianEpoch = addWide(wall, multiplyWide(JULIAN_EPOCH, MICROS_PER_DAY));
    return divideWide(multiplyWide(sinceJulianEpoch, powerOfTen(JULIAN_SCALE)), MICROS_PER_DAY, 'halfUp');
  },
};

// A time may be 24:00.
const TIME_FIELDS: Readers<number> = {
  ...CLOCK_FIELDS,
  hour: (time) => Math.floor(time / MICROS_PER_HOUR),
  epoch: (time) => time,
};

const OFFSET_FIELDS: Readers<number> = {
  timezone: (offset) => offset,
  timezone_hour: (offset) => truncatedDivide(offset, 3600),
  timezone_minute: (offset) => truncatedDivide(truncatedRemainder(offset, 3600), 60),
};

export const intervalSeconds = ({ micros }: Interval): number => truncatedRemainder(micros, MICROS_PER_MINUTE);
export const intervalMinutes = ({ micros }: Interval): Wide =>
  truncatedDivide(truncatedRemainder(micros, MICROS_PER_HOUR), MICROS_PER_MINUTE);

const INTERVAL_FIELDS: Readers<Interval> = {
  microsecond: intervalSeconds,
  millisecond: intervalSeconds,
  second: intervalSeconds,
  minute: intervalMinutes,
  hour: ({ micros }) => truncatedDivide(micros, MICROS_PER_HOUR),
  day: ({ days }) => days,
  month: ({ months }) => truncatedRemainder(months, 12),
  quarter: ({ months }) => Math.trunc((months % 12) / 3) + 1,
  year: ({ months }) => truncatedDivide(months, 12),
  decade: ({ months }) => truncatedDivide(months, 120),
  century: ({ months }) => truncatedDivide(months, 1200),
  millennium: ({ months }) => truncatedDivide(months, 12_000),
  epoch: ({ months, days, micros }) => {
    const quarterDays = 1461 * Math.trunc(months / 12) + 4 * (30 * (months % 12) + days);
    return addWide(multiplyWide(quarterDays, MICROS_PER_DAY / 4), micros);
  },
};

/** How many of the digits that a field's reader gives lie after the point. */
export function scaleOfField(field: FieldName | undefined, kind: TypeKind): number {
  if (kind === 'date') return 0;
  if (field === 'second' || field === 'epoch') return 6;
  if (field === 'julian') return JULIAN_SCALE;
  return field === 'millisecond' ? 3 : 0;
}

/** Reads a field of the call's second argument, as an unscaled integer. */
export function fieldReader(name: string, site: CallSite): Body<Wide> {
  const { type } = site.args[1];
  const field = fieldNamed(name);
  const reader = field && findReader(field, site);
  if (reader === undefined) throw badUnit(name, type, field !== undefined);
  return reader;
}

export function badUnit(name: string, type: DataType, isKnown: boolean): SqlError {
  const [code, fault] = isKnown
    ? [SqlState.featureNotSupported, 'supported']
    : [SqlState.invalidParameterValue, 'recognized'];
  return new SqlError(code, `unit "${name.toLowerCase()}" not ${fault} for type ${displayTypeName(type, 'postgres')}`);
}

function findReader(field: FieldName, site: CallSite): Body<Wide> | undefined {
  const { kind } = site.args[1].type;
  if (kind === 'date') return DATE_FIELDS[field];
  if (kind === 'time') return TIME_FIELDS[field];
  if (kind === 'interval') return INTERVAL_FIELDS[field];
  if (field === 'epoch') return (micros: Wide) => micros;
  const ofDay = DAY_FIELDS[field];
  const ofWall = WALL_FIELDS[field];
  const ofOffset = OFFSET_FIELDS[field];
  if (ofDay !== undefined) {
    const dayOf = dayReader(site, 1);
    return (value: Wide) => ofDay(dayOf(value));
  }
  if (ofWall !== undefined) {
    const wallOf = wallReader(site, 1);
    return (value: Wide) => ofWall(wallOf(value));
  }
  const zone = sessionZone(site);
  return ofOffset && kind === 'timestamptz' ? (instant: Wide) => ofOffset(zone.offsetAt(instant)) : undefined;
}
