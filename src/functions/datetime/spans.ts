// How far apart two dates or timestamps are, and whether two periods meet.
import { addToInstant, negateInterval } from '../../columnar/time/arithmetic.js';
import { civilOf, dayOfMonth, daysInMonth, lastDayOfMonth, monthIndexOf } from '../../columnar/time/calendar.js';
import { intervalOf } from '../../columnar/time/interval.js';
import {
  dateOf,
  MICROS_PER_DAY,
  MICROS_PER_SECOND,
  SECONDS_PER_DAY,
  timeOf,
  timestampOf,
  truncatedDivide,
} from '../../columnar/time/micros.js';
import { UNIT_DAYS, UNIT_MICROS, UNIT_MONTHS } from '../../columnar/time/units.js';
import {
  BIGINT,
  BOOLEAN,
  DATE,
  DOUBLE,
  INT,
  INTERVAL,
  STRING,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
} from '../../columnar/types.js';
import type { Interval } from '../../columnar/values.js';
import { addWide, subtractWide, type Wide } from '../../columnar/wide.js';
import {
  type Body,
  type CallSite,
  defineScalar,
  type FunctionDefinition,
  overload,
  preparedOverload,
} from '../define.js';
import { unitNamed } from './shifts.js';
import { compiledArgument, sessionZone, wallReader, zoneOfArgument } from './site.js';
import { clockUnitMicros } from './truncate.js';

const TIMESTAMPS = [TIMESTAMPTZ, TIMESTAMP];

/** Subtracts field by field. Days are borrowed at the length of the earlier one's month. */
function age(end: Wide, start: Wide): Interval {
  if (end < start) return negateInterval(age(start, end));
  const to = civilOf(dateOf(end));
  const from = civilOf(dateOf(start));
  const borrowedDay = timeOf(end) < timeOf(start) ? 1 : 0;
  let months = (to.year - from.year) * 12 + to.month - from.month;
  let days = to.day - from.day - borrowedDay;
  if (days < 0) {
    days += daysInMonth(from.year, from.month);
    months--;
  }
  return intervalOf(months, days, timeOf(end) - timeOf(start) + borrowedDay * MICROS_PER_DAY);
}

function prepareAge(site: CallSite): (first: Wide, second?: Wide) => Interval {
  const wallOf = wallReader(site, 0);
  const midnight = timestampOf(dateOf(sessionZone(site).toWall(site.context.now)), 0);
  return (first, second) => (second === undefined ? age(midnight, wallOf(first)) : age(wallOf(first), wallOf(second)));
}

function prepareMonthsBetween(site: CallSite): (end: Wide, start: Wide, rounds?: boolean) => number {
  const zone = sessionZone(site);
  const secondsIntoMonth = (instant: Wide, day: number): number => {
    const sinceMidnight = Number(subtractWide(instant, zone.toInstant(timestampOf(day, 0), 'spark')));
    return dayOfMonth(day) * SECONDS_PER_DAY + Math.floor(sinceMidnight / MICROS_PER_SECOND);
  };
  return (end, start, rounds = true) => {
    const to = dateOf(zone.toWall(end));
    const from = dateOf(zone.toWall(start));
    const months = monthIndexOf(to) - monthIndexOf(from);
    if (dayOfMonth(to) === dayOfMonth(from) || (to === lastDayOfMonth(to) && from === lastDayOfMonth(from))) {
      return months;
    }
    const exact = months + (secondsIntoMonth(end, to) - secondsIntoMonth(start, from)) / (31 * SECONDS_PER_DAY);
    return rounds ? Math.round(exact * 1e8) / 1e8 : exact;
  };
}

/** A month is whole once its day and time of day are reached again. */
function wholeMonths(start: Wide, end: Wide): number {
  const from = dateOf(start);
  let to = dateOf(end);
  if (to > from && timeOf(end) < timeOf(start)) to--;
  else if (to < from && timeOf(end) > timeOf(start)) to++;
  return Math.trunc(((monthIndexOf(to) - monthIndexOf(from)) * 32 + dayOfMonth(to) - dayOfMonth(from)) / 32);
}

function prepareTimestampDiff(site: CallSite): (unit: string, start: Wide, end: Wide) => Wide {
  const wallOf = wallReader(site, 1);
  const counterOf = compiledArgument(site, 0, (name): ((start: Wide, end: Wide) => Wide) => {
    const unit = unitNamed(name);
    const months = UNIT_MONTHS[unit];
    if (months !== undefined) return (start, end) => truncatedDivide(wholeMonths(start, end), months);
    const micros = UNIT_MICROS[unit] ?? (UNIT_DAYS[unit] as number) * MICROS_PER_DAY;
    return (start, end) => truncatedDivide(subtractWide(end, start), micros);
  });
  return (unit, start, end) => counterOf(unit)(wallOf(start), wallOf(end));
}

