// A column holds each numeric as text, since there is no bound on its digits.
import { decodeUtf8 } from './utf8.js';
import type { Numeric } from './values.js';
import { addWide, multiplyWide, negateWide, powerOfTen, type Wide, wide } from './wide.js';

/** Plain digits with exactly `scale` of them after the point. */
export function formatScaled(unscaled: Wide, scale: number): string {
  if (scale === 0) return String(unscaled);
  const text = String(unscaled);
  const sign = text[0] === '-' ? '-' : '';
  const digits = text.slice(sign.length).padStart(scale + 1, '0');
  return `${sign}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];
/** So many digits always make a safe integer. */
const SAFE_DIGITS = 15;

/** Reads back what formatScaled wrote. It checks nothing, so it is not for users' text. */
export function readNumeric(data: Uint8Array, start: number, end: number): Numeric {
  if (end - start > 2 * SAFE_DIGITS) return readLongNumeric(decodeUtf8(data, start, end));
  const isNegative = data[start] === MINUS;
  let high = 0;
  let low = 0;
  let lowDigits = 0;
  let scale = 0;
  for (let at = isNegative ? start + 1 : start; at < end; at++) {
    if (data[at] === POINT) {
      scale = end - at - 1;
    } else if (at < end - SAFE_DIGITS) {
      high = high * 10 + (data[at] - ZERO);
    } else {
      low = low * 10 + (data[at] - ZERO);
      lowDigits++;
    }
  }
  const magnitude = addWide(multiplyWide(high, powerOfTen(lowDigits)), low);
  return { unscaled: isNegative ? negateWide(magnitude) : magnitude, scale };
}

function readLongNumeric(text: string): Numeric {
  const point = text.indexOf('.');
  return { unscaled: wide(BigInt(text.replace('.', ''))), scale: point < 0 ? 0 : text.length - point - 1 };
}

/** Each digit adds a rounding, so a longer text would not be read closely enough. */
const MOST_APPROXIMATED_BYTES = 100;

/** A double within one part in 10^13 of what formatScaled wrote, or NaN. */
export function approximateNumericText(data: Uint8Array, start: number, end: number): number {
  if (end - start > MOST_APPROXIMATED_BYTES) return Number.NaN;
  const isNegative = data[start] === MINUS;
  let digits = 0;
  let at = isNegative ? start + 1 : start;
  for (; at < end && data[at] !== POINT; at++) digits = digits * 10 + (data[at] - ZERO);
  let power = isNegative ? -1 : 1;
  for (at++; at < end; at++) {
    digits = digits * 10 + (data[at] - ZERO);
    power *= 10;
  }
  return digits / power;
}

/** The same for a numeric that has been read. */
export function approximateNumeric({ unscaled, scale }: Numeric): number {
  return scale > MOST_APPROXIMATED_BYTES ? Number.NaN : Number(unscaled) / Number(powerOfTen(scale));
}
