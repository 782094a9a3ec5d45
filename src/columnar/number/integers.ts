import { SqlError, SqlState } from '../../common/errors.js';
import type { DataType } from '../types.js';
import type { Wide } from '../wide.js';

export interface IntegerRange {
  /** PostgreSQL's name for the type. */
  readonly name: string;
  readonly bits: number;
  /** The precision of the decimal that Spark makes of it. */
  readonly digits: number;
  readonly min: Wide;
  readonly max: Wide;
}

const RANGES: Partial<Record<DataType['kind'], IntegerRange>> = {
  tinyint: { name: 'tinyint', bits: 8, digits: 3, min: -128, max: 127 },
  smallint: { name: 'smallint', bits: 16, digits: 5, min: -32768, max: 32767 },
  int: { name: 'integer', bits: 32, digits: 10, min: -2147483648, max: 2147483647 },
  bigint: { name: 'bigint', bits: 64, digits: 20, min: -(2n ** 63n), max: 2n ** 63n - 1n },
};

export function integerRangeOf({ kind }: DataType): IntegerRange {
  const range = RANGES[kind];
  if (!range) throw new Error(`${kind} is not an integer type`);
  return range;
}

/** Passes a value of the type through, and throws on any other. */
export function integerCheckOf(type: DataType): (value: Wide) => Wide {
  const { name, min, max } = integerRangeOf(type);
  // Comparing a number with a bigint is slow, and every number that is a Wide fits 64 bits.
  const [low, high] = [Number(min), Number(max)];
  return (value) => {
    if (typeof value === 'number' ? value >= low && value <= high : value >= min && value <= max) return value;
    throw new SqlError(SqlState.numericValueOutOfRange, `${name} out of range`);
  };
}
