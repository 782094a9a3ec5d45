// Variance, covariance, regression and shape. Doubles go by central moments, which do not lose digits to cancellation.
import {
  addNumerics,
  divideNumerics,
  multiplyNumerics,
  numericOf,
  squareRootToScale,
  subtractNumerics,
} from '../../columnar/number/numeric.js';
import { BIGINT, DOUBLE, NUMERIC, scaleOf } from '../../columnar/types.js';
import type { Numeric, Value } from '../../columnar/values.js';
import type { Wide } from '../../columnar/wide.js';
import {
  type Accumulator,
  type AggregateFunction,
  type AggregateOverload,
  type Body,
  type CallSite,
  defineAggregate,
} from '../define.js';
import { anyOf } from '../signature.js';
import { COUNTER, foldedOverload } from './folds.js';

/** The sums of the second, third and fourth powers of the distances from the mean. */
interface Moments {
  n: number;
  mean: number;
  m2: number;
  m3: number;
  m4: number;
}

function mergeMoments(into: Moments, { n: bn, mean, m2, m3, m4 }: Moments): Moments {
  if (bn === 0) return into;
  const an = into.n;
  const n = an + bn;
  const delta = mean - into.mean;
  const step = delta / n;
  const spread = an * bn * delta * step;
  into.m4 += m4 + spread * step * step * (an * an - an * bn + bn * bn);
  into.m4 += 6 * step * step * (an * an * m2 + bn * bn * into.m2) + 4 * step * (an * m3 - bn * into.m3);
  into.m3 += m3 + spread * step * (an - bn) + 3 * step * (an * m2 - bn * into.m2);
  into.m2 += m2 + spread;
  into.mean += step * bn;
  into.n = n;
  return into;
}

function ofMoments(finish: (moments: Moments) => Value): AggregateOverload {
  const accumulator: Accumulator<Moments> = {
    create: () => ({ n: 0, mean: 0, m2: 0, m3: 0, m4: 0 }),
    add: (state, [x]) => mergeMoments(state, { n: 1, mean: x as number, m2: 0, m3: 0, m4: 0 }),
    merge: mergeMoments,
    // No distance from an infinite mean is defined.
    finish: (state) => (state.n === 0 ? null : finish(Number.isFinite(state.mean) ? state : { ...state, m2: NaN })),
  };
  return { params: [DOUBLE], returns: DOUBLE, prepare: () => accumulator };
}

interface ExactSums {
  readonly n: number;
  readonly sum: Numeric;
  readonly squares: Numeric;
}

function mergeExactSums(a: ExactSums, b: ExactSums): ExactSums {
  return { n: a.n + b.n, sum: addNumerics(a.sum, b.sum), squares: addNumerics(a.squares, b.squares) };
}

/** PostgreSQL's variance of integers and numerics is exact up to the last division. */
function exactSpread(lostDegrees: number, isRoot: boolean): AggregateOverload[] {
  const finish = ({ n, sum, squares }: ExactSums): Value => {
    if (n <= lostDegrees) return null;
    const numerator = subtractNumerics(multiplyNumerics(numericOf(n), squares), square(sum));
    if (numerator.unscaled === 0) return numericOf(0);
    const variance = divideNumerics(numerator, multiplyNumerics(numericOf(n), numericOf(n - lostDegrees)));
    return isRoot ? squareRootToScale(variance, variance.scale) : variance;
  };
  const accumulator: Accumulator<ExactSums> = {
    create: () => ({ n: 0, sum: numericOf(0), squares: numericOf(0) }),
    add: (state, [x]) => mergeExactSums(state, { n: 1, sum: x as Numeric, squares: square(x as Numeric) }),
    merge: mergeExactSums,
    finish,
  };
  const finishFolds = ({ args }: CallSite): Body => {
    const scale = scaleOf(args[0].type);
    return (n: number, sum: Wide, squares: Wide) =>
      finish({ n, sum: numericOf(sum, scale), squares: numericOf(squares, 2 * scale) });
  };
  const approximate = ({ args }: CallSite): Body<number> => {
    const power = 100 ** scaleOf(args[0].type);
    return (n: number, sum: Wide, squares: Wide) => {
      // The square of the sum is no more than this, so below the limit the difference is exact.
      const total = n * Number(squares);
      if (n <= lostDegrees || total > Number.MAX_SAFE_INTEGER) return Number.NaN;
      const variance = (total - Number(sum) * Number(sum)) / (n * (n - lostDegrees)) / power;
      return isRoot ? Math.sqrt(variance) : variance;
    };
  };
  const fixedScale = anyOf('tinyint', 'smallint', 'int', 'bigint', 'decimal');
  return [
    {
      ...foldedOverload([fixedScale], NUMERIC, ['count', 'sum', 'squares'], finishFolds, approximate),
      dialect: 'postgres',
    },
    { params: [anyOf('numeric')], returns: NUMERIC, prepare: () => accumulator, dialect: 'postgres' },
  ];
}

const square = (x: Numeric): Numeric => multiplyNumerics(x, x);

function spread(of: 'sample' | 'population', measure: 'variance' | 'deviation'): AggregateOverload[] {
  const lostDegrees = of === 'sample' ? 1 : 0;
  const approximate = ofMoments(({ n, m2 }) => {
    if (n <= lostDegrees) return null;
    return measure === 'deviation' ? Math.sqrt(m2 / (n - lostDegrees)) : m2 / (n - lostDegrees);
  });
  return [approximate, ...exactSpread(lostDegrees, measure === 'deviation')];
}

/** Over pairs (y, x): the means, and the sums of products of distances from them. */
interface CoMoments {
  n: number;
  x: number;
  y: number;
  xx: number;
  yy: number;
  xy: number;
}

