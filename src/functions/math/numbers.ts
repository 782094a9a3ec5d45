// Signs, divisors, scales, buckets and bases.

import { comparatorOf } from '../../columnar/compare.js';
import { integerCheckOf } from '../../columnar/number/integers.js';
import { divideToScale, multiplyNumerics, numericOf, subtractNumerics } from '../../columnar/number/numeric.js';
import { absWide, divideWide, remainderWide, rescale } from '../../columnar/number/scaled.js';
import { numericOverflow, toDecimal } from '../../columnar/text/number.js';
import { dayTimeMicros, familyOf } from '../../columnar/time/interval.js';
import {
  BIGINT,
  DOUBLE,
  INT,
  INTERVAL,
  isFloating,
  isIntegral,
  NUMERIC,
  STRING,
  scaleOf,
} from '../../columnar/types.js';
import type { Interval, Numeric, Row, Value } from '../../columnar/values.js';
import { addWide, multiplyWide, type Wide, wide } from '../../columnar/wide.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { type Body, type CallSite, defineScalar, overload, preparedOverload, type ScalarOverload } from '../define.js';
import { arithmeticOverload, firstType, negationOf } from '../operators/arithmetic.js';
import { NUMBER } from '../operators/arithmetic-types.js';
import { arrayOf, T } from '../signature.js';
import { ofDouble, POSTGRES, SPARK_TOTAL, TOTAL } from './powers.js';

function absoluteValueOf({ type }: CallSite): Body {
  if (isFloating(type)) return Math.abs;
  const negate = negationOf(type);
  if (type.kind === 'numeric') return (x: Numeric) => (x.unscaled < 0 ? negate(x) : x);
  return (x: Wide) => (x < 0 ? negate(x) : x);
}

function greatestDivisor(a: Wide, b: Wide): Wide {
  let x = a;
  let y = b;
  while (y !== 0) [x, y] = [y, remainderWide(x, y)];
  return absWide(x);
}

function leastMultiple(a: Wide, b: Wide): Wide {
  return a === 0 || b === 0 ? 0 : absWide(multiplyWide(divideWide(a, greatestDivisor(a, b), 'down'), b));
}

function ofExactPair(operation: (a: Wide, b: Wide) => Wide): ScalarOverload[] {
  const ofIntegers = (type: typeof INT | typeof BIGINT): ScalarOverload => {
    const check = integerCheckOf(type);
    return overload([type, type], type, (a, b) => check(operation(a, b)));
  };
  const ofNumerics = (a: Numeric, b: Numeric): Numeric => {
    const scale = Math.max(a.scale, b.scale);
    return numericOf(operation(rescale(a.unscaled, a.scale, scale), rescale(b.unscaled, b.scale, scale)), scale);
  };
  return [ofIntegers(INT), ofIntegers(BIGINT), overload([NUMERIC, NUMERIC], NUMERIC, ofNumerics)];
}

/** The last whose result fits a numeric. */
const MAX_FACTORIAL = 32177;

function factorial(n: Wide): Wide {
  if (n < 0) throw new SqlError(SqlState.numericValueOutOfRange, 'factorial of a negative number is undefined');
  if (n > MAX_FACTORIAL) throw numericOverflow();
  let product = 1n;
  for (let factor = 2n; factor <= n; factor++) product *= factor;
  return wide(product);
}

function trimScale(value: Numeric): Numeric {
  let { unscaled, scale } = value;
  for (; scale > 0 && remainderWide(unscaled, 10) === 0; scale--) unscaled = divideWide(unscaled, 10, 'down');
  return { unscaled, scale };
}

const REMAINDER = arithmeticOverload('%', 'spark');

/** A negative remainder has the divisor added, and is reduced again. */
function positiveRemainderOf(site: CallSite): Body {
  const { type, args } = site;
  const remainder = REMAINDER.prepare(site);
  if (type.kind === 'numeric') {
    return (a: Numeric, b: Numeric) => {
      const rest = remainder(a, b) as Numeric;
      if (rest.unscaled >= 0) return rest;
      return remainder(numericOf(addWide(rest.unscaled, rescale(b.unscaled, b.scale, rest.scale)), rest.scale), b);
    };
  }
  return (a: Wide, b: Wide) => {
    const rest = remainder(a, b) as Wide;
    if (!(rest < 0)) return rest;
    if (isFloating(type)) return remainder(Number(rest) + Number(b), b);
    const divisor = rescale(b, scaleOf(args[1].type), scaleOf(type));
    const result = remainderWide(addWide(rest, divisor), divisor);
    // The type is that of a remainder, which a small dividend makes too narrow for a large divisor.
    return type.kind === 'decimal' ? toDecimal(result, type.scale, type) : result;
  };
}

