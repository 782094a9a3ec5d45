// How the commands hear that they should stop.
import { setTimeout as sleep } from 'node:timers/promises';

/** Work that waits for a pipe does not notice that it was stopped. */
const TIDYING_MS = 3000;

interface StopSignals {
  readonly first: Promise<NodeJS.Signals>;
  /** Settles when the server should wait no longer for its clients. */
  readonly deadline: Promise<void>;
}

/** SIGTERM leaves clients `graceMs`. SIGINT, or a second signal, leaves them none. One after that ends the process. */
export function awaitStop(graceMs: number): StopSignals {
  const first = nextSignal();
  const deadline = first.then(async (signal) => {
    if (signal === 'SIGINT') return;
    await Promise.race([nextSignal(), sleep(graceMs, undefined, { ref: false })]);
  });
  return { first, deadline };
}

/** On SIGINT or SIGTERM, `stop` is called and the work may tidy up. Then the signal ends the process after all. */
export async function runInterruptibly(work: () => Promise<void>, stop: () => void): Promise<void> {
  const signalled = nextSignal();
  const working = work();
  const signal = await Promise.race([signalled, working]);
  if (!signal) return;
  stop();
  await Promise.race([working, sleep(TIDYING_MS)]);
  process.kill(process.pid, signal);
}

/** The signal after this one has its usual effect. */
function nextSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    const hear = (signal: NodeJS.Signals): void => {
      process.off('SIGINT', hear).off('SIGTERM', hear);
      resolve(signal);
    };
    process.on('SIGINT', hear).on('SIGTERM', hear);
  });
}
