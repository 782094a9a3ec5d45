// How `firesteel serve` hears that it should stop.

export interface StopSignals {
  readonly first: Promise<NodeJS.Signals>;
  /** Settles when the server should wait no longer for its clients. */
  readonly deadline: Promise<void>;
}

/** SIGTERM leaves clients `graceMs`. SIGINT, or a second signal, leaves them none. One after that ends the process. */
export function awaitStop(graceMs: number): StopSignals {
  const first = nextSignal();
  const deadline = first.then(async (signal) => {
    if (signal === 'SIGINT') return;
    await Promise.race([nextSignal(), new Promise((resolve) => setTimeout(resolve, graceMs).unref())]);
  });
  return { first, deadline };
}

function nextSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    const hear = (signal: NodeJS.Signals): void => {
      process.off('SIGINT', hear).off('SIGTERM', hear);
      resolve(signal);
    };
    process.on('SIGINT', hear).on('SIGTERM', hear);
  });
}
