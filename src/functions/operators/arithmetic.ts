import { integerCheckOf } from '../../columnar/number/integers.js';
import {
  addNumerics,
  divideNumerics,
  divideToScale,
  divisionByZero,
  multiplyNumerics,
  negateNumeric,
  numericOf,
  remainderNumerics,
  subtractNumerics,
} from '../../columnar/number/numeric.js';
import { DOUBLE_POWERS_OF_TEN, divideWide, remainderWide, rescale } from '../../columnar/number/scaled.js';
import { toDecimal } from '../../columnar/text/number.js';
import {
  BIGINT,
  type DataType,
  type DecimalType,
  isFloating,
  isIntegral,
  MAX_PRECISION,
  NUMERIC,
  scaleOf,
} from '../../columnar/types.js';
import type { Numeric, Value } from '../../columnar/values.js';
import { addWide, multiplyWide, negateWide, subtractWide, type Wide } from '../../columnar/wide.js';
import type { Dialect } from '../../common/dialect.js';
import { outOfRange } from '../cast/number.js';
import {
  type Body,
  type CallSite,
  defineMacro,
  defineScalar,
  overload,
  preparedOverload,
  type ScalarOverload,
} from '../define.js';
import { type Argument, anyOf } from '../signature.js';
import { type ArithmeticOperator, INTEGER, NUMBER, operandTypes, resultType } from './arithmetic-types.js';

interface Operation {
  readonly wide: (a: Wide, b: Wide) => Wide;
  readonly double: (a: number, b: number) => number;
  readonly numeric: (a: Numeric, b: Numeric) => Numeric;
}

function nonZero<N extends Wide>(divisor: N): N {
  if (divisor === 0) throw divisionByZero();
  return divisor;
}

const OPERATIONS: Record<ArithmeticOperator, Operation> = {
  '+': { wide: addWide, double: (a, b) => a + b, numeric: addNumerics },
  '-': { wide: subtractWide, double: (a, b) => a - b, numeric: subtractNumerics },
  '*': { wide: multiplyWide, double: (a, b) => a * b, numeric: multiplyNumerics },
  '/': { wide: (a, b) => divideWide(a, nonZero(b), 'down'), double: (a, b) => a / nonZero(b), numeric: divideNumerics },
  '%': { wide: (a, b) => remainderWide(a, nonZero(b)), double: (a, b) => a % nonZero(b), numeric: remainderNumerics },
};

const APPROXIMATIONS: Record<ArithmeticOperator, ScalarOverload['approximate']> = {
  '+': ([a, b]) => ({ value: `${a.value} + ${b.value}`, error: `${a.error} + ${b.error}` }),
  '-': ([a, b]) => ({ value: `${a.value} - ${b.value}`, error: `${a.error} + ${b.error}` }),
  '*': ([a, b]) => ({
    value: `${a.value} * ${b.value}`,
    error: `Math.abs(${a.value}) * ${b.error} + (Math.abs(${b.value}) + ${b.error}) * ${a.error}`,
  }),
  '/': ([a, b]) => {
    const least = `(Math.abs(${b.value}) - ${b.error})`;
    const error = `(${a.error} + Math.abs(${a.value} / ${b.value}) * ${b.error}) / ${least}`;
    return { value: `${a.value} / ${b.value}`, error: `(${least} > ${b.error} ? ${error} : 0 / 0)` };
  },
  '%': undefined,
};

/** The type of the first argument, as a result type. */
export const firstType = ([{ type }]: readonly Argument[]): DataType => type;

function arithmeticBody(operator: ArithmeticOperator, { args, type }: CallSite, dialect: Dialect): Body {
  const operation = OPERATIONS[operator];
  if (type.kind === 'numeric') return operation.numeric;
  if (type.kind === 'decimal') return decimalBody(operator, scaleOf(args[0].type), scaleOf(args[1].type), type);
  if (isIntegral(type)) {
    const check = integerCheckOf(type);
    return (a: Wide, b: Wide) => check(operation.wide(a, b));
  }
  return (a: number, b: number) => {
    const result = type.kind === 'float' ? Math.fround(operation.double(a, b)) : operation.double(a, b);
    if (dialect === 'spark' || Number.isFinite(result) || !Number.isFinite(a) || !Number.isFinite(b)) return result;
    throw outOfRange('overflow');
  };
}

