// Adding to dates, times and timestamps, and subtracting one from another.
import { addToInstant, addToWall } from '../../columnar/time/arithmetic.js';
import { addMonths } from '../../columnar/time/calendar.js';
import {
  DAY_TIME,
  dayTimeMicros,
  dayTimeOf,
  familyOf,
  intervalOf,
  sparkIntervalType,
  unitsOf,
} from '../../columnar/time/interval.js';
import { checkedDate, MICROS_PER_DAY, outOfRange, timeOf, timestampOf } from '../../columnar/time/micros.js';
import { formatSparkTimestamp } from '../../columnar/time/spark-text.js';
import { DATE, type DataType, INT, INTERVAL, STRING, TIME, TIMESTAMP, TIMESTAMPTZ } from '../../columnar/types.js';
import type { Interval, Value } from '../../columnar/values.js';
import { addWide, multiplyWide, subtractWide, type Wide } from '../../columnar/wide.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { temporalCast } from '../cast/temporal.js';
import {
  type CallSite,
  defineScalar,
  type FunctionDefinition,
  type Implementation,
  overload,
  preparedOverload,
  type ScalarOverload,
} from '../define.js';
import type { Argument } from '../signature.js';
import { POSTGRES, SPARK } from '../traits.js';
import { ANY_TIMESTAMP, sessionZone, WHOLE_DAYS, wallReader } from './site.js';

type Sign = 1 | -1;

/** The same operator with its operands the other way round. */
export function commuted(original: ScalarOverload): ScalarOverload {
  const { params, returns, coerce } = original;
  return {
    ...original,
    params: params.toReversed(),
    returns: typeof returns === 'function' ? (args, dialect) => returns(args.toReversed(), dialect) : returns,
    coerce: coerce && ((args, dialect) => coerce(args.toReversed(), dialect)?.toReversed()),
    prepare: (site) => {
      const body = original.prepare({ ...site, args: site.args.toReversed() });
      return (left: Value, right: Value) => body(right, left);
    },
  };
}

function shiftWall(wall: Wide, { months, days, micros }: Interval, sign: Sign): Wide {
  return addToWall(wall, sign * months, sign * days, multiplyWide(micros, sign));
}

function instantShifter(site: CallSite, sign: Sign, rules: Dialect): (instant: Wide, by: Interval) => Wide {
  const zone = sessionZone(site);
  return (instant, { months, days, micros }) =>
    addToInstant(instant, sign * months, sign * days, multiplyWide(micros, sign), zone, rules);
}

/** In Spark a date stays a date, unless the interval's type has units shorter than a day. */
function sparkDateShift(sign: Sign): ScalarOverload {
  const returns = ([, { type }]: readonly Argument[]): DataType =>
    familyOf(type) === 'dayTime' && unitsOf(type)?.to !== 'day' ? TIMESTAMPTZ : DATE;
  const prepare = (site: CallSite): ((date: number, by: Interval) => Value) => {
    if (site.type.kind === 'timestamptz') {
      const zone = sessionZone(site);
      const shift = instantShifter(site, sign, 'spark');
      return (date, by) => shift(zone.toInstant(timestampOf(date, 0), 'spark'), by);
    }
    return (date, { months, days, micros }) => {
      if (micros !== 0) throw new SqlError(SqlState.invalidIntervalFormat, 'cannot add a part of a day to a date');
      return checkedDate((months === 0 ? date : addMonths(date, sign * months)) + sign * days);
    };
  };
  return preparedOverload([DATE, INTERVAL], returns, prepare, SPARK);
}

/** Spark reads the string as a timestamp, and gives a string back. */
function sparkStringShift(sign: Sign): ScalarOverload {
  const prepare = (site: CallSite) => {
    const read = (temporalCast(STRING, TIMESTAMPTZ, 'spark') as Implementation).prepare(site);
    const shift = instantShifter(site, sign, 'spark');
    const zone = sessionZone(site);
    return (text: string, by: Interval) => formatSparkTimestamp(zone.toWall(shift(read(text) as Wide, by)));
  };
  return preparedOverload([STRING, INTERVAL], STRING, prepare, SPARK);
}

