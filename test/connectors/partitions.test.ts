import { symlinkSync, utimesSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { openInstance, TestSession } from '../support/sql.js';
import { scan, scratchFolder } from './support.js';

const { path: top, write } = scratchFolder();
const instance = openInstance();
afterAll(() => instance.close());
const sql = new TestSession(instance);

let tables = 0;
/** A table with the row {"v": n} in the nth of these folders. */
function tableOf(...folders: string[]): string {
  const name = `table${tables++}`;
  for (const [index, folder] of folders.entries()) write(`{"v":${index}}`, `${name}/${folder}/part.json`);
  return `${top}/${name}`;
}

const KEYS =
  'a=1/b=2024-01-01/c=1.5/d=x%3Ay%C3%A9/e=true/f=007/g=2024-01-01 10%3A00%3A00/h=99999999999/_i=__HIVE_DEFAULT_PARTITION__';

test.each([
  ['spark', 'a int, b date, c double, d string, e string, f int, g timestamp, h bigint', 7],
  ['postgres', 'a bigint, b date, c double, d string, e string, f string, g timestamp_ntz, h bigint', '007'],
] as const)('partition columns are typed in the %s dialect', async (dialect, types, code) => {
  const { columns, rows } = await scan('json', { path: tableOf(KEYS) }, { dialect });
  expect(columns).toBe(`v bigint, ${types}, _i string`);
  expect(rows).toEqual([[0, 1, 19723, 1.5, 'x:yé', 'true', code, 1704103200000000, 99999999999, null]]);
});

const nested = tableOf('a=1/b=1', 'a=2/b=x/deeper');

test.each([
  [{ path: nested }, 'postgres', 'v bigint, a bigint, b string', 2],
  [{ path: nested }, 'spark', 'v bigint, a int, b string', 2],
  [{ path: `${nested}/a=1` }, 'postgres', 'v bigint, b bigint', 1],
  [{ path: `${nested}/a=1`, basePath: nested }, 'spark', 'v bigint, a int, b int', 1],
  [{ path: nested, recursiveFileLookup: 'true' }, 'spark', 'v bigint', 2],
  [{ path: `${nested}/*/*/*.json` }, 'postgres', 'v bigint, a bigint, b bigint', 1],
  [{ path: `${nested}/*/*/*.json` }, 'spark', 'v bigint', 1],
  [{ path: tableOf('.', 'sub') }, 'postgres', 'v bigint', 2],
  [{ path: tableOf('.', 'sub') }, 'spark', 'v bigint', 1],
  [{ path: tableOf('.', 'sub'), recursiveFileLookup: 'false' }, 'postgres', 'v bigint', 1],
  [{ path: tableOf('v=5') }, 'spark', 'v int', 1],
] as const)('folders and options choose columns and files (%#)', async (options, dialect, columns, rows) => {
  const read = await scan('json', options, { dialect });
  expect([read.columns, read.rows.length]).toEqual([columns, rows]);
});

test.each([[['a=1', '.']], [['a=1', 'b=2']], [['a=1', 'a=2/b=1']], [['a=1/b=1', 'a=2']]])(
  'files in %s are no one table',
  async (folders) => {
    await expect(scan('json', { path: tableOf(...folders) })).rejects.toThrow(/not have the same partition columns/);
  },
);

test('a schema gives partition columns their types and places', async () => {
  await sql.run(`CREATE TEMP VIEW typed (a TEXT, v INT) USING json OPTIONS (path '${nested}')`);
  expect(await sql.rows("SELECT * FROM typed WHERE a = '2'")).toEqual([['2', '1', 'x']]);
  await expect(sql.run(`CREATE TEMP VIEW bad (v INT, b INT) USING json OPTIONS (path '${nested}')`)).rejects.toThrow(
    'the folder "b=x" does not fit the type int',
  );
});

test('files are chosen by name and time', async () => {
  write('n\n1', 'mixed/old.csv');
  write('n\n2', 'mixed/new.csv');
  write('not a table', 'mixed/notes.txt');
  utimesSync(`${top}/mixed/old.csv`, new Date('2020-01-01T12:00Z'), new Date('2020-01-01T12:00Z'));
  const read = async (options: object) =>
    (await scan('csv', { path: `${top}/mixed`, pathGlobFilter: '*.csv', ...options })).rows.flat();
  expect(await read({})).toEqual([2, 1]);
  expect(await read({ modifiedBefore: '2020-01-01T12:30:00' })).toEqual([1]);
  expect(await read({ modifiedAfter: '2020-01-01T12:30:00', timeZone: 'Europe/Berlin' })).toEqual([2, 1]);
});

test('a partition that the filter rules out is not listed, and a new one is noticed', async () => {
  const path = tableOf(...Array.from({ length: 200 }, (_, day) => `day=${1000 + day}`));
  symlinkSync(`${top}/nowhere`, `${path}/day=1001/broken.json`);
  expect(await sql.rows(`SELECT count(*), min(v) FROM json.\`${path}\` WHERE day > 1001`)).toEqual([['198', '2']]);
  await expect(sql.rows(`SELECT count(*) FROM json.\`${path}\``)).rejects.toThrow('broken.json');
  write('{"v":-1}', `${path.slice(top.length)}/day=2000/part.json`);
  expect(await sql.rows(`SELECT count(*), min(v) FROM json.\`${path}\` WHERE day > 1001`)).toEqual([['199', '-1']]);
});

test.each(['parquet', 'csv'])('filters on partitions of %s agree with DuckDB', async (format) => {
  const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  const path = `${top}/${format}`;
  await duckdb.run(`
    CREATE TABLE t AS SELECT i AS id, i % 5 AS n, nullif(i % 11, 0) AS k, ['a/b', 'é=', 'c d', NULL][i % 4 + 1] AS s
    FROM range(2000) AS r(i);
    COPY t TO '${path}' (FORMAT ${format}, PARTITION_BY (k, s))`);
  const test = fc.constantFrom(
    ...['k = 3', 'k <> 3', 'k < 4', '7 <= k', 'k IS NULL', 'k IN (1, 9)', 'k % 2 = 0', 'k = n', 'n > 2', 'id < 70'],
    ...["s = 'a/b'", "s > 'b'", 's IS NOT NULL', "s LIKE '%='", 'k IN (SELECT 2 UNION ALL SELECT 5)'],
  );
  const operator = fc.constantFrom('AND', 'OR');
  const list = fc.constantFrom('count(*)', 'count(s), max(k)', 'max(id), min(s), count(k), max(n)');
  const agrees = fc.asyncProperty(list, test, operator, test, operator, test, async (items, ...condition) => {
    const query = (table: string) => `SELECT ${items} FROM ${table} WHERE ${condition.join(' ')}`;
    const expected = (await duckdb.runAndReadAll(query('t'))).getRowsJson();
    expect(await sql.rows(query(`'${path}'`))).toEqual(expected);
  });
  await fc.assert(agrees, { seed: 1, numRuns: 40 });
});

test.each([[''], ['k=1']])('a query is told of a log that is not understood, over the folder "%s"', async (folder) => {
  const path = tableOf(folder);
  expect((await scan('json', { path })).tallies).toEqual({});
  write('{}', `${path.slice(top.length)}/_delta_log/0.json`);
  expect(await sql.rows(`SELECT v FROM '${path}'`)).toEqual([['0']]);
  expect(sql.notices.at(-1)).toContain(`"${path}" without regard to its Delta Lake log`);
});
