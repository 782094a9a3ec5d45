// npm run load: many connections to a server of its own on loopback. It fails on a wrong answer, a hang or a leak.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { program } from 'commander';
import { connectClient } from '../support/server.js';
import { BusyConnection, type Tally } from './connection.js';
import { type Figures, growthIn } from './growth.js';
import { prepareData } from './queries.js';
import { PATIENCE_MS, startWatchedServer } from './watched-server.js';

const ROUNDS = 10;
const MAX_FAULTS = 10;
/** The connection that fetches the metrics, and what Node opens on first use. */
const SPARE_HANDLES = 12;

const options = program
  .option('--minutes <n>', 'how long to run', Number, 20)
  .option('--connections <n>', 'how many stay open throughout', Number, 200)
  .option('--memory-limit <size>', "the server's, small enough for some queries to spill", '64MB')
  .option('--seed <n>', 'for the choices of the connections', Number, 1)
  .parse()
  .opts<{ minutes: number; connections: number; memoryLimit: string; seed: number }>();

const folder = mkdtempSync(join(tmpdir(), 'firesteel-load-'));
const served = join(folder, 'served');
mkdirSync(served);
const setUp = prepareData(served);
const server = await startWatchedServer(served, join(folder, 'data'), options.memoryLimit);
const tally: Tally = { done: {}, faults: [] };

type Holdings = Awaited<ReturnType<typeof server.holdings>>;

/** Ends when every connection has its last answer. Gives the highest figures that were seen meanwhile. */
async function runRound(connections: readonly BusyConnection[], end: number) {
  let busy = connections.length;
  let lastProgress = end;
  for (const connection of connections) {
    void connection.runUntil(end).then(() => {
      busy--;
      lastProgress = performance.now();
    });
  }
  const peaks = { peakMB: 0, peakSpilling: 0 };
  while (busy > 0) {
    if (performance.now() > lastProgress + PATIENCE_MS) throw new Error(`${busy} connections never got their answers`);
    const { residentMB, spillFolders } = await server.holdings();
    peaks.peakMB = Math.max(peaks.peakMB, residentMB);
    peaks.peakSpilling = Math.max(peaks.peakSpilling, spillFolders);
    await sleep(500);
  }
  return peaks;
}

/** Waits until the server holds no more than it did at first, besides the connections that are open. */
async function awaitRest(first: Holdings, open: number): Promise<Holdings> {
  const end = performance.now() + PATIENCE_MS;
  for (;;) {
    const now = await server.holdings();
    const holdsMore =
      now.connections !== open ||
      now.queryBytes + now.spillFolders !== 0 ||
      now.tableFiles !== first.tableFiles ||
      now.handles > first.handles + open + SPARE_HANDLES;
    if (!holdsMore) return now;
    if (performance.now() > end) throw new Error(`the idle server still holds ${JSON.stringify(now)}`);
    await sleep(200);
  }
}

async function applyLoad(): Promise<void> {
  const client = await connectClient(server.port);
  await client.query(setUp);
  await client.end();
  const first = await server.holdings();
  const seeds = Array.from({ length: options.connections }, (_, index) => options.seed * 100_000 + index);
  const connections = await Promise.all(
    seeds.map(async (seed) => new BusyConnection(await connectClient(server.port), seed, tally)),
  );
  const start = performance.now();
  const rounds: Figures[] = [];
  while (rounds.length < ROUNDS) {
    const peaks = await runRound(connections, start + (options.minutes * 60_000 * (rounds.length + 1)) / ROUNDS);
    if (tally.faults.length > 0) return;
    const { residentMB, handles } = await awaitRest(first, connections.length);
    const figures = { ...peaks, residentMB, ...(await server.afterCollection()), handles };
    rounds.push(figures);
    const seconds = Math.round((performance.now() - start) / 1000);
    const done = Object.values(tally.done).reduce((sum, count) => sum + count, 0);
    console.log(
      Object.entries({ seconds, done, ...figures })
        .flat()
        .join(' '),
    );
  }
  tally.faults.push(...growthIn(rounds));
  await Promise.all(connections.map(({ client }) => client.end()));
  console.log({ before: first, after: await awaitRest(first, 0) });
}

await applyLoad().catch((error) => tally.faults.push(inspect(error)));
const faults = tally.faults.slice(0, MAX_FAULTS);
await server.kill();
rmSync(folder, { recursive: true });
console.log(tally.done);
console.log(faults.length === 0 ? 'No fault.' : faults.join('\n'));
process.exit(faults.length === 0 ? 0 : 1);
