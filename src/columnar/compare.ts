// Order and identity of values, as sorting, grouping and joining see them: NaN equals itself and is the
// greatest number, -0 equals 0, 1.0 equals 1.00, and a month equals 30 days.

import { compareBytes } from './bytes.js';
import { compareJsonb, jsonbIdentity } from './compare-jsonb.js';
import { type DataType, isText } from './types.js';
import { compareStrings } from './utf8.js';
import type { Interval, MapValue, Numeric, Row, Value } from './values.js';
import { addWide, multiplyWide, powerOfTen, type Wide } from './wide.js';

/** For two values that are not NULL. */
export type Comparator = (a: Value, b: Value) => number;

/** `nullsInside` places a NULL element or field: PostgreSQL has it last, Spark first. */
export function comparatorOf(type: DataType, nullsInside: 'first' | 'last' = 'last'): Comparator {
  const nested = (inner: DataType): Comparator => withNulls(comparatorOf(inner, nullsInside), nullsInside);
  switch (type.kind) {
    case 'float':
    case 'double':
      return compareDoubles as Comparator;
    case 'string':
    case 'uuid':
    case 'json':
      return compareStrings as Comparator;
    case 'jsonb':
      return compareJsonb as Comparator;
    case 'binary':
      return compareBinary as Comparator;
    case 'numeric':
      return compareNumerics as Comparator;
    case 'interval':
      return (a, b) => compareOrdered(spanOf(a as Interval), spanOf(b as Interval));
    case 'array': {
      const element = nested(type.element);
      return (a, b) => compareLists(a as Row, b as Row, () => element);
    }
    case 'struct': {
      const fields = type.fields.map((field) => nested(field.type));
      return (a, b) => compareLists(a as Row, b as Row, (index) => fields[index]);
    }
    case 'map':
      return (a, b) => compareStrings(identityOf(a, type), identityOf(b, type));
    default:
      return compareOrdered as Comparator;
  }
}

/** Whether the bytes in a column decide both order and identity. */
export function comparesAsBytes(type: DataType): boolean {
  return type.kind === 'binary' || (isText(type) && type.kind !== 'jsonb');
}

export function withNulls(compare: Comparator, nulls: 'first' | 'last'): Comparator {
  const nullOrder = nulls === 'first' ? -1 : 1;
  return (a, b) => {
    if (a === null) return b === null ? 0 : nullOrder;
    return b === null ? -nullOrder : compare(a, b);
  };
}

export function compareDoubles(a: number, b: number): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

/** A string that two values of one type share exactly when they are not distinct. */
export function identityOf(value: Value, type: DataType): string {
  if (value === null) return '~';
  switch (type.kind) {
    case 'string':
    case 'json':
      return `${(value as string).length}:${value}`;
    case 'jsonb':
      return `j${jsonbIdentity(value as string)}`;
    case 'binary':
      return Buffer.from(value as Uint8Array).toString('hex');
    case 'numeric':
      return numericIdentity(value as Numeric);
    case 'interval':
      return String(spanOf(value as Interval));
    case 'array':
      return `[${(value as Row).map((item) => identityOf(item, type.element))},${(value as Row).length}]`;
    case 'struct':
      return `(${type.fields.map((field, index) => identityOf((value as Row)[index], field.type))})`;
    case 'map': {
      const { keys, values } = value as MapValue;
      const entries = keys.map((key, at) => `${identityOf(key, type.key)}=${identityOf(values[at], type.value)}`);
      return `{${entries.sort()}}`;
    }
    default:
      return String(value);
  }
}

function compareOrdered(a: Wide, b: Wide): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

function compareBinary(a: Uint8Array, b: Uint8Array): number {
  return compareBytes(a, 0, a.length, b, 0, b.length);
}

function compareNumerics(a: Numeric, b: Numeric): number {
  const shift = a.scale - b.scale;
  if (shift === 0) return compareOrdered(a.unscaled, b.unscaled);
  if (shift > 0) return compareOrdered(a.unscaled, multiplyWide(b.unscaled, powerOfTen(shift)));
  return compareOrdered(multiplyWide(a.unscaled, powerOfTen(-shift)), b.unscaled);
}

function numericIdentity({ unscaled, scale }: Numeric): string {
  if (unscaled === 0) return '0';
  const digits = String(unscaled);
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return `${digits.slice(0, end)}e${digits.length - end - scale}`;
}

function spanOf({ months, days, micros }: Interval): Wide {
  return addWide(multiplyWide(months * 30 + days, 86_400_000_000), micros);
}

function compareLists(a: Row, b: Row, comparatorAt: (index: number) => Comparator): number {
  for (let index = 0; index < a.length && index < b.length; index++) {
    const order = comparatorAt(index)(a[index], b[index]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}
