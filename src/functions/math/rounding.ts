import { integerCheckOf } from '../../columnar/number/integers.js';
import { roundNumeric } from '../../columnar/number/numeric.js';
import { type Rounding, rescale, roundUnlessNearTie, scaledToDouble } from '../../columnar/number/scaled.js';
import { parseNumeric, toDecimal } from '../../columnar/text/number.js';
import {
  BIGINT,
  type DataType,
  type DecimalType,
  DOUBLE,
  decimalType,
  INT,
  isFloating,
  MAX_PRECISION,
  NUMERIC,
  scaleOf,
} from '../../columnar/types.js';
import type { Wide } from '../../columnar/wide.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { roundHalfEven, wholeDoubleTo } from '../cast/number.js';
import { decimalTypeOf } from '../coercion.js';
import { type Body, type CallSite, defineScalar, overload, type ScalarOverload } from '../define.js';
import { firstType } from '../operators/arithmetic.js';
import { INTEGER } from '../operators/arithmetic-types.js';
import { type Argument, anyOf } from '../signature.js';
import { ofDouble, POSTGRES, SPARK_TOTAL, TOTAL } from './powers.js';

const DECIMAL = anyOf('decimal');
const FLOATING = anyOf('float', 'double');

/** PostgreSQL treats more places than this, either way, as this many. */
const MAX_PLACES = 2000;
const clampPlaces = (places: number): number => Math.max(-MAX_PLACES, Math.min(places, MAX_PLACES));

/** The number of places, if it is known before any row is read. */
function placesOf([, places]: readonly Argument[]): number | undefined {
  if (places === undefined || places.constant === null) return 0;
  return places.constant === undefined ? undefined : clampPlaces(Number(places.constant));
}

/** Room for a carry into a new digit. */
const wholeDigits = ({ precision, scale }: DecimalType, places: number): number =>
  Math.max(precision - scale, -places) + 1;

function exactBody(rounding: Rounding, { args, type }: CallSite): Body {
  const from = scaleOf(args[0].type);
  const check = type.kind === 'decimal' ? undefined : integerCheckOf(type);
  return (value: Wide, wanted = 0) => {
    const places = Math.min(clampPlaces(wanted), from);
    const rounded = rescale(value, from, places, rounding);
    return check ? check(rescale(rounded, places, 0)) : toDecimal(rounded, places, type as DecimalType);
  };
}

/** The result stays a fixed decimal if the places are constant and fit one. Otherwise it is a numeric. */
function postgresExact(rounding: Rounding, takesPlaces: boolean): ScalarOverload[] {
  const typeOf = (args: readonly Argument[]): DecimalType | undefined => {
    const places = placesOf(args);
    if (places === undefined) return undefined;
    const scale = Math.max(places, 0);
    const input = args[0].type as DecimalType;
    const precision = wholeDigits(input, 0) + scale;
    return precision <= MAX_PRECISION || scale < input.scale ? decimalType(precision, scale) : undefined;
  };
  const options = { dialect: 'postgres', optional: Number(takesPlaces), infallible: true } as const;
  const places = takesPlaces ? [INT] : [];
  return [
    {
      ...options,
      params: [DECIMAL, ...places],
      coerce: (args) => typeOf(args) && args.map(({ type }) => type),
      returns: (args) => typeOf(args) as DecimalType,
      prepare: (site) => exactBody(rounding, site),
    },
    {
      ...options,
      params: [NUMERIC, ...places],
      returns: NUMERIC,
      prepare:
        () =>
        (value, wanted = 0) =>
          roundNumeric(value, clampPlaces(wanted), rounding),
    },
  ];
}

function sparkDecimalType(args: readonly Argument[]): DataType {
  const places = placesOf(args);
  if (places === undefined) {
    throw new SqlError(SqlState.datatypeMismatch, 'the number of places to round a decimal to must be a constant');
  }
  const input = args[0].type as DecimalType;
  const scale = Math.max(Math.min(input.scale, places), 0);
  return decimalType(Math.min(wholeDigits(input, places) + scale, MAX_PRECISION), scale);
}

/** Rounds the digits that the double prints with, so 2.675 goes up although the double is a little less. */
function roundDouble(value: number, places: number, rounding: Rounding): number {
  if (!Number.isFinite(value)) return value;
  const quick = roundUnlessNearTie(value, places);
  if (quick !== undefined) return scaledToDouble(quick, places);
  const exact = parseNumeric(String(value));
  if (places >= exact.scale) return value + 0;
  const { unscaled, scale } = roundNumeric(exact, clampPlaces(places), rounding);
  return scaledToDouble(unscaled, scale);
}

