import { integerCheckOf } from '../../columnar/number/integers.js';
import { addNumerics, divideNumerics, divideToScale, numericOf } from '../../columnar/number/numeric.js';
import { toDecimal } from '../../columnar/text/number.js';
import {
  addIntervals,
  divideInterval,
  divideSparkInterval,
  normalizeSparkInterval,
} from '../../columnar/time/arithmetic.js';
import { DAY_TIME, familyOf, YEAR_MONTH } from '../../columnar/time/interval.js';
import {
  BIGINT,
  type DataType,
  DOUBLE,
  decimalType,
  FLOAT,
  INTERVAL,
  isIntegral,
  MAX_PRECISION,
  NUMERIC,
  scaleOf,
  TIMESTAMPTZ,
} from '../../columnar/types.js';
import type { Interval, Numeric, Value } from '../../columnar/values.js';
import type { Wide } from '../../columnar/wide.js';
import { nullOnDataError } from '../cast/index.js';
import { decimalTypeOf, MAX_CAPPED_SCALE } from '../coercion.js';
import { type Accumulator, type AggregateOverload, type Body, type CallSite, defineAggregate } from '../define.js';
import { firstType } from '../operators/arithmetic.js';
import { INTEGER } from '../operators/arithmetic-types.js';
import { type Argument, anyOf } from '../signature.js';
import { foldedOverload, reducer } from './folds.js';

const DECIMAL = anyOf('decimal');
const EXACT = anyOf('tinyint', 'smallint', 'int', 'bigint', 'decimal');
const FLOATING = anyOf('float', 'double');

function sparkDecimal(argument: Argument, morePrecision: number, moreScale: number): DataType {
  const { precision, scale } = decimalTypeOf(argument);
  return decimalType(Math.min(precision + morePrecision, MAX_PRECISION), Math.min(scale + moreScale, MAX_PRECISION));
}

/** PostgreSQL's sum is a numeric, which the widest decimal can stand in for unless the scale leaves little room. */
function postgresSumType([{ type }]: readonly Argument[]): DataType {
  if (isIntegral(type) && type.kind !== 'bigint') return BIGINT;
  return scaleOf(type) > MAX_CAPPED_SCALE ? NUMERIC : decimalType(MAX_PRECISION, scaleOf(type));
}

function finishExactSum({ args, type }: CallSite): (sum: Wide | null) => Value {
  const scale = scaleOf(args[0].type);
  if (type.kind === 'numeric') return (sum) => (sum === null ? null : numericOf(sum, scale));
  if (type.kind === 'decimal') return (sum) => (sum === null ? null : toDecimal(sum, scale, type));
  const check = integerCheckOf(type);
  return (sum) => (sum === null ? null : check(sum));
}

function finishAverage({ args, type }: CallSite): (sum: Wide | null, count: number) => Value {
  const scale = scaleOf(args[0].type);
  return (sum, count) => {
    if (sum === null) return null;
    if (type.kind === 'double') return Number(sum) / count;
    if (type.kind !== 'decimal') return divideNumerics(numericOf(sum, scale), numericOf(count));
    return toDecimal(divideToScale(numericOf(sum, scale), numericOf(count), type.scale), type.scale, type);
  };
}

function approximateAverage({ args }: CallSite): (sum: Wide | null, count: number) => number {
  const power = 10 ** scaleOf(args[0].type);
  return (sum, count) => Number(sum) / power / count;
}

function averager<Sum extends Value>(
  add: (a: Sum, b: Sum) => Sum,
  divide: (sum: Sum, count: number) => Value,
): Accumulator {
  type State = { readonly sum: Sum; readonly count: number } | null;
  const merge = (a: State, b: State): State =>
    a && b ? { sum: add(a.sum, b.sum), count: a.count + b.count } : (a ?? b);
  const accumulator: Accumulator<State> = {
    create: () => null,
    add: (state, [value]) => merge(state, { sum: value as Sum, count: 1 }),
    merge,
    finish: (state) => state && divide(state.sum, state.count),
  };
  return accumulator;
}

/** The mean of Spark's intervals has all the units of their class. */
export function fullIntervalType([{ type }]: readonly Argument[]): DataType {
  return { yearMonth: YEAR_MONTH, dayTime: DAY_TIME, calendar: INTERVAL }[familyOf(type)];
}

/** Spark's day-time intervals are one count of microseconds, which can overflow. */
function intervalAdderOf({ type }: CallSite): (a: Interval, b: Interval) => Interval {
  return familyOf(type) === 'dayTime' ? (a, b) => normalizeSparkInterval(addIntervals(a, b)) : addIntervals;
}

function intervalAverager(site: CallSite): Accumulator {
  const isSparks = familyOf(site.type) !== 'calendar';
  return averager<Interval>(intervalAdderOf(site), isSparks ? divideSparkInterval : divideInterval);
}

