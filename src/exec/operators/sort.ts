// A stable radix sort of row numbers. Rows are sorted by one word of a key, and each run of ties by the next.
import { type Allocator, allocateArray } from '../../columnar/allocator.js';
import type { Batch } from '../../columnar/column.js';
import type { ColumnSortKey } from '../../planner/physical/physical.js';
import type { ColumnRef } from '../../planner/plan/expression.js';
import { type KeyWords, keyWordsOf, type SortColumn } from './sort-keys.js';
import { WordSorter } from './sort-words.js';

export type SortOrder = readonly SortColumn[];

/** Shorter runs are sorted by comparing. */
const SHORT_RUN = 16;
/** Words are fetched for so many rows at a time, so that their cache misses overlap. */
const BLOCK = 512;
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
  const sample = Array.from({ length: SHARE_SAMPLE }, (_, at) => Math.floor((at * rows.length) / SHARE_SAMPLE));
  sample.sort((a, b) => compareStably(keys, a, b));
  const borderAt = (share: number): number => sample[Math.floor((share * SHARE_SAMPLE) / count)];
  const words = new Uint32Array(BLOCK);
  let size = 0;
  for (let base = 0; base < rows.length; base += BLOCK) {
    const block = rows.subarray(size, size + Math.min(BLOCK, rows.length - base));
    let kept = numberFrom(base, block);
    if (index > 0) kept = keepSide(keys, block, kept, borderAt(index), 0, words);
    if (index < count - 1) kept = keepSide(keys, block, kept, borderAt(index + 1), 1, words);
    size += kept;
  }
  return rows.subarray(0, size);
}

function compareStably(keys: readonly KeyWords[], a: number, b: number): number {
  return compareRows(keys, 0, a, b) || a - b;
}

function numberFrom(first: number, rows: Int32Array): number {
  for (let at = 0; at < rows.length; at++) rows[at] = first + at;
  return rows.length;
}

/** Closes up the first `size` rows to those that sort before the border row, or to the others. */
function keepSide(
  keys: readonly KeyWords[],
  rows: Int32Array,
  size: number,
  border: number,
  isBefore: 0 | 1,
  words: Uint32Array,
): number {
  keys[0].fill(Int32Array.of(border), 0, 1, 0, words);
  const borderWord = words[0];
  keys[0].fill(rows, 0, size, 0, words);
  let kept = 0;
  for (let at = 0; at < size; at++) {
    const row = rows[at];
    const word = words[at];
    const precedes = word === borderWord ? +(compareStably(keys, row, border) < 0) : +(word < borderWord);
    rows[kept] = row;
    kept += 1 ^ precedes ^ isBefore;
  }
  return kept;
}

class Sorter {
  private readonly words: Uint32Array;
  private readonly nextWords: Uint32Array;
  private readonly byWords: WordSorter;
  /** Runs that are still to be sorted, as four numbers each: from, to, key and depth. */
  private readonly pending: number[] = [];

  constructor(
    private readonly keys: readonly KeyWords[],
    private readonly rows: Int32Array,
    private readonly allocator: Allocator,
  ) {
    this.words = allocateArray<Uint32Array>(Uint32Array, rows.length, allocator);
    this.byWords = new WordSorter(this.words, rows, allocator);
    this.nextWords = this.byWords.spareWords;
  }

  sort(): Int32Array {
    const { rows, pending, byWords } = this;
    this.schedule(0, rows.length, 0, 0);
    while (pending.length > 0) {
      const [from, to, key, depth] = pending.splice(-4);
      this.keys[key].fill(rows, from, to, depth, this.words);
      byWords.sort(from, to);
      this.breakTies(from, to, key, depth);
    }
    for (const array of [this.words, byWords.spareRows, byWords.spareWords]) this.allocator.release(array.buffer);
    return rows;
  }

  private schedule(from: number, to: number, key: number, depth: number): void {
    if (to - from < 2 || key === this.keys.length) return;
    if (to - from <= SHORT_RUN) this.sortByComparing(from, to, key);
    else this.pending.push(from, to, key, depth);
  }

  /** Goes on with each run of rows that tie on this word of this key. */
  private breakTies(from: number, to: number, key: number, depth: number): void {
    const { words, keys } = this;
    let fetchedTo = from;
    let lastShortEnd = -BLOCK;
    for (let start = from, end = from + 1; start < to; start = end++) {
      while (end < to && words[end] === words[start]) end++;
      if (end - start === 1) continue;
      if (keys[key].continuesAfter(words[start] | 0, depth)) {
        this.schedule(start, end, key, depth + 1);
      } else if (end - start > SHORT_RUN || key + 1 === keys.length) {
        this.schedule(start, end, key + 1, 0);
      } else {
        // Where short runs follow each other closely, the next ones' words are fetched along with this one's.
        if (end > fetchedTo) {
          fetchedTo = start - lastShortEnd < SHORT_RUN ? Math.min(start + BLOCK, to) : end;
          keys[key + 1].fill(this.rows, start, fetchedTo, 0, this.nextWords);
        }
        this.sortByNextWords(start, end, key + 1);
        lastShortEnd = end;
      }
    }
  }

  private sortByNextWords(from: number, to: number, key: number): void {
    const { rows, nextWords: words, keys } = this;
    for (let next = from + 1; next < to; next++) {
      const row = rows[next];
      const word = words[next];
      let at = next;
      for (; at > from && words[at - 1] >= word; at--) {
        if (words[at - 1] === word && compareRows(keys, key, rows[at - 1], row) <= 0) break;
        rows[at] = rows[at - 1];
        words[at] = words[at - 1];
      }
      rows[at] = row;
      words[at] = word;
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
