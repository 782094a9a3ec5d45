// A look-up of text in a large hash table misses the cache several times over, and a fused loop waits for each miss in turn.
// JavaScript cannot prefetch, but a short loop of independent reads has the same effect. So before a block of rows goes
// through the stage, their keys are hashed and what they will need is read, a step at a time.
import type { NumberArray } from '../../columnar/allocator.js';
import { BytesBuilder, NumberBuilder } from '../../columnar/builder.js';
import type { Batch } from '../../columnar/column.js';
import type { GeneratedFunction } from '../codegen/code.js';
import type { AggregateSink } from '../operators/aggregate-sink.js';
import type { GroupTable } from '../operators/group-table.js';
import type { JoinTable } from '../operators/join-table.js';
import type { LinkedLoop, Linker } from './linked-loop.js';
import type { Environment } from './program.js';

export interface LookAheadProgram {
  /** The first join's table, or the sink's. */
  readonly target: 'join' | 'groups';
  /** Where the keys are in the source's batches. */
  readonly columns: readonly number[];
  /** Fills `env.hashes`. */
  readonly hash: GeneratedFunction;
}

/** What is read for so many rows stays in the nearest caches until it is used. */
export const BLOCK_ROWS = 256;
/** A smaller table stays in the cache anyway. */
const LARGE_TABLE = 32 * 1024;

/** These are shared by all tasks of a thread, since none yields within a block. */
const blockHashes = new Int32Array(BLOCK_ROWS);
const found = new Int32Array(BLOCK_ROWS);
/** Takes what was read, so that the compiler cannot leave the reads out. */
const witness = new Float64Array(1);

export class LookAhead {
  private hash?: LinkedLoop<Environment>;

  constructor(
    private readonly program: LookAheadProgram,
    private readonly link: Linker,
  ) {}

  pays({ columns }: Batch, { tables, sink }: Environment): boolean {
    if (this.program.target === 'join') return tables[0].rows >= LARGE_TABLE;
    // Groups are found by their dictionary codes, without hashing.
    const isCoded = (position: number): boolean => {
      const column = columns[position];
      return column.form === 'bytes' && column.codes !== null;
    };
    return (sink as AggregateSink).table.knownGroups > LARGE_TABLE && !this.program.columns.some(isCoded);
  }

  run(batch: Batch, from: number, to: number, env: Environment): void {
    this.hash ??= this.link(this.program.hash);
    env.hashes = blockHashes;
    env.hashesBase = from;
    this.hash.run(batch.columns, from, to, env);
    if (this.program.target === 'join') fetchBuildRows(env.tables[0], to - from);
    else fetchGroups((env.sink as AggregateSink).table, to - from);
  }
}

function fetchGroups({ slots, mask, keys, states }: GroupTable, hashes: number): void {
  for (let at = 0; at < hashes; at++) found[at] = slots[(blockHashes[at] << 1) & mask];
  let count = 0;
  for (let at = 0; at < hashes; at++) {
    const hash = blockHashes[at];
    let slot = (hash << 1) & mask;
    while (slots[slot] >= 0 && slots[slot + 1] !== hash) slot = (slot + 2) & mask;
    found[count] = slots[slot];
    count += +(slots[slot] >= 0);
  }
  for (const { values } of states) if (values instanceof Float64Array) fetchNumbers(values, count);
  for (const key of keys) {
    if (key instanceof NumberBuilder) fetchNumbers(key.values, count);
    else if (key instanceof BytesBuilder) fetchBytes(key.data, key.offsets, count);
  }
}

function fetchBuildRows({ heads, shift, chain, columns }: JoinTable, hashes: number): void {
  for (let at = 0; at < hashes; at++) found[at] = heads[blockHashes[at] >>> shift];
  // The second row of a bucket is often the one, and a later one seldom.
  for (let depth = 0, count = hashes; depth < 2; depth++) {
    count = keepFound(count);
    for (const column of columns) {
      if (column.form === 'number') fetchNumbers(column.values, count);
      else if (column.form === 'bytes' && column.codes === null) fetchBytes(column.data, column.starts, count);
    }
    if (chain === null) return;
    for (let at = 0; at < count; at++) found[at] = chain[found[at]];
  }
}

function keepFound(length: number): number {
  let count = 0;
  for (let at = 0; at < length; at++) {
    found[count] = found[at];
    count += +(found[at] >= 0);
  }
  return count;
}

function fetchNumbers(values: NumberArray, count: number): void {
  let sum = 0;
  for (let at = 0; at < count; at++) sum += values[found[at]];
  witness[0] = sum;
}

/** Reads the first and last byte of each value. */
function fetchBytes(data: Uint8Array, offsets: Int32Array, count: number): void {
  fetchNumbers(offsets, count);
  let sum = 0;
  for (let at = 0; at < count; at++) {
    const start = offsets[found[at]];
    const end = offsets[found[at] + 1];
    if (start < end) sum += data[start] + data[end - 1];
  }
  witness[0] = sum;
}
