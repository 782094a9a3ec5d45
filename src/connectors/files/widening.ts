// Reading a file's column as the table's wider type. No value is ever rounded or cut.
import { createBuilder } from '../../columnar/builder.js';
import type { Column } from '../../columnar/column.js';
import { valueAt } from '../../columnar/read.js';
import { familyOf, INTERVAL_UNITS } from '../../columnar/time/interval.js';
import { MICROS_PER_DAY } from '../../columnar/time/micros.js';
import {
  type DataType,
  type DecimalType,
  DOUBLE,
  decimalType,
  type IntervalType,
  isIntegral,
  MAX_PRECISION,
  NUMERIC,
  sameType,
} from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { multiplyWide, powerOfTen, type Wide } from '../../columnar/wide.js';

const INTEGER_DIGITS: Readonly<Record<string, number>> = { tinyint: 3, smallint: 5, int: 10, bigint: 19 };

type Widening = (value: Value) => Value;
const unchanged: Widening = (value) => value;

function asDecimal(type: DataType): DecimalType | undefined {
  if (type.kind === 'decimal') return type;
  return isIntegral(type) ? decimalType(INTEGER_DIGITS[type.kind], 0) : undefined;
}

const isSmallInteger = (type: DataType): boolean => isIntegral(type) && type.kind !== 'bigint';

/** What to do to each value that is not NULL, or undefined if some value would not fit. */
export function wideningOf(from: DataType, to: DataType): Widening | undefined {
  if (sameType(from, to) || from.kind === 'null') return unchanged;
  const source = asDecimal(from);
  const target = asDecimal(to);
  if (source && target) {
    if (isIntegral(to) && !isIntegral(from)) return undefined;
    const shift = target.scale - source.scale;
    if (shift < 0 || target.precision - shift < source.precision) return undefined;
    return shift === 0 ? unchanged : (value) => multiplyWide(value as Wide, powerOfTen(shift));
  }
  switch (to.kind) {
    case 'numeric':
      return source && ((value) => ({ unscaled: value as Wide, scale: source.scale }));
    case 'double':
      return from.kind === 'float' || isSmallInteger(from) ? unchanged : undefined;
    case 'timestamp':
      return from.kind === 'date' ? (days) => multiplyWide(days as number, MICROS_PER_DAY) : undefined;
    case 'interval':
      return from.kind === 'interval' && holdsIntervals(to, from) ? unchanged : undefined;
    case 'string':
      return from.kind === 'string' || from.kind === 'json' || from.kind === 'uuid' ? unchanged : undefined;
    default:
      return undefined;
  }
}

function holdsIntervals(wider: IntervalType, other: IntervalType): boolean {
  if (!wider.units || !other.units) return !wider.units;
  const isAsFine = INTERVAL_UNITS.indexOf(wider.units.to) >= INTERVAL_UNITS.indexOf(other.units.to);
  return isAsFine && familyOf(wider) === familyOf(other);
}

/** Whether a schema of the user's may take one type for the other: bytes for text, or an instant for UTC's clock. */
export function canRelabel(from: DataType, to: DataType): boolean {
  const among = (...kinds: string[]) => kinds.includes(from.kind) && kinds.includes(to.kind);
  return among('string', 'binary') || among('timestamp', 'timestamptz');
}

/** The narrowest type that both widen to. */
export function widerType(a: DataType, b: DataType): DataType | undefined {
  const candidates = [a, b];
  const [first, second] = [asDecimal(a), asDecimal(b)];
  if (first && second) {
    const scale = Math.max(first.scale, second.scale);
    const precision = Math.max(first.precision - first.scale, second.precision - second.scale) + scale;
    candidates.push(precision <= MAX_PRECISION ? decimalType(precision, scale) : NUMERIC);
  }
  return [...candidates, DOUBLE].find((type) => wideningOf(a, type) && wideningOf(b, type));
}

/** Whether a column of one type is, as it stands, a column of the other. */
export function isHeldAlike(from: DataType, to: DataType): boolean {
  if (from === to) return true;
  if (from.kind === 'null' || (to.kind === 'double' && isIntegral(from))) return from.kind === to.kind;
  return wideningOf(from, to) === unchanged;
}

export function widenColumn(column: Column, rows: number, from: DataType, to: DataType): Column {
  const widen = wideningOf(from, to) as Widening;
  const builder = createBuilder(to, rows);
  for (let row = 0; row < rows; row++) {
    const value = valueAt(column, from, row);
    builder.set(row, value === null ? null : widen(value));
  }
  return builder.finish();
}
