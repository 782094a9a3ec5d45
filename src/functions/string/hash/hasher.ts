import type { Wide } from '../../../columnar/wide.js';

/** A seeded hash of the three forms to which Spark reduces every value. */
export interface Hasher<Hash> {
  ofInt(value: number, seed: Hash): Hash;
  ofLong(value: Wide, seed: Hash): Hash;
  ofBytes(bytes: Buffer, seed: Hash): Hash;
}
