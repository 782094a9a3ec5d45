// Arithmetic whose result is an interval, or the ratio of two.

import { divideWide } from '../../columnar/number/scaled.js';
import {
  addIntervals,
  divideInterval,
  divisionByZero,
  mapSparkInterval,
  multiplyInterval,
  negateInterval,
  normalizeSparkInterval,
  scaleSparkInterval,
  subtractIntervals,
} from '../../columnar/time/arithmetic.js';
import {
  DAY_TIME,
  dayTimeMicros,
  familyOf,
  intervalOf,
  typeSpanning,
  unitsOf,
  YEAR_MONTH,
} from '../../columnar/time/interval.js';
import { MICROS_PER_DAY, wideOfDouble } from '../../columnar/time/micros.js';
import { BIGINT, type DataType, DOUBLE, INTERVAL, isFloating, typeName } from '../../columnar/types.js';
import type { Interval } from '../../columnar/values.js';
import { powerOfTen, type Wide } from '../../columnar/wide.js';
import { SqlError, SqlState } from '../../common/errors.js';
import {
  type CallSite,
  defineScalar,
  type FunctionDefinition,
  overload,
  preparedOverload,
  type ScalarOverload,
} from '../define.js';
import { firstType } from '../operators/arithmetic.js';
import { type Argument, anyOf } from '../signature.js';
import { POSTGRES, SPARK } from '../traits.js';
import { commuted } from './operators.js';

const FACTOR = anyOf('double', 'float', 'decimal', 'bigint', 'int', 'smallint', 'tinyint');

const typesOf = (args: readonly Argument[]): DataType[] => args.map(({ type }) => type);

/** Refuses Spark intervals of two families. A NULL literal goes with either. */
function ofOneFamily(args: readonly Argument[]): DataType[] {
  const known = typesOf(args.filter(({ constant }) => constant !== null));
  if (new Set(known.map(familyOf)).size > 1) {
    throw new SqlError(SqlState.datatypeMismatch, `cannot combine ${known.map(typeName).join(' with ')}`);
  }
  return args.map(({ type, constant }) => (constant === null ? (known[0] ?? type) : type));
}

function ofOneSparkFamily(args: readonly Argument[]): DataType[] | undefined {
  const types = ofOneFamily(args);
  return familyOf(types[0]) !== 'calendar' ? types : undefined;
}

function widestType(args: readonly Argument[]): DataType {
  const units = args.flatMap(({ type }) => Object.values(unitsOf(type) ?? {}));
  return units.length === 0 ? INTERVAL : typeSpanning(units);
}

function combinations(combine: (a: Interval, b: Interval) => Interval): ScalarOverload[] {
  const prepare = ({ type }: CallSite): typeof combine =>
    familyOf(type) === 'dayTime' ? (a, b) => normalizeSparkInterval(combine(a, b)) : combine;
  return [
    overload([INTERVAL, INTERVAL], INTERVAL, combine, POSTGRES),
    preparedOverload([INTERVAL, INTERVAL], widestType, prepare, { ...SPARK, coerce: ofOneFamily }),
  ];
}

function scaledType([{ type }]: readonly Argument[]): DataType {
  return { yearMonth: YEAR_MONTH, dayTime: DAY_TIME, calendar: INTERVAL }[familyOf(type)];
}

/** Spark drops a fraction of a month, and turns a fraction of a day into time. */
function mapCalendarInterval({ months, days, micros }: Interval, scale: (count: number) => number): Interval {
  const time = scale(Number(micros)) + MICROS_PER_DAY * (scale(days) % 1);
  return intervalOf(Math.trunc(scale(months)), Math.trunc(scale(days)), wideOfDouble(Math.round(time), 'interval'));
}

