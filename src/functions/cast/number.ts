// Casts among numbers, and between numbers and booleans or object ids.
import { integerCheckOf, integerRangeOf } from '../../columnar/number/integers.js';
import { DOUBLE_POWERS_OF_TEN, rescale, roundUnlessNearTie, scaledToDouble } from '../../columnar/number/scaled.js';
import { parseNumeric, toDecimal } from '../../columnar/text/number.js';
import { type DataType, type DecimalType, isFloating, isIntegral, isNumber } from '../../columnar/types.js';
import type { Numeric } from '../../columnar/values.js';
import { type Wide, wide } from '../../columnar/wide.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { Body, Implementation } from '../define.js';

export function numberCast(from: DataType, to: DataType, rules: Dialect): Implementation | undefined {
  if (from.kind === 'boolean' && isNumber(to)) {
    const convert = scaledTo(to, rules);
    return { prepare: () => (value: boolean) => convert(Number(value), 0) };
  }
  if (isIntegral(from) && to.kind === 'oid') return { prepare: () => integerToOid };
  if (from.kind === 'oid' && isIntegral(to)) {
    const check = integerCheckOf(to);
    return { prepare: () => (oid: number) => (to.kind === 'int' ? oid | 0 : check(oid)) };
  }
  if (!isNumber(from)) return undefined;
  if (to.kind === 'boolean') {
    const isNonZero = from.kind === 'numeric' ? (x: Numeric) => x.unscaled !== 0 : (x: Wide) => x !== 0;
    return { prepare: () => isNonZero, infallible: true };
  }
  if (!isNumber(to)) return undefined;
  if (isFloating(from)) return floatingCast(from, to, rules);
  if (from.kind !== 'numeric') return fixedPointCast(from, to, rules);
  const convert = scaledTo(to, rules);
  return { prepare: () => (value: Numeric) => convert(value.unscaled, value.scale) };
}

function integerToOid(value: Wide): number {
  if (value >= -(2 ** 31) && value < 2 ** 32) return Number(value) >>> 0;
  throw new SqlError(SqlState.numericValueOutOfRange, 'OID out of range');
}

/** Converts unscaled / 10^scale to a number of any type. */
function scaledTo(to: DataType, rules: Dialect): (unscaled: Wide, scale: number) => Wide | Numeric {
  if (to.kind === 'decimal') return (unscaled, scale) => toDecimal(unscaled, scale, to);
  if (to.kind === 'numeric') return (unscaled, scale) => ({ unscaled, scale });
  if (isFloating(to)) {
    return (unscaled, scale) => {
      const value = scaledToDouble(unscaled, scale);
      const rounded = to.kind === 'float' ? Math.fround(value) : value;
      if (Number.isFinite(rounded)) return rounded;
      throw outOfRange('overflow');
    };
  }
  const check = integerCheckOf(to);
  return (unscaled, scale) => check(rescale(unscaled, scale, 0, rules === 'spark' ? 'down' : 'halfUp'));
}

function fixedPointCast(from: DataType, to: DataType, rules: Dialect): Implementation {
  const scale = from.kind === 'decimal' ? from.scale : 0;
  const convert = scaledTo(to, rules);
  return {
    prepare: () => (value: Wide) => convert(value, scale),
    infallible: holdsEvery(to, from),
    approximate: ([value]) => value,
    inline: ([value]) => {
      if (to.kind === 'numeric' || to.kind === 'float') return undefined;
      const shift = to.kind === 'double' ? scale : (to.kind === 'decimal' ? to.scale : 0) - scale;
      if (shift === 0) return value;
      const power = DOUBLE_POWERS_OF_TEN[shift];
      return power === undefined ? undefined : `(${value} ${to.kind === 'double' ? '/' : '*'} ${power})`;
    },
  };
}

function holdsEvery(to: DataType, from: DataType): boolean {
  if (isIntegral(to)) return isIntegral(from) && integerRangeOf(from).bits <= integerRangeOf(to).bits;
  if (to.kind !== 'decimal') return true;
  if (from.kind !== 'decimal') return to.precision - to.scale >= integerRangeOf(from).digits;
  const carry = to.scale < from.scale ? 1 : 0;
  return to.precision - to.scale >= from.precision - from.scale + carry;
}

export function outOfRange(direction: 'overflow' | 'underflow'): SqlError {
  return new SqlError(SqlState.numericValueOutOfRange, `value out of range: ${direction}`);
}

export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

/** For a whole double, as an integer of the type. */
export function wholeDoubleTo(type: DataType): (value: number) => Wide {
  const check = integerCheckOf(type);
  return (value) => {
    if (Number.isSafeInteger(value)) return check(value + 0);
    return check(Number.isFinite(value) ? wide(BigInt(value)) : 2n ** 64n);
  };
}

function floatingCast(from: DataType, to: DataType, rules: Dialect): Implementation {
  if (to.kind === 'double') return { prepare: () => (value: number) => value, infallible: true, inline: ([x]) => x };
  if (to.kind === 'float') return { prepare: () => (rules === 'spark' ? Math.fround : narrowToFloat) };
  if (isIntegral(to)) {
    const toInteger = wholeDoubleTo(to);
    const round = rules === 'spark' ? Math.trunc : roundHalfEven;
    return { prepare: () => (value: number) => toInteger(round(value)) };
  }
  return { prepare: () => floatingToExact(from, to.kind === 'decimal' ? to : undefined, rules) };
}

function narrowToFloat(value: number): number {
  const rounded = Math.fround(value);
  if (Number.isFinite(value) && !Number.isFinite(rounded)) throw outOfRange('overflow');
  if (value !== 0 && rounded === 0) throw outOfRange('underflow');
  return rounded;
}

/** Spark keeps the shortest digits that identify the double. PostgreSQL keeps 15, or 6 of a real. */
function floatingToExact(from: DataType, to: DecimalType | undefined, rules: Dialect): Body {
  const digits = from.kind === 'float' ? 6 : 15;
  const textOf = rules === 'spark' ? String : (value: number): string => withoutEndZeros(value.toPrecision(digits));
  return (value: number) => {
    if (rules === 'spark' && !Number.isFinite(value)) return null;
    const quick = to && from.kind === 'double' ? roundUnlessNearTie(value, to.scale) : undefined;
    if (to && quick !== undefined) return toDecimal(quick, to.scale, to);
    const exact = parseNumeric(textOf(value));
    return to ? toDecimal(exact.unscaled, exact.scale, to) : exact;
  };
}

const withoutEndZeros = (text: string): string => text.replace(/\.0*(?=e|$)|(\.\d*?[1-9])0+(?=e|$)/, '$1');