const sparkSums = (guard: (body: Body) => Body): AggregateOverload[] => [
  foldedOverload([INTEGER], BIGINT, ['sum'], (site) => guard(finishExactSum(site))),
  foldedOverload(
    [DECIMAL],
    ([x]) => sparkDecimal(x, 10, 0),
    ['sum'],
    (site) => guard(finishExactSum(site)),
  ),
  foldedOverload([FLOATING], DOUBLE, ['sum']),
];

const sparkAverages = (guard: (body: Body) => Body): AggregateOverload[] => [
  foldedOverload([INTEGER], DOUBLE, ['sum', 'count'], finishAverage),
  foldedOverload(
    [DECIMAL],
    ([x]) => sparkDecimal(x, 4, 4),
    ['sum', 'count'],
    (site) => guard(finishAverage(site)),
  ),
];

const unguarded = (body: Body): Body => body;
const inSpark = (overload: AggregateOverload): AggregateOverload => ({ ...overload, dialect: 'spark' });
const inPostgres = (overload: AggregateOverload): AggregateOverload => ({ ...overload, dialect: 'postgres' });

/** What both dialects sum alike. */
const sharedSums = (): AggregateOverload[] => [
  { params: [anyOf('numeric')], returns: NUMERIC, prepare: () => reducer(addNumerics) },
  { params: [INTERVAL], returns: firstType, prepare: (site) => reducer(intervalAdderOf(site)) },
];

const sharedAverages = (): AggregateOverload[] => [
  foldedOverload([FLOATING], DOUBLE, ['sum', 'count'], finishAverage),
  {
    params: [anyOf('numeric')],
    returns: NUMERIC,
    prepare: () => averager<Numeric>(addNumerics, (sum, count) => divideNumerics(sum, numericOf(count))),
  },
  { params: [INTERVAL], returns: fullIntervalType, prepare: intervalAverager },
];

/** Makes an aggregate NULL once any of its steps overflows. */
function nullOnOverflow(overload: AggregateOverload): AggregateOverload {
  const prepare = (site: CallSite): Accumulator => {
    const inner = overload.prepare(site) as Required<Accumulator>;
    // The state is boxed, so that NULL can stand for a failure.
    const step = nullOnDataError((run: () => Value) => [run()]);
    const boxed: Accumulator<Value[] | null> = {
      create: () => [inner.create() as Value],
      add: (box, args) => box && (step(() => inner.add(box[0], args)) as Value[] | null),
      merge: (box, other) => box && other && (step(() => inner.merge(box[0], other[0])) as Value[] | null),
      finish: (box) => box && inner.finish(box[0]),
    };
    return boxed;
  };
  return overload.folds ? overload : { ...overload, prepare };
}

export const sumAggregates = [
  defineAggregate({
    name: 'sum',
    doc: 'The sum of the values, exact for integers and decimals. NULL if there are none.',
    overloads: [
      inPostgres(foldedOverload([EXACT], postgresSumType, ['sum'], finishExactSum)),
      inPostgres(foldedOverload([DOUBLE], DOUBLE, ['sum'])),
      inPostgres(foldedOverload([FLOAT], FLOAT, ['sum'], () => (sum: number | null) => sum && Math.fround(sum))),
      ...sparkSums(unguarded).map(inSpark),
      ...sharedSums(),
    ],
    examples: [{ sql: 'sum(x) FROM (VALUES (5), (10), (NULL)) AS t(x)', result: '15' }],
  }),
  defineAggregate({
    name: 'avg',
    aliases: ['mean'],
    doc: 'The mean of the values. That of integers is a numeric in PostgreSQL, and a double in Spark, which counts a timestamp as seconds.',
    overloads: [
      inPostgres(foldedOverload([EXACT], NUMERIC, ['sum', 'count'], finishAverage, approximateAverage)),
      ...sparkAverages(unguarded).map(inSpark),
      inSpark({ ...foldedOverload([TIMESTAMPTZ], DOUBLE, ['sum', 'count'], finishAverage), coerce: () => [DOUBLE] }),
      ...sharedAverages(),
    ],
    examples: [
      { sql: 'avg(x) FROM (VALUES (1), (2)) AS t(x)', result: '1.5000000000000000' },
      { sql: 'avg(x) FROM (VALUES (1), (2)) AS t(x)', result: '1.5', dialect: 'spark' },
    ],
  }),
  defineAggregate({
    name: 'try_sum',
    dialect: 'spark',
    doc: 'The sum of the values, or NULL if it overflows.',
    overloads: [...sparkSums(nullOnDataError), ...sharedSums().map(nullOnOverflow)],
    examples: [{ sql: 'try_sum(x) FROM (VALUES (9223372036854775807), (1)) AS t(x)', result: 'NULL' }],
  }),
  defineAggregate({
    name: 'try_avg',
    dialect: 'spark',
    doc: 'The mean of the values, or NULL if it overflows.',
    overloads: [...sparkAverages(nullOnDataError), ...sharedAverages().map(nullOnOverflow)],
    examples: [{ sql: 'try_avg(x) FROM (VALUES (1), (2), (NULL)) AS t(x)', result: '1.5' }],
  }),
];
