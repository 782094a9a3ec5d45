// The text of numbers, both ways.
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { integerRangeOf } from '../number/integers.js';
import { fitsPrecision, rescale } from '../number/scaled.js';
import type { DataType, DecimalType } from '../types.js';
import type { Numeric } from '../values.js';
import { type Wide, wide } from '../wide.js';

const INTEGER = /^[ \t-\r]*[+-]?\d+[ \t-\r]*$/;
const DECIMAL = /^[ \t-\r]*([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?[ \t-\r]*$/i;
const NOT_FINITE = /^[ \t-\r]*([+-]?)(?:(nan)|inf|infinity)[ \t-\r]*$/i;

/** PostgreSQL's bounds on a numeric. */
export const MAX_NUMERIC_SCALE = 16383;
export const MAX_NUMERIC_WHOLE_DIGITS = 131072;

export function invalidInput(typeName: string, text: string): SqlError {
  return new SqlError(SqlState.invalidTextRepresentation, `invalid input syntax for type ${typeName}: "${text}"`);
}

export function numericOverflow(): SqlError {
  return new SqlError(SqlState.numericValueOutOfRange, 'value overflows numeric format');
}

function wideOfDigits(digits: string): Wide {
  return digits.length <= 15 ? Number(digits) + 0 : wide(BigInt(digits));
}

export function readInteger(text: string): Wide | undefined {
  return INTEGER.test(text) ? wideOfDigits(text) : undefined;
}

/** Keeps the scale that the text shows. Takes an exponent too. */
export function readNumeric(text: string): Numeric | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const scale = fraction.length - Number(exponent);
  if (scale > MAX_NUMERIC_SCALE || whole.length + Number(exponent) > MAX_NUMERIC_WHOLE_DIGITS) throw numericOverflow();
  const unscaled = wideOfDigits(sign + whole + fraction);
  return scale >= 0 ? { unscaled, scale } : { unscaled: rescale(unscaled, scale, 0), scale: 0 };
}

export function readDouble(text: string): number | undefined {
  if (DECIMAL.test(text)) return Number(text);
  const special = NOT_FINITE.exec(text);
  if (!special) return undefined;
  if (special[2]) return Number.NaN;
  return special[1] === '-' ? -Infinity : Infinity;
}

export function integerParserOf(type: DataType): (text: string) => Wide {
  const { name, min, max } = integerRangeOf(type);
  return (text) => {
    const value = readInteger(text);
    if (value === undefined) throw invalidInput(name, text);
    if (value >= min && value <= max) return value;
    throw new SqlError(SqlState.numericValueOutOfRange, `value "${text}" is out of range for type ${name}`);
  };
}

export function parseNumeric(text: string): Numeric {
  const value = readNumeric(text);
  if (value) return value;
  throw NOT_FINITE.test(text) ? unsupported('a numeric that is NaN or infinite') : invalidInput('numeric', text);
}

export function parseFloating(text: string, kind: 'float' | 'double'): number {
  const name = kind === 'float' ? 'real' : 'double precision';
  const exact = readDouble(text);
  if (exact === undefined) throw invalidInput(name, text);
  const value = kind === 'float' ? Math.fround(exact) : exact;
  if ((value === 0 || !Number.isFinite(value)) && /^[^e]*[1-9]/i.test(text)) {
    throw new SqlError(SqlState.numericValueOutOfRange, `"${text}" is out of range for type ${name}`);
  }
  return value;
}

/** Rounds to the type's scale, and throws if the result has too many digits. */
export function toDecimal(unscaled: Wide, from: number, { precision, scale }: DecimalType): Wide {
  const value = rescale(unscaled, from, scale);
  if (fitsPrecision(value, precision)) return value;
  const bound = precision === scale ? '1' : `10^${precision - scale}`;
  throw new SqlError(SqlState.numericValueOutOfRange, 'numeric field overflow', {
    detail: `A field with precision ${precision}, scale ${scale} must round to an absolute value less than ${bound}.`,
  });
}

/** The double whose text is the shortest that reads back as this 32-bit float. */
function shortestOfFloat(value: number): number {
  const isSubnormal = Math.abs(value) < 2 ** -126;
  for (let digits = isSubnormal ? 1 : 6; digits < 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return value === 0 ? value : candidate;
  }
  return Number(value.toPrecision(9));
}

function formatShortest(value: number, exponentFrom: number): string {
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  const magnitude = Math.abs(value);
  if (!Number.isFinite(value) || (magnitude >= 1e-4 && magnitude < exponentFrom)) return String(value);
  return value.toExponential().replace(/e([+-])(\d)$/, 'e$10$2');
}

export const formatDouble = (value: number): string => formatShortest(value, 1e15);
export const formatFloat = (value: number): string => formatShortest(shortestOfFloat(value), 1e6);

/** As Java, and so Spark, writes it: 1.0, 1.0E7. */
export function formatJavaDouble(value: number): string {
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  if (!Number.isFinite(value)) return String(value);
  const magnitude = Math.abs(value);
  if (magnitude >= 1e-3 && magnitude < 1e7) return Number.isInteger(value) ? `${value}.0` : String(value);
  const [digits, exponent] = value.toExponential().split('e');
  return `${digits.includes('.') ? digits : `${digits}.0`}E${Number(exponent)}`;
}

export const formatJavaFloat = (value: number): string => formatJavaDouble(shortestOfFloat(value));
