// Spark's functions that move a date or a timestamp.
import { addToInstant } from '../../columnar/time/arithmetic.js';
import { addMonths, DAY_NAMES, dayOfWeek, floorMod, lastDayOfMonth } from '../../columnar/time/calendar.js';
import { checkedDate } from '../../columnar/time/micros.js';
import { type TimeUnit, timeUnitNamed, UNIT_DAYS, UNIT_MICROS, UNIT_MONTHS } from '../../columnar/time/units.js';
import { BIGINT, DATE, INT, STRING } from '../../columnar/types.js';
import { multiplyWide, type Wide } from '../../columnar/wide.js';
import { invalidParameter, SqlError, SqlState } from '../../common/errors.js';
import { type CallSite, defineScalar, type FunctionDefinition, overload, preparedOverload } from '../define.js';
import { ANY_TIMESTAMP, compiledArgument, WHOLE_DAYS, zoneOfArgument } from './site.js';

export function unitNamed(name: string): TimeUnit {
  const unit = name.toLowerCase() === 'dayofyear' ? 'day' : timeUnitNamed(name);
  if (unit === undefined) throw invalidParameter(`"${name}" is not a unit of time`);
  return unit;
}

function prepareTimestampAdd(site: CallSite): (unit: string, count: Wide, value: Wide) => Wide {
  const zone = zoneOfArgument(site, 2);
  const lengthOf = compiledArgument(site, 0, (name) => {
    const unit = unitNamed(name);
    return { months: UNIT_MONTHS[unit] ?? 0, days: UNIT_DAYS[unit] ?? 0, micros: UNIT_MICROS[unit] ?? 0 };
  });
  return (unit, count, value) => {
    const { months, days, micros } = lengthOf(unit);
    return addToInstant(
      value,
      Number(count) * months,
      Number(count) * days,
      multiplyWide(count, micros),
      zone,
      'spark',
    );
  };
}

function weekdayNamed(name: string): number {
  const spelled = name.toLowerCase();
  const weekday = DAY_NAMES.findIndex((day) =>
    [2, 3, day.length].some((length) => day.slice(0, length).toLowerCase() === spelled),
  );
  // The code is an odd one for this, but it is Spark's.
  if (weekday < 0) throw new SqlError(SqlState.invalidTimeZoneDisplacement, `"${name}" is not a day of the week`);
  return weekday;
}

function prepareNextDay(site: CallSite): (date: number, weekday: string) => number {
  const weekdayOf = compiledArgument(site, 1, weekdayNamed);
  return (date, weekday) => checkedDate(date + 1 + floorMod(weekdayOf(weekday) - dayOfWeek(date + 1), 7));
}

export const shiftFunctions: readonly FunctionDefinition[] = [
  defineScalar({
    name: 'date_add',
    aliases: ['dateadd'],
    dialect: 'spark',
    doc: 'date_add(date, n) is the date n days later.',
    overloads: [overload([DATE, WHOLE_DAYS], DATE, (date, days) => checkedDate(date + days))],
    examples: [{ sql: "date_add('2024-02-28', 2)", result: '2024-03-01' }],
  }),
  defineScalar({
    name: 'date_sub',
    dialect: 'spark',
    doc: 'date_sub(date, n) is the date n days earlier.',
    overloads: [overload([DATE, WHOLE_DAYS], DATE, (date, days) => checkedDate(date - days))],
    examples: [{ sql: "date_sub('2024-03-01', 1)", result: '2024-02-29' }],
  }),
  defineScalar({
    name: 'add_months',
    dialect: 'spark',
    doc: "add_months(date, n) is the same day n months later, or that month's last day if it is too short.",
    overloads: [overload([DATE, INT], DATE, (date, months) => checkedDate(addMonths(date, months)))],
    examples: [{ sql: "add_months('2024-01-31', 1)", result: '2024-02-29' }],
  }),
  defineScalar({
    name: 'last_day',
    dialect: 'spark',
    doc: "The last day of a date's month.",
    overloads: [overload([DATE], DATE, lastDayOfMonth, { infallible: true })],
    examples: [{ sql: "last_day('2023-02-10')", result: '2023-02-28' }],
  }),
  defineScalar({
    name: 'next_day',
    dialect: 'spark',
    doc: "next_day(date, weekday) is the first later date on that day of the week, given as 'MO', 'MON' or 'MONDAY'.",
    overloads: [preparedOverload([DATE, STRING], DATE, prepareNextDay)],
    examples: [{ sql: "next_day('2024-03-02', 'Sat')", result: '2024-03-09' }],
  }),
  defineScalar({
    name: 'timestampadd',
    dialect: 'spark',
    doc: 'timestampadd(UNIT, n, x) moves a timestamp by n units, from MICROSECOND to YEAR. dateadd and date_add take this form too.',
    overloads: [preparedOverload([STRING, BIGINT, ANY_TIMESTAMP], (args) => args[2].type, prepareTimestampAdd)],
    examples: [{ sql: "timestampadd(QUARTER, 1, timestamp_ntz '2024-01-31 10:00:00')", result: '2024-04-30 10:00:00' }],
  }),
];
