import type { Value } from '../../columnar/values.js';
import type { CallSite, WindowOverload, WindowPartition } from '../define.js';

/** Under IGNORE NULLS, these count only the rows whose first argument is not NULL. Each gives -1 for no row. */
export interface FramedPartition extends Omit<WindowPartition, 'frameStart' | 'frameEnd'> {
  /** A function that takes IGNORE NULLS as an argument sets this before it asks for a row. */
  ignoreNulls: boolean;
  /** `offset` may be negative. */
  rowAfter(row: number, offset: number): number;
  /** The first row of the frame is 1, and the last is -1. */
  frameRow(row: number, nth: number): number;
}

export type PrepareFramed = (site: CallSite) => (partition: FramedPartition) => (row: number) => Value;

export const framed = (prepare: PrepareFramed): WindowOverload['prepare'] =>
  prepare as unknown as WindowOverload['prepare'];
