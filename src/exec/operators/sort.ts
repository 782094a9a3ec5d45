// A stable radix sort of row numbers. Rows are sorted by one word of a key, and each run of ties by the next.
import { type Allocator, allocateArray } from '../../columnar/allocator.js';
import type { Batch } from '../../columnar/column.js';
import type { ColumnSortKey } from '../../planner/physical/physical.js';
import type { ColumnRef } from '../../planner/plan/expression.js';
import { type KeyWords, keyWordsOf, type SortColumn } from './sort-keys.js';

export type SortOrder = readonly SortColumn[];

/** Shorter runs are sorted by comparing. */
const SHORT_RUN = 16;
/** Shorter runs have their words sorted by insertion. */
const RADIX_RUN = 64;
const SHARE_SAMPLE = 512;

export function sortOrderOf(keys: readonly ColumnSortKey[], input: readonly ColumnRef[]): SortOrder {
  return keys.map(({ expression, ...order }) => ({
    ...order,
    column: input.findIndex(({ id }) => id === expression.id),
    type: expression.type,
  }));
}

/** One of `count` ranges of about equal size that together make up the order. */
export interface SortShare {
  readonly index: number;
  readonly count: number;
}

/** The batch's row numbers in order. Its columns must be as builders make them: no dictionaries, and NULLs empty. */
export function sortedRows(batch: Batch, order: SortOrder, allocator: Allocator, share?: SortShare): Int32Array {
  const keys = keysOf(batch, order);
  let rows = allocateArray<Int32Array>(Int32Array, batch.length, allocator);
  if (share) rows = rowsOfShare(keys, rows, share);
  else for (let row = 0; row < rows.length; row++) rows[row] = row;
  return new Sorter(keys, rows, allocator).sort();
}

/** For each of the first rows, 2i if it sorts between splitters i - 1 and i, and 2i + 1 if it ties with splitter i. */
export function rangesOfRows(batch: Batch, order: SortOrder, rows: number, splitters: Int32Array): Uint8Array {
  const keys = keysOf(batch, order);
  const ranges = new Uint8Array(rows);
  for (let row = 0; row < rows; row++) {
    let low = 0;
    let isTied = false;
    for (let high = splitters.length; low < high; ) {
      const middle = (low + high) >> 1;
      const side = compareRows(keys, 0, row, splitters[middle]);
      if (side > 0) low = middle + 1;
      else high = middle;
      isTied ||= side === 0;
    }
    ranges[row] = 2 * low + Number(isTied);
  }
  return ranges;
}

function keysOf(batch: Batch, order: SortOrder): KeyWords[] {
  return order.flatMap((key) => keyWordsOf(batch.columns[key.column], batch.length, key));
}

function compareRows(keys: readonly KeyWords[], firstKey: number, a: number, b: number): number {
  for (let key = firstKey; key < keys.length; key++) {
    const order = keys[key].compare(a, b);
    if (order !== 0) return order;
  }
  return 0;
}

/** Every thread draws the same sample, and so the same borders. Ties are divided by row number, which keeps them stable. */
function rowsOfShare(keys: readonly KeyWords[], rows: Int32Array, { index, count }: SortShare): Int32Array {
  const compare = (a: number, b: number): number => compareRows(keys, 0, a, b) || a - b;
  const sample = Array.from({ length: SHARE_SAMPLE }, (_, at) => Math.floor((at * rows.length) / SHARE_SAMPLE)).sort(
    compare,
  );
  const [first, end] = [index, index + 1].map((border) => sample[Math.floor((border * SHARE_SAMPLE) / count)]);
  let size = 0;
  for (let row = 0; row < rows.length; row++) {
    if ((index === 0 || compare(row, first) >= 0) && (index === count - 1 || compare(row, end) < 0)) rows[size++] = row;
  }
  return rows.subarray(0, size);
}

class Sorter {
  private readonly words: Uint32Array;
  private readonly spareRows: Int32Array;
  private readonly spareWords: Uint32Array;
  private readonly counts = new Int32Array(256);
  /** Runs that are still to be sorted, as four numbers each: from, to, key and depth. */
  private readonly pending: number[] = [];