function sparkScaling(operator: '*' | '/'): ScalarOverload {
  const prepare = ({ args: [, factorArgument], type }: CallSite): ((value: Interval, factor: Wide) => Interval) => {
    const one = powerOfTen(factorArgument.type.kind === 'decimal' ? factorArgument.type.scale : 0);
    const isCalendar = familyOf(type) === 'calendar';
    if (!isCalendar && !isFloating(factorArgument.type)) {
      return (value, factor) =>
        operator === '*' ? scaleSparkInterval(value, factor, one) : scaleSparkInterval(value, one, factor);
    }
    const map = isCalendar ? mapCalendarInterval : mapSparkInterval;
    return (value, unscaled) => {
      const factor = Number(unscaled) / Number(one);
      if (operator === '/' && factor === 0) throw divisionByZero();
      return map(value, (count) => (operator === '*' ? count * factor : count / factor));
    };
  };
  return preparedOverload([INTERVAL, FACTOR], scaledType, prepare, SPARK);
}

/** The months of a year-month interval, or the microseconds of a day-time one. */
const lengthOf = (value: Interval): Wide => (value.months !== 0 ? value.months : dayTimeMicros(value));

function wholeRatio(dividend: Interval, divisor: Interval): Wide {
  if (lengthOf(divisor) === 0) throw divisionByZero();
  return divideWide(lengthOf(dividend), lengthOf(divisor), 'down');
}

const SPARK_TYPES_ONLY = { ...SPARK, coerce: ofOneSparkFamily };
const products = [overload([INTERVAL, DOUBLE], INTERVAL, multiplyInterval, POSTGRES), sparkScaling('*')];

export const intervalOperators: readonly FunctionDefinition[] = [
  defineScalar({
    name: '+',
    doc: 'Adds two intervals.',
    overloads: [...combinations(addIntervals), overload([INTERVAL], firstType, (value) => value, SPARK)],
    examples: [{ sql: "interval '1 day' + interval '25 hours'", result: '1 day 25:00:00' }],
  }),
  defineScalar({
    name: '-',
    doc: 'Subtracts one interval from another, or negates one.',
    overloads: [...combinations(subtractIntervals), overload([INTERVAL], firstType, negateInterval)],
    examples: [{ sql: "interval '1 day' - interval '1 hour'", result: '1 day -01:00:00' }],
  }),
  defineScalar({
    name: '*',
    doc: 'Multiplies an interval by a number.',
    overloads: products.flatMap((product) => [product, commuted(product)]),
    examples: [{ sql: "1.5 * interval '1 month'", result: '1 mon 15 days' }],
  }),
  defineScalar({
    name: '/',
    doc: 'Divides an interval by a number.',
    overloads: [overload([INTERVAL, DOUBLE], INTERVAL, divideInterval, POSTGRES), sparkScaling('/')],
    examples: [{ sql: "interval '1 day' / 4", result: '06:00:00' }],
  }),
  defineScalar({
    name: 'div',
    doc: 'How many whole times one interval fits in another.',
    overloads: [overload([INTERVAL, INTERVAL], BIGINT, wholeRatio, SPARK_TYPES_ONLY)],
    examples: [{ sql: 'interval 1 day div interval 5 hours', result: '4', dialect: 'spark' }],
  }),
  defineScalar({
    name: 'abs',
    doc: 'An interval without its sign.',
    overloads: [
      overload(
        [INTERVAL],
        firstType,
        (value) => (lengthOf(value) < 0 ? negateInterval(value) : value),
        SPARK_TYPES_ONLY,
      ),
    ],
    examples: [{ sql: 'abs(interval -3 days)', result: '3 days', dialect: 'spark' }],
  }),
  defineScalar({
    name: 'sign',
    aliases: ['signum'],
    doc: 'The sign of an interval: -1, 0 or 1.',
    overloads: [overload([INTERVAL], DOUBLE, (value) => Math.sign(Number(lengthOf(value))), SPARK_TYPES_ONLY)],
    examples: [{ sql: 'sign(interval -3 years)', result: '-1', dialect: 'spark' }],
  }),
];
