// PostgreSQL's binary numeric: a count, a weight, a sign and a scale, then digits in base 10,000.
// The weight is the power of 10,000 that the first digit stands for.
import { SqlError, SqlState } from '../../common/errors.js';
import type { Wide } from '../wide.js';
import type { ByteReader } from './byte-reader.js';
import type { ByteWriter } from './byte-writer.js';

const POSITIVE = 0;
const NEGATIVE = 0x4000;
const SPECIAL_VALUES = new Map([
  [0xc000, 'NaN'],
  [0xd000, 'Infinity'],
  [0xf000, '-Infinity'],
]);
const MAX_SCALE = 0x3fff;

export function writeBinaryNumeric(unscaled: Wide, scale: number, out: ByteWriter): void {
  const fractionGroups = Math.ceil(scale / 4);
  const text = String(unscaled < 0 ? -unscaled : unscaled) + '0'.repeat(4 * fractionGroups - scale);
  const groups: number[] = [];
  for (let end = text.length % 4 || 4; end <= text.length; end += 4) {
    groups.push(Number(text.slice(Math.max(end - 4, 0), end)));
  }
  const weight = unscaled === 0 ? 0 : groups.length - fractionGroups - 1;
  while (groups.at(-1) === 0) groups.pop();
  out.int16(groups.length);
  out.int16(weight);
  out.int16(unscaled < 0 ? NEGATIVE : POSITIVE);
  out.int16(scale);
  for (const group of groups) out.int16(group);
}

/** The number as text. */
export function readBinaryNumeric(input: ByteReader): string {
  const count = input.uint16();
  const weight = input.int16();
  const sign = input.uint16();
  const scale = input.uint16();
  const groups = Array.from({ length: count }, () => input.uint16());
  const special = SPECIAL_VALUES.get(sign);
  if (special) return special;
  if ((sign !== POSITIVE && sign !== NEGATIVE) || scale > MAX_SCALE || groups.some((group) => group > 9999)) {
    throw new SqlError(SqlState.invalidBinaryRepresentation, 'invalid binary numeric value');
  }
  const digitsFor = (power: number): string => String(groups[weight - power] ?? 0).padStart(4, '0');
  let whole = '0';
  for (let power = weight; power >= 0; power--) whole += digitsFor(power);
  let fraction = '';
  for (let power = -1; fraction.length < scale; power--) fraction += digitsFor(power);
  return (sign === NEGATIVE ? '-' : '') + whole + (scale > 0 ? `.${fraction.slice(0, scale)}` : '');
}
