// What is guessed about the values of one column, and how many pairs of rows agree on keys.
import type { DataType } from '../../columnar/types.js';
import type { Numeric, Value } from '../../columnar/values.js';
import type { ColumnStatistics } from '../../connectors/source.js';

/** The rows that a column was first found among. Columns of one table share the object. */
export interface Origin {
  readonly rows: number;
}

export interface ColumnEstimate {
  readonly distinct: number;
  /** The distinct values before filters on other columns thinned them out. */
  readonly domain: number;
  /** Whether the counts are only upper bounds, which the other side of a join may lower. */
  readonly isBound: boolean;
  readonly nullShare: number;
  readonly min?: number;
  readonly max?: number;
  readonly origin: Origin;
}

export interface Estimate {
  readonly rows: number;
  /** Undefined for a column that is not the plan's. */
  column(id: number): ColumnEstimate | undefined;
}

const DEFAULT_NULL_SHARE = 0.02;

export function unknownColumn(origin: Origin): ColumnEstimate {
  return { distinct: origin.rows, domain: origin.rows, isBound: true, nullShare: DEFAULT_NULL_SHARE, origin };
}

/** Where the value lies on the number line, if its type has one. */
export function positionOf(value: Value | undefined, type: DataType): number | undefined {
  if (value === null || value === undefined) return undefined;
  if (type.kind === 'numeric') return Number((value as Numeric).unscaled) / 10 ** (value as Numeric).scale;
  if (typeof value === 'object' || typeof value === 'string') return undefined;
  const position = Number(value) / (type.kind === 'decimal' ? 10 ** type.scale : 1);
  return Number.isFinite(position) ? position : undefined;
}

/** The gap between neighbouring values, or 0 for a type that has none to speak of. */
export function stepOf(type: DataType): number {
  if (type.kind === 'decimal') return 10 ** -type.scale;
  return ['boolean', 'tinyint', 'smallint', 'int', 'bigint', 'date'].includes(type.kind) ? 1 : 0;
}

export function fromStatistics(statistics: ColumnStatistics, type: DataType, origin: Origin): ColumnEstimate {
  const [min, max] = [positionOf(statistics.min, type), positionOf(statistics.max, type)];
  let possible = type.kind === 'boolean' ? 2 : Number.POSITIVE_INFINITY;
  if (min !== undefined && max !== undefined && stepOf(type) > 0) possible = (max - min) / stepOf(type) + 1;
  const distinct = Math.max(1, Math.min(statistics.distinct ?? possible, possible, origin.rows));
  // A range with many rows for each value is likely full, and one with exactly a row for each is a key.
  const isTight = possible <= origin.rows / 2 || possible === origin.rows;
  const isBound = statistics.distinct === undefined && !isTight;
  const nullShare = statistics.nullShare ?? DEFAULT_NULL_SHARE;
  return { distinct, domain: distinct, isBound, nullShare, min, max, origin };
}

/** The column among a random `share` of the `rows` that it had. */
export function thinned(column: ColumnEstimate, rows: number, share: number): ColumnEstimate {
  if (share >= 1) return column;
  const before = Math.min(column.distinct, rows);
  return { ...column, distinct: Math.max(1, before * (1 - (1 - share) ** (rows / before))) };
}

export type KeyEstimates = readonly [ColumnEstimate, ColumnEstimate];

/** How many different values two joined columns draw from. */
export function valuesBetween([a, b]: KeyEstimates): number {
  const [narrow, wide] = a.domain <= b.domain ? [a, b] : [b, a];
  if (wide.isBound) return Math.max(narrow.domain, Math.sqrt(wide.distinct));
  // A calendar of two centuries meets five years of sales. What a filter leaves of it is taken to lie in those five.
  const relevant = Math.max(narrow.domain, wide.domain * shareWithinRange(wide, narrow));
  return wide.distinct <= relevant ? relevant : Math.sqrt(wide.distinct * wide.domain);
}

/** How much of the column's range lies within the other's. */
function shareWithinRange({ min, max }: ColumnEstimate, other: ColumnEstimate): number {
  if (min === undefined || max === undefined || other.min === undefined || other.max === undefined) return 1;
  return max > min ? (Math.min(max, other.max) - Math.max(min, other.min)) / (max - min) : 1;
}

/** The first of two joined columns, among the rows that matched. */
export function commonValues(a: ColumnEstimate, b: ColumnEstimate): ColumnEstimate {
  const [distinct, domain] = [Math.min(a.distinct, b.distinct), Math.min(a.domain, b.domain)];
  const { min, max } = a.domain <= b.domain ? a : b;
  return { ...a, distinct, domain, min, max, isBound: a.isBound && b.isBound };
}

/**
 * The share of all pairs of rows that agree on every key. Several keys between the same two tables are taken for one
 * composite key, which has no more values than the smaller table has rows.
 */
export function shareOfPairs(keys: readonly KeyEstimates[]): number {
  if (keys.length === 1) return 1 / valuesBetween(keys[0]);
  let share = 1;
  let remaining = keys;
  while (remaining.length > 0) {
    const [a, b] = remaining[0];
    const isSameTables = (key: KeyEstimates): boolean => key[0].origin === a.origin && key[1].origin === b.origin;
    const counts = remaining.filter(isSameTables).map(valuesBetween);
    const combinations = counts.reduce((product, count) => product * count);
    share /= Math.max(...counts, Math.min(combinations, a.origin.rows, b.origin.rows));
    remaining = remaining.filter((key) => !isSameTables(key));
  }
  return share;
}