const positiveRemainder: ScalarOverload = {
  params: REMAINDER.params,
  coerce: REMAINDER.coerce,
  returns: REMAINDER.returns,
  prepare: positiveRemainderOf,
};

function bucketProblem(value: number, low: number, high: number, count: Wide): string | undefined {
  if (count <= 0) return 'count must be greater than zero';
  if (Number.isNaN(value) || Number.isNaN(low) || Number.isNaN(high)) return 'operand and bounds cannot be NaN';
  if (!Number.isFinite(low) || !Number.isFinite(high)) return 'lower and upper bounds must be finite';
  return low === high ? 'lower bound cannot equal upper bound' : undefined;
}

function bucketOf(value: number, low: number, high: number, count: Wide): Wide {
  if (low < high ? value < low : value > low) return 0;
  if (low < high ? value >= high : value <= high) return addWide(count, 1);
  return wide(BigInt(Math.floor((Number(count) * (value - low)) / (high - low))) + 1n);
}

function checkBucket(value: number, low: number, high: number, count: number): void {
  const problem = bucketProblem(value, low, high, count);
  if (problem) throw new SqlError(SqlState.invalidArgumentForWidthBucket, problem);
}

const checkInt = integerCheckOf(INT);

function postgresBucket(value: number, low: number, high: number, count: number): Wide {
  checkBucket(value, low, high, count);
  return checkInt(bucketOf(value, low, high, count));
}

function exactBucket(value: Numeric, low: Numeric, high: Numeric, count: number): Wide {
  const width = subtractNumerics(high, low);
  checkBucket(0, 0, width.unscaled === 0 ? 0 : 1, count);
  const passed = divideToScale(multiplyNumerics(subtractNumerics(value, low), numericOf(count)), width, 0, 'floor');
  return checkInt(Math.max(0, Math.min(Number(passed), count) + 1));
}

function thresholdCounterOf({ args }: CallSite): (value: Value, thresholds: Row) => number {
  const compare = comparatorOf(args[0].type);
  return (value, thresholds) => {
    if (thresholds.includes(null)) {
      throw new SqlError(SqlState.nullValueNotAllowed, 'thresholds array must not contain NULLs');
    }
    return thresholds.findLastIndex((threshold) => compare(threshold, value) <= 0) + 1;
  };
}

function sparkBucket(value: number, low: number, high: number, count: Wide): Value {
  return count >= 2n ** 63n - 1n || bucketProblem(value, low, high, count) ? null : bucketOf(value, low, high, count);
}

const lengthOf = (interval: Interval): number => interval.months || Number(dayTimeMicros(interval));

/** Reads as many digits as it can, as 64 unsigned bits. A negative target base asks for a signed result. */
function convertBase(text: string, from: number, to: number): string | null {
  const digits = text.trim();
  if (from < 2 || from > 36 || Math.abs(to) < 2 || Math.abs(to) > 36 || digits === '') return null;
  const isNegative = digits.startsWith('-');
  let value = 0n;
  for (const char of digits.slice(Number(isNegative))) {
    const digit = Number.parseInt(char, from);
    if (Number.isNaN(digit)) break;
    value = value * BigInt(from) + BigInt(digit);
    if (value >= 2n ** 64n) throw new SqlError(SqlState.numericValueOutOfRange, 'overflow in function conv()');
  }
  const signed = BigInt.asIntN(64, value);
  if (to < 0) {
    return `${isNegative || signed < 0n ? '-' : ''}${BigInt(absWide(wide(signed)))
      .toString(-to)
      .toUpperCase()}`;
  }
  if (isNegative) value = BigInt.asUintN(64, signed < 0n ? -1n : -value);
  return value.toString(to).toUpperCase();
}