function decimalBody(operator: ArithmeticOperator, aScale: number, bScale: number, type: DecimalType): Body {
  if (operator === '*') return (a: Wide, b: Wide) => toDecimal(multiplyWide(a, b), aScale + bScale, type);
  if (operator === '/') {
    return (a: Wide, b: Wide) =>
      toDecimal(divideToScale(numericOf(a, aScale), numericOf(b, bScale), type.scale), type.scale, type);
  }
  const { wide } = OPERATIONS[operator];
  const scale = Math.max(aScale, bScale);
  return (a: Wide, b: Wide) => toDecimal(wide(rescale(a, aScale, scale), rescale(b, bScale, scale)), scale, type);
}

/** A zero divisor gives a result that is not finite, which leaves the error to the body. */
function inlineArithmetic(operator: ArithmeticOperator, [a, b]: readonly string[], site: CallSite): string | undefined {
  const { type } = site;
  if (type.kind === 'numeric') return undefined;
  if (isFloating(type)) return `${type.kind === 'float' ? 'Math.fround' : ''}(${a} ${operator} ${b})`;
  const [aScale, bScale, scale] = [site.args[0].type, site.args[1].type, type].map(scaleOf);
  if (operator === '/') return type.kind === 'decimal' ? undefined : `Math.trunc(${a} / ${b})`;
  if (operator === '*') return aScale + bScale === scale ? `(${a} * ${b})` : undefined;
  if (operator === '%') return aScale === scale && bScale === scale ? `(${a} % ${b})` : undefined;
  if (Math.max(aScale, bScale) !== scale || scale >= DOUBLE_POWERS_OF_TEN.length) return undefined;
  // A rescaled operand is even, and so exact up to 2^54. Past that, the result is not a safe integer either.
  const scaled = (name: string, from: number): string =>
    from === scale ? name : `${name} * ${DOUBLE_POWERS_OF_TEN[scale - from]}`;
  return `(${scaled(a, aScale)} ${operator} ${scaled(b, bScale)})`;
}

function cannotFail(
  operator: ArithmeticOperator,
  args: readonly Argument[],
  type: DataType,
  dialect: Dialect,
): boolean {
  if (operator === '/' || operator === '%') {
    const { constant } = args[1];
    const divisor =
      type.kind === 'numeric' ? (constant as Numeric | null | undefined)?.unscaled : (constant as Wide | undefined);
    if (divisor === undefined || divisor === 0) return false;
    if (operator === '%') return true;
    if (isIntegral(type)) return divisor !== -1;
    if (isFloating(type) && Math.abs(Number(divisor)) >= 1) return true;
  }
  if (type.kind === 'decimal') return type.precision < MAX_PRECISION;
  // A numeric overflows only past 131,072 digits.
  return type.kind === 'numeric' || (isFloating(type) && dialect === 'spark');
}

export function arithmeticOverload(operator: ArithmeticOperator, dialect: Dialect): ScalarOverload {
  return {
    dialect,
    params: [NUMBER, NUMBER],
    coerce: (args) => operandTypes(operator, args, dialect),
    returns: (args) => resultType(operator, args, dialect),
    prepare: (site) => arithmeticBody(operator, site, dialect),
    infallibleWith: (args, type) => cannotFail(operator, args, type, dialect),
    inline: (variables, site) => inlineArithmetic(operator, variables, site),
    approximate: APPROXIMATIONS[operator],
  };
}

function arithmeticOverloads(operator: ArithmeticOperator): ScalarOverload[] {
  return [arithmeticOverload(operator, 'postgres'), arithmeticOverload(operator, 'spark')];
}