/** A period runs from its earlier bound up to its later one. With one bound NULL, the other is taken as its start. */
function periodOf(a: Wide | null, b: Wide | null): [start: Wide | null, end: Wide | null] {
  return a === null || (b !== null && b < a) ? [b, a] : [a, b];
}

function prepareOverlaps(site: CallSite): Body {
  const zone = zoneOfArgument(site, 0);
  const isTime = site.args[0].type.kind === 'time';
  const endOf = (start: Wide | null, end: Wide | Interval | null): Wide | null => {
    if (end === null || typeof end !== 'object') return end;
    if (start === null) return null;
    return isTime
      ? timeOf(addWide(start, end.micros))
      : addToInstant(start, end.months, end.days, end.micros, zone, 'postgres');
  };
  return (a: Wide | null, aEnd: Wide | Interval | null, b: Wide | null, bEnd: Wide | Interval | null) => {
    const [start, end] = periodOf(a, endOf(a, aEnd));
    const [otherStart, otherEnd] = periodOf(b, endOf(b, bEnd));
    if (start === null || otherStart === null) return null;
    const [earlierEnd, laterStart] = start < otherStart ? [end, otherStart] : [otherEnd, start];
    if (start !== otherStart && earlierEnd !== null && laterStart < earlierEnd) return true;
    return end === null || otherEnd === null ? null : start === otherStart;
  };
}

export const spanFunctions: readonly FunctionDefinition[] = [
  defineScalar({
    name: 'age',
    doc: 'age(end, start) is the years, months, days and time between two timestamps. age(x) counts up to the start of today.',
    overloads: TIMESTAMPS.map((type) => preparedOverload([type, type], INTERVAL, prepareAge, { optional: 1 })),
    examples: [{ sql: "age(timestamp '2024-03-02', timestamp '1990-12-25')", result: '33 years 2 mons 8 days' }],
  }),
  defineScalar({
    name: 'datediff',
    aliases: ['date_diff'],
    dialect: 'spark',
    doc: 'datediff(end, start) is the number of days from start to end.',
    overloads: [overload([DATE, DATE], INT, (end, start) => end - start, { infallible: true })],
    examples: [{ sql: "datediff('2024-03-01', '2024-02-01')", result: '29' }],
  }),
  defineScalar({
    name: 'months_between',
    dialect: 'spark',
    doc: 'months_between(end, start [, round]) is whole if both are the same day of a month, or both its last. Otherwise the rest counts in months of 31 days, rounded to 8 digits unless round is false.',
    overloads: [preparedOverload([TIMESTAMPTZ, TIMESTAMPTZ, BOOLEAN], DOUBLE, prepareMonthsBetween, { optional: 1 })],
    examples: [{ sql: "months_between('2024-03-16', '2024-01-01')", result: '2.48387097' }],
  }),
  defineScalar({
    name: 'timestampdiff',
    dialect: 'spark',
    doc: 'timestampdiff(UNIT, start, end) is the number of whole units from start to end, by the wall clock. datediff and date_diff take this form too.',
    overloads: TIMESTAMPS.map((type) => preparedOverload([STRING, type, type], BIGINT, prepareTimestampDiff)),
    examples: [{ sql: "timestampdiff(MONTH, date '2024-01-31', date '2024-03-30')", result: '1' }],
  }),
  defineScalar({
    name: 'time_diff',
    dialect: 'spark',
    doc: 'time_diff(unit, start, end) is the number of whole units from one time to another.',
    overloads: [
      overload([STRING, TIME, TIME], BIGINT, (unit, start, end) => truncatedDivide(end - start, clockUnitMicros(unit))),
    ],
    examples: [{ sql: "time_diff('HOUR', time '08:30:00', time '12:00:00')", result: '3' }],
  }),
  defineScalar({
    name: 'overlaps',
    doc: '(start, end) OVERLAPS (start, end) tells whether two periods share a moment. Each leaves out its end, which may be given as an interval.',
    overloads: [...TIMESTAMPS, TIME].flatMap((type) =>
      [type, INTERVAL].flatMap((end) =>
        [type, INTERVAL].map((otherEnd) =>
          preparedOverload([type, end, type, otherEnd], BOOLEAN, prepareOverlaps, { acceptsNulls: true }),
        ),
      ),
    ),
    examples: [
      { sql: "(date '2024-01-01', interval '1 month') OVERLAPS (date '2024-02-01', date '2024-03-01')", result: 'f' },
    ],
  }),
];
