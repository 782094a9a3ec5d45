// Arithmetic on PostgreSQL's numeric, with the scale that PostgreSQL gives each result.
import { SqlError, SqlState } from '../../common/errors.js';
import { MAX_NUMERIC_SCALE, MAX_NUMERIC_WHOLE_DIGITS, numericOverflow } from '../text/number.js';
import type { Numeric } from '../values.js';
import {
  addWide,
  bigPowerOfTen,
  multiplyWide,
  negateWide,
  powerOfTen,
  subtractWide,
  toBigInt,
  type Wide,
} from '../wide.js';
import {
  absWide,
  DOUBLE_POWERS_OF_TEN,
  digitCount,
  divideHalfUp,
  divideWide,
  type Rounding,
  remainderWide,
  rescale,
} from './scaled.js';

/** An inexact result has at least this many significant digits, so that it is no worse than a double. */
export const MIN_SIGNIFICANT_DIGITS = 16;
export const MAX_RESULT_SCALE = 1000;

export const numericOf = (unscaled: Wide, scale = 0): Numeric => ({ unscaled, scale });

export function divisionByZero(): SqlError {
  return new SqlError(SqlState.divisionByZero, 'division by zero');
}

function atCommonScale(a: Numeric, b: Numeric, operation: (x: Wide, y: Wide) => Wide): Numeric {
  const scale = Math.max(a.scale, b.scale);
  return { unscaled: operation(rescale(a.unscaled, a.scale, scale), rescale(b.unscaled, b.scale, scale)), scale };
}

/** Sums run this for every row, so it goes without `atCommonScale`. */
export function addNumerics(a: Numeric, b: Numeric): Numeric {
  if (a.scale === b.scale) return { unscaled: addWide(a.unscaled, b.unscaled), scale: a.scale };
  if (a.scale < b.scale) return addNumerics(b, a);
  return { unscaled: addWide(a.unscaled, multiplyWide(b.unscaled, powerOfTen(a.scale - b.scale))), scale: a.scale };
}

export const subtractNumerics = (a: Numeric, b: Numeric): Numeric => atCommonScale(a, b, subtractWide);
export const negateNumeric = ({ unscaled, scale }: Numeric): Numeric => ({ unscaled: negateWide(unscaled), scale });

export function remainderNumerics(a: Numeric, b: Numeric): Numeric {
  if (b.unscaled === 0) throw divisionByZero();
  return atCommonScale(a, b, remainderWide);
}

/** No value below this can have too many digits, and comparing with it is quicker than counting them. */
const SURELY_FITS = bigPowerOfTen(150);

export function multiplyNumerics(a: Numeric, b: Numeric): Numeric {
  const product = { unscaled: multiplyWide(a.unscaled, b.unscaled), scale: a.scale + b.scale };
  const isHuge = typeof product.unscaled === 'bigint' && absWide(product.unscaled) > SURELY_FITS;
  if (isHuge && digitCount(product.unscaled) - product.scale > MAX_NUMERIC_WHOLE_DIGITS) throw numericOverflow();
  return product.scale > MAX_NUMERIC_SCALE ? roundNumeric(product, MAX_NUMERIC_SCALE) : product;
}

/** A negative scale rounds to tens, hundreds and so on. */
export function roundNumeric(value: Numeric, scale: number, rounding: Rounding = 'halfUp'): Numeric {
  const rounded = rescale(value.unscaled, value.scale, scale, rounding);
  return scale >= 0 ? { unscaled: rounded, scale } : { unscaled: rescale(rounded, scale, 0), scale: 0 };
}

const LEAST_LONG_SHIFT = 10;

/** `dividend` times 10^shift, over `divisor`, rounded half up. */
function divideShifted(dividend: Wide, shift: number, divisor: Wide): Wide {
  const power = powerOfTen(shift);
  // Dividing by 2 or 100, say, is multiplying.
  const factor = typeof power === 'number' && typeof divisor === 'number' ? Math.trunc(power / divisor) : 0;
  if (factor !== 0 && factor * (divisor as number) === power) return multiplyWide(dividend, factor);
  return divideHalfUp(toBigInt(dividend) * bigPowerOfTen(shift), toBigInt(divisor));
}

export function divideToScale(a: Numeric, b: Numeric, scale: number, rounding: Rounding = 'halfUp'): Wide {
  if (b.unscaled === 0) throw divisionByZero();
  const shift = scale + b.scale - a.scale;
  if (shift < 0) return divideWide(a.unscaled, rescale(b.unscaled, shift, 0), rounding);
  // Sixteen significant digits seldom fit a double, so a full quotient goes straight to bigints.
  if (rounding === 'halfUp' && shift >= LEAST_LONG_SHIFT) return divideShifted(a.unscaled, shift, b.unscaled);
  return divideWide(rescale(a.unscaled, 0, shift), b.unscaled, rounding);
}

/** PostgreSQL holds digits in groups of four, counted from the point. This is the first group's place: 0 for units. */
export function groupWeight({ unscaled, scale }: Numeric): number {
  return unscaled === 0 ? 0 : (digitCount(unscaled) - scale - 1) >> 2;
}

function leadingGroup({ unscaled, scale }: Numeric, weight: number): number {
  const dropped = scale + 4 * weight;
  if (typeof unscaled === 'bigint') return Number(rescale(absWide(unscaled), dropped, 0, 'down'));
  const magnitude = Math.abs(unscaled);
  if (unscaled === 0 || dropped === 0) return magnitude;
  return dropped < 0
    ? magnitude * DOUBLE_POWERS_OF_TEN[-dropped]
    : Math.floor(magnitude / DOUBLE_POWERS_OF_TEN[dropped]);
}

function quotientScale(a: Numeric, b: Numeric): number {
  const aWeight = groupWeight(a);
  const bWeight = groupWeight(b);
  const weight = aWeight - bWeight - (leadingGroup(a, aWeight) <= leadingGroup(b, bWeight) ? 1 : 0);
  return Math.min(Math.max(MIN_SIGNIFICANT_DIGITS - 4 * weight, a.scale, b.scale), MAX_RESULT_SCALE);
}

export function divideNumerics(a: Numeric, b: Numeric): Numeric {
  const scale = quotientScale(a, b);
  return { unscaled: divideToScale(a, b, scale), scale };
}

/** The greatest integer whose square does not pass the value. */
function integerSquareRoot(value: bigint): bigint {
  if (value < 2n) return value;
  // Newton's method needs a start above the root. A double's root is so near that two or three steps do.
  const near = Math.sqrt(Number(value)) * (1 + 2 ** -50);
  let root = Number.isFinite(near) ? BigInt(Math.ceil(near)) : 1n << BigInt(2 * value.toString(16).length);
  for (;;) {
    const next = (root + value / root) >> 1n;
    if (next >= root) return root;
    root = next;
  }
}

/** For a value that is not negative. */
export function squareRootToScale(value: Numeric, scale: number): Numeric {
  const root = integerSquareRoot(toBigInt(rescale(value.unscaled, value.scale, 2 * (scale + 1), 'down')));
  return { unscaled: divideWide(root, 10, 'halfUp'), scale };
}
