// Times Firesteel beside DuckDB, query by query in one run, and checks every answer. See docs/performance.md.
import { availableParallelism } from 'node:os';
import { Option, program } from 'commander';
import { differenceBetween } from './answers.js';
import { type Engine, startDuckDb, startFiresteel, type TextRows } from './engines.js';
import { MODES, type Mode, registerTables } from './modes.js';
import { prepareSuite, type Query, type Suite, type SuiteName } from './suite.js';

interface Options {
  readonly suite: SuiteName;
  readonly scale: number;
  readonly modes: readonly Mode[];
  readonly only?: readonly string[];
  readonly runs: number;
  readonly threads: number;
}

const options = program
  .name('npm run bench --')
  .addOption(new Option('--suite <name>').choices(['tpch', 'tpcds']).default('tpch'))
  .addOption(new Option('--modes <modes...>').choices(MODES).default(['parquet', 'cached', 'csv']))
  .option('--scale <factor>', 'about this many GB of raw data', Number, 1)
  .option('--only <queries...>', 'such as q01 q06')
  .option('--runs <count>', 'runs of each query, of which the median counts', Number, 3)
  .option('--threads <count>', 'for both engines', Number, availableParallelism())
  .parse()
  .opts<Options>();

const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
const cell = (text: string): string => text.padStart(11);

async function timed(engine: Engine, sql: string): Promise<{ rows: TextRows; ms: number }> {
  const started = performance.now();
  const rows = await engine.rows(sql);
  return { rows, ms: performance.now() - started };
}

/** The engines take turns, so that a busy moment on the machine falls on both. */
async function race(sql: string, first: Engine, second: Engine): Promise<[number[], number[]]> {
  const times: [number[], number[]] = [[], []];
  for (let run = 0; run < options.runs; run++) {
    const results = [await timed(first, sql), await timed(second, sql)];
    const difference = differenceBetween(results[0].rows, results[1].rows);
    if (difference) throw new Error(`wrong answer: ${difference}`);
    for (const [index, { ms }] of results.entries()) times[index].push(ms);
  }
  return times;
}

async function compareWithDuckDb(suite: Suite, queries: readonly Query[], mode: Mode): Promise<void> {
  const [firesteel, duckdb] = [await startFiresteel(suite.folder, options.threads), await startDuckDb(options.threads)];
  await registerTables(suite, mode, firesteel, duckdb);
  console.log(`\n${mode.padEnd(8)}${['first ms', 'median ms', 'DuckDB ms', 'ratio'].map(cell).join('')}`);
  const ratios: number[] = [];
  const firstRatios: number[] = [];
  for (const { name, sql } of queries) {
    try {
      const [ours, theirs] = await race(sql, firesteel, duckdb);
      ratios.push(median(ours) / median(theirs));
      firstRatios.push(ours[0] / theirs[0]);
      const times = [ours[0], median(ours), median(theirs)].map((ms) => ms.toFixed(0));
      console.log(name.padEnd(8) + [...times, ratios[ratios.length - 1].toFixed(2)].map(cell).join(''));
    } catch (error) {
      console.log(`${name.padEnd(8)}FAILED: ${(error as Error).message}`);
      process.exitCode = 1;
    }
  }
  console.log(
    `${mode}: ${ratios.length} of ${queries.length} right; geometric mean ${geometricMean(ratios).toFixed(2)} of DuckDB's time,`,
    `worst ${Math.max(...ratios).toFixed(2)}; first runs ${geometricMean(firstRatios).toFixed(2)}`,
  );
  await Promise.all([firesteel.close(), duckdb.close()]);
}

async function compareWithOneThread(suite: Suite, { name, sql }: Query): Promise<void> {
  const engines = [await startFiresteel(suite.folder, 1), await startFiresteel(suite.folder, options.threads)];
  for (const engine of engines) {
    for (const table of suite.tables) {
      await engine.rows(
        `CREATE TEMPORARY VIEW ${table} USING parquet OPTIONS (path '${suite.folder}/${table}.parquet')`,
      );
    }
    await engine.rows(sql);
  }
  const [one, all] = (await race(sql, engines[0], engines[1])).map(median);
  console.log(`\n${name} from Parquet: ${options.threads} threads are ${(one / all).toFixed(2)} times as fast as one`);
  await Promise.all(engines.map((engine) => engine.close()));
}

async function timeStart(suite: Suite): Promise<void> {
  const times: number[] = [];
  for (let run = 0; run < options.runs; run++) {
    const started = performance.now();
    const firesteel = await startFiresteel(suite.folder, options.threads);
    await firesteel.rows(`SELECT count(*) FROM '${suite.folder}/${suite.tables[0]}.parquet'`);
    times.push(performance.now() - started);
    await firesteel.close();
  }
  console.log(`From starting the server to its first answer: ${median(times).toFixed(0)} ms`);
}

const suite = prepareSuite(options.suite, options.scale);
const queries = suite.queries.filter(({ name }) => options.only?.includes(name) ?? true);
console.log(`The Parquet tables are in ${suite.folder}`);
for (const mode of options.modes) await compareWithDuckDb(suite, queries, mode);
if (options.threads > 1) await compareWithOneThread(suite, queries[0]);
await timeStart(suite);
