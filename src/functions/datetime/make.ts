// Dates, times and timestamps from their fields.
import { daysFromCivil, isValidCivil } from '../../columnar/time/calendar.js';
import {
  checkedDate,
  checkedTimestamp,
  clockMicros,
  MICROS_PER_DAY,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  roundHalfEven,
  timestampOf,
} from '../../columnar/time/micros.js';
import { parseTimestampTz } from '../../columnar/time/parse.js';
import { fixedZone, UTC, type Zone } from '../../columnar/time/zone.js';
import { DATE, DOUBLE, decimalType, INT, STRING, TIME, TIMESTAMP, TIMESTAMPTZ } from '../../columnar/types.js';
import type { Wide } from '../../columnar/wide.js';
import { invalidParameter, SqlError, SqlState } from '../../common/errors.js';
import {
  type CallSite,
  defineScalar,
  type FunctionDefinition,
  overload,
  preparedOverload,
  type ScalarOverload,
} from '../define.js';
import { orNull, POSTGRES, SPARK } from '../traits.js';
import { compiledArgument, postgresZoneNamed, sessionZone, sparkZoneNamed } from './site.js';

/** Its unscaled value is microseconds. */
const SPARK_SECONDS = decimalType(16, 6);
const UP_TO_MINUTE = [INT, INT, INT, INT, INT] as const;

/** PostgreSQL has no year 0, and takes -1 for 1 BC. */
function postgresDate(year: number, month: number, day: number): number {
  const signedYear = year < 0 ? year + 1 : year;
  if (year !== 0 && isValidCivil(signedYear, month, day)) return checkedDate(daysFromCivil(signedYear, month, day));
  throw new SqlError(SqlState.datetimeFieldOverflow, `date field value out of range: ${year}-${month}-${day}`);
}

function postgresTime(hour: number, minute: number, seconds: number): number {
  const micros = roundHalfEven(seconds * MICROS_PER_SECOND);
  const time = clockMicros(hour, minute, micros);
  if (Math.min(hour, minute, micros) >= 0 && minute < 60 && micros <= MICROS_PER_MINUTE && time <= MICROS_PER_DAY) {
    return time;
  }
  throw new SqlError(SqlState.datetimeFieldOverflow, `time field value out of range: ${hour}:${minute}:${seconds}`);
}

function postgresWall(year: number, month: number, day: number, hour: number, minute: number, seconds: number): Wide {
  return timestampOf(postgresDate(year, month, day), postgresTime(hour, minute, seconds));
}

/** Here an offset has the ISO sign, as in a timestamp's text. */
function postgresZoneOrOffset(name: string): Zone {
  if (/^\d/.test(name)) {
    throw invalidParameter(`invalid input syntax for numeric time zone: "${name}"`);
  }
  if (!/^[-+]\d/.test(name)) return postgresZoneNamed(name);
  return fixedZone(0 - Number(parseTimestampTz(`1970-01-01 00:00${name}`, UTC)) / MICROS_PER_SECOND);
}

function sparkDate(year: number, month: number, day: number): number {
  if (isValidCivil(year, month, day)) return checkedDate(daysFromCivil(year, month, day));
  throw invalidParameter(`date field value out of range: ${year}-${month}-${day}`);
}

function sparkTime(hour: number, minute: number, micros: Wide): number {
  if (hour >= 0 && hour < 24 && minute >= 0 && minute < 60 && micros >= 0 && micros < MICROS_PER_MINUTE) {
    return clockMicros(hour, minute, Number(micros));
  }
  const seconds = Number(micros) / MICROS_PER_SECOND;
  throw invalidParameter(`time field value out of range: ${hour}:${minute}:${seconds}`);
}

/** A second of exactly 60 is the start of the next minute. */
function sparkWall(year: number, month: number, day: number, hour: number, minute: number, micros: Wide): Wide {
  const time = micros === MICROS_PER_MINUTE ? sparkTime(hour, minute, 0) + micros : sparkTime(hour, minute, micros);
  return timestampOf(sparkDate(year, month, day), time);
}

/** Gives the instant of a reading in the zone that the argument at `index` names, or else in the session's. */
function placer(site: CallSite, index: number, rules: 'postgres' | 'spark'): (wall: Wide, zoneName?: string) => Wide {
  const zone = sessionZone(site);
  const zoneNamed = compiledArgument(site, index, rules === 'spark' ? sparkZoneNamed : postgresZoneOrOffset);
  return (wall, zoneName) =>
    checkedTimestamp((zoneName === undefined ? zone : zoneNamed(zoneName)).toInstant(wall, rules));
}

const sparkWalls = (): ScalarOverload[] => [
  overload([...UP_TO_MINUTE, SPARK_SECONDS], TIMESTAMP, sparkWall),
  overload([DATE, TIME], TIMESTAMP, timestampOf),
];

