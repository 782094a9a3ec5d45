import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, expect, test } from 'vitest';
import { openInstance, TestSession } from '../support/sql.js';
import { newPath } from './support.js';

const instance = openInstance();
afterAll(() => instance.close());
const pruning = new TestSession(instance, { dialect: 'spark' });
const plain = new TestSession(instance, { dialect: 'spark', disabled_rules: 'pruneFields' });

const path = newPath();
await (await (await DuckDBInstance.create()).connect()).run(`
  COPY (SELECT i AS id, if(i % 4 = 0, NULL, {a: i % 3, b: {c: 'c' || i, d: [i]}, e: nullif(i % 2, 0)}) AS s FROM range(20) r(i))
  TO '${path}'`);

test("PostgreSQL's IS NULL still sees every field", async () => {
  const query = `SELECT count(*) FILTER (WHERE s IS NULL), count(*) FILTER (WHERE s IS NOT NULL) FROM '${path}'`;
  const unpruned = new TestSession(instance, { disabled_rules: 'pruneFields' });
  expect(await new TestSession(instance).rows(query)).toEqual(await unpruned.rows(query));
});

const WHOLE = 's:struct<a:bigint,b:struct<c:string,d:array<bigint>>,e:bigint>';

test.each([
  ['SELECT s.a FROM t', 's:struct<a:bigint>'],
  ['SELECT s.b.c FROM t WHERE s.e = 1 ORDER BY s.a, id LIMIT 4', 's:struct<a:bigint,b:struct<c:string>,e:bigint>'],
  ['SELECT s.b, s.b.c FROM t', 's:struct<b:struct<c:string,d:array<bigint>>>'],
  ['SELECT count(*) FROM t WHERE s IS NULL', 's:struct<>'],
  ['SELECT l.s.e, max(r.id) FROM t l JOIN t r ON l.id = r.s.a GROUP BY 1 ORDER BY 1', 's:struct<e:bigint>'],
  ['SELECT explode(s.b.d) FROM t', 's:struct<b:struct<d:array<bigint>>>'],
  ['SELECT s FROM t WHERE s.a = 1', WHOLE],
  ['SELECT s.a FROM (SELECT DISTINCT s FROM t) ORDER BY 1', WHOLE],
  ['SELECT s.a FROM t ORDER BY s', WHOLE],
  ['SELECT u.e FROM (SELECT s AS u FROM t EXCEPT SELECT s FROM t WHERE id < 9) ORDER BY 1', WHOLE],
])('%s', async (text, readSchema) => {
  const query = `WITH t AS (SELECT * FROM '${path}') ${text}`;
  expect(await pruning.rows(query)).toEqual(await plain.rows(query));
  expect((await pruning.rows(`EXPLAIN ${query}`)).join('\n')).toContain(readSchema);
});
