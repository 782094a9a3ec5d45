// Replacing a worker fails every query that has work on it. So one that is only slow, or busy with another query, stays.
import { SqlError, SqlState } from '../../common/errors.js';
import type { WorkerThread } from './worker-thread.js';

/** How long a worker may go on with a query that has stopped. */
const GRACE_MS = 2000;
const CHECK_MS = 100;
/** Time counts only as far as the process got a processor, but always this much, for a worker that is blocked. */
const LEAST_SHARE = 0.1;

function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Ends those of the workers that overstay in this query, until the timer is cleared. */
export function replaceWhenStuck(workers: Iterable<WorkerThread>, queryId: number): NodeJS.Timeout {
  const overstayedMs = new Map([...workers].map((worker) => [worker, 0]));
  let lastProcessorMs = processorMs();
  return setInterval(() => {
    const usedMs = processorMs() - lastProcessorMs;
    lastProcessorMs += usedMs;
    const countedMs = Math.min(Math.max(usedMs, LEAST_SHARE * CHECK_MS), CHECK_MS);
    for (const [worker, before] of overstayedMs) {
      if (!worker.isAtWorkOn(queryId)) continue;
      overstayedMs.set(worker, before + countedMs);
      if (before + countedMs >= GRACE_MS) void worker.terminate(restarted());
    }
  }, CHECK_MS);
}

function restarted(): SqlError {
  return new SqlError(SqlState.queryCanceled, 'a worker thread was restarted to stop another query', {
    hint: 'Run the statement again.',
  });
}
