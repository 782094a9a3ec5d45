// A shared buffer is freed only when every thread that saw it has collected it, and V8 is in no hurry to.
// So each thread pools the ones that it made, and they are counted against one limit.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Allocator } from '../../columnar/allocator.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { createCounters, IDLE, KIB, type MemoryBudget, TRIM_REQUESTS, USED, usedBytes } from './budget.js';

/** Anything smaller is an ordinary buffer: copying it between threads is cheaper than sharing it. */
const SMALLEST_POOLED = 16 * KIB;

export class BufferPool {
  private readonly idle = new Map<number, SharedArrayBuffer[]>();
  private trimsDone = 0;

  /** `own` is this thread's part of the budget's counters, so that it can be written off if the thread dies. */
  constructor(
    readonly budget: MemoryBudget,
    private readonly own: Int32Array = createCounters(),
  ) {}

  take(byteLength: number): SharedArrayBuffer {
    const { limitBytes, counters } = this.budget;
    const size = sizeClassOf(byteLength);
    if (usedBytes(this.budget) + size > limitBytes) {
      throw new SqlError(SqlState.outOfMemory, 'out of memory', {
        detail: `Running queries would hold more than ${Math.round(limitBytes / KIB / KIB)} MB.`,
        hint: 'Raise --memory-limit.',
      });
    }
    const reused = this.idle.get(size)?.pop();
    if (reused) this.count(IDLE, -size);
    else if (this.isCrowded(size)) Atomics.add(counters, TRIM_REQUESTS, 1);
    this.trimIfAsked();
    const buffer = reused ?? new SharedArrayBuffer(size);
    this.count(USED, size);
    return buffer;
  }

  give(buffer: SharedArrayBuffer): void {
    this.count(USED, -buffer.byteLength);
    this.count(IDLE, buffer.byteLength);
    const buffers = this.idle.get(buffer.byteLength);
    if (buffers) buffers.push(buffer);
    else this.idle.set(buffer.byteLength, [buffer]);
  }

  trimIfAsked(): void {
    const requests = Atomics.load(this.budget.counters, TRIM_REQUESTS);
    if (requests === this.trimsDone) return;
    this.trimsDone = requests;
    this.trim();
  }

  /** Lets go of the idle buffers, and of other threads' buffers that are garbage here. */
  trim(): void {
    this.idle.clear();
    this.count(IDLE, -this.own[IDLE] * KIB);
    collectGarbage();
  }

  /** Whether idle buffers would take the total past the limit, and this thread has enough of them to matter. */
  private isCrowded(size: number): boolean {
    const { limitBytes, counters, threads } = this.budget;
    const total = usedBytes(this.budget) + Atomics.load(counters, IDLE) * KIB + size;
    return total > limitBytes && this.own[IDLE] * KIB > Math.max(limitBytes / (16 * threads), 16 * KIB * KIB);
  }

  private count(counter: number, bytes: number): void {
    Atomics.add(this.budget.counters, counter, bytes / KIB);
    this.own[counter] += bytes / KIB;
  }
}

/** Two sizes for each doubling: few enough that buffers are reused, and close enough that little is wasted. */
function sizeClassOf(byteLength: number): number {
  const power = 2 ** Math.ceil(Math.log2(byteLength));
  return byteLength <= 0.75 * power ? 0.75 * power : power;
}

let collector: (() => void) | undefined;

function collectGarbage(): void {
  if (!collector) {
    setFlagsFromString('--expose-gc');
    collector = runInNewContext('gc') as () => void;
  }
  collector();
}

/** Buffers that are all given back at once. */
export class Arena implements Allocator {
  /** What it holds of the pool's. */
  bytes = 0;
  private readonly buffers = new Set<SharedArrayBuffer>();

  constructor(private readonly pool: BufferPool) {}

  allocate(byteLength: number): ArrayBufferLike {
    if (byteLength < SMALLEST_POOLED) return new ArrayBuffer(byteLength);
    const buffer = this.pool.take(byteLength);
    this.buffers.add(buffer);
    this.bytes += buffer.byteLength;
    return buffer;
  }

  release(buffer: ArrayBufferLike): void {
    if (!this.buffers.delete(buffer as SharedArrayBuffer)) return;
    this.bytes -= buffer.byteLength;
    this.pool.give(buffer as SharedArrayBuffer);
  }

  releaseAll(): void {
    for (const buffer of this.buffers) this.release(buffer);
  }
}