function sparkRound(rounding: Rounding): ScalarOverload[] {
  const options = { dialect: 'spark', optional: 1 } as const;
  return [
    { ...options, params: [DECIMAL, INT], returns: sparkDecimalType, prepare: (site) => exactBody(rounding, site) },
    { ...options, params: [INTEGER, INT], returns: firstType, prepare: (site) => exactBody(rounding, site) },
    {
      ...options,
      params: [FLOATING, INT],
      returns: firstType,
      infallible: true,
      prepare:
        ({ type }) =>
        (value: number, places = 0) => {
          const rounded = roundDouble(value, places, rounding);
          return type.kind === 'float' ? Math.fround(rounded) : rounded;
        },
    },
  ];
}

const toBigint = wholeDoubleTo(BIGINT);

/** The decimal that Spark turns a number into when a function wants one. */
export function sparkDecimalFor({ type }: Argument): DecimalType {
  if (isFloating(type)) return type.kind === 'float' ? decimalType(14, 7) : decimalType(30, 15);
  return decimalTypeOf({ type });
}

function toward(rounding: 'floor' | 'ceiling', ofWhole: (x: number) => number): ScalarOverload[] {
  const prepare = (site: CallSite): Body => exactBody(rounding, site);
  return [
    ofDouble(ofWhole, { ...POSTGRES, ...TOTAL }),
    ...postgresExact(rounding, false),
    overload([DOUBLE], BIGINT, (x) => (Number.isNaN(x) ? 0 : toBigint(ofWhole(x))), { dialect: 'spark' }),
    overload([BIGINT], BIGINT, (x) => x, SPARK_TOTAL),
    {
      dialect: 'spark',
      params: [DECIMAL],
      returns: (args) => (scaleOf(args[0].type) === 0 ? args[0].type : sparkDecimalType(args)),
      prepare,
    },
    {
      dialect: 'spark',
      params: [anyOf('tinyint', 'smallint', 'int', 'bigint', 'float', 'double', 'decimal'), INT],
      coerce: ([value]) => [sparkDecimalFor(value), INT],
      returns: sparkDecimalType,
      prepare,
    },
  ];
}

export const roundingFunctions = [
  defineScalar({
    name: 'round',
    doc: 'Rounds to n places, or to a whole number. A tie goes away from zero, but a double in PostgreSQL goes to the even side.',
    overloads: [
      ofDouble(roundHalfEven, { ...POSTGRES, ...TOTAL }),
      ...postgresExact('halfUp', true),
      ...sparkRound('halfUp'),
    ],
    examples: [{ sql: 'round(2.5), round(1234.567, 2), round(1234.567, -2)', result: '3 | 1234.57 | 1200' }],
  }),
  defineScalar({
    name: 'bround',
    doc: 'Rounds to n places, or to a whole number. A tie goes to the even side.',
    overloads: sparkRound('halfEven'),
    examples: [{ sql: 'bround(2.5), bround(35, -1)', result: '2 | 40' }],
  }),
  defineScalar({
    name: 'rint',
    doc: 'The nearest whole double. A tie goes to the even side.',
    overloads: [ofDouble(roundHalfEven, TOTAL)],
    examples: [{ sql: 'rint(12.5)', result: '12' }],
  }),
  defineScalar({
    name: 'trunc',
    dialect: 'postgres',
    doc: 'Cuts a number toward zero, to n places or to a whole number.',
    overloads: [ofDouble(Math.trunc, TOTAL), ...postgresExact('down', true)],
    examples: [{ sql: 'trunc(-2.7), trunc(2.789, 2)', result: '-2 | 2.78' }],
  }),
  defineScalar({
    name: 'floor',
    doc: 'Rounds down, to a whole number or to n places.',
    overloads: toward('floor', Math.floor),
    examples: [{ sql: 'floor(-0.1), floor(3.1411, 3)', result: '-1 | 3.141' }],
  }),
  defineScalar({
    name: 'ceil',
    aliases: ['ceiling'],
    doc: 'Rounds up, to a whole number or to n places.',
    overloads: toward('ceiling', Math.ceil),
    examples: [{ sql: 'ceil(-0.1), ceil(3.1411, 3)', result: '0 | 3.142' }],
  }),
];
