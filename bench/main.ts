// Times Firesteel beside its peers, in one run, and checks every answer. See docs/performance.md.
import { availableParallelism } from 'node:os';
import { Option, program } from 'commander';
import { type FiresteelOptions, startDuckDb, startFiresteel } from './engines.js';
import { MODES, type Mode, registerParquet, registerTables } from './modes.js';
import { compare } from './race.js';
import { compareWithOneThread, timeBesideLongScan, timeStart } from './responsiveness.js';
import { compareWithPostgres } from './serving.js';
import { sparkStarter } from './spark.js';
import { prepareSuite, type SuiteName } from './suite.js';
import { prepareVaried } from './varied.js';

const PARTS = ['duckdb', 'server', 'spark', 'postgres'] as const;

interface Options {
  readonly parts: readonly (typeof PARTS)[number][];
  readonly suite: SuiteName | 'varied';
  readonly scale: number;
  readonly modes: readonly Mode[];
  readonly only?: readonly string[];
  readonly runs: number;
  readonly threads: number;
  readonly memoryLimit?: string;
}

const options = program
  .name('npm run bench --')
  .addOption(
    new Option('--parts <parts...>', 'the peers, and `server` for what has none')
      .choices(PARTS)
      .default(['duckdb', 'server']),
  )
  .addOption(new Option('--suite <name>').choices(['tpch', 'tpcds', 'varied']).default('tpch'))
  .addOption(new Option('--modes <modes...>', 'beside DuckDB').choices(MODES).default(['parquet', 'cached', 'csv']))
  .option('--scale <factor>', 'about this many GB of raw data', Number, 1)
  .option('--only <queries...>', 'such as q01 q06')
  .option('--runs <count>', 'runs of each query, of which the median counts', Number, 3)
  .option('--threads <count>', 'for every engine', Number, availableParallelism())
  .option('--memory-limit <size>', "Firesteel's")
  .parse()
  .opts<Options>();

const { runs, threads, memoryLimit } = options;
const suite =
  options.suite === 'varied' ? await prepareVaried(options.scale) : prepareSuite(options.suite, options.scale);
const queries = suite.queries.filter(({ name }) => options.only?.includes(name) ?? true);
const serverOptions: FiresteelOptions = { root: suite.folder, threads, memoryLimit };

async function besideDuckDb(): Promise<void> {
  for (const mode of options.modes) {
    const [firesteel, duckdb] = [await startFiresteel(serverOptions), await startDuckDb(threads)];
    await registerTables(suite, mode, firesteel, duckdb);
    await compare(`${options.suite} ${mode}`, queries, firesteel, { ...duckdb, name: 'DuckDB' }, runs);
    console.log(`The server's peak memory: ${firesteel.peakMemory()}`);
    await Promise.all([firesteel.close(), duckdb.close()]);
  }
}

async function serverAlone(): Promise<void> {
  if (threads > 1) await compareWithOneThread(suite, serverOptions, runs);
  await timeBesideLongScan(serverOptions);
  const ms = await timeStart(suite, () => startFiresteel(serverOptions), runs);
  console.log(`From starting the server to its first answer: ${ms.toFixed(0)} ms`);
}

async function besideSpark(): Promise<void> {
  const startSpark = sparkStarter(threads);
  const [firesteel, spark] = [await startFiresteel(serverOptions), startSpark()];
  // Both run every query once before the timing, which the JVM needs to compile its hot code.
  for (const engine of [firesteel, spark]) {
    await registerParquet(suite, engine);
    for (const { sql } of queries) await engine.rows(sql);
  }
  await compare(`${options.suite} parquet, warmed up`, queries, firesteel, { ...spark, name: 'Spark' }, runs);
  await Promise.all([firesteel.close(), spark.close()]);
  const ours = await timeStart(suite, () => startFiresteel(serverOptions), runs);
  const theirs = await timeStart(suite, startSpark, runs);
  console.log(
    `Start to first answer: ${ours.toFixed(0)} ms, Spark ${theirs.toFixed(0)} ms, ratio ${(ours / theirs).toFixed(3)}`,
  );
}

async function besidePostgres(): Promise<void> {
  const firesteel = await startFiresteel(serverOptions);
  await compareWithPostgres(firesteel, runs);
  await firesteel.close();
}

console.log(`The Parquet tables are in ${suite.folder}`);
const RUNNERS = { duckdb: besideDuckDb, server: serverAlone, spark: besideSpark, postgres: besidePostgres };
for (const part of options.parts) await RUNNERS[part]();
