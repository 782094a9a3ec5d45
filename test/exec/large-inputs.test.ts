// Inputs large enough for workers, partitions, flushed tables and key filters, checked against DuckDB.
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
  ...joins('f.dense = p.dense'),
  ...joins('f.sparse = p.sparse AND f.id > p.id'),
  ...joins('f.label = p.label AND f.kind IS NOT DISTINCT FROM p.kind'),
  digest('SELECT f.id FROM facts f JOIN picks p ON f.huge = p.huge AND p.id < 30', 'id'),
  digest('SELECT id FROM picks p WHERE EXISTS (SELECT 1 FROM facts f WHERE f.dense = p.dense AND f.id < p.id)', 'id'),
  digest('SELECT id FROM picks p WHERE NOT EXISTS (SELECT 1 FROM facts f WHERE f.huge = p.huge AND f.id < 99)', 'id'),
  digest('SELECT id FROM facts WHERE dense NOT IN (SELECT dense FROM picks WHERE dense IS NOT NULL)', 'id'),
  digest('SELECT CAST(dense IN (SELECT dense FROM picks) AS int) AS hit FROM facts', 'hit'),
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

const instance = openInstance();
const session = new TestSession(instance);
const duckdb = await (await DuckDBInstance.create()).connect();

beforeAll(async () => {
  for (const statement of TABLES) await Promise.all([session.run(statement), duckdb.run(statement)]);
});
afterAll(() => instance.close());

test.each(QUERIES)('%s', async (sql) => {
  const wanted = (await duckdb.runAndReadAll(sql)).getRows();
  expect(await session.rows(sql)).toEqual(
    wanted.map((row) => row.map((value) => (value === null ? null : String(value)))),
  );
});
