// Roots, powers and logarithms. Outside their domain PostgreSQL raises an error, and Spark gives NULL or NaN.
import { numericOf } from '../../columnar/number/numeric.js';
import {
  checkLogarithm,
  checkPower,
  checkSquareRoot,
  expOfNumeric,
  logOfNumeric,
  naturalLogOfNumeric,
  powerOfNumeric,
  squareRootOfNumeric,
} from '../../columnar/number/transcendental.js';
import { DOUBLE, NUMERIC } from '../../columnar/types.js';
import type { Numeric } from '../../columnar/values.js';
import { outOfRange } from '../cast/number.js';
import { defineScalar, type OverloadOptions, overload, type ScalarOverload } from '../define.js';

export const POSTGRES: OverloadOptions = { dialect: 'postgres' };
export const SPARK_TOTAL: OverloadOptions = { dialect: 'spark', infallible: true };
export const TOTAL: OverloadOptions = { infallible: true };

export function ofDouble(body: (x: number) => number | null, options: OverloadOptions): ScalarOverload {
  return overload([DOUBLE], DOUBLE, body, options);
}

const ofNumeric = (body: (x: Numeric) => Numeric): ScalarOverload => overload([NUMERIC], NUMERIC, body, POSTGRES);

function guarded(check: (x: number) => void, body: (x: number) => number): ScalarOverload {
  return ofDouble((x) => {
    check(x);
    return body(x);
  }, POSTGRES);
}

const sparkLog = (log: (x: number) => number): ScalarOverload => ofDouble((x) => (x <= 0 ? null : log(x)), SPARK_TOTAL);

const commonLogs = (): ScalarOverload[] => [
  guarded(checkLogarithm, Math.log10),
  ofNumeric((x) => logOfNumeric(numericOf(10), x)),
];

/** For a result that cannot truly be zero or infinite. */
function inRange(result: number): number {
  if (result === 0) throw outOfRange('underflow');
  if (Math.abs(result) === Infinity) throw outOfRange('overflow');
  return result;
}

function postgresPower(base: number, exponent: number): number {
  if (base === 1 || (base === -1 && Math.abs(exponent) === Infinity)) return 1;
  checkPower(base, exponent, !(Math.floor(exponent) < exponent));
  const result = power(base, exponent);
  return base !== 0 && Number.isFinite(base) && Number.isFinite(exponent) ? inRange(result) : result;
}

/** JavaScript's ** can miss a power of ten by one place in the last digit, where C and Java do not. */
function power(base: number, exponent: number): number {
  return base === 10 && Number.isInteger(exponent) && Math.abs(exponent) < 400
    ? Number(`1e${exponent}`)
    : base ** exponent;
}

const postgresPowers = (): ScalarOverload[] => [
  overload([DOUBLE, DOUBLE], DOUBLE, postgresPower, POSTGRES),
  overload([NUMERIC, NUMERIC], NUMERIC, powerOfNumeric, POSTGRES),
];

export const powerFunctions = [
  defineScalar({
    name: 'sqrt',
    aliases: ['|/'],
    doc: 'The square root.',
    overloads: [guarded(checkSquareRoot, Math.sqrt), ofNumeric(squareRootOfNumeric), ofDouble(Math.sqrt, SPARK_TOTAL)],
    examples: [{ sql: 'sqrt(4), sqrt(2.0)', result: '2 | 1.414213562373095' }],
  }),
  defineScalar({
    name: 'cbrt',
    aliases: ['||/'],
    doc: 'The cube root.',
    overloads: [ofDouble(Math.cbrt, TOTAL)],
    examples: [{ sql: 'cbrt(27)', result: '3' }],
  }),
  defineScalar({
    name: 'power',
    aliases: ['pow'],
    doc: 'x raised to the power y.',
    overloads: [...postgresPowers(), overload([DOUBLE, DOUBLE], DOUBLE, power, SPARK_TOTAL)],
    examples: [{ sql: 'power(2, 10), power(1.5, 2)', result: '1024 | 2.2500000000000000' }],
  }),
  defineScalar({
    name: '^',
    dialect: 'postgres',
    doc: 'x raised to the power y.',
    overloads: postgresPowers(),
    examples: [{ sql: '2 ^ 3', result: '8' }],
  }),
  defineScalar({
    name: 'exp',
    doc: 'e raised to the power x.',
    overloads: [
      ofDouble((x) => (Number.isFinite(x) ? inRange(Math.exp(x)) : Math.exp(x)), POSTGRES),
      ofNumeric(expOfNumeric),
      ofDouble(Math.exp, SPARK_TOTAL),
    ],
    examples: [{ sql: 'exp(0), exp(1.0)', result: '1 | 2.7182818284590452' }],
  }),
  defineScalar({
    name: 'expm1',
    doc: 'exp(x) - 1, precise for x near zero.',
    overloads: [ofDouble(Math.expm1, TOTAL)],
    examples: [{ sql: 'expm1(0)', result: '0' }],
  }),
  defineScalar({
    name: 'ln',
    doc: 'The natural logarithm.',
    overloads: [guarded(checkLogarithm, Math.log), ofNumeric(naturalLogOfNumeric), sparkLog(Math.log)],
    examples: [
      { sql: 'ln(2.0)', result: '0.6931471805599453' },
      { sql: 'ln(0)', result: 'NULL', dialect: 'spark' },
    ],
  }),
  defineScalar({
    name: 'log',
    doc: 'log(base, x) is the logarithm to a base. That of log(x) is 10 in PostgreSQL, and e in Spark.',
    overloads: [
      ...commonLogs(),
      overload([NUMERIC, NUMERIC], NUMERIC, logOfNumeric, POSTGRES),
      sparkLog(Math.log),
      overload(
        [DOUBLE, DOUBLE],
        DOUBLE,
        (base, x) => (base <= 0 || x <= 0 ? null : Math.log(x) / Math.log(base)),
        SPARK_TOTAL,
      ),
    ],
    examples: [
      { sql: 'log(100), log(2, 8)', result: '2 | 3.0000000000000000' },
      { sql: 'log(1), log(2, 8)', result: '0 | 3', dialect: 'spark' },
    ],
  }),
  defineScalar({
    name: 'log10',
    doc: 'The logarithm to base 10.',
    overloads: [...commonLogs(), sparkLog(Math.log10)],
    examples: [{ sql: 'log10(1000)', result: '3' }],
  }),
  defineScalar({
    name: 'log2',
    doc: 'The logarithm to base 2, or NULL if x is not positive.',
    overloads: [sparkLog((x) => Math.log(x) / Math.LN2)],
    examples: [{ sql: 'log2(8)', result: '3' }],
  }),
  defineScalar({
    name: 'log1p',
    doc: 'ln(1 + x), precise for x near zero. NULL if x is -1 or less.',
    overloads: [ofDouble((x) => (x <= -1 ? null : Math.log1p(x)), TOTAL)],
    examples: [{ sql: 'log1p(0)', result: '0' }],
  }),
  defineScalar({
    name: 'hypot',
    doc: 'sqrt(x * x + y * y), without overflow on the way.',
    overloads: [overload([DOUBLE, DOUBLE], DOUBLE, Math.hypot, TOTAL)],
    examples: [{ sql: 'hypot(3, 4)', result: '5' }],
  }),
  defineScalar({
    name: 'e',
    doc: "Euler's number.",
    overloads: [overload([], DOUBLE, () => Math.E, TOTAL)],
    examples: [{ sql: 'e()', result: '2.718281828459045' }],
  }),
];
