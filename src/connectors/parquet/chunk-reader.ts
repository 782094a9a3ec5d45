// Reads one leaf of one row group, a batch at a time, as levels and values.
import { type Arena, Region, Scratch } from './arena.js';
import { type DataPage, hasOneBitLevels, openDataPage } from './data-page.js';
import { decodeSlots, Encoding } from './encodings.js';
import { corrupt } from './errors.js';
import type { OpenFile } from './file.js';
import type { Chunk, LeafNode } from './layout.js';
import { type PageHeader, PageReader } from './pages.js';
import { PresenceBuffer } from './presence-buffer.js';
import { ValueBuffer } from './value-buffer.js';

/** The wanted rows of a batch, ascending, in the arena's memory. null wants them all. */
export type Picks = Int32Array | null;

export class ChunkReader {
  readonly values: ValueBuffer;
  /** Where a level is one bit, it takes the place of the four fields below. */
  readonly presence: PresenceBuffer | undefined;
  /** Values and NULLs in the batch. */
  entries = 0;
  /** Whether the batch's levels were kept. If not, each entry is a row with a value. */
  hasLevels = false;
  definitions: Int32Array = new Int32Array(0);
  repetitions: Int32Array = new Int32Array(0);

  private readonly pages: PageReader;
  private readonly definitionScratch: Scratch;
  private readonly repetitionScratch: Scratch;
  private readonly positions: Scratch;
  private dictionaryHeader: PageHeader | undefined;
  private header: PageHeader | undefined;
  /** Undefined until a row of the current page is wanted. */
  private page: DataPage | undefined;
  private pageEntries = 0;
  private nextEntry = 0;
  private entriesInLaterPages: number;
  private region: Region | undefined;
  /** Pages that are used up, but that the batch's byte arrays still point into. */
  private readonly spent: Region[] = [];

  constructor(
    private readonly arena: Arena,
    file: OpenFile,
    chunk: Chunk,
    readonly leaf: LeafNode,
  ) {
    this.pages = new PageReader(arena, file, chunk);
    this.values = new ValueBuffer(arena, leaf.width);
    this.presence = hasOneBitLevels(leaf) ? new PresenceBuffer(arena, this.values) : undefined;
    this.definitionScratch = new Scratch(arena);
    this.repetitionScratch = new Scratch(arena);
    this.positions = new Scratch(arena);
    this.entriesInLaterPages = chunk.entries;
  }

  /** Moves on by `rows`, and keeps the picked ones in place of the last batch. */
  read(rows: number, picks: Picks): void {
    while (this.spent.length > 0) this.spent.pop()?.free();
    this.values.clear();
    this.presence?.clear();
    this.entries = 0;
    this.hasLevels = false;
    if (this.leaf.levels.repetition > 0) this.readRepeated(rows, picks);
    else this.readFlat(rows, picks);
  }

  /** After the row group's last row. */
  checkEnd(): void {
    if (this.nextEntry < this.pageEntries || this.entriesInLaterPages > 0) {
      throw corrupt('a column chunk has more rows than its row group');
    }
  }

  private readFlat(rows: number, picks: Picks): void {
    for (let row = 0, pick = 0; row < rows; ) {
      if (this.nextEntry === this.pageEntries) this.turnPage();
      const count = Math.min(rows - row, this.pageEntries - this.nextEntry);
      if (picks === null) {
        this.keepRange(this.nextEntry, count);
      } else {
        const end = row + count === rows ? picks.length : firstAtLeast(picks, pick, row + count);
        if (end > pick) this.keepPicked(picks, pick, end, this.nextEntry - row);
        pick = end;
      }
      row += count;
      this.nextEntry += count;
    }
  }

  /** A row begins at each repetition level of 0, and may go on into the next page. */
  private readRepeated(rows: number, picks: Picks): void {
    let row = -1;
    let pick = 0;
    let isWanted = false;
    while (this.nextEntry < this.pageEntries || this.entriesInLaterPages > 0) {
      if (this.nextEntry === this.pageEntries) this.turnPage();
      const repetitions = this.openPage().repetitions as Int32Array;
      let entry = this.nextEntry;
      let runStart = entry;
      if (row < 0 && repetitions[entry] !== 0) throw corrupt('a column chunk begins in the middle of a row');
      for (; entry < repetitions.length; entry++) {
        if (repetitions[entry] !== 0) continue;
        if (row === rows - 1) break;
        row++;
        const wantsRow = picks === null || (pick < picks.length && picks[pick] === row);
        if (wantsRow) pick++;
        if (wantsRow === isWanted) continue;
        if (isWanted) this.keepRange(runStart, entry - runStart);
        runStart = entry;
        isWanted = wantsRow;
      }
      if (isWanted) this.keepRange(runStart, entry - runStart);
      this.nextEntry = entry;
      if (entry < repetitions.length) break;
    }
    if (row < rows - 1) throw corrupt('a column chunk has fewer rows than its row group');
  }

