// DuckDB decorrelates and optimizes in its own way, so agreeing with it checks both kinds of rule.
import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openInstance, TestSession } from '../support/sql.js';
import { QueryGenerator, TABLES } from './random-queries.js';

const QUERIES = 150;

const instance = openInstance();
const optimized = new TestSession(instance);
const unoptimized = new TestSession(instance, { disabled_rules: 'all' });
let duckdb: DuckDBConnection;

beforeAll(async () => {
  duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  await duckdb.run("SET default_null_order = 'nulls_last_on_asc_first_on_desc'");
  for (const [name, rows] of Object.entries(TABLES)) {
    const create = `CREATE TEMPORARY TABLE ${name} AS SELECT * FROM (VALUES ${rows}) AS t(a, b)`;
    await Promise.all([duckdb.run(create), optimized.run(create), unoptimized.run(create)]);
  }
});
afterAll(() => instance.close());

const sorted = (rows: unknown[][]): string[] => rows.map((row) => row.map(String).join(' ')).sort();

test('random queries give the same rows with the optimizer, without it, and in DuckDB', async () => {
  const generator = new QueryGenerator(1);
  let comparedWithDuckdb = 0;
  for (let count = 0; count < QUERIES; count++) {
    const sql = generator.query(1);
    const rows = sorted(await optimized.rows(sql));
    expect(rows, sql).toEqual(sorted(await unoptimized.rows(sql)));
    // It refuses some subqueries in outer joins.
    const peer = await duckdb.runAndReadAll(sql).catch(() => undefined);
    if (!peer) continue;
    expect(rows, sql).toEqual(sorted(peer.getRows()));
    comparedWithDuckdb++;
  }
  expect(comparedWithDuckdb).toBeGreaterThan(QUERIES / 2);
}, 60_000);