export function negationOf(type: DataType): Body {
  if (type.kind === 'numeric') return negateNumeric;
  if (isFloating(type)) return (value: number) => -value;
  if (type.kind === 'decimal') return negateWide;
  const check = integerCheckOf(type);
  return (value: Wide) => check(negateWide(value));
}

const negation = preparedOverload([NUMBER], firstType, ({ type }) => negationOf(type), {
  infallibleWith: (_, type) => !isIntegral(type),
  approximate: ([x]) => ({ value: `-${x.value}`, error: x.error }),
  inline: ([x], { type }) => {
    if (type.kind === 'numeric') return undefined;
    return isFloating(type) ? `(-${x})` : `(0 - ${x})`;
  },
});

const unchanged = overload([NUMBER], firstType, (value): Value => value, { infallible: true });

const FIXED_POINT = anyOf('bigint', 'decimal');

function wholeQuotientOf({ args }: CallSite): (a: Wide, b: Wide) => Wide {
  const [aScale, bScale] = args.map(({ type }) => scaleOf(type));
  const check = integerCheckOf(BIGINT);
  return (a, b) => check(divideToScale(numericOf(a, aScale), numericOf(b, bScale), 0, 'down'));
}

export const arithmeticOperators = [
  defineScalar({
    name: '+',
    doc: 'Adds two numbers. A result that does not fit its type is an error.',
    overloads: [...arithmeticOverloads('+'), unchanged],
    examples: [{ sql: '1.5 + 2.25', result: '3.75' }],
  }),
  defineScalar({
    name: '-',
    doc: 'Subtracts two numbers, or negates one.',
    overloads: [...arithmeticOverloads('-'), negation],
    examples: [{ sql: '-(2 - 5)', result: '3' }],
  }),
  defineScalar({
    name: '*',
    doc: 'Multiplies two numbers. The scales of decimals add up.',
    overloads: arithmeticOverloads('*'),
    examples: [{ sql: '1.5 * 2.25', result: '3.375' }],
  }),
  defineScalar({
    name: '/',
    doc: 'Divides. Two integers give an integer in PostgreSQL, and a double in Spark. A zero divisor is an error.',
    overloads: arithmeticOverloads('/'),
    examples: [
      { sql: '7 / 2, 1.0 / 3', result: '3 | 0.33333333333333333333' },
      { sql: '7 / 2, 1.0 / 3', result: '3.5 | 0.333333', dialect: 'spark' },
    ],
  }),
  defineScalar({
    name: '%',
    aliases: ['mod'],
    doc: 'The remainder of a division, with the sign of the dividend.',
    overloads: arithmeticOverloads('%'),
    examples: [{ sql: '-7 % 3, mod(2, 1.8)', result: '-1 | 0.2' }],
  }),
  defineScalar({
    name: 'div',
    doc: 'Divides and drops the fraction. Spark writes it between its operands.',
    overloads: [
      preparedOverload([FIXED_POINT, FIXED_POINT], BIGINT, wholeQuotientOf, { dialect: 'spark' }),
      preparedOverload([INTEGER, INTEGER], BIGINT, wholeQuotientOf, {
        dialect: 'spark',
        inline: ([a, b]) => `Math.trunc(${a} / ${b})`,
      }),
      overload([NUMERIC, NUMERIC], NUMERIC, (a, b) => numericOf(divideToScale(a, b, 0, 'down')), {
        dialect: 'postgres',
      }),
    ],
    examples: [
      { sql: 'div(9.5, 4)', result: '2' },
      { sql: '-7 div 2', result: '-3', dialect: 'spark' },
    ],
  }),
  defineMacro({
    name: 'negative',
    doc: 'A number or an interval with its sign reversed.',
    overloads: [{ params: ['x'], sql: '-x' }],
    examples: [{ sql: 'negative(1)', result: '-1' }],
  }),
  defineMacro({
    name: 'positive',
    doc: 'A number or an interval, unchanged.',
    overloads: [{ params: ['x'], sql: '+x' }],
    examples: [{ sql: 'positive(1)', result: '1' }],
  }),
];
