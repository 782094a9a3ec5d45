// Tables of several files, schemas given by the user, and reads that overlap.
import { mkdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { rowsOf } from '../../dist/columnar/read.js';
import { BIGINT, DOUBLE, decimalType, INT, STRING, structType, TIMESTAMP } from '../../dist/columnar/types.js';
import { readParquet } from '../../dist/connectors/parquet/read.js';
import { newPath, open, readColumn, scan, typesOf, write } from './support.js';

const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();

async function folderOf(...queries: string[]): Promise<string> {
  const folder = newPath('');
  mkdirSync(folder);
  for (const [index, query] of queries.entries()) {
    await duckdb.run(`COPY (${query}) TO '${join(folder, `${index}.parquet`)}'`);
  }
  return folder;
}

const schemaOf = (types: object) => Object.entries(types).map(([name, type]) => ({ name, type }));
const integers = (data: number[], path?: string) => write({ columnData: [{ name: 'a', type: 'INT32', data }] }, path);

test('files are merged by name, into types that hold every value', async () => {
  const source = await open(
    await folderOf(
      "SELECT 1 AS id, 1.5 AS price, [{x: 1}] AS items, 'old' AS gone",
      "SELECT [{y: 'b', x: 2::BIGINT}] AS items, 100.25 AS Price, 5000000000 AS id, true AS added",
    ),
  );
  expect(source.schema.map((field: any) => field.name)).toEqual(['id', 'price', 'items', 'gone', 'added']);
  expect(typesOf(source)).toEqual(['bigint', 'decimal(5,2)', 'array<struct<x:bigint,y:string>>', 'string', 'boolean']);
  const rows = [
    [1, 150, [[1, null]], 'old', null],
    [5000000000, 10025, [[2, 'b']], null, true],
  ];
  expect(await scan(source)).toEqual(rows);
  expect(await scan(source, { filters: [{ kind: 'isNull', column: 3 }] })).toEqual([rows[1]]);
  expect(await scan(source, { filters: [{ kind: 'compare', column: 1, operator: '=', value: 150 }] })).toEqual([
    rows[0],
  ]);
});

test("Spark's default is the first file's schema", async () => {
  const folder = await folderOf('SELECT 1 AS a', 'SELECT 2 AS a, 3 AS b');
  expect(await scan(await open(folder, { dialect: 'spark' }))).toEqual([[1], [2]]);
  expect(typesOf(await open(folder, { dialect: 'spark', options: { mergeschema: 'true' } }))).toEqual(['int', 'int']);
});

test('types that cannot be merged name the file and the column', async () => {
  const folder = await folderOf('SELECT 1 AS a', "SELECT 'x' AS a");
  await expect(open(folder)).rejects.toThrow(/1\.parquet.*"a" is string here, but int in earlier files/);
});

test('a given schema chooses, orders and widens columns', async () => {
  const folder = await folderOf(`
    FROM (VALUES (1, 2, encode('é'), DATE '1970-01-02', {p: 1}), (NULL, NULL, NULL, NULL, NULL)) AS t(a, b, c, d, e)
  `);
  const e = structType(schemaOf({ q: INT }));
  const schema = schemaOf({ B: DOUBLE, a: decimalType(12, 2), c: STRING, d: TIMESTAMP, e, absent: BIGINT });
  expect(await scan(await open(folder, { schema }))).toEqual([
    [2, 100, 'é', 86_400_000_000, [null], null],
    [null, null, null, null, null, null],
  ]);
});

test.each([INT, DOUBLE, decimalType(18, 0), STRING])('a bigint is not read as %j', async (type) => {
  const source = await open(await folderOf('SELECT 1::BIGINT AS a'), { schema: schemaOf({ a: type }) });
  await expect(scan(source)).rejects.toMatchObject({ code: '42804', message: expect.stringContaining('column "a"') });
});

test('an empty folder needs a schema', async () => {
  const folder = await folderOf();
  await expect(open(folder)).rejects.toThrow(/no Parquet file/);
  expect(await scan(await open(folder, { schema: schemaOf({ a: INT }) }))).toEqual([]);
});

test('a file that changes is read anew, but not by a query that was planned before', async () => {
  const path = integers([1, 2]);
  const planned = await open(path);
  integers([3, 4], path);
  utimesSync(path, 1000, 1000);
  expect(await readColumn(path, { filters: [{ kind: 'compare', column: 0, operator: '>', value: 2 }] })).toEqual([
    3, 4,
  ]);
  await expect(scan(planned)).rejects.toThrow(/changed while the query ran/);
});

test('reads that are open at once keep their own batches', async () => {
  const request = { columns: [0], filters: [] };
  const start = async (data: number[]) => {
    const [split] = await (await open(integers(data))).splits(request);
    return readParquet(split, request, { batchRows: 2 });
  };
  const [first, second, third] = [await start([1, 2, 3]), await start([4, 5, 6]), await start([7, 8, 9])];
  const held = first.next().value;
  second.next();
  second.return();
  expect(rowsOf(third.next().value, [INT])).toEqual([[7], [8]]);
  expect(rowsOf(held, [INT])).toEqual([[1], [2]]);
  first.return();
  third.return();
});
