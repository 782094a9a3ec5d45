import { Worker } from 'node:worker_threads';
import { SqlError, SqlState } from '../../common/errors.js';
import { createCounters, IDLE, type MemoryBudget, USED } from '../memory/budget.js';
import type { Call, Reply, Request, WorkerSetup } from './messages.js';

interface PendingCall {
  readonly queryId: number;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** The main thread's handle on a worker. Once the worker is lost, every call fails. */
export class WorkerThread {
  /** How many calls of stopped queries it has yet to answer. It may have to be replaced, so it gets no new work. */
  overdue = 0;
  private readonly worker: Worker;
  private readonly pending = new Map<number, PendingCall>();
  private readonly begun = new Float64Array(new SharedArrayBuffer(8));
  private nextCallId = 0;
  private failure?: SqlError;

  constructor(budget: MemoryBudget) {
    const ownCounters = createCounters();
    const workerData: WorkerSetup = { budget, ownCounters, begun: this.begun };
    this.worker = new Worker(new URL('./worker.js', import.meta.url), {
      workerData,
      // The host's flags may not suit a worker (--input-type, a loader), but a profile should cover it.
      execArgv: process.execArgv.filter((flag) => /^--cpu-prof($|-\w+=)/.test(flag)),
      resourceLimits: { maxOldGenerationSizeMb: 4096, maxYoungGenerationSizeMb: 64 },
    });
    this.worker.on('message', (reply: Reply) => this.settle(reply));
    this.worker.on('error', (error: NodeJS.ErrnoException) => {
      const isOutOfMemory = error.code === 'ERR_WORKER_OUT_OF_MEMORY';
      this.fail(
        new SqlError(
          isOutOfMemory ? SqlState.outOfMemory : SqlState.internalError,
          `a worker thread failed: ${error.message}`,
        ),
      );
    });
    this.worker.on('exit', () => {
      for (const counter of [USED, IDLE]) Atomics.sub(budget.counters, counter, ownCounters[counter]);
      this.fail(new SqlError(SqlState.internalError, 'a worker thread ended'));
    });
    this.worker.unref();
  }

  get load(): number {
    return this.pending.size;
  }

  get isLost(): boolean {
    return this.failure !== undefined;
  }

  /** False while the query's calls only wait their turn. */
  isAtWorkOn(queryId: number): boolean {
    return [...this.pending].some(([callId, call]) => call.queryId === queryId && callId < this.begun[0]);
  }

  call(call: Omit<Call, 'callId'>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      const callId = this.nextCallId++;
      this.worker.postMessage({ ...call, callId } satisfies Request);
      // An idle worker must not keep the process alive.
      if (this.pending.size === 0) this.worker.ref();
      this.pending.set(callId, { queryId: call.queryId, resolve, reject });
    });
  }

  /** A call that is not answered. */
  tell(call: Omit<Call, 'callId'>): void {
    this.worker.postMessage(call satisfies Request);
  }

  trim(): void {
    this.worker.postMessage('trim' satisfies Request);
  }

  async terminate(reason: SqlError): Promise<void> {
    this.fail(reason);
    await this.worker.terminate();
  }

  private settle({ callId, result, error }: Reply): void {
    // A late reply must not unref a worker whose end is being awaited.
    if (this.failure) return;
    const call = this.pending.get(callId);
    this.pending.delete(callId);
    if (this.pending.size === 0) this.worker.unref();
    if (!error) call?.resolve(result);
    else call?.reject(Object.assign(new SqlError(error.code, error.message, error.details), { stack: error.stack }));
  }

  private fail(error: SqlError): void {
    this.failure ??= error;
    const calls = [...this.pending.values()];
    this.pending.clear();
    for (const call of calls) call.reject(this.failure);
  }
}
