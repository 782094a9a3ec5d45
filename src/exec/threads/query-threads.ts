import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { SqlError, SqlState } from '../../common/errors.js';
import type { MemoryBudget } from '../memory/budget.js';
import type { BufferPool } from '../memory/pool.js';
import { type ArgumentOf, invoke, type Method, type ResultOf } from './messages.js';
import { QueryRunner, type QuerySetup } from './query-runner.js';
import type { Scheduler } from './scheduler.js';
import { replaceWhenStuck } from './stuck-workers.js';
import type { WorkerThread } from './worker-thread.js';

export type Thread = WorkerThread | 'main';
export type Placement = Thread | 'anyWorker';

/** The socket thread lets other connections in after this much work for one query. */
const MAIN_TURN_MS = 10;

/** Nobody sees it, and making an error for each query would be a fair part of a small one's time. */
const ENDED = new SqlError(SqlState.queryCanceled, 'the query has ended');

let nextQueryId = 0;

/** One query's use of the threads. */
export class QueryThreads {
  running = 0;
  private readonly queryId = nextQueryId++;
  private readonly setup: QuerySetup;
  private local?: QueryRunner;
  /** For each worker that knows this query, how many of its calls are under way there. */
  private readonly workers = new Map<WorkerThread, number>();
  private readonly inFlight = new Set<Promise<unknown>>();
  private readonly waiters = new Set<(error: unknown) => void>();
  private stopReason?: { error: unknown };
  private turnStarted = performance.now();

  constructor(
    private readonly scheduler: Scheduler,
    private readonly pool: BufferPool,
    setup: Omit<QuerySetup, 'cancelled'>,
  ) {
    this.setup = { ...setup, cancelled: new Int32Array(new SharedArrayBuffer(4)) };
  }

  get count(): number {
    return this.scheduler.threads;
  }

  get budget(): MemoryBudget {
    return this.pool.budget;
  }

  /** `argumentFor` is asked once the thread is chosen. The call fails at once when the query is stopped. */
  call<M extends Method>(
    where: Placement,
    method: M,
    argumentFor: (thread: Thread) => ArgumentOf<M>,
  ): Promise<ResultOf<M>> {
    return new Promise((resolve, reject) => {
      if (this.stopReason) throw this.stopReason.error;
      this.waiters.add(reject);
      const settle = (work: Promise<unknown>): Promise<void> => {
        const settled = work.then(resolve as (result: unknown) => void, reject).then(() => {
          this.waiters.delete(reject);
          this.inFlight.delete(settled);
        });
        this.inFlight.add(settled);
        return settled;
      };
      if (where === 'main') {
        void settle(this.callHere(method, argumentFor));
        return;
      }
      this.scheduler.submit({
        owner: this,
        worker: where === 'anyWorker' ? undefined : where,
        start: (worker) => settle(this.callWorker(worker, method, argumentFor)),
      });
    });
  }

  /** Frees the memory under things that nothing reads any more. A worker does so before any later call. */
  release(held: readonly { readonly lease?: string }[]): void {
    const leases = [...new Set(held.flatMap(({ lease }) => lease ?? []))];
    if (leases.length === 0 || this.stopReason) return;
    this.local?.release(leases);
    for (const worker of this.workers.keys())
      worker.tell({ queryId: this.queryId, method: 'release', argument: leases });
  }

  /** For loops on the main thread: lets other work in when it is time to, and throws if the query was stopped. */
  async pause(): Promise<void> {
    if (performance.now() - this.turnStarted > MAIN_TURN_MS) {
      await nextTurn();
      this.turnStarted = performance.now();
    }
    if (this.stopReason) throw this.stopReason.error;
  }

  stop(error: unknown): void {
    if (this.stopReason) return;
    this.stopReason = { error };
    for (const [worker, calls] of this.workers) worker.overdue += calls;
    Atomics.store(this.setup.cancelled, 0, 1);
    Atomics.notify(this.setup.cancelled, 0);
    this.scheduler.withdraw(this);
    for (const reject of this.waiters) reject(error);
    this.waiters.clear();
  }

  /** Stops the query, and frees its memory once no thread can still be reading it. */
  async close(): Promise<void> {
    this.stop(ENDED);
    if (this.inFlight.size > 0) {
      const timer = replaceWhenStuck(this.workers.keys(), this.queryId);
      await Promise.all(this.inFlight);
      clearInterval(timer);
    }
    const call = { queryId: this.queryId, method: 'close', argument: undefined } as const;
    await Promise.allSettled([this.local?.close(), ...[...this.workers.keys()].map((worker) => worker.call(call))]);
    this.scheduler.dispatch();
    const { spillFolder } = this.setup;
    const mayHaveSpilled = this.workers.size > 0 || this.local?.memory.hasSpilled;
    // What cannot be removed now is tried again at the next start.
    if (mayHaveSpilled && existsSync(spillFolder)) await rm(spillFolder, { recursive: true }).catch(() => {});
  }

  private async callHere(method: Method, argumentFor: (thread: Thread) => unknown): Promise<unknown> {
    await this.pause();
    this.local ??= new QueryRunner(this.setup, this.pool);
    return invoke(this.local, method, argumentFor('main'));
  }

  private async callWorker(
    worker: WorkerThread,
    method: Method,
    argumentFor: (thread: Thread) => unknown,
  ): Promise<unknown> {
    const { session: _mainThreadOnly, ...context } = this.setup.context;
    const query = this.workers.has(worker) ? undefined : { ...this.setup, context };
    const count = (change: number): void => {
      this.running += change;
      this.workers.set(worker, (this.workers.get(worker) ?? 0) + change);
    };
    count(1);
    try {
      return await worker.call({ queryId: this.queryId, query, method, argument: argumentFor(worker) });
    } finally {
      count(-1);
      if (this.stopReason) worker.overdue--;
    }
  }
}
