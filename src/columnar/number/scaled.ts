// Exact arithmetic on unscaled integers, which both decimals and numerics are made of.
import { bigPowerOfTen, multiplyWide, powerOfTen, toBigInt, type Wide, wide } from '../wide.js';

/** `halfUp` sends a tie away from zero, and `down` cuts toward zero. */
export type Rounding = 'halfUp' | 'halfEven' | 'down' | 'floor' | 'ceiling';

/** Each is exactly a double. */
export const DOUBLE_POWERS_OF_TEN: readonly number[] = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

export function absWide(value: Wide): Wide {
  if (typeof value === 'number') return Math.abs(value);
  return value < 0n ? -value : value;
}

/** Has the sign of the dividend. The divisor is not zero. */
export function remainderWide(dividend: Wide, divisor: Wide): Wide {
  if (typeof dividend === 'number' && typeof divisor === 'number') return (dividend % divisor) + 0;
  return wide(BigInt(dividend) % BigInt(divisor));
}

/** The divisor is not zero. */
export function divideWide(dividend: Wide, divisor: Wide, rounding: Rounding): Wide {
  if (typeof dividend === 'number' && typeof divisor === 'number') {
    const sign = dividend < 0 === divisor < 0 ? 1 : -1;
    // The rounded quotient of two safe integers never reaches the next integer.
    const quotient = Math.trunc(dividend / divisor) + 0;
    const rest = Math.abs(dividend - quotient * divisor);
    if (rest === 0) return quotient;
    const isOdd = rounding === 'halfEven' && quotient % 2 !== 0;
    return movesAway(rounding, sign, 2 * rest - Math.abs(divisor), isOdd) ? quotient + sign : quotient;
  }
  if (rounding === 'halfUp') return divideHalfUp(toBigInt(dividend), toBigInt(divisor));
  if (rounding === 'down') return wide(toBigInt(dividend) / toBigInt(divisor));
  const sign = dividend < 0 === divisor < 0 ? 1 : -1;
  const [top, bottom] = [BigInt(absWide(dividend)), BigInt(absWide(divisor))];
  let quotient = top / bottom;
  const rest = top - quotient * bottom;
  if (rest !== 0n && movesAway(rounding, sign, Number(2n * rest - bottom), (quotient & 1n) === 1n)) quotient++;
  return wide(sign < 0 ? -quotient : quotient);
}

/** The divisor is not zero. */
export function divideHalfUp(dividend: bigint, divisor: bigint): Wide {
  const half = divisor / 2n;
  return wide((dividend < 0n === divisor < 0n ? dividend + half : dividend - half) / divisor);
}

function movesAway(rounding: Rounding, sign: number, pastHalf: number, isOdd: boolean): boolean {
  switch (rounding) {
    case 'halfUp':
      return pastHalf >= 0;
    case 'halfEven':
      return pastHalf > 0 || (pastHalf === 0 && isOdd);
    case 'down':
      return false;
    case 'floor':
      return sign < 0;
    case 'ceiling':
      return sign > 0;
  }
}

export function rescale(unscaled: Wide, from: number, to: number, rounding: Rounding = 'halfUp'): Wide {
  if (from === to) return unscaled;
  if (to > from) return multiplyWide(unscaled, powerOfTen(to - from));
  return divideWide(unscaled, powerOfTen(from - to), rounding);
}

/** Zero has one digit. */
export function digitCount(value: Wide): number {
  if (typeof value === 'bigint') return bigDigitCount(value < 0n ? -value : value);
  const magnitude = Math.abs(value);
  let digits = 1;
  while (magnitude >= DOUBLE_POWERS_OF_TEN[digits]) digits++;
  return digits;
}

/** A double's logarithm finds the nearest power of ten, and one exact comparison the side of it. */
function bigDigitCount(magnitude: bigint): number {
  const estimate = Math.round(Math.log10(Number(magnitude)));
  if (!Number.isFinite(estimate)) return String(magnitude).length;
  return magnitude >= bigPowerOfTen(estimate) ? estimate + 1 : estimate;
}

export function fitsPrecision(unscaled: Wide, precision: number): boolean {
  if (typeof unscaled === 'number') return precision > 15 || Math.abs(unscaled) < DOUBLE_POWERS_OF_TEN[precision];
  return absWide(unscaled) < bigPowerOfTen(precision);
}

/** The nearest double. */
export function scaledToDouble(unscaled: Wide, scale: number): number {
  if (typeof unscaled === 'number' && scale < DOUBLE_POWERS_OF_TEN.length)
    return unscaled / DOUBLE_POWERS_OF_TEN[scale];
  return Number(`${unscaled}e${-scale}`);
}

/** The double times 10^scale, rounded, if it is so far from a tie that every way of rounding to the nearest agrees. */
export function roundUnlessNearTie(value: number, scale: number): number | undefined {
  const scaled = value * DOUBLE_POWERS_OF_TEN[scale];
  const rounded = Math.round(scaled);
  // Below 10^12, even cutting the double to 15 digits moves it by less than 0.001.
  return Math.abs(scaled) < 1e12 && Math.abs(scaled - rounded) < 0.499 ? rounded + 0 : undefined;
}
