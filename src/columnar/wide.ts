/**
 * An exact integer of any size: a number when it is a safe integer (never -0), and a bigint only when it is not.
 * Each value thus has one form, so `===` and `<` work on any pair, and common values never allocate.
 */
export type Wide = number | bigint;

const MAX_SAFE = Number.MAX_SAFE_INTEGER;

export function wide(value: bigint): Wide {
  return value >= -MAX_SAFE && value <= MAX_SAFE ? Number(value) : value;
}

export function addWide(a: Wide, b: Wide): Wide {
  if (typeof a === 'number' && typeof b === 'number' && Math.abs(a + b) <= MAX_SAFE) return a + b;
  return wide(BigInt(a) + BigInt(b));
}

export function subtractWide(a: Wide, b: Wide): Wide {
  if (typeof a === 'number' && typeof b === 'number' && Math.abs(a - b) <= MAX_SAFE) return a - b;
  return wide(BigInt(a) - BigInt(b));
}

export function multiplyWide(a: Wide, b: Wide): Wide {
  // Adding 0 turns -0 into 0.
  if (typeof a === 'number' && typeof b === 'number' && Math.abs(a * b) <= MAX_SAFE) return a * b + 0;
  return wide(BigInt(a) * BigInt(b));
}

export function negateWide(value: Wide): Wide {
  return typeof value === 'number' ? 0 - value : -value;
}

const POWERS_OF_TEN = Array.from({ length: 80 }, (_, exponent) => wide(10n ** BigInt(exponent)));

export function powerOfTen(exponent: number): Wide {
  return POWERS_OF_TEN[exponent] ?? 10n ** BigInt(exponent);
}