export const numberFunctions = [
  defineScalar({
    name: 'abs',
    aliases: ['@'],
    doc: 'The number without its sign.',
    overloads: [
      preparedOverload([NUMBER], firstType, absoluteValueOf, {
        infallibleWith: (_, type) => !isIntegral(type),
        inline: ([x], { type }) => (type.kind === 'numeric' ? undefined : `Math.abs(${x})`),
        approximate: ([x]) => ({ value: `Math.abs(${x.value})`, error: x.error }),
      }),
    ],
    examples: [{ sql: 'abs(-1.50)', result: '1.50' }],
  }),
  defineScalar({
    name: 'sign',
    aliases: ['signum'],
    doc: '-1, 0 or 1, as the number is negative, zero or positive.',
    overloads: [
      ofDouble((x) => Math.sign(x) || 0, { ...POSTGRES, ...TOTAL }),
      overload([NUMERIC], NUMERIC, (x) => numericOf(Math.sign(Number(x.unscaled))), { ...POSTGRES, ...TOTAL }),
      ofDouble(Math.sign, SPARK_TOTAL),
    ],
    examples: [{ sql: 'sign(-8.4)', result: '-1' }],
  }),
  defineScalar({
    name: 'pmod',
    doc: 'The remainder of a division, which is never negative for a positive divisor.',
    overloads: [positiveRemainder],
    examples: [{ sql: 'pmod(-10, 3)', result: '2' }],
  }),
  defineScalar({
    name: 'gcd',
    doc: 'The greatest common divisor.',
    overloads: ofExactPair(greatestDivisor),
    examples: [{ sql: 'gcd(1071, 462)', result: '21' }],
  }),
  defineScalar({
    name: 'lcm',
    doc: 'The least common multiple.',
    overloads: ofExactPair(leastMultiple),
    examples: [{ sql: 'lcm(4, 6)', result: '12' }],
  }),
  defineScalar({
    name: 'factorial',
    doc: 'The product of the integers from 1 to n. Spark gives NULL unless n is between 0 and 20.',
    overloads: [
      overload([BIGINT], NUMERIC, (n) => numericOf(factorial(n)), { ...POSTGRES, unbounded: true }),
      overload([INT], BIGINT, (n) => (n < 0 || n > 20 ? null : factorial(n)), SPARK_TOTAL),
    ],
    examples: [{ sql: 'factorial(5)', result: '120' }],
  }),
  defineScalar({
    name: 'scale',
    doc: 'How many digits a numeric has after the point.',
    overloads: [overload([NUMERIC], INT, (x) => x.scale, TOTAL)],
    examples: [{ sql: 'scale(8.4100)', result: '4' }],
  }),
  defineScalar({
    name: 'min_scale',
    doc: 'How many digits a numeric needs after the point.',
    overloads: [overload([NUMERIC], INT, (x) => trimScale(x).scale, TOTAL)],
    examples: [{ sql: 'min_scale(8.4100)', result: '2' }],
  }),
  defineScalar({
    name: 'trim_scale',
    doc: 'A numeric without the zeros at the end of its fraction.',
    overloads: [overload([NUMERIC], NUMERIC, trimScale, TOTAL)],
    examples: [{ sql: 'trim_scale(8.4100)', result: '8.41' }],
  }),
  defineScalar({
    name: 'width_bucket',
    doc: 'width_bucket(x, low, high, n) is which of n equal buckets x falls in, from 1. Outside them it is 0 or n + 1. width_bucket(x, thresholds) takes the sorted lower bounds instead.',
    overloads: [
      overload([DOUBLE, DOUBLE, DOUBLE, INT], INT, postgresBucket, POSTGRES),
      overload([NUMERIC, NUMERIC, NUMERIC, INT], INT, exactBucket, POSTGRES),
      preparedOverload([T, arrayOf(T)], INT, thresholdCounterOf, POSTGRES),
      overload([DOUBLE, DOUBLE, DOUBLE, BIGINT], BIGINT, sparkBucket, SPARK_TOTAL),
      overload(
        [INTERVAL, INTERVAL, INTERVAL, BIGINT],
        BIGINT,
        (x, low, high, count) => sparkBucket(lengthOf(x), lengthOf(low), lengthOf(high), count),
        {
          ...SPARK_TOTAL,
          coerce: (args) => {
            const types = args.map(({ type }) => type);
            const families = new Set(types.slice(0, 3).map(familyOf));
            return families.size === 1 && !families.has('calendar') ? types : undefined;
          },
        },
      ),
    ],
    examples: [{ sql: 'width_bucket(5.35, 0.024, 10.06, 5)', result: '3' }],
  }),
  defineScalar({
    name: 'bin',
    doc: 'The binary digits of an integer, taken as 64 bits wide.',
    overloads: [overload([BIGINT], STRING, (x) => BigInt.asUintN(64, BigInt(x)).toString(2), SPARK_TOTAL)],
    examples: [{ sql: 'bin(13)', result: '1101' }],
  }),
  defineScalar({
    name: 'conv',
    dialect: 'spark',
    doc: 'conv(digits, from, to) writes a 64-bit number in another base, from 2 to 36. A negative `to` keeps the sign.',
    overloads: [overload([STRING, INT, INT], STRING, convertBase)],
    examples: [{ sql: "conv('100', 2, 10), conv(-10, 16, -10)", result: '4 | -16' }],
  }),
];
