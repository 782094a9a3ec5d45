import type { Wide } from './wide.js';

/** unscaled / 10^scale, with scale >= 0. */
export interface Numeric {
  readonly unscaled: Wide;
  readonly scale: number;
}

export interface Interval {
  readonly months: number;
  readonly days: number;
  readonly micros: Wide;
}

export interface MapValue {
  readonly keys: readonly Value[];
  readonly values: readonly Value[];
}

/** How JavaScript holds one value of each kind of type. Values are never changed in place. */
export interface ValueByKind {
  null: null;
  boolean: boolean;
  tinyint: number;
  smallint: number;
  int: number;
  bigint: Wide;
  /** Already rounded to 32 bits. */
  float: number;
  double: number;
  /** Unscaled: 12.30 in decimal(9,2) is 1230. */
  decimal: Wide;
  numeric: Numeric;
  string: string;
  binary: Uint8Array;
  /** Days since 1970-01-01, in the proleptic Gregorian calendar. */
  date: number;
  /** Microseconds since midnight. */
  time: number;
  /** Microseconds since 1970-01-01 00:00. */
  timestamp: Wide;
  /** Microseconds since 1970-01-01 00:00 UTC. */
  timestamptz: Wide;
  interval: Interval;
  /** Lower case, with hyphens. */
  uuid: string;
  json: string;
  /** The text as PostgreSQL prints it. */
  jsonb: string;
  oid: number;
  array: readonly Value[];
  map: MapValue;
  /** The fields, in order. */
  struct: readonly Value[];
  opaque: Value;
}

export type Value =
  null | boolean | number | bigint | string | Uint8Array | Numeric | Interval | MapValue | readonly Value[];

export type Row = readonly Value[];
