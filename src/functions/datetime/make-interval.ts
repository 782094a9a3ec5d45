// Intervals from their fields. Any field may be left out, from the right or by naming the others.
import { DAY_TIME, dayTimeOf, intervalOf, YEAR_MONTH } from '../../columnar/time/interval.js';
import { MICROS_PER_MINUTE, MICROS_PER_SECOND, roundHalfEven, wideOfDouble } from '../../columnar/time/micros.js';
import { DOUBLE, decimalType, INT, INTERVAL } from '../../columnar/types.js';
import type { Interval } from '../../columnar/values.js';
import { addWide, multiplyWide, type Wide } from '../../columnar/wide.js';
import {
  defineScalar,
  type FunctionDefinition,
  type OverloadOptions,
  overload,
  type ScalarOverload,
} from '../define.js';
import { orNull, POSTGRES, SPARK } from '../traits.js';

/** Its unscaled value is microseconds. */
const SPARK_SECONDS = decimalType(18, 6);
const UP_TO_MINUTES = [INT, INT, INT, INT, INT, INT] as const;
const FIELD_NAMES = ['years', 'months', 'weeks', 'days', 'hours', 'mins', 'secs'];

function allOptional(paramNames: readonly string[]): OverloadOptions {
  return { paramNames, optional: paramNames.length, defaults: paramNames.map(() => 0) };
}

const timeLength = (hours: number, minutes: number, micros: Wide): Wide =>
  addWide(multiplyWide(hours * 60 + minutes, MICROS_PER_MINUTE), micros);

function sparkInterval(years = 0, months = 0, weeks = 0, days = 0, hours = 0, minutes = 0, micros: Wide = 0): Interval {
  return intervalOf(years * 12 + months, weeks * 7 + days, timeLength(hours, minutes, micros));
}

function postgresInterval(years = 0, months = 0, weeks = 0, days = 0, hours = 0, minutes = 0, seconds = 0): Interval {
  const micros = wideOfDouble(roundHalfEven(seconds * MICROS_PER_SECOND), 'interval');
  return sparkInterval(years, months, weeks, days, hours, minutes, micros);
}

function dayTimeInterval(days = 0, hours = 0, minutes = 0, micros: Wide = 0): Interval {
  return dayTimeOf(timeLength(days * 24 + hours, minutes, micros));
}

const sparkOverload: ScalarOverload = overload([...UP_TO_MINUTES, SPARK_SECONDS], INTERVAL, sparkInterval, {
  ...SPARK,
  ...allOptional(FIELD_NAMES),
});

export const makeIntervalFunctions: readonly FunctionDefinition[] = [
  defineScalar({
    name: 'make_interval',
    doc: 'make_interval(years, months, weeks, days, hours, mins, secs) is that interval. Each argument is 0 by default, and may be named.',
    overloads: [
      overload([...UP_TO_MINUTES, DOUBLE], INTERVAL, postgresInterval, { ...POSTGRES, ...allOptional(FIELD_NAMES) }),
      sparkOverload,
    ],
    examples: [{ sql: 'make_interval(weeks => 1, mins => 90)', result: '7 days 01:30:00' }],
  }),
  defineScalar({
    name: 'try_make_interval',
    dialect: 'spark',
    doc: 'Like make_interval, with NULL on overflow.',
    overloads: [orNull(sparkOverload)],
    examples: [{ sql: 'try_make_interval(2000000000)', result: 'NULL' }],
  }),
  defineScalar({
    name: 'make_dt_interval',
    dialect: 'spark',
    doc: 'make_dt_interval(days, hours, mins, secs) is that day-time interval. Each argument is 0 by default.',
    overloads: [overload([INT, INT, INT, SPARK_SECONDS], DAY_TIME, dayTimeInterval, allOptional(FIELD_NAMES.slice(3)))],
    examples: [{ sql: 'make_dt_interval(1, 25)', result: '2 days 01:00:00' }],
  }),
  defineScalar({
    name: 'make_ym_interval',
    dialect: 'spark',
    doc: 'make_ym_interval(years, months) is that year-month interval. Each argument is 0 by default.',
    overloads: [overload([INT, INT], YEAR_MONTH, sparkInterval, allOptional(FIELD_NAMES.slice(0, 2)))],
    examples: [{ sql: 'make_ym_interval(1, 14)', result: '2 years 2 mons' }],
  }),
];
