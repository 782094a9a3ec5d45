// The pieces that every text form of a date or time is made of.
import { MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND } from './micros.js';

const TWO_DIGITS = Array.from({ length: 100 }, (_, value) => String(value).padStart(2, '0'));

export const isDigit = (text: string, at: number): boolean => at < text.length && (text.charCodeAt(at) - 48) >>> 0 <= 9;

/** For a value that is not negative. */
export const twoDigits = (value: number): string => TWO_DIGITS[value] ?? String(value);
export const padded = (value: number, width: number): string => String(value).padStart(width, '0');

/** A point and the digits up to the last that is not zero, or nothing for a whole second. */
export function formatFraction(micros: number): string {
  if (micros === 0) return '';
  let digits = micros;
  let width = 6;
  for (; digits % 10 === 0; width--) digits /= 10;
  return `.${padded(digits, width)}`;
}

/** What follows the hour: `:MM:SS.fff`. */
export function formatWithinHour(micros: number): string {
  const minute = Math.floor(micros / MICROS_PER_MINUTE);
  const withinMinute = (micros - minute * MICROS_PER_MINUTE) | 0;
  const second = (withinMinute / MICROS_PER_SECOND) | 0;
  return `:${twoDigits(minute)}:${twoDigits(second)}${formatFraction(withinMinute - second * MICROS_PER_SECOND)}`;
}

export function formatClock(micros: number): string {
  const hour = Math.floor(micros / MICROS_PER_HOUR);
  return twoDigits(hour) + formatWithinHour(micros - hour * MICROS_PER_HOUR);
}

/** `+05`, `+05:30` or `-04:56:02`. */
export function formatOffset(offset: number): string {
  const seconds = Math.abs(offset);
  let text = (offset < 0 ? '-' : '+') + twoDigits(Math.floor(seconds / 3600));
  if (seconds % 3600 !== 0) text += `:${twoDigits(Math.floor(seconds / 60) % 60)}`;
  return seconds % 60 === 0 ? text : `${text}:${twoDigits(seconds % 60)}`;
}

/** The digits after a point as microseconds, without those past the sixth. */
export function truncatedFraction(digits: string | undefined): number {
  return digits === undefined ? 0 : Number(digits.slice(0, 6).padEnd(6, '0'));
}
