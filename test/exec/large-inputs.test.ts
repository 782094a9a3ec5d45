// Inputs large enough for workers, partitions, flushed tables and key filters, checked against DuckDB.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openInstance, TestSession } from '../support/sql.js';

const table = (name, rows, stride) => `CREATE TEMPORARY TABLE ${name} AS SELECT
  id,
  CASE WHEN id % 11 = 0 THEN NULL ELSE (id * ${stride}) % 150001 - 5000 END AS dense,
  (id * ${stride}) % 70001 * 1000003 AS sparse,
  CASE WHEN id % 3 = 0 THEN 9007199254740990 + id % 500 ELSE id % 500 END AS huge,
  CASE WHEN id % 13 = 0 THEN NULL ELSE 'kind ' || (id % 7) END AS kind,
  'a long shared prefix ' || ((id * ${stride}) % 90001) AS label,
  CAST(id % 1000 - 500 AS decimal(12, 2)) AS amount,
  CAST(id % 41 - 20 AS float8) / 4 AS ratio
  FROM range(${rows}) AS r(id)`;

const TABLES = [table('facts', 300_000, 7919), table('picks', 20_000, 104_729)];

const digest = (query, column) => `SELECT count(*), count(${column}), sum(${column}) FROM (${query}) AS q`;
const joins = (condition) =>
  ['JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN'].map((join) =>
    digest(
      `SELECT f.id + p.id AS n FROM facts f ${join} (SELECT * FROM picks WHERE id % 5 > 0) p ON ${condition}`,
      'n',
    ),
  );

const QUERIES = [
  digest('SELECT 1 AS n FROM (SELECT id FROM facts ORDER BY label OFFSET 9) AS sorted', 'n'),
  digest('SELECT f.id + g.id AS n FROM facts f JOIN facts g USING (label) WHERE g.id % 4 = 0', 'n'),
  digest('SELECT count(*) * max(id) AS n FROM range(2400000) AS r(id) GROUP BY (id - id % 3) % 2100000', 'n'),
  ...joins('f.dense = p.dense'),
  ...joins('f.sparse = p.sparse AND f.id > p.id'),
  ...joins('f.label = p.label AND f.kind IS NOT DISTINCT FROM p.kind'),
  digest('SELECT f.id FROM facts f JOIN picks p ON f.huge = p.huge AND p.id < 30', 'id'),
  digest('SELECT id FROM picks p WHERE EXISTS (SELECT 1 FROM facts f WHERE f.dense = p.dense AND f.id < p.id)', 'id'),
  digest('SELECT id FROM picks p WHERE NOT EXISTS (SELECT 1 FROM facts f WHERE f.huge = p.huge AND f.id < 99)', 'id'),
  digest('SELECT id FROM facts WHERE dense NOT IN (SELECT dense FROM picks WHERE dense IS NOT NULL)', 'id'),
  digest('SELECT CAST(dense IN (SELECT dense FROM picks) AS int) AS hit FROM facts', 'hit'),
  digest('SELECT id FROM facts WHERE dense > -77 AND amount <= 3 AND sparse < 60000000000 AND dense < 90001', 'id'),
  digest('SELECT id FROM facts WHERE sparse >= 3000009 AND huge > 9007199254740991 AND id < 5000000000', 'id'),
  digest(
    'SELECT f.kind || p.label AS n, count(*) AS c FROM facts f JOIN picks p USING (dense) GROUP BY f.kind, p.label, f.id % 2',
    'c * length(n)',
  ),
  digest('SELECT dense * sum(id) AS n FROM facts GROUP BY dense', 'n'),
  digest('SELECT max(id) - min(id) AS n FROM facts GROUP BY label, kind', 'n'),
  digest('SELECT sum(amount) AS n FROM facts GROUP BY ROLLUP (kind, sparse)', 'n'),
  'SELECT huge, sum(huge), min(label), max(huge) FROM facts GROUP BY huge ORDER BY huge DESC LIMIT 3',
  'SELECT kind, count(DISTINCT sparse), count(DISTINCT label), min(huge) FROM facts GROUP BY kind ORDER BY kind',
  'SELECT id FROM facts ORDER BY dense DESC NULLS FIRST, id LIMIT 5 OFFSET 27270',
  'SELECT id FROM facts ORDER BY label DESC, id LIMIT 5',
  'SELECT id FROM facts ORDER BY ratio, huge DESC, kind NULLS FIRST, label, id OFFSET 299995',
  'SELECT id FROM facts WHERE id % 2 = 0 LIMIT 3 OFFSET 140000',
  digest('SELECT id * row_number() OVER (PARTITION BY kind, ratio ORDER BY label, id) AS n FROM facts', 'n'),
];

