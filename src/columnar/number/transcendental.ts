// Roots, logarithms and powers of numerics, to the scale that PostgreSQL 15 gives each.
// They are worked out in fixed point, as bigints that count units of 1 / `one`, with digits to spare.
import { SqlError, SqlState } from '../../common/errors.js';
import { MAX_NUMERIC_WHOLE_DIGITS, numericOverflow } from '../text/number.js';
import type { Numeric } from '../values.js';
import { wide } from '../wide.js';
import {
  divideToScale,
  divisionByZero,
  groupWeight,
  MAX_RESULT_SCALE,
  MIN_SIGNIFICANT_DIGITS,
  negateNumeric,
  numericOf,
  roundNumeric,
  squareRootToScale,
  subtractNumerics,
} from './numeric.js';
import { absWide, digitCount, remainderWide, rescale, scaledToDouble } from './scaled.js';

const SPARE_DIGITS = 20;
/** PostgreSQL's exp() overflows from here. */
const MAX_EXPONENT = 6000;
/** An integer power with more digits than this is not worked out exactly. */
const MAX_EXACT_POWER_DIGITS = 2000;

const tenTo = (power: number): bigint => 10n ** BigInt(power);

/** The scale that leaves enough digits to a result of about 10^weight. */
function resultScale(weight: number, ...inputs: Numeric[]): number {
  const scale = Math.max(MIN_SIGNIFICANT_DIGITS - weight, ...inputs.map((input) => input.scale));
  return Math.min(scale, MAX_RESULT_SCALE);
}

function rounded(value: bigint, digits: number, scale: number): Numeric {
  return roundNumeric(numericOf(wide(value), digits), scale);
}

/** ln(top / bottom) = 2 atanh((top - bottom) / (top + bottom)), which converges quickly for a ratio near 1. */
function logOfRatio(top: bigint, bottom: bigint, one: bigint): bigint {
  const z = ((top - bottom) * one) / (top + bottom);
  const square = (z * z) / one;
  let sum = 0n;
  for (let [power, n] = [z, 1n]; power !== 0n; n += 2n) {
    sum += power / n;
    power = (power * square) / one;
  }
  return 2n * sum;
}

function fixedLog({ unscaled, scale }: Numeric, digits: number): bigint {
  const one = tenTo(digits);
  const [top, bottom] = [BigInt(unscaled), tenTo(scale)];
  const twos = BigInt(top.toString(2).length - bottom.toString(2).length);
  const rest = twos > 0n ? logOfRatio(top, bottom << twos, one) : logOfRatio(top << -twos, bottom, one);
  return rest + twos * logOfRatio(2n, 1n, one);
}

function fixedExp(x: bigint, digits: number): bigint {
  const one = tenTo(digits);
  const logOfTwo = logOfRatio(2n, 1n, one);
  const twos = x / logOfTwo;
  const rest = x - twos * logOfTwo;
  let sum = 0n;
  for (let [term, n] = [one, 1n]; term !== 0n; n++) {
    sum += term;
    term = (term * rest) / (one * n);
  }
  return sum << twos;
}

/** The power of ten of the first digit. */
const leadingPower = ({ unscaled, scale }: Numeric): number => digitCount(unscaled) - scale - 1;

function roughLog(value: Numeric): number {
  const fromOne = subtractNumerics(value, numericOf(1));
  if (leadingPower(fromOne) < 0) {
    const distance = scaledToDouble(fromOne.unscaled, fromOne.scale);
    if (Math.abs(distance) < 0.5) return Math.log1p(distance);
  }
  const power = leadingPower(value);
  return Math.log(scaledToDouble(value.unscaled, value.scale + power)) + power * Math.LN10;
}

/** About how many digits the logarithm has before the point. */
function logWeight(value: Numeric): number {
  const fromOne = subtractNumerics(value, numericOf(1));
  if (fromOne.unscaled === 0) return 0;
  const isNearOne = Math.abs(scaledToDouble(fromOne.unscaled, fromOne.scale)) <= 0.1;
  return isNearOne ? leadingPower(fromOne) : Math.trunc(Math.log10(Math.abs(roughLog(value))));
}

/** These take the sign of a value, or a double. */
export function checkLogarithm(value: number | bigint): void {
  if (!(value <= 0)) return;
  const what = value === 0 ? 'zero' : 'a negative number';
  throw new SqlError(SqlState.invalidArgumentForLogarithm, `cannot take logarithm of ${what}`);
}

export function checkSquareRoot(value: number | bigint): void {
  if (value < 0) throw new SqlError(SqlState.invalidArgumentForPower, 'cannot take square root of a negative number');
}

