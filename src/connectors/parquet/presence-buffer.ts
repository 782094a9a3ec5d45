// Collects which of a batch's rows have a value, for a leaf with just one optional level and none that repeats.
// That is most columns, and a bit for each row is far less work than a level.
import { type Address, type Arena, Scratch } from './arena.js';
import type { DataPage } from './data-page.js';
import type { ValueBuffer } from './value-buffer.js';

const bytesFor = (bits: number): number => (bits + 7) >> 3;

export class PresenceBuffer {
  rows = 0;
  private readonly bitmap: Scratch;
  private readonly positions: Scratch;

  constructor(
    private readonly arena: Arena,
    private readonly values: ValueBuffer,
  ) {
    this.bitmap = new Scratch(arena);
    this.positions = new Scratch(arena);
  }

  clear(): void {
    this.rows = 0;
  }

  /** null if no row is NULL. */
  validity(): Uint8Array | null {
    if (this.values.count === this.rows) return null;
    return this.arena.view(Uint8Array, this.bitmap.address, bytesFor(this.rows));
  }

  /** Adds the page's entries from `first` on, and their values. */
  addRange(page: DataPage, first: number, count: number): void {
    const { kernels } = this.arena;
    if (page.presence === null) {
      kernels.appendRepeatedBit(this.roomFor(count), this.rows, count, 1);
      this.values.addRange(page, first, count);
    } else {
      const { bitmap, ranks } = page.presence;
      const firstValue = kernels.rankOf(bitmap, ranks, first);
      kernels.appendBits(this.roomFor(count), this.rows, count, bitmap, first);
      this.values.addRange(page, firstValue, kernels.rankOf(bitmap, ranks, first + count) - firstValue);
    }
    this.rows += count;
  }

  /** Adds the page's entries at `picks[i] + bias`, and their values. */
  addPicked(page: DataPage, picks: Address, count: number, bias: number): void {
    const { kernels } = this.arena;
    const target = this.roomFor(count);
    if (page.presence === null) {
      kernels.appendRepeatedBit(target, this.rows, count, 1);
      this.values.addPicked(page, picks, count, bias);
    } else {
      const { bitmap, ranks } = page.presence;
      const positions = this.positions.reserve(4 * count);
      const found = kernels.appendPickedBits(target, this.rows, count, bitmap, ranks, picks, bias, positions);
      this.values.addPicked(page, positions, found, 0);
    }
    this.rows += count;
  }

  private roomFor(count: number): Address {
    return this.bitmap.reserve(bytesFor(this.rows + count), bytesFor(this.rows));
  }
}
