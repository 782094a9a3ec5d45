// What a chunk's statistics can be trusted to say.
import { wide } from '../../columnar/wide.js';
import { signedBigEndian } from '../files/stored-values.js';
import type { LeafNode } from './layout.js';
import type { Struct } from './thrift.js';

/**
 * A value in a form that `<` orders rightly. A boolean is 0 or 1. Text and binary are strings with a character for
 * each byte, since a truncated bound need not be valid UTF-8.
 */
export type Bound = number | bigint | string;

export interface Bounds {
  /** Both or neither. They enclose every value but NaN, and need not be values themselves. */
  readonly min: Bound | undefined;
  readonly max: Bound | undefined;
  readonly nulls: number | undefined;
  readonly distinct: number | undefined;
  readonly nans: number | undefined;
}

export interface Writer {
  readonly name: string;
  /** For each leaf, the ColumnOrder that its bounds follow. Old writers give none. */
  readonly orders: readonly number[];
}

const TYPE_ORDER = 1;
const IEEE_754_TOTAL_ORDER = 2;

export const NO_BOUNDS: Bounds = {
  min: undefined,
  max: undefined,
  nulls: undefined,
  distinct: undefined,
  nans: undefined,
};

export function bytesBound(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
}

export function boundsOf(chunk: Struct, leaf: LeafNode, writer: Writer): Bounds {
  if (!chunk.has(12) || leaf.levels.repetition > 0) return NO_BOUNDS;
  const statistics = chunk.struct(12);
  const [min, max] = rangeOf(statistics, leaf, writer) ?? [];
  const count = (id: number) => ((statistics.integer(id) ?? -1) < 0 ? undefined : statistics.integer(id));
  return { min, max, nulls: count(3), distinct: count(4), nans: count(9) };
}

function rangeOf(statistics: Struct, leaf: LeafNode, writer: Writer): [Bound, Bound] | undefined {
  const order = writer.orders.at(leaf.chunk);
  if (!leaf.isOrdered || (order !== undefined && order !== TYPE_ORDER && order !== IEEE_754_TOTAL_ORDER))
    return undefined;
  // The legacy fields, and the new ones without a declared order, were compared as signed numbers or signed bytes.
  const isSignedNumber = leaf.physical !== 'bytes' && leaf.physical !== 'fixed' && leaf.conversion !== 'unsigned';
  if (!isSignedNumber && order !== TYPE_ORDER) return undefined;
  // Before it was named parquet-cpp-arrow, this writer compared the bytes of decimals wrongly.
  if (leaf.conversion === 'bigEndian' && writer.name.startsWith('parquet-cpp version')) return undefined;
  // Pruning would hide the rows for which such a file is refused.
  if (leaf.legacyCalendar) return undefined;

  const isLegacy = isSignedNumber && !statistics.has(5);
  const [minBytes, maxBytes] = (isLegacy ? [2, 1] : [6, 5]).map((id) => statistics.bytes(id));
  const min = minBytes && decodeBound(minBytes, leaf);
  const max = maxBytes && decodeBound(maxBytes, leaf);
  // A NaN fails this comparison too.
  return min !== undefined && max !== undefined && min <= max ? [min, max] : undefined;
}

function decodeBound(bytes: Uint8Array, leaf: LeafNode): Bound | undefined {
  const { physical, conversion, type } = leaf;
  if (type.kind === 'interval') return undefined;
  if (physical !== 'bytes' && bytes.length !== leaf.width) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  switch (physical) {
    case 'boolean':
      return bytes[0] & 1;
    case 'float':
      return view.getFloat32(0, true);
    case 'double':
      return view.getFloat64(0, true);
    case 'int32':
      if (conversion === 'unsigned') return view.getUint32(0, true);
      return view.getInt32(0, true) * (conversion === 'millis' ? 1000 : 1);
    case 'int64': {
      const value = conversion === 'unsigned' ? view.getBigUint64(0, true) : view.getBigInt64(0, true);
      if (conversion === 'nanos') return wide(value / 1000n - (value % 1000n < 0n ? 1n : 0n));
      return wide(conversion === 'millis' ? value * 1000n : value);
    }
    case 'int96':
      return undefined;
    default:
      if (type.kind === 'decimal') return bytes.length > 0 ? signedBigEndian(bytes) : undefined;
      return type.kind === 'string' || type.kind === 'binary' ? bytesBound(bytes) : undefined;
  }
}