export function checkPower(base: number | bigint, exponent: number | bigint, isWhole: boolean): void {
  if (base === 0 && exponent < 0) {
    throw new SqlError(SqlState.invalidArgumentForPower, 'zero raised to a negative power is undefined');
  }
  if (base < 0 && !isWhole) {
    const message = 'a negative number raised to a non-integer power yields a complex result';
    throw new SqlError(SqlState.invalidArgumentForPower, message);
  }
}

export function squareRootOfNumeric(value: Numeric): Numeric {
  checkSquareRoot(value.unscaled);

  return squareRootToScale(value, resultScale(2 * groupWeight(value) + 1, value));
}

export function naturalLogOfNumeric(value: Numeric): Numeric {
  checkLogarithm(value.unscaled);
  const scale = resultScale(logWeight(value), value);
  return rounded(fixedLog(value, scale + SPARE_DIGITS), scale + SPARE_DIGITS, scale);
}

export function logOfNumeric(base: Numeric, value: Numeric): Numeric {
  checkLogarithm(base.unscaled);
  checkLogarithm(value.unscaled);
  if (subtractNumerics(base, numericOf(1)).unscaled === 0) throw divisionByZero();
  const scale = resultScale(logWeight(value) - logWeight(base), base, value);
  const digits = scale + SPARE_DIGITS + 2 * Math.abs(logWeight(base));
  const [top, bottom] = [value, base].map((each) => numericOf(wide(fixedLog(each, digits))));
  return numericOf(divideToScale(top, bottom, scale), scale);
}

export function expOfNumeric(value: Numeric): Numeric {
  const rough = scaledToDouble(value.unscaled, value.scale);
  if (rough >= MAX_EXPONENT) throw numericOverflow();
  if (rough <= -MAX_EXPONENT) return numericOf(0, MAX_RESULT_SCALE);
  const weight = Math.trunc(rough * Math.LOG10E);
  const scale = resultScale(weight, value);
  const digits = scale + Math.max(weight, 0) + SPARE_DIGITS;
  return rounded(fixedExp(BigInt(rescale(value.unscaled, value.scale, digits)), digits), digits, scale);
}

export function powerOfNumeric(base: Numeric, exponent: Numeric): Numeric {
  const whole = rescale(exponent.unscaled, exponent.scale, 0, 'down');
  const isWhole = rescale(whole, 0, exponent.scale) === exponent.unscaled;
  checkPower(base.unscaled, exponent.unscaled, isWhole);
  if (base.unscaled < 0) {
    const magnitude = powerOfNumeric(negateNumeric(base), exponent);
    return remainderWide(whole, 2) === 0 ? magnitude : negateNumeric(magnitude);
  }
  const isSmallInteger = isWhole && absWide(whole) < 2 ** 31;
  if (base.unscaled === 0) {
    const scale = isSmallInteger ? resultScale(0, base) : MIN_SIGNIFICANT_DIGITS;
    return roundNumeric(numericOf(exponent.unscaled === 0 ? 1 : 0), scale);
  }
  const weight = scaledToDouble(exponent.unscaled, exponent.scale) * roughLog(base) * Math.LOG10E;
  if (weight > (isSmallInteger ? MAX_NUMERIC_WHOLE_DIGITS : MAX_EXPONENT * Math.LOG10E)) throw numericOverflow();
  const scale = isSmallInteger ? resultScale(0, base) : resultScale(Math.trunc(weight), base, exponent);
  if (weight < -scale - 2) return numericOf(0, scale);
  const exactDigits = Math.abs(Number(whole)) * digitCount(base.unscaled);
  if (isSmallInteger && (exactDigits <= MAX_EXACT_POWER_DIGITS || weight > MAX_EXACT_POWER_DIGITS)) {
    return integerPower(base, Number(whole), scale, Math.ceil(Math.abs(weight)));
  }
  const digits = scale + Math.max(Math.ceil(weight), 0) + Math.max(leadingPower(exponent), 0) + SPARE_DIGITS;
  const logarithm = (fixedLog(base, digits) * BigInt(exponent.unscaled)) / tenTo(exponent.scale);
  return rounded(fixedExp(logarithm, digits), digits, scale);
}

/** By repeated squaring, keeping no more digits after the point than the result can show. */
function integerPower(base: Numeric, exponent: number, scale: number, weight: number): Numeric {
  const kept = scale + 2 * weight + SPARE_DIGITS;
  const times = (a: Numeric, b: Numeric): Numeric => {
    const product = numericOf(wide(BigInt(a.unscaled) * BigInt(b.unscaled)), a.scale + b.scale);
    return product.scale > kept ? roundNumeric(product, kept) : product;
  };
  let power = numericOf(1);
  for (const bit of Math.abs(exponent).toString(2)) {
    power = times(power, power);
    if (bit === '1') power = times(power, base);
  }
  return exponent < 0 ? numericOf(divideToScale(numericOf(1), power, scale), scale) : roundNumeric(power, scale);
}
