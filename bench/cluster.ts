// Times TPC-H on one Spark cluster, sent by Firesteel and by pyspark in turn. See docs/scaling-out.md.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { loadavg } from 'node:os';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { program } from 'commander';
import { installPyspark } from '../test/cluster/pyspark.js';
import { StandaloneCluster } from '../test/cluster/standalone.js';
import { differenceBetween } from './answers.js';
import { type Engine, startFiresteel, type TextRows } from './engines.js';
import { prepareSuite } from './suite.js';

const { scale, runs, dialect } = program
  .name('npm run bench:cluster --')
  .option('--scale <factor>', 'about this many GB of raw data', Number, 1)
  .option('--runs <count>', 'timed runs of each query, after one that is not', Number, 3)
  .option('--dialect <name>', "Firesteel's", 'spark')
  .parse()
  .opts<{ scale: number; runs: number; dialect: string }>();

function startPyspark(url: string): Engine {
  const script = fileURLToPath(new URL('pyspark_client.py', import.meta.url));
  const client = spawn(installPyspark().python, [script, url], { stdio: ['pipe', 'pipe', 'inherit'] });
  const answers = createInterface(client.stdout)[Symbol.asyncIterator]();
  return {
    async rows(sql) {
      client.stdin.write(`${JSON.stringify(sql)}\n`);
      const { value, done } = await answers.next();
      if (done) throw new Error('pyspark has stopped');
      return JSON.parse(value);
    },
    async close() {
      client.stdin.end();
      await once(client, 'exit');
    },
  };
}

/** The engines take turns at going first, since the second finds Spark's code and files warmer. */
async function meanTimes(sql: string, engines: readonly Engine[]): Promise<number[]> {
  const answers: TextRows[] = [];
  for (const engine of engines) answers.push(await engine.rows(sql));
  const difference = differenceBetween(answers[0], answers[1]);
  if (difference) throw new Error(`the answers differ: ${difference}`);
  const times = [0, 0];
  for (let run = 0; run < runs; run++) {
    for (const index of run % 2 === 0 ? [0, 1] : [1, 0]) {
      const started = performance.now();
      await engines[index].rows(sql);
      times[index] += (performance.now() - started) / runs;
    }
  }
  return times;
}

function printRow(name: string, [ours, theirs]: readonly number[]): void {
  const cells = [ours.toFixed(0), theirs.toFixed(0), (ours / theirs).toFixed(2)];
  console.log(name.padEnd(6) + cells.map((cell) => cell.padStart(14)).join(''));
}

const { folder, tables, queries } = prepareSuite('tpch', scale);
const cluster = await StandaloneCluster.start();
try {
  const firesteel = await startFiresteel({ root: folder, threads: 2, spark: cluster.url });
  // Only to this name does pyspark send a token without TLS.
  const engines = [firesteel, startPyspark(cluster.url.replace('127.0.0.1', 'localhost'))];
  await firesteel.rows(`SET engine = spark; SET dialect = ${dialect}`);
  for (const table of tables) {
    const view = `CREATE TEMPORARY VIEW ${table} USING parquet OPTIONS (path '${folder}/${table}.parquet')`;
    for (const engine of engines) await engine.rows(view);
  }
  console.log('query   Firesteel ms    pyspark ms         ratio');
  const totals = [0, 0];
  for (const { name, sql } of queries) {
    const times = await meanTimes(sql, engines);
    printRow(name, times);
    for (const index of [0, 1]) totals[index] += times[index];
  }
  printRow('all', totals);
  console.log(`Load average: ${loadavg()[1].toFixed(1)}`);
  await Promise.all(engines.map((engine) => engine.close()));
} finally {
  await cluster.stop();
}
