// The life of one plan on the server: its stream of responses, reattaching to that, and its release.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Channel } from './channel.js';
import { brokenResult, isBrokenConnection, isLostOperation, isLostSession } from './errors.js';
import type { ArrowChunk, OperationHandle, Plan, SessionHandle } from './protocol.js';

export const RELEASE_TIMEOUT_MS = 5000;
/** The pauses between attempts to get a broken stream back, which come to about half a minute. */
const REATTACH_PAUSES_MS = [0, 100, 200, 400, 800, 1500, 3000, 5000, 5000, 5000, 5000, 5000];
const RELEASE_PAUSES_MS = [0, 500, 2000, 5000, 20_000];

/**
 * Each chunk of the result exactly once, in order. Aborting, or leaving the loop, stops the Spark job. The server ends a
 * stream every two minutes, so reattaching is routine. A gRPC error is thrown as it is only if sending the plan again
 * could repeat no row.
 */
export async function* runOperation(
  channel: Channel,
  session: SessionHandle,
  plan: Plan,
  signal: AbortSignal,
): AsyncGenerator<ArrowChunk> {
  signal.throwIfAborted();
  const operation = { ...session, operation: randomUUID() };
  const request = { ...operation, plan, options: [{ reattach: { isAllowed: true as const } }] };
  let stream = channel.stream('ExecutePlan', request, signal);
  let after: string | undefined;
  let [rows, failures] = [0, 0];
  let hasArrived = false;
  // A reader that is paused never comes back to the `finally` by itself.
  const stop = (): void => void release(channel, operation, hasArrived);
  signal.addEventListener('abort', stop);
  try {
    for (;;) {
      try {
        for await (const { id, batch, complete } of stream) {
          [after, failures, hasArrived] = [id, 0, true];
          if (complete) return;
          if (!batch) continue;
          if ((batch.firstRow ?? rows) !== rows) {
            throw brokenResult(channel.endpoint, `Row ${batch.firstRow} came in place of row ${rows}.`);
          }
          rows += batch.rows ?? 0;
          releaseUntil(channel, operation, id);
          yield batch;
        }
        failures = 0;
      } catch (error) {
        signal.throwIfAborted();
        const isBroken = isBrokenConnection(error);
        hasArrived ||= !isBroken;
        if (after === undefined || !(isBroken || isLostSession(error) || isLostOperation(error))) throw error;
        if (!isBroken || failures === REATTACH_PAUSES_MS.length) {
          throw brokenResult(channel.endpoint, (error as Error).message);
        }
        await untilAborted(sleep(REATTACH_PAUSES_MS[failures++]), signal);
      }
      stream = channel.stream('ReattachExecute', { ...operation, after }, signal);
    }
  } finally {
    signal.removeEventListener('abort', stop);
    if (!signal.aborted) stop();
  }
}

/** Only frees the server's memory sooner, so a failure does not matter. */
function releaseUntil(channel: Channel, operation: OperationHandle, response: string): void {
  channel.call('ReleaseExecute', { ...operation, until: { response } }, 'Empty', RELEASE_TIMEOUT_MS).catch(() => {});
}

/**
 * Releasing an operation interrupts it. A release that overtakes its plan does nothing, so it is repeated unless the plan
 * is known to have arrived. If the server cannot be told, it gives the operation up after five minutes.
 */
async function release(channel: Channel, operation: OperationHandle, hasArrived: boolean): Promise<void> {
  for (const pause of RELEASE_PAUSES_MS) {
    if (pause > 0) await sleep(pause, undefined, { ref: false });
    try {
      await channel.call('ReleaseExecute', { ...operation, all: {} }, 'Empty', RELEASE_TIMEOUT_MS);
      if (hasArrived) return;
    } catch (error) {
      if (!isBrokenConnection(error)) return;
    }
  }
}

export function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
