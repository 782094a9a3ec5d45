// The server under load, and what it holds.
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { spawnServer } from '../support/server.js';

export const PATIENCE_MS = 120_000;

const PROBE = fileURLToPath(new URL('probe.cjs', import.meta.url));

const megabytes = (bytes: number): number => Math.round((10 * bytes) / 2 ** 20) / 10;
const countEntries = (folder: string): number => (existsSync(folder) ? readdirSync(folder).length : 0);

export async function startWatchedServer(served: string, dataFolder: string, memoryLimit: string) {
  // The page is on, since it keeps a history of queries.
  const flags = ['--data-dir', dataFolder, '--memory-limit', memoryLimit, '--ui-port', '0'];
  const { port, output, child } = await spawnServer([served, ...flags], {
    NODE_OPTIONS: `--expose-gc --require "${PROBE}"`,
  });
  const metricsUrl = `${/Web page: (\S+)/.exec(output)?.[1]}metrics`;
  child.on('exit', (code, signal) => signal === 'SIGKILL' || console.error(`The server ended: ${code ?? signal}`));
  const printed = createInterface(child.stdout as Readable);

  async function holdings() {
    // On a busy machine, a connection that is kept could time out just as it is used again.
    const request = { headers: { Connection: 'close' }, signal: AbortSignal.timeout(PATIENCE_MS) };
    const text = await (await fetch(metricsUrl, request)).text();
    const metric = (name: string): number => Number(new RegExp(`^${name} (\\S+)`, 'm').exec(text)?.[1]);
    return {
      connections: metric('firesteel_connections'),
      residentMB: megabytes(metric('process_resident_memory_bytes')),
      queryBytes: metric('firesteel_memory_used_bytes'),
      pooledBytes: metric('firesteel_memory_pooled_bytes'),
      // NaN where the system does not count them.
      handles: metric('process_open_fds'),
      spillFolders: countEntries(join(dataFolder, 'spill')),
      tableFiles: countEntries(join(dataFolder, 'tables')),
    };
  }

  /** Of all threads together. The buffers that are kept for reuse are left out, since the memory limit bounds them. */
  async function afterCollection() {
    const { pooledBytes } = await holdings();
    child.kill('SIGUSR2');
    const [line] = await once(printed, 'line', { signal: AbortSignal.timeout(PATIENCE_MS) });
    const { heap, buffers, threads } = JSON.parse(line);
    return { heapMB: megabytes(heap), buffersMB: megabytes(buffers - pooledBytes), threads: threads as number };
  }

  async function kill(): Promise<void> {
    if (child.kill('SIGKILL')) await once(child, 'exit');
  }

  return { port, holdings, afterCollection, kill };
}
