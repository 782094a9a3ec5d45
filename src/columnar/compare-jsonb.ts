// PostgreSQL's order of jsonb values, in which numbers count by value: 9 is less than 10, and 1.0 equals 1.
import { JsonNumber, type JsonValue, parseJson } from './text/json.js';
import { compareStrings } from './utf8.js';

/** Among values of different kinds. */
function rankOf(value: JsonValue): number {
  if (value === null) return 0;
  if (typeof value === 'string') return 1;
  if (value instanceof JsonNumber) return 2;
  if (typeof value === 'boolean') return 3;
  return Array.isArray(value) ? 4 : 5;
}

/** jsonb holds its numbers without an exponent. */
function compareNumbers(a: string, b: string): number {
  const [[aWhole, aFraction = ''], [bWhole, bFraction = '']] = [a.split('.'), b.split('.')];
  const scale = Math.max(aFraction.length, bFraction.length);
  return Math.sign(
    Number(BigInt(aWhole + aFraction.padEnd(scale, '0')) - BigInt(bWhole + bFraction.padEnd(scale, '0'))),
  );
}

/** The one with fewer parts is less. */
function compareParts(a: readonly JsonValue[], b: readonly JsonValue[]): number {
  let order = a.length - b.length;
  for (let at = 0; order === 0 && at < a.length; at++) order = compareValues(a[at], b[at]);
  return order;
}

function compareValues(a: JsonValue, b: JsonValue): number {
  if (typeof a === 'string' && typeof b === 'string') return compareStrings(a, b);
  if (typeof a === 'boolean' && typeof b === 'boolean') return Number(a) - Number(b);
  if (a instanceof JsonNumber && b instanceof JsonNumber) return compareNumbers(a.text, b.text);
  if (Array.isArray(a) && Array.isArray(b)) return compareParts(a, b);
  if (a instanceof Map && b instanceof Map) return compareParts([...a].flat(), [...b].flat());
  return rankOf(a) - rankOf(b);
}

export function compareJsonb(a: string, b: string): number {
  if (a === b) return 0;
  // PostgreSQL puts an empty array before everything, though only at the top.
  if (a === '[]' || b === '[]') return a === '[]' ? -1 : 1;
  return compareValues(parseJson(a), parseJson(b));
}

const STRING_OR_FRACTION = /"[^"\\]*(?:\\.[^"\\]*)*"|\.\d+/g;

/** The text without the zeros that end its fractions. */
export function jsonbIdentity(json: string): string {
  return json.replace(STRING_OR_FRACTION, (token) => (token[0] === '"' ? token : token.replace(/\.?0*$/, '')));
}