  constructor(
    private readonly keys: readonly KeyWords[],
    private readonly rows: Int32Array,
    private readonly allocator: Allocator,
  ) {
    const { length } = rows;
    this.spareRows = allocateArray<Int32Array>(Int32Array, length, allocator);
    this.words = allocateArray<Uint32Array>(Uint32Array, length, allocator);
    this.spareWords = allocateArray<Uint32Array>(Uint32Array, length, allocator);
  }

  sort(): Int32Array {
    const { rows, pending } = this;
    this.schedule(0, rows.length, 0, 0);
    while (pending.length > 0) {
      const [from, to, key, depth] = pending.splice(-4);
      this.sortRun(from, to, key, depth);
    }
    for (const array of [this.spareRows, this.words, this.spareWords]) this.allocator.release(array.buffer);
    return rows;
  }

  private schedule(from: number, to: number, key: number, depth: number): void {
    if (to - from < 2 || key === this.keys.length) return;
    if (to - from <= SHORT_RUN) this.sortByComparing(from, to, key);
    else this.pending.push(from, to, key, depth);
  }

  private sortRun(from: number, to: number, key: number, depth: number): void {
    const { words } = this;
    this.keys[key].fill(this.rows, from, to, depth, words);
    if (to - from <= RADIX_RUN) this.insertWords(from, to);
    else this.radixWords(from, to);
    for (let start = from, end = from + 1; start < to; start = end++) {
      while (end < to && words[end] === words[start]) end++;
      if (end - start === 1) continue;
      if (this.keys[key].continuesAfter(words[start] | 0, depth)) this.schedule(start, end, key, depth + 1);
      else this.schedule(start, end, key + 1, 0);
    }
  }

  private radixWords(from: number, to: number): void {
    let { rows, words, spareRows, spareWords } = this;
    let differing = 0;
    let isSorted = true;
    for (let at = from + 1; at < to; at++) {
      differing |= words[at] ^ words[from];
      if (words[at] < words[at - 1]) isSorted = false;
    }
    if (isSorted) return;
    for (let shift = 0; shift < 32; shift += 8) {
      if (((differing >>> shift) & 0xff) === 0) continue;
      scatterByDigit(words, rows, spareWords, spareRows, from, to, shift, this.counts);
      [rows, spareRows, words, spareWords] = [spareRows, rows, spareWords, words];
    }
    if (rows === this.rows) return;
    this.rows.set(rows.subarray(from, to), from);
    this.words.set(words.subarray(from, to), from);
  }

  private insertWords(from: number, to: number): void {
    const { rows, words } = this;
    for (let next = from + 1; next < to; next++) {
      const word = words[next];
      const row = rows[next];
      let at = next;
      for (; at > from && words[at - 1] > word; at--) {
        words[at] = words[at - 1];
        rows[at] = rows[at - 1];
      }
      words[at] = word;
      rows[at] = row;
    }
  }

  private sortByComparing(from: number, to: number, firstKey: number): void {
    const { rows } = this;
    for (let next = from + 1; next < to; next++) {
      const row = rows[next];
      let at = next;
      for (; at > from && compareRows(this.keys, firstKey, rows[at - 1], row) > 0; at--) rows[at] = rows[at - 1];
      rows[at] = row;
    }
  }
}

function scatterByDigit(
  words: Uint32Array,
  rows: Int32Array,
  intoWords: Uint32Array,
  intoRows: Int32Array,
  from: number,
  to: number,
  shift: number,
  counts: Int32Array,
): void {
  counts.fill(0);
  for (let at = from; at < to; at++) counts[(words[at] >>> shift) & 0xff]++;
  for (let digit = 0, start = from; digit < 256; digit++) {
    const count = counts[digit];
    counts[digit] = start;
    start += count;
  }
  for (let at = from; at < to; at++) {
    const place = counts[(words[at] >>> shift) & 0xff]++;
    intoWords[place] = words[at];
    intoRows[place] = rows[at];
  }
}
