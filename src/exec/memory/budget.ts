/** How much memory running queries may hold together, and how much they do. It is shared by all threads. */
export interface MemoryBudget {
  readonly limitBytes: number;
  readonly threads: number;
  /** Indexed by the constants below. */
  readonly counters: Int32Array;
}

/** KiB that queries hold. */
export const USED = 0;
/** KiB that the pools keep for reuse. */
export const IDLE = 1;
/** Raised when every thread should let go of its idle buffers. */
export const TRIM_REQUESTS = 2;
export const KIB = 1024;

export function createCounters(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(3 * Int32Array.BYTES_PER_ELEMENT));
}

export function usedBytes({ counters }: MemoryBudget): number {
  return Atomics.load(counters, USED) * KIB;
}

export function idleBytes({ counters }: MemoryBudget): number {
  return Atomics.load(counters, IDLE) * KIB;
}

// The limit is divided so: rows that wait for a later stage stay in memory up to 35% of it, a join table or a whole
// sort may take the total to 70%, and the rest is the tasks' working memory.

export function mayKeepRows(budget: MemoryBudget, bytes: number): boolean {
  return usedBytes(budget) + bytes <= 0.35 * budget.limitBytes;
}

export function mayWorkInMemory(budget: MemoryBudget, bytes: number): boolean {
  return usedBytes(budget) + bytes <= 0.7 * budget.limitBytes;
}

/** The most rows, in bytes, that one task should hold. It needs a few times this to work on them. */
export function taskBytes({ limitBytes, threads }: MemoryBudget): number {
  return limitBytes / (32 * threads);
}
