import type { Numeric } from './values.js';
import { type Wide, wide } from './wide.js';

/** Plain digits with exactly `scale` of them after the point. */
export function formatScaled(unscaled: Wide, scale: number): string {
  if (scale === 0) return String(unscaled);
  const text = String(unscaled);
  const sign = text[0] === '-' ? '-' : '';
  const digits = text.slice(sign.length).padStart(scale + 1, '0');
  return `${sign}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** Reads back what formatScaled wrote. It checks nothing, so it is not for users' text. */
export function readScaled(text: string): Numeric {
  const point = text.indexOf('.');
  const digits = point < 0 ? text : text.slice(0, point) + text.slice(point + 1);
  const unscaled = digits.length <= 15 ? Number(digits) + 0 : wide(BigInt(digits));
  return { unscaled, scale: point < 0 ? 0 : text.length - point - 1 };
}
