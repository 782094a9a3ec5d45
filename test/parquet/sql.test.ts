// Queries over a Parquet file, through the whole engine, must agree with DuckDB's over the same file.
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, describe, expect, test } from 'vitest';
import { openInstance, TestSession } from '../support/sql.js';
import { newPath } from './support.js';

const instance = openInstance();
afterAll(() => instance.close());

const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
const path = newPath();
await duckdb.run(`
  COPY (
    SELECT i AS id, nullif(i % 7, 0)::INT AS small, if(i % 5 = 0, NULL, 'kind ' || i % 4) AS kind, 'note ' || i AS note,
      if(i < 5000, i, i * 1000000000000001) AS large, (i % 1000 / 100)::DECIMAL(9,2) AS price,
      DATE '2020-01-01' + (i // 10)::INT AS day, if(i = 10, 'NaN'::DOUBLE, i) AS measure, if(i % 3 = 0, NULL, [i, 1]) AS list
    FROM range(9000) AS r(i)
  ) TO '${path}' (ROW_GROUP_SIZE 2048)`);

const QUERIES = [
  'SELECT count(*) FROM t',
  'SELECT count(*), count(list), sum(small), sum(large), sum(price), min(note), max(kind) FROM t',
  'SELECT kind, count(*), sum(price) FROM t WHERE small > 2 GROUP BY kind ORDER BY kind NULLS LAST',
  "SELECT id, kind, note, large, day FROM t WHERE note LIKE '%777' ORDER BY id",
  "SELECT min(id), max(id), count(kind) FROM t WHERE day BETWEEN '2020-09-01' AND '2020-09-30'",
  "SELECT count(*), sum(large) FROM t WHERE kind IS NULL OR kind IN ('kind 1', 'other')",
  'SELECT id, small FROM t WHERE large = 8001000000000008001',
  'SELECT count(*) FROM t WHERE id > 100000',
  'SELECT count(*), max(a.note) FROM t AS a JOIN t AS b ON a.id = b.small * 1000 WHERE b.id < 5',
  'SELECT id FROM t LIMIT 3 OFFSET 2047',
];

describe.each([{}, { batch_rows: '13' }, { disabled_rules: 'all' }])('with the settings %j', (settings) => {
  const rowsOf = async (sql: string) => {
    const session = new TestSession(instance, settings);
    await session.run(`CREATE TEMPORARY VIEW t USING parquet OPTIONS (path '${path}')`);
    return session.rows(sql).finally(() => session.close());
  };

  test.each(QUERIES)('%s', async (sql) => {
    const theirs = await duckdb.runAndReadAll(`WITH t AS (FROM '${path}') ${sql}`);
    expect(await rowsOf(sql)).toEqual(theirs.getRows().map((row) => row.map((value) => value?.toString() ?? null)));
  });

  test('NaN is greater than the bounds of its row group', async () => {
    expect(await rowsOf('SELECT id FROM t WHERE measure > 8998 ORDER BY id')).toEqual([['10'], ['8999']]);
  });
});
