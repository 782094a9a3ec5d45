// What the throwaway PostgreSQL and MariaDB have in common.
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';

const START_TIMEOUT_MS = 60_000;

export const removeFolder = (folder: string): void => rmSync(folder, { recursive: true, force: true, maxRetries: 5 });

interface Database {
  /** Its standard error must be a pipe. */
  readonly server: ChildProcess;
  readonly folder: string;
  /** Ends it at once. */
  readonly signal: NodeJS.Signals;
  connect(): Promise<{ end(): Promise<void> }>;
}

/** Waits until the server takes a connection. Gives what ends it and removes its folder, as this process's exit does. */
export async function awaitDatabase({ server, folder, signal, connect }: Database): Promise<() => Promise<void>> {
  let log = '';
  server.stderr?.on('data', (chunk) => {
    log = `${log}${chunk}`.slice(-4000);
  });
  const exited = once(server, 'exit');
  const abandon = () => {
    server.kill(signal);
    removeFolder(folder);
  };
  process.once('exit', abandon);

  const stop = async () => {
    process.off('exit', abandon);
    server.kill(signal);
    await exited;
    removeFolder(folder);
  };
  for (const deadline = Date.now() + START_TIMEOUT_MS; server.exitCode === null && Date.now() < deadline; ) {
    const client = await connect().catch(() => setTimeout(100, undefined));
    if (!client) continue;
    await client.end();
    return stop;
  }
  await stop();
  throw new Error(`${server.spawnfile} did not start:\n${log}`);
}
