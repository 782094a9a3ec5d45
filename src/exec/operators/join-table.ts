// The build side of a join: its rows, and an index from keys to chains of row numbers. Every thread reads it.
import { type Allocator, allocateArray, allocateMinusOnes } from '../../columnar/allocator.js';
import { type Column, isNullAt, type NumberColumn } from '../../columnar/column.js';
import type { DataType } from '../../columnar/types.js';

export interface JoinKeyLayout {
  readonly position: number;
  readonly nullSafe: boolean;
  readonly isInteger: boolean;
}

export interface JoinLayout {
  /** If there are keys, the last is their hash. */
  readonly types: readonly DataType[];
  readonly keys: readonly JoinKeyLayout[];
  readonly marksRows: boolean;
}

/** Exactly the values that an integer key has: bit `value - min`, for offsets from 0 to `span`. */
export interface KeySet {
  readonly min: number;
  readonly span: number;
  readonly bits: Int32Array;
}

/**
 * A bucket is `hash >>> shift`. For one integer key with a KeySet, it is `imul(key - min, multiplier) >>> shift`.
 * Where keys are dense the multiplier is 1, so that near keys have near buckets and sorted probes stay in the cache.
 */
export interface JoinIndex {
  /** The first row of each bucket, or -1. */
  readonly heads: Int32Array;
  /** The next row in the same bucket, or -1. null if no bucket has two. */
  readonly chain: Int32Array | null;
  readonly multiplier: number;
  readonly shift: number;
  /** Keys need no comparing. */
  readonly hasBucketPerKey: boolean;
  readonly keySets: readonly (KeySet | null)[];
  readonly hasNullKey: boolean;
}

export interface JoinTable extends JoinIndex {
  readonly rows: number;
  readonly columns: readonly Column[];
  /** 1 for each row that has matched, if the join needs to know. */
  readonly marks: Uint8Array | null;
}

export const NO_INDEX: JoinIndex = {
  heads: new Int32Array(0),
  chain: null,
  multiplier: 1,
  shift: 0,
  hasBucketPerKey: false,
  keySets: [],
  hasNullKey: false,
};

const GOLDEN_MULTIPLIER = -1640531535;
/** A bitmap may always have this many bits (1 MB), or so many for each row. */
const FREE_SPAN = 1 << 23;
const SPAN_PER_ROW = 512;
const MAX_SPAN = 2 ** 30;
const BUCKETS_PER_ROW = 8;
/** Up to 2^this neighbouring values may share a bucket before hashing is the safer choice. */
const MAX_ORDERED_SHIFT = 4;

export function indexKeys(
  layouts: readonly JoinKeyLayout[],
  keys: readonly Column[],
  hashes: Int32Array,
  rows: number,
  allocator: Allocator,
): JoinIndex {
  const keySets = layouts.map(({ isInteger, nullSafe }, index) =>
    isInteger && !nullSafe ? collectKeySet(keys[index] as NumberColumn, rows, allocator) : null,
  );
  const keySet = keys.length === 1 ? keySets[0] : null;
  const { multiplier, shift, buckets } = chooseBuckets(keySet, rows);
  if (keySet) scatterOffsets((keys[0] as NumberColumn).values, keySet.min, multiplier, rows, hashes);

  const withNulls = keys.filter((key, index) => key.validity !== null && !layouts[index].nullSafe);
  const heads = allocateMinusOnes(buckets, allocator);
  const chain = allocateArray<Int32Array>(Int32Array, rows, allocator);
  const { hasNullKey, hasChains } = linkRows(hashes, shift, withNulls, heads, chain);
  const hasBucketPerKey = keySet !== null && multiplier === 1 && shift === 0;
  return { heads, chain: hasChains ? chain : null, multiplier, shift, hasBucketPerKey, keySets, hasNullKey };
}

function chooseBuckets(keySet: KeySet | null, rows: number): { multiplier: number; shift: number; buckets: number } {
  if (keySet) {
    const shift = Math.max(0, Math.ceil(Math.log2((keySet.span + 1) / Math.max(BUCKETS_PER_ROW * rows, 1 << 16))));
    if (shift <= MAX_ORDERED_SHIFT) return { multiplier: 1, shift, buckets: (keySet.span >>> shift) + 1 };
  }
  const bits = Math.min(Math.ceil(Math.log2(rows + 1)) + 1, 30);
  return { multiplier: GOLDEN_MULTIPLIER, shift: 32 - bits, buckets: 2 ** bits };
}

function scatterOffsets(
  values: NumberColumn['values'],
  min: number,
  multiplier: number,
  rows: number,
  hashes: Int32Array,
): void {
  for (let row = 0; row < rows; row++) hashes[row] = Math.imul(values[row] - min, multiplier);
}

function linkRows(
  hashes: Int32Array,
  shift: number,
  withNulls: readonly Column[],
  heads: Int32Array,
  chain: Int32Array,
): { hasNullKey: boolean; hasChains: boolean } {
  let hasNullKey = false;
  let allEnds = -1;
  // Backwards, so that each chain runs in the order of the rows.
  for (let row = chain.length - 1; row >= 0; row--) {
    if (withNulls.length > 0 && hasNull(withNulls, row)) {
      hasNullKey = true;
      continue;
    }
    const bucket = hashes[row] >>> shift;
    chain[row] = heads[bucket];
    allEnds &= heads[bucket];
    heads[bucket] = row;
  }
  return { hasNullKey, hasChains: allEnds !== -1 };
}

function hasNull(columns: readonly Column[], row: number): boolean {
  return columns.some((column) => isNullAt(column, row));
}

function collectKeySet(column: NumberColumn, rows: number, allocator: Allocator): KeySet | null {
  if (column.exact !== null) return null;
  const { values, validity } = column;
  let min = Infinity;
  let max = -Infinity;
  for (let row = 0; row < rows; row++) {
    if (validity !== null && isNullAt(column, row)) continue;
    if (values[row] < min) min = values[row];
    if (values[row] > max) max = values[row];
  }
  if (min > max) return { min: 0, span: 0, bits: new Int32Array(1) };
  const span = max - min;
  if (span > Math.min(Math.max(FREE_SPAN, SPAN_PER_ROW * rows), MAX_SPAN)) return null;
  const bits = allocateArray<Int32Array>(Int32Array, (span >>> 5) + 1, allocator).fill(0);
  for (let row = 0; row < rows; row++) {
    if (validity !== null && isNullAt(column, row)) continue;
    const offset = values[row] - min;
    bits[offset >> 5] |= 1 << offset;
  }
  return { min, span, bits };
}
