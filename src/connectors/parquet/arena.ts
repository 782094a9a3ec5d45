// The kernel's memory, in which pages are read, decompressed and decoded, and of which columns are views.
import type { ArrayClass } from '../../columnar/allocator.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { Kernel } from '../../common/kernel.js';

/** A byte offset into the kernel's memory. */
export type Address = number;
type Flag = 0 | 1;

/** kernels/parquet.ts says what each does. */
interface Kernels {
  decompressSnappy(input: Address, inputLength: number, output: Address, outputLength: number): Flag;
  decompressLz4(input: Address, inputLength: number, output: Address, room: number, history: number): number;
  decompressZstd(input: Address, inputLength: number, output: Address, outputLength: number, scratch: Address): Flag;

  openHybrid(state: Address, data: Address, length: number, width: number): void;
  readHybrid(state: Address, position: number, count: number, out: Address): Flag;
  pickHybrid(state: Address, picks: Address, count: number, bias: number, out: Address): Flag;
  readHybridBits(state: Address, count: number, bitmap: Address): Flag;
  repeatsValue(state: Address, count: number, value: number): Flag;
  rankValues(levels: Address, count: number, defined: number, ranks: Address): void;
  markDefined(levels: Address, count: number, defined: number, bitmap: Address): number;

  appendRepeatedBit(bitmap: Address, at: number, count: number, bit: Flag): void;
  appendBits(bitmap: Address, at: number, count: number, source: Address, first: number): void;
  appendPickedBits(
    bitmap: Address,
    at: number,
    count: number,
    source: Address,
    ranks: Address,
    picks: Address,
    bias: number,
    out: Address,
  ): number;
  rankWords(bitmap: Address, count: number, ranks: Address): void;
  rankOf(bitmap: Address, ranks: Address, bit: number): number;

  findSpans(data: Address, length: number, most: number, spans: Address): number;
  splitSpans(spans: Address, count: number, starts: Address, ends: Address): void;
  unpackBooleans(data: Address, count: number, out: Address): void;
  joinStreams(data: Address, width: number, count: number, out: Address): void;
  decodeDeltas(data: Address, end: Address, count: number, width: number, out: Address): Address;
  splitLengths(lengths: Address, count: number, data: Address, out: Address): void;
  joinPrefixes(prefixes: Address, lengths: Address, count: number, data: Address, out: Address): Flag;

  copyBytes(from: Address, length: number, to: Address): void;
  gather(table: Address, width: number, indexes: Address, count: number, out: Address): void;
  allBelow(values: Address, count: number, limit: number): Flag;
  spread(slots: Address, width: number, count: number, validity: Address, rows: number): void;

  narrowInt64(slots: Address, count: number, out: Address): Flag;
  int64ToDoubles(slots: Address, count: number, signed: boolean, out: Address, exact: Address): number;
  bigEndianToDoubles(slots: Address, width: number, count: number, out: Address, exact: Address): number;
  rescaleInt64(slots: Address, count: number, multiply: boolean, out: Address): Flag;
  int96ToMicros(slots: Address, count: number, out: Address): void;
  floatsToDoubles(slots: Address, count: number, out: Address): void;
}

export interface Block {
  readonly address: Address;
  readonly capacity: number;
}

const FIRST_ADDRESS = 65536;
/** Kernels may read and write this far past the end of a block. */
const SPARE_BYTES = 64;
const SMALLEST_BLOCK = 256;
const MAX_BYTES = 2 ** 31 - 65536;
/** Kernel memory never shrinks, so an arena that grew past this is not kept for the next read. */
const MAX_IDLE_BYTES = 128 * 2 ** 20;
const MAX_IDLE_ARENAS = 4;

const idle: Arena[] = [];

export class Arena {
  private readonly kernel = new Kernel<Kernels>('parquet');
  readonly kernels: Kernels = this.kernel.exports;
  private buffer = this.kernel.reserve(FIRST_ADDRESS);
  /** All of the memory. Allocating may replace these two; older views stay valid but do not reach the new block. */
  bytes: Uint8Array = new Uint8Array(this.buffer);
  ints: Int32Array = new Int32Array(this.buffer);
  private top = FIRST_ADDRESS;
  private readonly freeByCapacity = new Map<number, Block[]>();

  /** An arena that no other read on this thread uses until it is given back. */
  static lease(): Arena {
    return idle.pop() ?? new Arena();
  }

  giveBack(): void {
    if (this.bytes.length <= MAX_IDLE_BYTES && idle.length < MAX_IDLE_ARENAS) idle.push(this);
  }

  /** Frees every block. */
  reset(): void {
    this.top = FIRST_ADDRESS;
    this.freeByCapacity.clear();
  }

  allocate(byteLength: number): Block {
    const capacity = capacityFor(byteLength);
    const reused = this.freeByCapacity.get(capacity)?.pop();
    if (reused) return reused;
    const address = this.top;
    const end = address + capacity + SPARE_BYTES;
    if (end > this.bytes.length) this.grow(end);
    this.top = end;
    return { address, capacity };
  }

  free(block: Block): void {
    const blocks = this.freeByCapacity.get(block.capacity);
    if (blocks) blocks.push(block);
    else this.freeByCapacity.set(block.capacity, [block]);
  }

  view<T>(arrayClass: ArrayClass<T>, address: Address, length: number): T {
    return new arrayClass(this.buffer, address, length);
  }

  private grow(needed: number): void {
    if (needed > MAX_BYTES) throw new SqlError(SqlState.outOfMemory, 'its pages need more than 2 GB of memory');
    this.buffer = this.kernel.reserve(Math.min(Math.max(needed, 2 * this.bytes.length), MAX_BYTES));
    this.bytes = new Uint8Array(this.buffer);
    this.ints = new Int32Array(this.buffer);
  }
}

/** Few sizes, so that one page's block fits the next page. */
function capacityFor(byteLength: number): number {
  if (byteLength <= SMALLEST_BLOCK) return SMALLEST_BLOCK;
  const step = 2 ** (30 - Math.clz32(Math.min(byteLength, MAX_BYTES)));
  return Math.ceil(byteLength / step) * step;
}

/** A block that is used again and again, and grows when it must. */
export class Scratch {
  address: Address = 0;
  private block: Block | undefined;

  constructor(private readonly arena: Arena) {}

  /** Makes room, keeping the first `keptBytes` of what it holds. */
  reserve(byteLength: number, keptBytes = 0): Address {
    const old = this.block;
    if (old && byteLength <= old.capacity) return this.address;
    this.block = this.arena.allocate(byteLength);
    this.address = this.block.address;
    if (old) {
      this.arena.kernels.copyBytes(old.address, Math.min(keptBytes, old.capacity), this.address);
      this.arena.free(old);
    }
    return this.address;
  }
}

/** Blocks that are freed together. */
export class Region {
  private readonly blocks: Block[] = [];

  constructor(readonly arena: Arena) {}

  allocate(byteLength: number): Address {
    const block = this.arena.allocate(byteLength);
    this.blocks.push(block);
    return block.address;
  }

  free(): void {
    for (const block of this.blocks.splice(0)) this.arena.free(block);
  }
}

/** Whether kernels can reach an array of the reader's. Its other arrays come from builders, which are not shared. */
export function isInArena(array: ArrayBufferView): boolean {
  return array.buffer instanceof SharedArrayBuffer;
}
