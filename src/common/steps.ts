// Long work on the socket thread is written as a generator, which yields wherever it may be paused.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { getHeapStatistics } from 'node:v8';
import { SqlError, SqlState } from './errors.js';

export type Steps<Result> = Generator<void, Result, void>;

/** Other connections are let in after this much work for one session. */
const SLICE_MS = 10;
const ITEMS_IN_A_STEP = 8;
/** Node ends the process when its heap is full. */
const MAX_HEAP_SHARE = 0.75;

export function withoutPausing<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const next = steps.next();
    if (next.done) return next.value;
  }
}

export function* mapInSteps<Item, Mapped>(items: readonly Item[], map: (item: Item) => Mapped): Steps<Mapped[]> {
  const mapped: Mapped[] = [];
  for (const item of items) {
    if (mapped.push(map(item)) % ITEMS_IN_A_STEP === 0) yield;
  }
  yield;
  return mapped;
}

/** Shares the socket thread between one session's work and all the others'. */
export class Pacer {
  private sliceStarted = performance.now();
  private turn?: Promise<void>;

  constructor(private readonly throwIfCancelled: () => void = () => {}) {}

  get isDue(): boolean {
    return performance.now() - this.sliceStarted > SLICE_MS;
  }

  startSlice(): void {
    this.sliceStarted = performance.now();
  }

  async pause(): Promise<void> {
    // Tasks that run side by side share the pause, or each would get a slice of its own.
    this.turn ??= nextTurn().then(() => {
      this.turn = undefined;
      this.startSlice();
    });
    await this.turn;
    this.throwIfCancelled();
  }

  /** Work that fits in what is left of the slice never pauses. */
  async run<Result>(steps: Steps<Result>): Promise<Result> {
    for (let slices = 0; ; ) {
      if (this.isDue) {
        if (++slices % 16 === 0) checkHeap();
        await this.pause();
      }
      const next = steps.next();
      if (next.done) return next.value;
    }
  }
}

function checkHeap(): void {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  if (used < MAX_HEAP_SHARE * limit) return;
  throw new SqlError(SqlState.outOfMemory, 'out of memory while planning', { hint: 'Send less SQL at a time.' });
}
