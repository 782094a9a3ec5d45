// Spark's functions that each give one part of a date or a time.
import {
  DAY_NAMES,
  dayOfMonth,
  dayOfWeek,
  dayOfYear,
  isoDayOfWeek,
  isoWeekOf,
  MONTH_NAMES,
  monthOf,
  quarterOf,
  yearOf,
} from '../../columnar/time/calendar.js';
import { MICROS_PER_SECOND } from '../../columnar/time/micros.js';
import { DATE, INT, STRING } from '../../columnar/types.js';
import type { Wide } from '../../columnar/wide.js';
import { type CallSite, defineScalar, type FunctionDefinition, overload, preparedOverload } from '../define.js';
import { anyOf } from '../signature.js';
import { hourOf, microsInMinute, minuteOf } from './fields.js';
import { wallReader } from './site.js';

/** `example` is its result for Saturday, 2 March 2024. */
function datePart(
  name: string,
  doc: string,
  read: (days: number) => number | string,
  example: number | string,
): FunctionDefinition {
  return defineScalar({
    name,
    dialect: 'spark',
    doc,
    overloads: [overload([DATE], typeof example === 'string' ? STRING : INT, read, { infallible: true })],
    examples: [{ sql: `${name}(date '2024-03-02')`, result: String(example) }],
  });
}

/** `example` is its result for 10:20:30. */
function clockPart(name: string, read: (wall: Wide) => number, example: number): FunctionDefinition {
  const prepare = (site: CallSite) => {
    const wallOf = wallReader(site, 0);
    return (value: Wide) => read(wallOf(value));
  };
  return defineScalar({
    name,
    dialect: 'spark',
    doc: `The ${name} of a timestamp or a time.`,
    overloads: [preparedOverload([anyOf('timestamptz', 'timestamp', 'time')], INT, prepare, { infallible: true })],
    examples: [{ sql: `${name}('2024-03-02 10:20:30')`, result: String(example) }],
  });
}

export const partFunctions: readonly FunctionDefinition[] = [
  datePart('year', 'The year of a date.', yearOf, 2024),
  datePart('quarter', 'The quarter of a date, from 1 to 4.', quarterOf, 1),
  datePart('month', 'The month of a date, from 1 to 12.', monthOf, 3),
  datePart(
    'monthname',
    'The first three letters of the month of a date.',
    (days) => MONTH_NAMES[monthOf(days) - 1].slice(0, 3),
    'Mar',
  ),
  datePart('weekofyear', 'The ISO week of a date. Weeks begin on Monday, and the first holds 4 January.', isoWeekOf, 9),
  { ...datePart('day', 'The day of the month.', dayOfMonth, 2), aliases: ['dayofmonth'] },
  datePart('dayofyear', 'The day of the year, from 1.', dayOfYear, 62),
  datePart('dayofweek', 'The day of the week, from 1 for Sunday to 7 for Saturday.', (days) => dayOfWeek(days) + 1, 7),
  datePart('weekday', 'The day of the week, from 0 for Monday to 6 for Sunday.', (days) => isoDayOfWeek(days) - 1, 5),
  datePart(
    'dayname',
    'The first three letters of the day of the week.',
    (days) => DAY_NAMES[dayOfWeek(days)].slice(0, 3),
    'Sat',
  ),
  clockPart('hour', hourOf, 10),
  clockPart('minute', minuteOf, 20),
  clockPart('second', (wall) => Math.floor(microsInMinute(wall) / MICROS_PER_SECOND), 30),
];
