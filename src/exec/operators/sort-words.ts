// A stable sort of unsigned 32-bit words, each of which takes a row number along.
import { type Allocator, allocateArray } from '../../columnar/allocator.js';
import { copyArray } from '../../columnar/bytes.js';

/** Shorter runs are sorted by insertion. */
const RADIX_RUN = 64;
/** A longer run is first cut by its highest digit, so that the passes for the others stay in the cache. */
const CACHED_RUN = 32 * 1024;

export class WordSorter {
  /** Free for other use between sorts. */
  readonly spareWords: Uint32Array;
  readonly spareRows: Int32Array;
  /** After a pass, where the words with each digit end. */
  private readonly ends = new Int32Array(256);

  constructor(
    private readonly words: Uint32Array,
    private readonly rows: Int32Array,
    allocator: Allocator,
  ) {
    this.spareWords = allocateArray<Uint32Array>(Uint32Array, rows.length, allocator);
    this.spareRows = allocateArray<Int32Array>(Int32Array, rows.length, allocator);
  }

  sort(from: number, to: number): void {
    if (to - from <= RADIX_RUN) {
      this.insert(from, to);
      return;
    }
    const differing = bitsOutOfOrder(this.words, from, to);
    if (differing === 0) return;
    if (to - from > CACHED_RUN) this.sortFromHighDigit(from, to, Math.max(24 - Math.clz32(differing), 0));
    else this.sortFromLowDigit(from, to, differing);
  }

  private sortFromHighDigit(from: number, to: number, shift: number): void {
    scatterByDigit(this.words, this.rows, this.spareWords, this.spareRows, from, to, shift, this.ends);
    this.copyBack(from, to);
    let start = from;
    for (const end of this.ends.slice()) {
      this.sort(start, end);
      start = end;
    }
  }

  private sortFromLowDigit(from: number, to: number, differing: number): void {
    let { rows, words, spareRows, spareWords } = this;
    for (let shift = 0; shift < 32; shift += 8) {
      if (((differing >>> shift) & 0xff) === 0) continue;
      scatterByDigit(words, rows, spareWords, spareRows, from, to, shift, this.ends);
      [rows, spareRows, words, spareWords] = [spareRows, rows, spareWords, words];
    }
    if (rows !== this.rows) this.copyBack(from, to);
  }

  private copyBack(from: number, to: number): void {
    copyArray(this.spareRows.subarray(from, to), this.rows, from);
    copyArray(this.spareWords.subarray(from, to), this.words, from);
  }

  private insert(from: number, to: number): void {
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
}

/** The bits in which the words differ, or 0 if they are in order already. */
function bitsOutOfOrder(words: Uint32Array, from: number, to: number): number {
  let differing = 0;
  let falls = 0;
  for (let at = from + 1; at < to; at++) {
    differing |= words[at] ^ words[from];
    falls |= +(words[at] < words[at - 1]);
  }
  return falls === 0 ? 0 : differing;
}

function scatterByDigit(
  words: Uint32Array,
  rows: Int32Array,
  intoWords: Uint32Array,
  intoRows: Int32Array,
  from: number,
  to: number,
  shift: number,
  places: Int32Array,
): void {
  places.fill(0);
  for (let at = from; at < to; at++) places[(words[at] >>> shift) & 0xff]++;
  for (let digit = 0, start = from; digit < 256; digit++) {
    const count = places[digit];
    places[digit] = start;
    start += count;
  }
  for (let at = from; at < to; at++) {
    const place = places[(words[at] >>> shift) & 0xff]++;
    intoWords[place] = words[at];
    intoRows[place] = rows[at];
  }
}
