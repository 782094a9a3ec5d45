// npm run load: many connections to a server of its own on loopback. It fails on a wrong answer, a hang or a leak.
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { program } from 'commander';
import { connectClient, spawnServer } from '../support/server.js';
import { keepBusy, type Tally } from './connection.js';
import { prepareData } from './queries.js';

const SAMPLES = 10;
const MAX_FAULTS = 10;
/** For the last answers to arrive, and then for the server to let go of everything. */
const PATIENCE_MS = 120_000;
/** The connection that fetches the metrics, and what Node opens on first use. */
const SPARE_HANDLES = 8;

const options = program
  .option('--minutes <n>', 'how long to run', Number, 20)
  .option('--connections <n>', 'how many stay open throughout', Number, 200)
  .option('--memory-limit <size>', "the server's, small enough for some queries to spill", '64MB')
  .option('--seed <n>', 'for the choices of the connections', Number, 1)
  .parse()
  .opts<{ minutes: number; connections: number; memoryLimit: string; seed: number }>();

const folder = mkdtempSync(join(tmpdir(), 'firesteel-load-'));
const [served, dataFolder] = [join(folder, 'served'), join(folder, 'data')];
const spillFolder = join(dataFolder, 'spill');
mkdirSync(served);
const setUp = prepareData(served);
const flags = ['--data-dir', dataFolder, '--memory-limit', options.memoryLimit, '--metrics-port', '0'];
const { port, output, child } = await spawnServer([served, ...flags]);
const metricsUrl = /Metrics: (\S+)/.exec(output)?.[1] as string;
const tally: Tally = { done: {}, faults: [] };
const start = performance.now();

/** A query's folder may go while it is being listed, so only the folders are counted. */
const spillingQueries = (): number => (existsSync(spillFolder) ? readdirSync(spillFolder).length : 0);

async function sample() {
  const text = await (await fetch(metricsUrl, { signal: AbortSignal.timeout(PATIENCE_MS) })).text();
  const metric = (name: string): number => Number(new RegExp(`^${name} (\\S+)`, 'm').exec(text)?.[1]);
  const megabytes = (name: string): number => Math.ceil(metric(name) / 2 ** 20);
  return {
    seconds: Math.round((performance.now() - start) / 1000),
    done: Object.values(tally.done).reduce((sum, count) => sum + count, 0),
    connections: metric('firesteel_connections'),
    residentMB: megabytes('process_resident_memory_bytes'),
    heapMB: megabytes('nodejs_heap_size_used_bytes'),
    queriesMB: megabytes('firesteel_memory_used_bytes'),
    handles: metric('process_open_fds'),
    spilling: spillingQueries(),
  };
}

type Sample = Awaited<ReturnType<typeof sample>>;

function print(figures: Sample): Sample {
  console.log(Object.entries(figures).flat().join(' '));
  return figures;
}

async function applyLoad(): Promise<void> {
  const stop = new AbortController();
  const clients = Array.from({ length: options.connections }, (_, index) =>
    keepBusy(port, options.seed * 100_000 + index, stop.signal, tally).catch((error) => tally.faults.push(`${error}`)),
  );
  for (let taken = 0; taken < SAMPLES && tally.faults.length < MAX_FAULTS; taken++) {
    await sleep((options.minutes * 60_000) / SAMPLES);
    print(await sample());
  }
  stop.abort();
  const haveEnded = await Promise.race([Promise.all(clients), sleep(PATIENCE_MS, false, { ref: false })]);
  if (!haveEnded) tally.faults.push('some connections never got their answers');
}

async function checkRest(before: Sample): Promise<void> {
  // Where the system does not count handles they are NaN, which is no leak.
  const leaks = ({ connections, queriesMB, spilling, handles }: Sample): boolean =>
    connections + queriesMB + spilling !== 0 || handles > before.handles + SPARE_HANDLES;
  const end = performance.now() + PATIENCE_MS;
  while (leaks(await sample()) && performance.now() < end) await sleep(1000);
  if (leaks(print(await sample()))) tally.faults.push('the idle server still holds something');
}

try {
  const client = await connectClient(port);
  await client.query(setUp);
  await client.end();
  const before = print(await sample());
  await applyLoad();
  await checkRest(before);
} catch (error) {
  tally.faults.push(`${error}`);
}
if (child.kill('SIGKILL')) await once(child, 'exit');
rmSync(folder, { recursive: true });
console.log(tally.done);
console.log(tally.faults.length === 0 ? 'No fault.' : tally.faults.slice(0, MAX_FAULTS).join('\n'));
process.exit(tally.faults.length === 0 ? 0 : 1);
