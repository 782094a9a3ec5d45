import { type Allocator, allocateArray, growArray } from '../../columnar/allocator.js';
import { type ColumnBuilder, createBuilder } from '../../columnar/builder.js';
import { type Batch, type BytesColumn, numberColumn } from '../../columnar/column.js';
import type { DataType } from '../../columnar/types.js';
import type { State } from './states.js';

const MAX_CODE_COMBINATIONS = 1 << 16;
export const RECENT_BITS = 14;
/** Until the table has seen this many rows, a cache of groups would cost more to make than it saves. */
const RECENT_AFTER_ROWS = 2048;

/** An open-addressing table from keys to group numbers. Keys and states are columns, indexed by group. */
export class GroupTable {
  size = 0;
  capacity = 0;
  /** Pairs of a group number, or -1, and its hash. At most half are taken. */
  slots: Int32Array = new Int32Array(0);
  mask = 0;
  hashes: Int32Array = new Int32Array(0);
  readonly keys: readonly ColumnBuilder[];
  /** By key. An array's hidden class would change as it is filled, and take the stage's machine code with it. */
  private readonly dictionaries = new Map<number, Int32Array>();
  private shortcuts: Int32Array | null = null;
  private rowsSeen = 0;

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
    this.rowsSeen += groups;
    const needed = this.size + groups;
    if (needed > this.capacity && this.keys.length > 0) this.grow(1 << (32 - Math.clz32(needed - 1)));
  }

  /** For each combination of these columns' codes, its group or -1. null unless all are small dictionaries. */
  groupsByCodes(columns: readonly BytesColumn[]): Int32Array | null {
    const combinations = columns.reduce((product, column) => product * (column.starts.length + 1), 1);
    if (combinations > MAX_CODE_COMBINATIONS) return null;
    return this.shortcutsFor(columns, () => new Int32Array(combinations).fill(-1));
  }

  /** Entries of `width` numbers: one more than a group, and its tags. null unless the columns are dictionaries. */
  recentGroups(columns: readonly BytesColumn[], width: number): Int32Array | null {
    if (this.rowsSeen < RECENT_AFTER_ROWS) return null;
    return this.shortcutsFor(columns, () => this.shortcuts?.fill(0) ?? new Int32Array(width << RECENT_BITS));
  }

  /** The keys, the states and the hash. It shares the table's memory. */
  finish(): Batch {
    const states = this.states.map((state) => state.finish(this.size));
    return {
      length: this.size,
      columns: [...this.keys.map((key) => key.finish()), ...states, numberColumn(null, this.hashes)],
    };
  }

  /** What is remembered about codes holds for as long as their dictionaries stay the same. */
  private shortcutsFor(columns: readonly BytesColumn[], create: () => Int32Array): Int32Array | null {
    if (columns.some((column) => column.codes === null)) return null;
    if (!this.shortcuts || columns.some((column, index) => column.starts !== this.dictionaries.get(index))) {
      for (const [index, column] of columns.entries()) this.dictionaries.set(index, column.starts);
      this.shortcuts = create();
    }
    return this.shortcuts;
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
