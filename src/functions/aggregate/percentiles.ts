// Percentiles, the median and the mode. All are exact, and hold every value of the group.
import { comparatorOf, identityOf } from '../../columnar/compare.js';
import {
  addIntervals,
  multiplyInterval,
  normalizeSparkInterval,
  subtractIntervals,
} from '../../columnar/time/arithmetic.js';
import { familyOf } from '../../columnar/time/interval.js';
import { arrayType, BIGINT, BOOLEAN, type DataType, DOUBLE, INTERVAL, TIME } from '../../columnar/types.js';
import type { Interval, Row, Value } from '../../columnar/values.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { type Accumulator, type AggregateOverload, type CallSite, defineAggregate } from '../define.js';
import { firstType } from '../operators/arithmetic.js';
import { ANY, type Argument, anyOf, arrayOf, type ParamType } from '../signature.js';
import { appendAll } from './collect.js';
import { fullIntervalType } from './sums.js';

/** Values in order, some of which may stand for many rows. */
interface Ranking {
  readonly size: number;
  at(rank: number): Value;
}

type Estimator = (ranking: Ranking, fraction: number, type: DataType) => Value;

const discrete: Estimator = ({ size, at }, fraction) => at(Math.max(0, Math.ceil(fraction * size) - 1));

const continuous: Estimator = ({ size, at }, fraction, type) => {
  const position = fraction * (size - 1);
  const [low, high] = [at(Math.floor(position)), at(Math.ceil(position))];
  const share = position - Math.floor(position);
  if (low === high) return low;
  if (type.kind === 'time') return (low as number) + Math.trunc(share * ((high as number) - (low as number)));
  if (type.kind !== 'interval') return (low as number) + share * ((high as number) - (low as number));
  const gap = subtractIntervals(high as Interval, low as Interval);
  if (familyOf(type) === 'yearMonth')
    return { ...gap, months: (low as Interval).months + Math.trunc(gap.months * share) };
  const between = addIntervals(low as Interval, multiplyInterval(gap, share));
  return type.units ? normalizeSparkInterval(between) : between;
};

interface Sample {
  readonly values: Value[];
  /** Empty unless the call gives frequencies. */
  readonly weights: number[];
  fraction: Value;
}

function rankingOf({ values, weights }: Sample, type: DataType, isSorted: boolean): Ranking {
  const compare = comparatorOf(type);
  if (weights.length === 0) {
    const sortAll = (): ArrayLike<Value> =>
      type.kind === 'double' ? Float64Array.from(values as number[]).sort() : values.toSorted(compare);
    const sorted = isSorted ? values : sortAll();
    return { size: values.length, at: (rank) => sorted[rank] };
  }
  const order = [...values.keys()].sort((a, b) => compare(values[a], values[b]));
  let size = 0;
  const ends = order.map((index) => {
    size += weights[index];
    return size;
  });
  return { size, at: (rank) => values[order[ends.findIndex((end) => end > rank)]] };
}

function checkFraction(fraction: number): number {
  if (fraction >= 0 && fraction <= 1) return fraction;
  throw new SqlError(SqlState.numericValueOutOfRange, `percentile value ${fraction} is not between 0 and 1`);
}

function checkFrequency(frequency: number): number {
  if (frequency >= 0) return frequency;
  throw new SqlError(SqlState.invalidParameterValue, `the frequency ${frequency} is negative`);
}

interface Form {
  readonly estimate: Estimator;
  readonly withinGroup?: boolean;
  /** What an optional third argument means. Any accuracy is met, since the answer is exact. */
  readonly third?: 'frequency' | 'accuracy';
}

function sampler({ estimate, withinGroup = false, third }: Form, { args }: CallSite): Accumulator<Sample> {
  const { type } = args[0];
  const merge = (sample: Sample, other: Sample): Sample => ({
    values: appendAll(sample.values, other.values),
    weights: appendAll(sample.weights, other.weights),
    fraction: sample.fraction ?? other.fraction,
  });
  return {
    create: () => ({ values: [], weights: [], fraction: null }),
    add(sample, [value, fraction = 0.5, frequency]) {
      sample.values.push(value);
      if (third === 'frequency' && frequency !== undefined) sample.weights.push(checkFrequency(Number(frequency)));
      sample.fraction = fraction;
      return sample;
    },
    merge: withinGroup ? undefined : merge,
    finish(sample) {
      const ranking = rankingOf(sample, type, withinGroup);
      if (ranking.size === 0) return null;
      const at = (fraction: Value): Value =>
        fraction === null ? null : estimate(ranking, checkFraction(fraction as number), type);
      return Array.isArray(sample.fraction) ? sample.fraction.map(at) : at(sample.fraction);
    },
  };
}

const interpolatedType = (args: readonly Argument[]): DataType =>
  args[0].type.kind === 'interval' ? fullIntervalType(args) : args[0].type;