function sparkShiftTime(time: number, by: Interval, sign: Sign): Wide {
  const moved = addWide(time, multiplyWide(dayTimeMicros(by), sign));
  if (by.months !== 0 || moved < 0 || moved >= MICROS_PER_DAY) throw outOfRange('time');
  return moved;
}

function shifts(sign: Sign): ScalarOverload[] {
  return [
    overload([DATE, WHOLE_DAYS], DATE, (date, days) => checkedDate(date + sign * days)),
    overload([DATE, INTERVAL], TIMESTAMP, (date, by) => shiftWall(timestampOf(date, 0), by, sign), POSTGRES),
    overload([DATE, TIME], TIMESTAMP, (date, time) => timestampOf(date, sign * time), POSTGRES),
    overload([TIME, INTERVAL], TIME, (time, by) => timeOf(addWide(time, multiplyWide(by.micros, sign))), POSTGRES),
    overload([TIME, INTERVAL], TIME, (time, by) => sparkShiftTime(time, by, sign), SPARK),
    overload([TIMESTAMP, INTERVAL], TIMESTAMP, (wall, by) => shiftWall(wall, by, sign)),
    preparedOverload([TIMESTAMPTZ, INTERVAL], TIMESTAMPTZ, (site) => instantShifter(site, sign, 'postgres'), POSTGRES),
    preparedOverload([TIMESTAMPTZ, INTERVAL], TIMESTAMPTZ, (site) => instantShifter(site, sign, 'spark'), SPARK),
    sparkDateShift(sign),
    sparkStringShift(sign),
  ];
}

const elapsed = (end: Wide, start: Wide): Interval => dayTimeOf(subtractWide(end, start));

/** Spark subtracts the readings of the clock, so the day on which the clocks change has 24 hours like any other. */
function sparkElapsed(site: CallSite): (end: Wide, start: Wide) => Interval {
  const endWall = wallReader(site, 0);
  const startWall = wallReader(site, 1);
  return (end, start) => elapsed(endWall(end), startWall(start));
}

const sparkDaysBetween = overload(
  [DATE, DATE],
  sparkIntervalType('day'),
  (end, start) => intervalOf(0, end - start, 0),
  SPARK,
);

export const datetimeOperators: readonly FunctionDefinition[] = [
  defineScalar({
    name: '+',
    doc: 'Moves a date by a number of days, or a date, time or timestamp by an interval.',
    overloads: shifts(1).flatMap((shift) => [shift, commuted(shift)]),
    examples: [
      { sql: "date '2024-02-28' + 2", result: '2024-03-01' },
      { sql: "date '2024-01-31' + interval '1 month'", result: '2024-02-29 00:00:00' },
      { sql: "date '2024-01-31' + interval 1 month", result: '2024-02-29', dialect: 'spark' },
    ],
  }),
  defineScalar({
    name: '-',
    doc: 'Moves a date, time or timestamp back, or gives the time between two of them.',
    overloads: [
      ...shifts(-1),
      overload([DATE, DATE], INT, (end, start) => end - start, { ...POSTGRES, infallible: true }),
      sparkDaysBetween,
      { ...sparkDaysBetween, params: [DATE, STRING], coerce: () => [DATE, DATE] },
      overload([TIME, TIME], INTERVAL, (end, start) => intervalOf(0, 0, end - start), POSTGRES),
      overload([TIME, TIME], sparkIntervalType('hour', 'second'), elapsed, SPARK),
      overload([TIMESTAMP, TIMESTAMP], INTERVAL, elapsed, POSTGRES),
      overload([TIMESTAMPTZ, TIMESTAMPTZ], INTERVAL, elapsed, POSTGRES),
      preparedOverload([ANY_TIMESTAMP, ANY_TIMESTAMP], DAY_TIME, sparkElapsed, SPARK),
    ],
    examples: [
      { sql: "date '2024-03-01' - date '2024-02-01'", result: '29' },
      { sql: "timestamp '2024-03-01 12:00' - timestamp '2024-02-28'", result: '2 days 12:00:00' },
    ],
  }),
];
