import type { Numeric } from '../../../columnar/values.js';
import { wide } from '../../../columnar/wide.js';

/** Every digit of a finite double, which C and Java round from: 2.675 is a little less than it prints. */
export function exactValueOf(value: number): Numeric {
  let whole = value;
  let scale = 0;
  for (; !Number.isInteger(whole); scale++) whole *= 2;
  return { unscaled: wide(BigInt(whole) * 5n ** BigInt(scale)), scale };
}
