// How the server starts, uses its threads, and shares them.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Engine, type FiresteelOptions, startFiresteel } from './engines.js';
import { registerParquet } from './modes.js';
import { median, race, timed } from './race.js';
import type { Suite } from './suite.js';

/** While V8 compiles, it takes a core that one thread can spare and all cannot. */
const WARM_UP_RUNS = 5;

export async function compareWithOneThread(suite: Suite, options: FiresteelOptions, runs: number): Promise<void> {
  const { name, sql } = suite.queries[0];
  const engines = [await startFiresteel({ ...options, threads: 1 }), await startFiresteel(options)];
  for (const engine of engines) {
    await registerParquet(suite, engine);
    for (let run = 0; run < WARM_UP_RUNS; run++) await engine.rows(sql);
  }
  const [one, all] = (await race(sql, engines[0], engines[1], 5 * runs)).map(median);
  console.log(`${name} from Parquet: ${options.threads} threads are ${(one / all).toFixed(2)} times as fast as one`);
  await Promise.all(engines.map((engine) => engine.close()));
}

/** In milliseconds, from starting the process to the answer of a query that reads a Parquet file. */
export async function timeStart(suite: Suite, start: () => Engine | Promise<Engine>, runs: number): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < runs; run++) {
    const { result, ms } = await timed(async () => {
      const engine = await start();
      await engine.rows(`SELECT count(*) FROM parquet.\`${suite.folder}/${suite.tables[0]}.parquet\``);
      return engine;
    });
    times.push(ms);
    await result.close();
  }
  return median(times);
}

const LONG_SCAN = 'SELECT count(*) FROM range(1000000000000) WHERE id % 7 = 3';
/** Large enough that it needs the workers. */
const SMALL_QUERY = 'SELECT id % 10, count(*) FROM range(50000) GROUP BY 1';

export async function timeBesideLongScan(options: FiresteelOptions): Promise<void> {
  const firesteel = await startFiresteel(options);
  const other = await firesteel.connect();
  other
    .on('error', () => {})
    .query(LONG_SCAN)
    .catch(() => {});
  const times: number[] = [];
  for (let run = 0; run < 30; run++) {
    await sleep(run === 0 ? 1000 : 37);
    times.push((await timed(() => firesteel.rows(SMALL_QUERY))).ms);
  }
  console.log(
    `A small query beside a long scan: median ${median(times).toFixed(0)} ms, worst ${Math.max(...times).toFixed(0)} ms`,
  );
  await other.end();
  await firesteel.close();
}
