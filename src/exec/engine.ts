import { availableParallelism, totalmem } from 'node:os';
import type { Batch } from '../columnar/column.js';
import type { FunctionContext } from '../functions/define.js';
import type { PhysicalPlan } from '../planner/physical/physical.js';
import { explainCodegen } from './explain-codegen.js';
import { BufferPool, type MemoryBudget } from './memory.js';
import { resultFeed } from './run/feeds.js';
import { QueryRun } from './run/query-run.js';
import { QueryThreads } from './threads/query-threads.js';
import { Scheduler } from './threads/scheduler.js';

export interface EngineOptions {
  /** One for each core by default. */
  readonly threads?: number;
  /** For what running queries hold together. Three quarters of the machine's memory by default. */
  readonly memoryLimitBytes?: number;
}

export interface ExecuteOptions {
  readonly context: FunctionContext;
  /** Aborting it stops the query, which throws the signal's reason. */
  readonly signal: AbortSignal;
  readonly batchRows?: number;
  notify(message: string): void;
}

const BATCH_ROWS = 4096;
/** Pooled memory goes back to the system after this long without a query. */
const TRIM_AFTER_MS = 5000;

/** Runs physical plans on a pool of worker threads. One serves all sessions. */
export class Engine {
  private readonly scheduler: Scheduler;
  private readonly pool: BufferPool;
  private trimTimer?: NodeJS.Timeout;

  constructor({ threads = availableParallelism(), memoryLimitBytes = defaultMemoryLimit() }: EngineOptions = {}) {
    const budget: MemoryBudget = { limitBytes: memoryLimitBytes, used: new Int32Array(new SharedArrayBuffer(4)) };
    this.scheduler = new Scheduler(threads, budget);
    this.pool = new BufferPool(budget);
  }

  /** Starts the workers now, so that the first large query does not wait for them. */
  warmUp(): void {
    this.scheduler.startWorkers();
  }

  /** Nothing runs far ahead of the reader, and closing the iterator stops the query. The batches are the caller's. */
  execute(plan: PhysicalPlan, options: ExecuteOptions): AsyncGenerator<Batch> {
    return this.run(plan, 'client', options);
  }

  /** All the rows, in the compact, shared form of a table in memory. */
  async store(plan: PhysicalPlan, options: ExecuteOptions): Promise<Batch[]> {
    const batches: Batch[] = [];
    for await (const batch of this.run(plan, 'table', options)) batches.push(batch);
    return batches;
  }

  explainCodegen(plan: PhysicalPlan): string {
    return explainCodegen(plan);
  }

  async close(): Promise<void> {
    clearTimeout(this.trimTimer);
    await this.scheduler.close();
  }

  private async *run(
    plan: PhysicalPlan,
    destination: 'client' | 'table',
    options: ExecuteOptions,
  ): AsyncGenerator<Batch> {
    const { context, signal, batchRows = BATCH_ROWS } = options;
    signal.throwIfAborted();
    const threads = new QueryThreads(this.scheduler, this.pool, { context, batchRows });
    const abort = (): void => threads.stop(signal.reason);
    signal.addEventListener('abort', abort);
    try {
      const run = new QueryRun(threads);
      for await (const { batch } of run.run(resultFeed(plan, destination), destination === 'client')) {
        yield batch;
        signal.throwIfAborted();
      }
      for (const [message, count] of run.tallies) options.notify(`${message}: ${count}`);
    } finally {
      signal.removeEventListener('abort', abort);
      // The client does not wait for a worker that is slow to stop.
      void threads.close().then(() => this.trimLater());
    }
  }

  private trimLater(): void {
    this.trimTimer ??= setTimeout(() => {
      this.scheduler.trim();
      this.pool.trim();
    }, TRIM_AFTER_MS).unref();
    this.trimTimer.refresh();
  }
}

function defaultMemoryLimit(): number {
  return 0.75 * Math.min(totalmem(), process.constrainedMemory() || Infinity);
}
