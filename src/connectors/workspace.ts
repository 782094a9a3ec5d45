import type { ArrayClass } from '../columnar/allocator.js';
import { encodeUtf8 } from '../columnar/utf8.js';
import { Kernel } from '../common/kernel.js';

/** The kernel's static data lies below this. */
const FIRST_ADDRESS = 65536;
/** Kernels read a little past either end of what they are given. */
export const MARGIN = 128;
const MAX_POOLED_BYTES = 64 * 1024 * 1024;
const MAX_POOLED = 8;

const pools = new Map<string, Workspace<unknown>[]>();

/** A kernel and its memory, lent to one read at a time. Nothing is freed until the whole is handed back. */
export class Workspace<Exports> {
  readonly kernel: Exports;
  /** All the memory. `allocate` may replace these views. */
  bytes: Uint8Array = new Uint8Array(0);
  ints: Int32Array = new Int32Array(0);
  private readonly instance: Kernel<Exports>;
  private top = FIRST_ADDRESS;

  private constructor(private readonly name: string) {
    this.instance = new Kernel(name);
    this.kernel = this.instance.exports;
  }

  static lease<Exports>(name: string): Workspace<Exports> {
    return (pools.get(name)?.pop() as Workspace<Exports> | undefined) ?? new Workspace(name);
  }

  release(): void {
    const pool = pools.get(this.name) ?? [];
    pools.set(this.name, pool);
    this.top = FIRST_ADDRESS;
    if (this.bytes.length <= MAX_POOLED_BYTES && pool.length < MAX_POOLED) pool.push(this);
  }

  /** The address of this many bytes, which may hold anything. */
  allocate(byteLength: number): number {
    const address = this.top + MARGIN;
    this.top = address + Math.ceil(byteLength / 64) * 64;
    if (this.top + MARGIN > this.bytes.length) {
      const buffer = this.instance.reserve(this.top + MARGIN);
      this.bytes = new Uint8Array(buffer);
      this.ints = new Int32Array(buffer);
    }
    return address;
  }

  /** Its `byteOffset` is its address. */
  array<T>(arrayClass: ArrayClass<T>, length: number): T {
    const address = this.allocate(length * arrayClass.BYTES_PER_ELEMENT);
    return new arrayClass(this.bytes.buffer, address, length);
  }

  store(text: string): Uint8Array {
    const encoded = encodeUtf8(text);
    const stored = this.array<Uint8Array>(Uint8Array, encoded.length);
    stored.set(encoded);
    return stored;
  }
}
