import { type Allocator, allocateMinusOnes, growArray } from '../../columnar/allocator.js';
import { type ColumnBuilder, createBuilder } from '../../columnar/builder.js';
import { type Batch, type BytesColumn, numberColumn } from '../../columnar/column.js';
import type { DataType } from '../../columnar/types.js';
import type { State } from './states.js';

const MAX_CODE_COMBINATIONS = 1 << 16;
export const RECENT_BITS = 14;
/** Until the table has seen this many rows, a cache of groups would cost more to make than it saves. */
const RECENT_AFTER_ROWS = 2048;
/** The slots of so many groups stay in the processor's cache. */
export const CACHED_GROUPS = 32 * 1024;

/** An open-addressing table from keys to group numbers. Keys and states are columns, indexed by group. */
export class GroupTable {
  size = 0;
  /** How many groups it may have before `reserve` must be called again. */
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
  private columnCapacity = 0;
  /** The first group that the slots know. */
  private firstKnown = 0;

  /**
   * A forgetful table knows only its latest groups, so it may have a group more than once. It offers no shortcuts: one
   * could lead back to an earlier copy, and the group's rows would be merged out of order.
   */
  constructor(
    keyTypes: readonly DataType[],
    readonly states: readonly State[],
    private readonly allocator: Allocator,
    private readonly isForgetful: boolean,
  ) {
    this.keys = keyTypes.map((type) => createBuilder(type, 0, allocator));
    if (keyTypes.length > 0) return;
    // Without keys there is one group, even over no rows.
    this.growColumns(1);
    this.size = 1;
  }

  /** Makes room for so many more groups. */
  reserve(groups: number): void {
    this.rowsSeen += groups;
    const needed = this.size + groups;
    if (needed <= this.capacity || this.keys.length === 0) return;
    if (needed > this.columnCapacity) this.growColumns(powerOfTwoFrom(needed));
    if (this.isForgetful) this.firstKnown = this.size;
    const known = this.isForgetful ? powerOfTwoFrom(Math.max(groups, CACHED_GROUPS)) : this.columnCapacity;
    this.capacity = Math.min(this.firstKnown + known, this.columnCapacity);
    this.makeSlots(known);
  }

  /** Spares it from growing by steps to about this size. */
  expect(groups: number): void {
    if (groups > 0) this.growColumns(powerOfTwoFrom(groups));
  }

  /** How many groups a look-up searches among. */
  get knownGroups(): number {
    return this.size - this.firstKnown;
  }

  /** For each combination of these columns' codes, its group or -1. null unless all are small dictionaries. */
  groupsByCodes(columns: readonly BytesColumn[]): Int32Array | null {
    const combinations = columns.reduce((product, column) => product * (column.starts.length + 1), 1);
    if (combinations > MAX_CODE_COMBINATIONS || this.isForgetful) return null;
    return this.shortcutsFor(columns, () => new Int32Array(combinations).fill(-1));
  }

  /** Entries of `width` numbers: one more than a group, and its tags. null unless the columns are dictionaries. */
  recentGroups(columns: readonly BytesColumn[], width: number): Int32Array | null {
    if (this.rowsSeen < RECENT_AFTER_ROWS || this.isForgetful) return null;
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

  private growColumns(capacity: number): void {
    this.columnCapacity = capacity;
    for (const key of this.keys) key.reserve(capacity);
    for (const state of this.states) state.grow(capacity);
    this.hashes = growArray(this.hashes, capacity, this.allocator);
  }

  private makeSlots(groups: number): void {
    this.allocator.release(this.slots.buffer);
    this.slots = allocateMinusOnes(4 * groups, this.allocator);
    this.mask = 4 * groups - 1;
    placeGroups(this.hashes, this.firstKnown, this.size, this.slots);
  }
}

const powerOfTwoFrom = (least: number): number => 1 << (32 - Math.clz32(least - 1));

function placeGroups(hashes: Int32Array, from: number, to: number, slots: Int32Array): void {
  const mask = slots.length - 1;
  for (let group = from; group < to; group++) {
    let slot = (hashes[group] << 1) & mask;
    while (slots[slot] >= 0) slot = (slot + 2) & mask;
    slots[slot] = group;
    slots[slot + 1] = hashes[group];
  }
}
