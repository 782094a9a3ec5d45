import { SqlError, SqlState } from '../../common/errors.js';
import type { MemoryBudget } from '../memory/budget.js';
import { WorkerThread } from './worker-thread.js';

export interface Job {
  /** Jobs of the owner with the fewest running go first, so a small query does not wait for a large one. */
  readonly owner: { readonly running: number };
  /** The worker that holds the job's state, if any does. */
  readonly worker?: WorkerThread;
  /** Makes one call to the worker. It must not reject. */
  start(worker: WorkerThread): Promise<void>;
}

/** Shares the workers among all queries. They are started when first needed, and replaced when lost. */
export class Scheduler {
  private readonly workers: WorkerThread[] = [];
  private waiting: Job[] = [];
  private isClosed = false;

  constructor(
    readonly threads: number,
    private readonly budget: MemoryBudget,
  ) {}

  submit(job: Job): void {
    if (this.isClosed) throw shutdownError();
    if (job.worker?.isLost) void job.start(job.worker);
    else this.waiting.push(job);
    this.dispatch();
  }

  /** Takes back an owner's jobs that have not started. */
  withdraw(owner: Job['owner']): void {
    this.waiting = this.waiting.filter((job) => job.owner !== owner);
  }

  startWorkers(): void {
    for (let index = 0; index < this.threads; index++) {
      if (!this.workers[index] || this.workers[index].isLost) this.workers[index] = new WorkerThread(this.budget);
    }
  }

  trim(): void {
    for (const worker of this.workers) worker.trim();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    const ended = this.workers.map((worker) => worker.terminate(shutdownError()));
    for (const job of this.waiting.splice(0)) void job.start(this.workers[0]);
    await Promise.all(ended);
  }

  /** Starts waiting jobs on the workers that have room. */
  dispatch(): void {
    if (this.waiting.length === 0) return;
    this.startWorkers();
    for (const job of this.waiting.filter(({ worker }) => worker?.isLost)) this.start(job, job.worker as WorkerThread);
    // A second job in a worker's queue hides the time that messages take. Near the end it would only unbalance them.
    for (let load = 0; load < 2; load++) {
      for (const worker of this.workers) {
        if (worker.load > load || (load > 0 && this.waiting.length < this.threads)) continue;
        const job = this.nextFor(worker);
        if (job) this.start(job, worker);
      }
    }
  }

  private nextFor(worker: WorkerThread): Job | undefined {
    let best: Job | undefined;
    for (const job of this.waiting) {
      if (job.worker ? job.worker !== worker : worker.overdue > 0) continue;
      const isFairer = !best || job.owner.running < best.owner.running;
      // A task that is under way goes before a new one, so that few are open at once.
      if (isFairer || (job.owner === best?.owner && job.worker && !best.worker)) best = job;
    }
    return best;
  }

  private start(job: Job, worker: WorkerThread): void {
    this.waiting.splice(this.waiting.indexOf(job), 1);
    void job.start(worker).then(() => this.dispatch());
  }
}

function shutdownError(): SqlError {
  return new SqlError(SqlState.adminShutdown, 'the engine is shutting down');
}
