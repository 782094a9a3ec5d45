import { type Allocator, allocateArray, growArray } from '../../columnar/allocator.js';
import { type ColumnBuilder, createBuilder } from '../../columnar/builder.js';
import { type Batch, type BytesColumn, numberColumn } from '../../columnar/column.js';
import type { DataType } from '../../columnar/types.js';
import type { State } from './states.js';

const MAX_CODE_COMBINATIONS = 1 << 16;

/** An open-addressing table from keys to group numbers. Keys and states are columns, indexed by group. */
export class GroupTable {
  size = 0;
  capacity = 0;
  /** Pairs of a group number, or -1, and its hash. At most half are taken. */
  slots: Int32Array = new Int32Array(0);
  mask = 0;
  hashes: Int32Array = new Int32Array(0);
  readonly keys: readonly ColumnBuilder[];
  private dictionaries: readonly Int32Array[] = [];
  private groupsOfCodes = new Int32Array(0);

  constructor(
    keyTypes: readonly DataType[],
    readonly states: readonly State[],
    private readonly allocator: Allocator,
  ) {
    this.keys = keyTypes.map((type) => createBuilder(type, 0, allocator));
    if (keyTypes.length > 0) return;
    // Without keys there is one group, even over no rows.
    this.grow(1);
    this.size = 1;
  }

  /** Makes room for so many more groups. */
  reserve(groups: number): void {
    const needed = this.size + groups;
    if (needed > this.capacity && this.keys.length > 0) this.grow(2 ** Math.ceil(Math.log2(needed)));
  }

  /** For each combination of these columns' codes, its group or -1. null unless all are small dictionaries. */
  groupsByCodes(columns: readonly BytesColumn[]): Int32Array | null {
    if (columns.some((column) => column.codes === null)) return null;
    if (columns.some((column, index) => column.starts !== this.dictionaries[index])) {
      const combinations = columns.reduce((product, column) => product * (column.starts.length + 1), 1);
      if (combinations > MAX_CODE_COMBINATIONS) return null;
      this.dictionaries = columns.map((column) => column.starts);
      this.groupsOfCodes = new Int32Array(combinations).fill(-1);
    }
    return this.groupsOfCodes;
  }

  /** The keys, the states and the hash. It shares the table's memory. */
  finish(): Batch {
    const states = this.states.map((state) => state.finish(this.size));
    return {
      length: this.size,
      columns: [...this.keys.map((key) => key.finish()), ...states, numberColumn(null, this.hashes)],
    };
  }

  private grow(capacity: number): void {
    this.capacity = capacity;
    for (const key of this.keys) key.reserve(capacity);
    for (const state of this.states) state.grow(capacity);
    this.hashes = growArray(this.hashes, capacity, this.allocator);
    this.allocator.release(this.slots.buffer);
    this.slots = allocateArray<Int32Array>(Int32Array, 4 * capacity, this.allocator).fill(-1);
    this.mask = 4 * capacity - 1;
    const { slots, hashes, mask } = this;
    for (let group = 0; group < this.size; group++) {
      let slot = (hashes[group] << 1) & mask;
      while (slots[slot] >= 0) slot = (slot + 2) & mask;
      slots[slot] = group;
      slots[slot + 1] = hashes[group];
    }
  }
}
