// Collects one batch's values of a leaf from its pages, without the NULLs.
import { type Address, type Arena, Scratch } from './arena.js';
import type { DataPage } from './data-page.js';
import { tooFewValues } from './encodings.js';
import { corrupt } from './errors.js';

export interface Dictionary {
  readonly slots: Address;
  readonly size: number;
}

/** Unpacking a whole range of codes and then choosing is faster once more than one in this many is wanted. */
const DENSE_PICKS = 4;

export class ValueBuffer {
  count = 0;
  dictionary: Dictionary | undefined;
  /** Values stay dictionary codes for as long as every page of the batch has codes. */
  isCoded = true;
  private readonly codes: Scratch;
  private readonly slots: Scratch;
  private readonly unpacked: Scratch;

  constructor(
    private readonly arena: Arena,
    private readonly width: number,
  ) {
    this.codes = new Scratch(arena);
    this.slots = new Scratch(arena);
    this.unpacked = new Scratch(arena);
  }

  clear(): void {
    this.count = 0;
    this.isCoded = true;
  }

  /** Adds the page's values from position `first` on. */
  addRange(page: DataPage, first: number, count: number): void {
    if (count === 0) return;
    const { kernels } = this.arena;
    if (page.isCoded) {
      if (!kernels.readHybrid(page.values, first, count, this.roomForCodes(count))) throw tooFewValues();
      this.acceptCodes(count);
    } else {
      kernels.copyBytes(page.values + first * this.width, count * this.width, this.roomForSlots(count));
    }
    this.count += count;
  }

  /** Adds the page's values at positions `picks[i] + bias`, which ascend. */
  addPicked(page: DataPage, picks: Address, count: number, bias: number): void {
    if (count === 0) return;
    if (page.isCoded) {
      this.pickCodes(page.values, picks, count, bias);
      this.acceptCodes(count);
    } else {
      this.arena.kernels.gather(page.values + bias * this.width, this.width, picks, count, this.roomForSlots(count));
    }
    this.count += count;
  }

  /** The codes, with room to spread them over this many rows. Only while `isCoded`. */
  finishCodes(rows: number): Address {
    return this.codes.reserve(4 * rows, 4 * this.count);
  }

  /** The slots, with room to spread them over this many rows. */
  finishSlots(rows: number): Address {
    this.roomForSlots(rows - this.count);
    return this.slots.address;
  }

  private pickCodes(reader: Address, picks: Address, count: number, bias: number): void {
    const { kernels, ints } = this.arena;
    const first = ints[picks >> 2];
    const range = ints[(picks >> 2) + count - 1] - first + 1;
    const out = this.roomForCodes(count);
    if (count * DENSE_PICKS < range) {
      if (!kernels.pickHybrid(reader, picks, count, bias, out)) throw tooFewValues();
      return;
    }
    const unpacked = this.unpacked.reserve(4 * range);
    if (!kernels.readHybrid(reader, first + bias, range, unpacked)) throw tooFewValues();
    kernels.gather(unpacked - 4 * first, 4, picks, count, out);
  }

  private roomForCodes(count: number): Address {
    return this.codes.reserve(4 * (this.count + count), 4 * this.count) + 4 * this.count;
  }

  private acceptCodes(count: number): void {
    const { kernels } = this.arena;
    const added = this.codes.address + 4 * this.count;
    if (!this.dictionary || !kernels.allBelow(added, count, this.dictionary.size)) {
      throw corrupt('a value is missing from its dictionary');
    }
    if (!this.isCoded) kernels.gather(this.dictionary.slots, this.width, added, count, this.roomForSlots(count));
  }

  /** From here on the batch is held as slots. */
  private roomForSlots(count: number): Address {
    const used = this.count * this.width;
    const slots = this.slots.reserve(used + count * this.width, used);
    if (this.isCoded && this.dictionary) {
      this.arena.kernels.gather(this.dictionary.slots, this.width, this.codes.address, this.count, slots);
    }
    this.isCoded = false;
    return slots + used;
  }
}
