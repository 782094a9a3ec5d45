// Times COPY TO beside DuckDB, and has DuckDB check that both wrote the same rows. Run as: npx tsx bench/writing.ts [ROWS]
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { type Engine, startDuckDb, startFiresteel } from './engines.js';

const CASES = [
  { name: 'parquet', options: 'FORMAT parquet', files: '' },
  { name: 'csv', options: 'FORMAT csv, HEADER', files: '' },
  { name: 'json', options: 'FORMAT json', files: '' },
  { name: 'partitions.parquet', options: 'FORMAT parquet, PARTITION_BY (day)', files: '/*/*.parquet' },
];

const rows = Number(process.argv[2] ?? 2_000_000);
const root = fs.mkdtempSync(path.join(os.tmpdir(), 'firesteel-writing-'));
const threads = os.availableParallelism();
const [firesteel, duckdb] = [await startFiresteel({ root, threads }), await startDuckDb(threads)];
const input = `${root}/input.parquet`;

async function timedCopy(engine: Engine, output: string, options: string): Promise<number> {
  const started = performance.now();
  await engine.rows(`COPY (SELECT * FROM '${input}') TO '${output}' (${options})`);
  return performance.now() - started;
}

async function checksumOf(files: string): Promise<string> {
  return JSON.stringify(await duckdb.rows(`SELECT count(*), sum(hash(id, price, note, day)) FROM '${files}'`));
}

try {
  await duckdb.rows(`COPY (SELECT i AS id, (i % 99991 / 100)::DECIMAL(12, 2) AS price, md5(i::TEXT) AS note,
    DATE '2024-01-01' + (i % 365)::INT AS day FROM range(${rows}) r(i)) TO '${input}'`);
  for (const { name, options, files } of CASES) {
    const [ours, theirs] = [`${root}/ours.${name}`, `${root}/theirs.${name}`];
    const [ourMs, theirMs] = [await timedCopy(firesteel, ours, options), await timedCopy(duckdb, theirs, options)];
    if ((await checksumOf(ours + files)) !== (await checksumOf(theirs + files))) throw new Error(`${name}: wrong rows`);
    console.log(
      `${name}: ${ourMs.toFixed(0)} ms, DuckDB ${theirMs.toFixed(0)} ms, ratio ${(ourMs / theirMs).toFixed(2)}`,
    );
  }
  console.log(`peak memory: ${firesteel.peakMemory()}`);
} finally {
  await Promise.all([firesteel.close(), duckdb.close()]);
  fs.rmSync(root, { recursive: true });
}