/** Each has an input several times the size of the small limit. */
const SPILLING = {
  HashAggregate: digest('SELECT max(id) AS n FROM facts GROUP BY label || id % 3, dense', 'n'),
  Sort: 'SELECT id, label FROM facts ORDER BY kind, label DESC, id OFFSET 299997',
  'Sort with ties': "SELECT ratio > 4, repeat('x', 40) || (id / 300000) FROM facts ORDER BY 1, 2 OFFSET 299998",
  Window: digest(
    'SELECT id * rank() OVER (PARTITION BY dense / 7 ORDER BY label) AS n FROM facts WHERE dense > 0',
    'n',
  ),
  'Window: one hot key': digest(
    `SELECT id * rank() OVER w + dense_rank() OVER w + count(dense) OVER w + length(label) AS n FROM facts
      WINDOW w AS (PARTITION BY id < 9 ORDER BY dense NULLS FIRST)`,
    'n',
  ),
  'Window: no key': digest(
    `SELECT id % 5 * (lag(dense, 2) OVER w + ntile(7) OVER w + last_value(length(label)) OVER (w ROWS 1 PRECEDING)
      + sum(dense) OVER (w ROWS BETWEEN 2 PRECEDING AND 1 FOLLOWING)) AS n FROM facts WINDOW w AS (ORDER BY id DESC)`,
    'n',
  ),
  ...Object.fromEntries(
    ['JOIN', 'LEFT JOIN', 'FULL JOIN'].flatMap((join) => {
      const pairs = (key) =>
        digest(`SELECT a.id + length(a.label || b.label) AS n FROM facts a ${join} facts b ON a.id = ${key}`, 'n');
      return [
        [`BroadcastHashJoin: ${join}`, pairs('b.id + 5')],
        [`BroadcastHashJoin: ${join} on one hot key`, pairs('CASE WHEN b.id % 10 = 0 THEN b.id ELSE 7 END')],
      ];
    }),
  ),
  'BroadcastHashJoin: anti': digest(
    'SELECT id FROM facts a WHERE NOT EXISTS (SELECT 1 FROM facts b WHERE a.id = b.id / 100000 AND a.label < b.label)',
    'id',
  ),
};

const spillFolder = fs.mkdtempSync(`${os.tmpdir()}/spill-test-`);
const instances = [openInstance(), openInstance({ memoryLimitBytes: 16 << 20, spillFolder })];
const [roomy, cramped] = instances.map((instance) => new TestSession(instance));
const duckdb = await (await DuckDBInstance.create()).connect();

async function answerOf(sql) {
  const rows = (await duckdb.runAndReadAll(sql)).getRows();
  const text = (value) => (typeof value === 'boolean' ? String(value)[0] : String(value));
  return rows.map((row) => row.map((value) => (value === null ? null : text(value))));
}

beforeAll(async () => {
  await duckdb.run('SET integer_division = true');
  for (const statement of TABLES) await Promise.all([roomy, cramped, duckdb].map((engine) => engine.run(statement)));
});
afterAll(async () => {
  await Promise.all(instances.map((instance) => instance.close()));
  fs.rmSync(spillFolder, { recursive: true });
});

test.each(QUERIES)('%s', async (sql) => {
  const wanted = await answerOf(sql);
  expect(await roomy.rows(sql)).toEqual(wanted);
  expect(await cramped.rows(sql)).toEqual(wanted);
});

test.each(Object.entries(SPILLING))('spills: %s', async (name, sql) => {
  expect(await cramped.rows(sql)).toEqual(await answerOf(sql));
  const plan = (await cramped.rows(`EXPLAIN ANALYZE ${sql}`)).join('\n');
  expect(plan).toMatch(new RegExp(`${name.match(/\w+/)[0]}.*spill=`));
  await expect.poll(() => fs.readdirSync(spillFolder)).toEqual([]);
});

test('spill files go when a query fails', async () => {
  const failing = 'SELECT 1 / (id - 299999) FROM (SELECT * FROM facts ORDER BY label OFFSET 1) AS sorted';
  await expect(cramped.rows(failing)).rejects.toMatchObject({ code: '22012' });
  await expect.poll(() => fs.readdirSync(spillFolder)).toEqual([]);
});

test('spill files of a process that died go at the next start', async () => {
  const { pid } = spawnSync(process.execPath, ['--version']);
  fs.mkdirSync(`${spillFolder}/firesteel-spill-${pid}-0`);
  await openInstance({ spillFolder }).close();
  await expect.poll(() => fs.readdirSync(spillFolder)).toEqual([]);
});
