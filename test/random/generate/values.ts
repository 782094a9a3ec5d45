// The types, and values for each. The sets are small so that values meet in joins and groups.
import type { Random } from './random.js';

export const TYPES = ['integer', 'bigint', 'numeric', 'float8', 'text', 'boolean', 'date', 'timestamp'] as const;
export type Type = (typeof TYPES)[number];

/** The types that are converted to a type without a cast. */
export const NARROWER: Partial<Record<Type, readonly Type[]>> = {
  bigint: ['integer'],
  numeric: ['integer', 'bigint'],
  float8: ['integer'],
  timestamp: ['date'],
};

const words = (text: string) => text.split(' ');

export const VALUES: Record<Type, readonly string[]> = {
  integer: words('0 1 0 1 2 2 3 3 4 5 7 -1 -2 10 100'),
  bigint: words(
    '0 1 1 2 2 3 5 -1 2147483648 -2147483649 4294967297 9007199254740991 9007199254740992 9007199254740993 ' +
      '9007199254740993 -9007199254740993 18014398509481985',
  ),
  numeric: words('0 1 1.0 1.00 2 2.5 2.50 3 -1 -2.5 0.01 0.5 99.99 12345.67'),
  // Sums of these are exact in any order.
  float8: words('0 1 -0 -0 2 3 -1 0.5 2.5 -2.5 0.25 1024 0 1 2 NaN NaN Infinity -Infinity'),
  text: [
    ...words('a a a b b ab abc B A 1 10 % a_c é éa Ünï 日本 😀 ｚ'),
    '',
    ' a ',
    'a rather long text',
    'a rather long one',
  ],
  boolean: words('true false'),
  date: words('2024-02-29 2024-02-29 2024-03-01 2024-01-31 2023-12-31 2000-01-01 1970-01-01 1969-12-31 1600-02-29'),
  timestamp: [
    '2024-02-29 00:00:00',
    '2024-02-29 12:30:45.5',
    '2024-03-01 00:00:00',
    '2023-12-31 23:59:59.999999',
    '1970-01-01 00:00:00',
    '1969-12-31 23:59:59.25',
    '2300-01-01 00:00:00.000001',
    '2300-01-01 00:00:00.000002',
  ],
};

/** Decimals whose digits do not fit in a double. */
export const WIDE_DECIMALS = words(
  '900719925474.0991 900719925474.0993 9007199254740993 -9007199254740993 12345678901234567890.1234 0.0001',
);

export function anyType(random: Random): Type {
  return random.chance(0.3) ? 'integer' : random.pick(TYPES);
}

export function literalOf(type: Type, value: string): string {
  if (type === 'boolean') return value;
  if (type === 'text') return `'${value}'`;
  if (type === 'integer' || (type === 'numeric' && value.includes('.'))) return value[0] === '-' ? `(${value})` : value;
  if (type === 'numeric') return literalOf(type, `${value}.0`);
  return `'${value}'::${type}`;
}

export function nullOf(type: Type): string {
  return type === 'numeric' ? 'NULL::numeric(9,2)' : `NULL::${type}`;
}

export function literal(random: Random, type: Type): string {
  return random.chance(0.04) ? nullOf(type) : literalOf(type, random.pick(VALUES[type]));
}