const sparkInstants = (): ScalarOverload[] => [
  preparedOverload(
    [...UP_TO_MINUTE, SPARK_SECONDS, STRING],
    TIMESTAMPTZ,
    (site) => {
      const place = placer(site, 6, 'spark');
      return (year, month, day, hour, minute, micros, zone) =>
        place(sparkWall(year, month, day, hour, minute, micros), zone);
    },
    { optional: 1 },
  ),
  preparedOverload(
    [DATE, TIME, STRING],
    TIMESTAMPTZ,
    (site) => {
      const place = placer(site, 2, 'spark');
      return (date, time = 0, zone) => place(timestampOf(date, time), zone);
    },
    { optional: 2 },
  ),
];

function preparePostgresInstant(site: CallSite) {
  const place = placer(site, 6, 'postgres');
  return (
    year: number,
    month: number,
    day: number,
    hour: number,
    minute: number,
    seconds: number,
    zone?: string,
  ): Wide => place(postgresWall(year, month, day, hour, minute, seconds), zone);
}

export const makeFunctions: readonly FunctionDefinition[] = [
  defineScalar({
    name: 'make_date',
    doc: 'make_date(year, month, day) is that date.',
    overloads: [
      overload([INT, INT, INT], DATE, postgresDate, { ...POSTGRES, paramNames: ['year', 'month', 'day'] }),
      overload([INT, INT, INT], DATE, sparkDate, SPARK),
    ],
    examples: [{ sql: 'make_date(2024, 2, 29)', result: '2024-02-29' }],
  }),
  defineScalar({
    name: 'make_time',
    doc: 'make_time(hour, minute, seconds) is that time.',
    overloads: [
      overload([INT, INT, DOUBLE], TIME, postgresTime, { ...POSTGRES, paramNames: ['hour', 'min', 'sec'] }),
      overload([INT, INT, SPARK_SECONDS], TIME, sparkTime, SPARK),
    ],
    examples: [{ sql: 'make_time(8, 15, 23.5)', result: '08:15:23.5' }],
  }),
  defineScalar({
    name: 'make_timestamp',
    dialect: 'postgres',
    doc: 'make_timestamp(year, month, day, hour, minute, seconds) is that timestamp, without a zone.',
    overloads: [overload([...UP_TO_MINUTE, DOUBLE], TIMESTAMP, postgresWall)],
    examples: [{ sql: 'make_timestamp(2024, 2, 29, 8, 15, 23.5)', result: '2024-02-29 08:15:23.5' }],
  }),
  defineScalar({
    name: 'make_timestamptz',
    dialect: 'postgres',
    doc: "make_timestamptz(year, month, day, hour, minute, seconds [, zone]) is that instant, by default in the session's zone.",
    overloads: [
      preparedOverload([...UP_TO_MINUTE, DOUBLE, STRING], TIMESTAMPTZ, preparePostgresInstant, { optional: 1 }),
    ],
    examples: [{ sql: "make_timestamptz(2024, 2, 29, 8, 15, 0, 'Asia/Tokyo')", result: '2024-02-28 23:15:00+00' }],
  }),
  defineScalar({
    name: 'make_timestamp_ltz',
    aliases: ['make_timestamp'],
    dialect: 'spark',
    doc: "An instant from (year, month, day, hour, minute, seconds [, zone]) or (date [, time [, zone]]), by default in the session's zone.",
    overloads: sparkInstants(),
    examples: [{ sql: "make_timestamp_ltz(2024, 2, 29, 8, 15, 0, 'CET')", result: '2024-02-29 07:15:00+00' }],
  }),
  defineScalar({
    name: 'make_timestamp_ntz',
    dialect: 'spark',
    doc: 'A timestamp without a zone, from (year, month, day, hour, minute, seconds) or (date, time).',
    overloads: sparkWalls(),
    examples: [{ sql: 'make_timestamp_ntz(2024, 2, 29, 8, 15, 60)', result: '2024-02-29 08:16:00' }],
  }),
  defineScalar({
    name: 'try_make_timestamp_ltz',
    aliases: ['try_make_timestamp'],
    dialect: 'spark',
    doc: 'Like make_timestamp_ltz, with NULL for a field out of range.',
    overloads: sparkInstants().map(orNull),
    examples: [{ sql: 'try_make_timestamp_ltz(2023, 2, 29, 0, 0, 0)', result: 'NULL' }],
  }),
  defineScalar({
    name: 'try_make_timestamp_ntz',
    dialect: 'spark',
    doc: 'Like make_timestamp_ntz, with NULL for a field out of range.',
    overloads: sparkWalls().map(orNull),
    examples: [{ sql: 'try_make_timestamp_ntz(2023, 2, 29, 0, 0, 0)', result: 'NULL' }],
  }),
];