/** An overload for one fraction, and one for an array of them. */
function percentiles(value: ParamType, form: Form): AggregateOverload[] {
  const typeOf = value === DOUBLE || value === INTERVAL ? interpolatedType : firstType;
  return [DOUBLE, arrayOf(DOUBLE)].map((fraction) => ({
    params: form.third ? [value, fraction, BIGINT] : [value, fraction],
    optional: form.third ? 1 : 0,
    withinGroup: form.withinGroup,
    returns: (args) => (fraction === DOUBLE ? typeOf(args) : arrayType(typeOf(args))),
    prepare: (site) => sampler(form, site),
  }));
}

const inSpark = (overload: AggregateOverload): AggregateOverload => ({ ...overload, dialect: 'spark' });

/** PostgreSQL interpolates between times as between intervals. */
const interpolated = (form: Form): AggregateOverload[] => [
  ...[DOUBLE, INTERVAL].flatMap((type) => percentiles(type, form)),
  ...percentiles(TIME, form).map(inSpark),
];

type Tally = Map<string, { readonly value: Value; count: number }>;

/** Of values that tie, WITHIN GROUP gives the first in its order, and a plain call the least. */
function modeFinder(type: DataType, withinGroup: boolean): Accumulator<Tally> {
  const compare = comparatorOf(type, 'first');
  const count = (tally: Tally, identity: string, value: Value, times: number): Tally => {
    const entry = tally.get(identity);
    if (!entry) return tally.set(identity, { value, count: times });
    entry.count += times;
    return tally;
  };
  const merge = (tally: Tally, other: Tally): Tally => {
    for (const [identity, entry] of other) count(tally, identity, entry.value, entry.count);
    return tally;
  };
  return {
    create: () => new Map(),
    add: (tally, [value]: Row) => count(tally, identityOf(value, type), value, 1),
    merge: withinGroup ? undefined : merge,
    finish(tally) {
      let best = { value: null as Value, count: 0 };
      for (const entry of tally.values()) {
        const winsTie = entry.count === best.count && !withinGroup && compare(entry.value, best.value) < 0;
        if (entry.count > best.count || winsTie) best = entry;
      }
      return best.value;
    },
  };
}

const ORDERED = anyOf(
  ...(['tinyint', 'smallint', 'int', 'bigint', 'float', 'double', 'decimal', 'numeric'] as const),
  ...(['date', 'time', 'timestamp', 'timestamptz', 'interval'] as const),
);

const VALUES = 'FROM (VALUES (0), (10), (10), (40)) AS t(x)';

export const percentileAggregates = [
  defineAggregate({
    name: 'percentile_cont',
    doc: 'The value at a fraction, or at each of an array of fractions, of the order. It interpolates between rows.',
    overloads: interpolated({ estimate: continuous, withinGroup: true }),
    examples: [{ sql: `percentile_cont(0.25) WITHIN GROUP (ORDER BY x) ${VALUES}`, result: '7.5' }],
  }),
  defineAggregate({
    name: 'percentile_disc',
    doc: 'The first value that lies at or past a fraction of the order. Spark gives a number as a double.',
    overloads: [
      ...percentiles(ANY, { estimate: discrete, withinGroup: true }).map((each) => ({
        ...each,
        dialect: 'postgres' as const,
      })),
      ...interpolated({ estimate: discrete, withinGroup: true }).map(inSpark),
    ],
    examples: [{ sql: `percentile_disc(0.25) WITHIN GROUP (ORDER BY x DESC) ${VALUES}`, result: '40' }],
  }),
  defineAggregate({
    name: 'percentile',
    doc: 'percentile(x, fraction[, frequency]) is percentile_cont, where each row may count several times.',
    overloads: interpolated({ estimate: continuous, third: 'frequency' }),
    examples: [{ sql: `percentile(x, '{0.25,1}'::float8[]) ${VALUES}`, result: '{7.5,40}' }],
  }),
  defineAggregate({
    name: 'percentile_approx',
    aliases: ['approx_percentile'],
    doc: 'percentile_approx(x, fraction[, accuracy]) is percentile_disc. It is exact, whatever the accuracy.',
    overloads: percentiles(ORDERED, { estimate: discrete, third: 'accuracy' }),
    examples: [{ sql: `percentile_approx(x, 0.5, 100) ${VALUES}`, result: '10' }],
  }),
  defineAggregate({
    name: 'median',
    doc: 'The middle value, or the mean of the two in the middle.',
    overloads: [DOUBLE, INTERVAL, TIME].map((type) => ({
      params: [type],
      returns: interpolatedType,
      prepare: (site) => sampler({ estimate: continuous }, site),
    })),
    examples: [{ sql: `median(x) ${VALUES}`, result: '10' }],
  }),
  defineAggregate({
    name: 'mode',
    doc: 'The most frequent value. Of several, the least, or the first in the order of WITHIN GROUP.',
    overloads: [
      { params: [ANY, BOOLEAN], optional: 1, returns: firstType, prepare: ({ type }) => modeFinder(type, false) },
      { params: [ANY], withinGroup: true, returns: firstType, prepare: ({ type }) => modeFinder(type, true) },
    ],
    examples: [{ sql: `mode(x), mode() WITHIN GROUP (ORDER BY x) ${VALUES}`, result: '10 | 10' }],
  }),
];
