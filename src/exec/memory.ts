// A shared buffer is freed only when every thread that saw it has collected it, and V8 is in no hurry to.
// So each thread pools the ones that it made, and they are counted against one limit.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Allocator } from '../columnar/allocator.js';
import { SqlError, SqlState } from '../common/errors.js';

/** Anything smaller is an ordinary buffer: copying it between threads is cheaper than sharing it. */
const SMALLEST_POOLED = 16 * 1024;
const KIB = 1024;

export interface MemoryBudget {
  readonly limitBytes: number;
  /** Shared by all threads. Its one element is the number of KiB that queries hold. */
  readonly used: Int32Array;
}

export class BufferPool {
  private readonly idle = new Map<number, SharedArrayBuffer[]>();

  /** `held` is this thread's part of `budget.used`, so that it can be written off if the thread dies. */
  constructor(
    private readonly budget: MemoryBudget,
    private readonly held: Int32Array = new Int32Array(1),
  ) {}

  take(byteLength: number): SharedArrayBuffer {
    const size = 2 ** Math.ceil(Math.log2(byteLength));
    if (Atomics.load(this.budget.used, 0) * KIB + size > this.budget.limitBytes) {
      throw new SqlError(SqlState.outOfMemory, 'out of memory', {
        detail: `Running queries would hold more than ${Math.round(this.budget.limitBytes / KIB / KIB)} MB.`,
      });
    }
    const buffer = this.idle.get(size)?.pop() ?? new SharedArrayBuffer(size);
    this.account(size);
    return buffer;
  }

  give(buffer: SharedArrayBuffer): void {
    this.account(-buffer.byteLength);
    const buffers = this.idle.get(buffer.byteLength);
    if (buffers) buffers.push(buffer);
    else this.idle.set(buffer.byteLength, [buffer]);
  }

  /** Lets go of the idle buffers, and of other threads' buffers that are garbage here. */
  trim(): void {
    this.idle.clear();
    setFlagsFromString('--expose-gc');
    runInNewContext('globalThis.gc?.()');
  }

  private account(bytes: number): void {
    Atomics.add(this.budget.used, 0, bytes / KIB);
    this.held[0] += bytes / KIB;
  }
}

/** Buffers that are all given back at once. */
export class Arena implements Allocator {
  private readonly buffers = new Set<SharedArrayBuffer>();

  constructor(private readonly pool: BufferPool) {}

  allocate(byteLength: number): ArrayBufferLike {
    if (byteLength < SMALLEST_POOLED) return new ArrayBuffer(byteLength);
    const buffer = this.pool.take(byteLength);
    this.buffers.add(buffer);
    return buffer;
  }

  release(buffer: ArrayBufferLike): void {
    if (this.buffers.delete(buffer as SharedArrayBuffer)) this.pool.give(buffer as SharedArrayBuffer);
  }

  releaseAll(): void {
    for (const buffer of this.buffers) this.pool.give(buffer);
    this.buffers.clear();
  }
}