function mergeCoMoments(into: CoMoments, other: CoMoments): CoMoments {
  if (other.n === 0) return into;
  const n = into.n + other.n;
  const [dx, dy] = [other.x - into.x, other.y - into.y];
  const weight = (into.n * other.n) / n;
  into.xx += other.xx + weight * dx * dx;
  into.yy += other.yy + weight * dy * dy;
  into.xy += other.xy + weight * dx * dy;
  into.x += dx * (other.n / n);
  into.y += dy * (other.n / n);
  into.n = n;
  return into;
}

const PAIRS = 'FROM (VALUES (1, 1), (3, 2), (5, 3), (NULL, 4)) AS t(y, x)';

function ofPairs(name: string, doc: string, result: string, finish: (sums: CoMoments) => Value): AggregateFunction {
  const accumulator: Accumulator<CoMoments> = {
    create: () => ({ n: 0, x: 0, y: 0, xx: 0, yy: 0, xy: 0 }),
    add: (state, [y, x]) => mergeCoMoments(state, { n: 1, x: x as number, y: y as number, xx: 0, yy: 0, xy: 0 }),
    merge: mergeCoMoments,
    finish: (state) => (state.n === 0 ? null : finish(state)),
  };
  return defineAggregate({
    name,
    doc: `${doc} It takes (y, x), and skips pairs that hold a NULL.`,
    overloads: [{ params: [DOUBLE, DOUBLE], returns: DOUBLE, prepare: () => accumulator }],
    examples: [{ sql: `${name}(y, x) ${PAIRS}`, result }],
  });
}

const VALUES = 'FROM (VALUES (1), (3)) AS t(x)';

export const statisticAggregates = [
  defineAggregate({
    name: 'var_samp',
    aliases: ['variance'],
    doc: 'The variance of a sample. NULL for fewer than two values.',
    overloads: spread('sample', 'variance'),
    examples: [{ sql: `var_samp(x) ${VALUES}`, result: '2.0000000000000000' }],
  }),
  defineAggregate({
    name: 'var_pop',
    doc: 'The variance of a whole population.',
    overloads: spread('population', 'variance'),
    examples: [{ sql: `var_pop(x) ${VALUES}`, result: '1', dialect: 'spark' }],
  }),
  defineAggregate({
    name: 'stddev_samp',
    aliases: ['stddev', 'std'],
    doc: 'The standard deviation of a sample. NULL for fewer than two values.',
    overloads: spread('sample', 'deviation'),
    examples: [{ sql: `stddev(x) ${VALUES}`, result: '1.4142135623730950' }],
  }),
  defineAggregate({
    name: 'stddev_pop',
    doc: 'The standard deviation of a whole population.',
    overloads: spread('population', 'deviation'),
    examples: [{ sql: `stddev_pop(x) ${VALUES}`, result: '1', dialect: 'spark' }],
  }),
  defineAggregate({
    name: 'skewness',
    doc: 'How lopsided the values are: their third standardized moment.',
    overloads: [ofMoments(({ n, m2, m3 }) => (m2 === 0 ? null : (Math.sqrt(n) * m3) / Math.sqrt(m2 * m2 * m2)))],
    examples: [{ sql: `skewness(x) ${VALUES}`, result: '0' }],
  }),
  defineAggregate({
    name: 'kurtosis',
    doc: 'How heavy the tails are: the fourth standardized moment, less 3.',
    overloads: [ofMoments(({ n, m2, m4 }) => (m2 === 0 ? null : (n * m4) / (m2 * m2) - 3))],
    examples: [{ sql: `kurtosis(x) ${VALUES}`, result: '-2' }],
  }),
  ofPairs('corr', "Pearson's coefficient of correlation.", '1', ({ xx, yy, xy }) =>
    xx === 0 || yy === 0 ? null : xy / Math.sqrt(xx * yy),
  ),
  ofPairs('covar_pop', 'The covariance of a whole population.', '1.3333333333333333', ({ n, xy }) => xy / n),
  ofPairs('covar_samp', 'The covariance of a sample.', '2', ({ n, xy }) => (n < 2 ? null : xy / (n - 1))),
  ofPairs('regr_avgx', 'The mean of x.', '2', ({ x }) => x),
  ofPairs('regr_avgy', 'The mean of y.', '3', ({ y }) => y),
  ofPairs('regr_sxx', 'The sum of the squared distances of x from its mean.', '2', ({ xx }) => xx),
  ofPairs('regr_syy', 'The sum of the squared distances of y from its mean.', '8', ({ yy }) => yy),
  ofPairs('regr_sxy', 'The sum of the products of the distances from the means.', '4', ({ xy }) => xy),
  ofPairs('regr_slope', 'The slope of the least-squares line.', '2', ({ xx, xy }) => (xx === 0 ? null : xy / xx)),
  ofPairs('regr_intercept', 'Where the least-squares line meets x = 0.', '-1', ({ x, y, xx, xy }) =>
    xx === 0 ? null : y - (xy / xx) * x,
  ),
  ofPairs('regr_r2', 'The share of the variance of y that the least-squares line explains.', '1', ({ xx, yy, xy }) => {
    if (xx === 0) return null;
    return yy === 0 ? 1 : (xy * xy) / (xx * yy);
  }),
  defineAggregate({
    name: 'regr_count',
    doc: 'How many pairs hold no NULL.',
    overloads: [{ params: [DOUBLE, DOUBLE], returns: BIGINT, prepare: () => COUNTER }],
    examples: [{ sql: `regr_count(y, x) ${PAIRS}`, result: '3' }],
  }),
];
