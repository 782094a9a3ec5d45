// The longest that one connection waits for SELECT 1 while another runs a large or costly statement.
// Run as: npx tsx bench/stalls.ts [PATTERN OF NAMES]
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { ENDLESS_STATEMENTS, REFUSED_STATEMENTS } from '../test/limits/costly-statements.js';
import { LARGE_STATEMENTS, NUMBERS } from '../test/limits/large-statements.js';
import { startFiresteel } from './engines.js';
import { timed } from './race.js';

type Work = () => Promise<unknown>;

const wanted = new RegExp(process.argv[2] ?? '');
const root = fs.mkdtempSync(path.join(os.tmpdir(), 'firesteel-stalls-'));
const server = await startFiresteel({ root, threads: os.availableParallelism() });

async function measure(name: string, work: Work): Promise<void> {
  let isOver = false;
  const outcome = timed(() =>
    work()
      .then(() => 'done')
      .catch((error) => error.code ?? error.message),
  ).finally(() => {
    isOver = true;
  });
  let longest = 0;
  while (!isOver) {
    longest = Math.max(longest, (await timed(() => server.rows('SELECT 1'))).ms);
    await sleep(2);
  }
  const { result, ms } = await outcome;
  console.log(
    `${name.padEnd(64)} waited ${longest.toFixed(0).padStart(5)} ms of ${ms.toFixed(0).padStart(6)}, ${result}`,
  );
}

async function measureStatement(name: string, sql: () => string, timeout = 0): Promise<void> {
  if (!wanted.test(name)) return;
  const client = await server.connect();
  await client.query(`${NUMBERS}; SET statement_timeout = ${timeout}`);
  const text = sql();
  await measure(name, () => client.query(text));
  await client.end();
}

async function measureStatements(): Promise<void> {
  for (const [name, { size, sql }] of Object.entries(LARGE_STATEMENTS)) {
    await measureStatement(`large: ${name}`, () => sql(size));
  }
  const nearLimits = { 'rows of an INSERT': 940_000, 'an IN list of numbers': 499_000, 'ORs of ranges': 35_000 };
  for (const [name, size] of Object.entries(nearLimits)) {
    await measureStatement(`at a limit: ${name}, ${size}`, () => LARGE_STATEMENTS[name].sql(size));
  }
  await measureStatement('at a limit: one literal of 250 MB', () => `SELECT length('${'x'.repeat(250e6)}')`);
  await measureStatement('costly: a script of 100,000 statements', () => 'SET my.setting = 1;'.repeat(100_000));
  await measureStatement('costly: repeat() of a literal', () => `SELECT md5(repeat('ab', 100000000))`);
  await measureStatement('costly: a long sequence()', () => 'SELECT cardinality(sequence(1, 16000000))');
  for (const [name, sql] of Object.entries(ENDLESS_STATEMENTS))
    await measureStatement(`costly: ${name}`, () => sql, 500);
  for (const [name, { sql }] of Object.entries(REFUSED_STATEMENTS))
    await measureStatement(`costly: ${name}`, () => sql);
}

async function measureFiles(): Promise<void> {
  const rows = `SELECT id, id % 100 AS kind, md5(id::text) AS note, DATE '2024-01-01' + (id % 365)::int AS day
    FROM range(500000)`;
  const statements: Record<string, string> = {
    'CREATE TABLE AS': `CREATE TABLE stored AS ${rows}`,
    'CREATE TEMP TABLE AS': `CREATE TEMP TABLE kept AS ${rows}`,
    INSERT: `INSERT INTO stored ${rows}`,
    UPDATE: 'UPDATE stored SET kind = 0 WHERE kind = 1',
    'COPY TO STDOUT': `COPY (${rows}) TO STDOUT`,
    'COPY TO partitions': `COPY (${rows}) TO '${root}/parts' (FORMAT parquet, PARTITION_BY (day))`,
    'inferring partitions': `DESCRIBE SELECT * FROM '${root}/parts'`,
  };
  for (const name of ['parquet', 'csv', 'json', 'csv.gz']) {
    const file = `'${root}/rows.${name}'`;
    const format = name.startsWith('csv') ? 'csv, HEADER' : name;
    statements[`COPY TO ${name}`] = `COPY (${rows}) TO ${file} (FORMAT ${format})`;
    statements[`inferring ${name}`] = `DESCRIBE SELECT * FROM ${file}`;
    statements[`COPY FROM ${name}`] = `COPY stored FROM ${file} (FORMAT ${format})`;
  }
  for (const format of ['parquet', 'csv', 'json']) {
    const wide = `SELECT ${Array.from({ length: 2000 }, (_, i) => `id + ${i} AS c${i}`).join()} FROM range(500)`;
    statements[`COPY TO ${format}, 2,000 columns`] = `COPY (${wide}) TO '${root}/wide.${format}' (FORMAT ${format})`;
    statements[`inferring ${format}, 2,000 columns`] = `DESCRIBE SELECT * FROM '${root}/wide.${format}'`;
  }
  const client = await server.connect();
  for (const format of ['parquet', 'csv']) {
    const folder = `${root}/many-${format}`;
    fs.mkdirSync(folder);
    await client.query(`COPY (SELECT 1 AS a) TO '${root}/one.${format}' (FORMAT ${format})`);
    for (let i = 0; i < 10_000; i++) fs.linkSync(`${root}/one.${format}`, `${folder}/${i}.${format}`);
    statements[`reading 10,000 ${format} files`] = `SELECT count(*) FROM '${folder}'`;
  }
  for (const [name, sql] of Object.entries(statements)) await measure(`files: ${name}`, () => client.query(sql));
  const { host, port, user, database } = server.config;
  const psql = [
    `postgres://${user}@${host}:${port}/${database}`,
    '-c',
    `\\copy stored FROM '${root}/rows.csv' CSV HEADER`,
  ];
  await measure('files: COPY FROM STDIN', () => promisify(execFile)('psql', psql));
  await client.end();
}

try {
  await measureStatements();
  if (wanted.test('files')) await measureFiles();
} finally {
  await server.close();
  fs.rmSync(root, { recursive: true });
}
