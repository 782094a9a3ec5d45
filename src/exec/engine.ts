import { availableParallelism, tmpdir, totalmem } from 'node:os';
import type { Batch } from '../columnar/column.js';
import type { FunctionContext } from '../functions/define.js';
import { explainPhysical } from '../planner/explain/physical.js';
import type { PhysicalPlan } from '../planner/physical/physical.js';
import { explainCodegen } from './explain-codegen.js';
import { createCounters, idleBytes, type MemoryBudget, usedBytes } from './memory/budget.js';
import { batchUnder } from './memory/piece.js';
import { BufferPool } from './memory/pool.js';
import { newSpillFolder, removeOrphanedSpills } from './memory/spill.js';
import { canRunAtOnce, runAtOnce } from './run/at-once.js';
import { Metrics, showMetrics } from './run/metrics.js';
import { type Destination, PlanStages } from './run/plan-stages.js';
import { QueryRun } from './run/query-run.js';
import { QueryRunner } from './threads/query-runner.js';
import { QueryThreads } from './threads/query-threads.js';
import { Scheduler } from './threads/scheduler.js';

export interface EngineOptions {
  /** One for each core by default. */
  readonly threads?: number;
  /** For what running queries hold together. Three quarters of the machine's memory by default. */
  readonly memoryLimitBytes?: number;
  /** Where rows that do not fit the limit wait. The machine's folder for temporary files by default. */
  readonly spillFolder?: string;
}

export interface ExecuteOptions {
  readonly context: FunctionContext;
  /** Aborting it stops the query, which throws the signal's reason. */
  readonly signal: AbortSignal;
  readonly batchRows?: number;
  /** Each batch is good only until the next is asked for, which spares copying it between threads. */
  readonly isLent?: boolean;
  /** Is filled in as the query runs. */
  readonly metrics?: Metrics;
  notify(message: string): void;
}

export interface MemoryUse {
  readonly limitBytes: number;
  /** What running queries hold. */
  readonly usedBytes: number;
  /** What is kept for the next ones. */
  readonly pooledBytes: number;
}

const BATCH_ROWS = 4096;
const NOT_CANCELLED = new Int32Array(new SharedArrayBuffer(4));
/** Pooled memory goes back to the system after this long without a query. */
const TRIM_AFTER_MS = 5000;

/** Runs physical plans on a pool of worker threads. One serves all sessions. */
export class Engine {
  private readonly scheduler: Scheduler;
  private readonly pool: BufferPool;
  private trimTimer?: NodeJS.Timeout;

  private readonly spillFolder: string;
  /** Queries that have ended, and are still giving back their memory and files. */
  private readonly closing = new Set<Promise<void>>();

  constructor({ threads = availableParallelism(), memoryLimitBytes, spillFolder = tmpdir() }: EngineOptions = {}) {
    const budget: MemoryBudget = {
      limitBytes: memoryLimitBytes ?? defaultMemoryLimit(),
      threads,
      counters: createCounters(),
    };
    this.scheduler = new Scheduler(threads, budget);
    this.pool = new BufferPool(budget);
    this.spillFolder = spillFolder;
    removeOrphanedSpills(spillFolder);
  }

  get threads(): number {
    return this.scheduler.threads;
  }

  get memory(): MemoryUse {
    const { budget } = this.pool;
    return { limitBytes: budget.limitBytes, usedBytes: usedBytes(budget), pooledBytes: idleBytes(budget) };
  }

  /** Starts the workers now, so that the first large query does not wait for them. */
  warmUp(): void {
    this.scheduler.startWorkers();
  }

  /** Nothing runs far ahead of the reader, and closing the iterator stops the query. The batches are the caller's. */
  execute(plan: PhysicalPlan, options: ExecuteOptions): AsyncGenerator<Batch> {
    return this.run(plan, 'client', options);
  }

  /** The rows of a query that is over in microseconds, too soon to heed the signal. Undefined for any other. */
  executeAtOnce(plan: PhysicalPlan, options: ExecuteOptions): Batch[] | undefined {
    const { context, metrics, batchRows = BATCH_ROWS } = options;
    const stages = PlanStages.of(plan, 'client', metrics?.countsRows === true);
    if (!canRunAtOnce(stages)) return undefined;
    const { pool, spillFolder } = this;
    const runner = new QueryRunner({ context, batchRows, spillFolder, cancelled: NOT_CANCELLED }, pool);
    try {
      return runAtOnce(stages, runner, metrics).map(batchUnder);
    } finally {
      void runner.close();
    }
  }

  /** All the rows, in the compact, shared form of a table in memory. */
  async store(plan: PhysicalPlan, options: ExecuteOptions): Promise<Batch[]> {
    const batches: Batch[] = [];
    for await (const batch of this.run(plan, 'table', options)) batches.push(batch);
    return batches;
  }

  /** Runs the plan and drops its rows. Gives the plan with what each operator did. */
  async explainAnalyze(plan: PhysicalPlan, options: ExecuteOptions): Promise<string> {
    const metrics = options.metrics?.countsRows ? options.metrics : new Metrics();
    const started = performance.now();
    for await (const _batch of this.run(plan, 'client', options, metrics));
    const tree = explainPhysical(plan, (node) => showMetrics(metrics.nodes.get(node) ?? {}));
    return `${tree}\nExecution Time: ${(performance.now() - started).toFixed(1)} ms`;
  }

  explainCodegen(plan: PhysicalPlan): string {
    return explainCodegen(plan);
  }

  async close(): Promise<void> {
    clearTimeout(this.trimTimer);
    await this.scheduler.close();
    await Promise.all(this.closing);
  }

  private async *run(
    plan: PhysicalPlan,
    destination: Destination,
    options: ExecuteOptions,
    metrics = options.metrics,
  ): AsyncGenerator<Batch> {
    const { context, signal, batchRows = BATCH_ROWS } = options;
    signal.throwIfAborted();
    const threads = new QueryThreads(this.scheduler, this.pool, {
      context,
      batchRows,
      spillFolder: newSpillFolder(this.spillFolder),
    });
    const abort = (): void => threads.stop(signal.reason);
    signal.addEventListener('abort', abort);
    try {
      const run = new QueryRun(threads, PlanStages.of(plan, destination, metrics?.countsRows === true), metrics);
      for await (const piece of run.run(options.isLent === true)) {
        yield batchUnder(piece);
        if (options.isLent) threads.release([piece]);
        signal.throwIfAborted();
      }
      for (const [message, count] of run.tallies) options.notify(`${message}: ${count}`);
    } finally {
      signal.removeEventListener('abort', abort);
      // The client does not wait for a worker that is slow to stop.
      const closed = threads.close().then(() => {
        this.closing.delete(closed);
        this.trimLater();
      });
      this.closing.add(closed);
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