  private keepRange(first: number, count: number): void {
    const page = this.openPage();
    const { definitions, repetitions, ranks } = page;
    if (this.presence) {
      this.presence.addRange(page, first, count);
      return;
    }
    if (definitions === null || ranks === null) {
      this.values.addRange(page, first, count);
      this.keepDefined(count);
      return;
    }
    this.values.addRange(page, ranks[first], ranks[first + count] - ranks[first]);
    this.reserveLevels(count);
    this.copyLevels(definitions, first, count, this.definitionScratch);
    if (repetitions !== null) this.copyLevels(repetitions, first, count, this.repetitionScratch);
    this.entries += count;
  }

  /** Keeps the entries at `picks[from .. to) + bias` of a leaf that does not repeat. */
  private keepPicked(picks: Int32Array, from: number, to: number, bias: number): void {
    const page = this.openPage();
    const { definitions, ranks } = page;
    const count = to - from;
    if (this.presence) {
      this.presence.addPicked(page, picks.byteOffset + 4 * from, count, bias);
      return;
    }
    if (definitions === null || ranks === null) {
      this.values.addPicked(page, picks.byteOffset + 4 * from, count, bias);
      this.keepDefined(count);
      return;
    }
    this.reserveLevels(count);
    const positions = this.positions.reserve(4 * count);
    const { ints } = this.arena;
    const kept = this.definitions;
    let found = 0;
    for (let pick = from, at = this.entries; pick < to; pick++, at++) {
      const entry = picks[pick] + bias;
      kept[at] = definitions[entry];
      ints[(positions >> 2) + found] = ranks[entry];
      found += ranks[entry + 1] - ranks[entry];
    }
    this.values.addPicked(page, positions, found, 0);
    this.entries += count;
  }

  private keepDefined(count: number): void {
    if (this.hasLevels) {
      this.reserveLevels(count);
      this.definitions.fill(this.leaf.levels.defined, this.entries, this.entries + count);
    }
    this.entries += count;
  }

  private copyLevels(levels: Int32Array, first: number, count: number, target: Scratch): void {
    this.arena.kernels.copyBytes(levels.byteOffset + 4 * first, 4 * count, target.address + 4 * this.entries);
  }

  private reserveLevels(count: number): void {
    if (this.entries + count > this.definitions.length) {
      const capacity = Math.max(this.entries + count, 2 * this.definitions.length);
      const grow = (scratch: Scratch) =>
        this.arena.view(Int32Array, scratch.reserve(4 * capacity, 4 * this.entries), capacity);
      this.definitions = grow(this.definitionScratch);
      if (this.leaf.levels.repetition > 0) this.repetitions = grow(this.repetitionScratch);
    }
    if (!this.hasLevels) this.definitions.fill(this.leaf.levels.defined, 0, this.entries);
    this.hasLevels = true;
  }

  private turnPage(): void {
    if (this.region && this.leaf.physical === 'bytes' && this.values.count > 0) this.spent.push(this.region);
    else this.region?.free();
    this.region = undefined;
    this.page = undefined;
    let header = this.pages.next();
    for (; header.kind === 'dictionary' || header.entries === 0; header = this.pages.next()) {
      if (header.kind !== 'dictionary') continue;
      if (this.dictionaryHeader) throw corrupt('a column chunk has two dictionaries');
      this.dictionaryHeader = header;
    }
    if (header.entries > this.entriesInLaterPages) throw corrupt('a column chunk has more values than its footer says');
    this.header = header;
    this.pageEntries = header.entries;
    this.entriesInLaterPages -= header.entries;
    this.nextEntry = 0;
  }

  private openPage(): DataPage {
    if (this.page) return this.page;
    const header = this.header as PageHeader;
    this.region = new Region(this.arena);
    this.page = openDataPage(this.region, this.leaf, header, this.pages.load(header, this.region));
    if (this.page.isCoded && !this.values.dictionary && this.dictionaryHeader)
      this.loadDictionary(this.dictionaryHeader);
    return this.page;
  }

  private loadDictionary(header: PageHeader): void {
    const region = new Region(this.arena);
    const encoding = header.encoding === Encoding.plainDictionary ? Encoding.plain : header.encoding;
    const slots = decodeSlots(region, this.leaf, encoding, this.pages.load(header, region), header.entries);
    this.values.dictionary = { slots, size: header.entries };
  }
}

function firstAtLeast(sorted: Int32Array, from: number, value: number): number {
  let to = sorted.length;
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (sorted[middle] < value) from = middle + 1;
    else to = middle;
  }
  return from;
}
