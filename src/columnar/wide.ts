/**
 * An exact integer of any size: a number when it is a safe integer (never -0), and a bigint only when it is not.
 * Each value thus has one form, so `===` and `<` work on any pair, and common values never allocate.
 */
export type Wide = number | bigint;

const MAX_SAFE = Number.MAX_SAFE_INTEGER;
// Comparing a bigint with a number is several times slower than with another bigint.
const MAX_SAFE_BIG = BigInt(MAX_SAFE);
const MIN_SAFE_BIG = -MAX_SAFE_BIG;

export function wide(value: bigint): Wide {
  return value <= MAX_SAFE_BIG && value >= MIN_SAFE_BIG ? Number(value) : value;
}

export function toBigInt(value: Wide): bigint {
  if (typeof value === 'bigint') return value;
  // V8 converts a 32-bit integer in place, and calls its runtime for any other number.
  return (value | 0) === value ? BigInt(value | 0) : BigInt(value);
}

export function addWide(a: Wide, b: Wide): Wide {
  if (typeof a === 'number' && typeof b === 'number' && Math.abs(a + b) <= MAX_SAFE) return a + b;
  return wide(toBigInt(a) + toBigInt(b));
}

export function subtractWide(a: Wide, b: Wide): Wide {
  if (typeof a === 'number' && typeof b === 'number' && Math.abs(a - b) <= MAX_SAFE) return a - b;
  return wide(toBigInt(a) - toBigInt(b));
}

export function multiplyWide(a: Wide, b: Wide): Wide {
  // Adding 0 turns -0 into 0.
  if (typeof a === 'number' && typeof b === 'number' && Math.abs(a * b) <= MAX_SAFE) return a * b + 0;
  return wide(toBigInt(a) * toBigInt(b));
}

export function negateWide(value: Wide): Wide {
  return typeof value === 'number' ? 0 - value : -value;
}

const BIG_POWERS_OF_TEN = Array.from({ length: 160 }, (_, exponent) => 10n ** BigInt(exponent));
const POWERS_OF_TEN = BIG_POWERS_OF_TEN.map(wide);

export function powerOfTen(exponent: number): Wide {
  return POWERS_OF_TEN[exponent] ?? 10n ** BigInt(exponent);
}

export function bigPowerOfTen(exponent: number): bigint {
  return BIG_POWERS_OF_TEN[exponent] ?? 10n ** BigInt(exponent);
}
