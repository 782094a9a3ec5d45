// Each driver browses and queries both servers, and must see the same on each.
import { join } from 'node:path';
import { inspect } from 'node:util';
import postgres from 'postgres';
import { afterAll, expect, test } from 'vitest';
import { INSTALLED, PROGRAMS, PYTHON, run, startServers, type Target, withClient } from './servers.js';

const servers = await startServers();
afterAll(servers.stop);

/** Drivers turn to named statements and binary formats only after some runs. */
const RUNS = 10;
const SAMPLE = 'SELECT * FROM every_type WHERE id = 1';
const LISTING = `SELECT table_name, column_name, data_type FROM information_schema.columns
  WHERE table_schema = ANY ($1) ORDER BY table_name, ordinal_position`;

const types = await withClient(servers.postgres, async (client) => {
  const { rows } = await client.query(`SELECT format_type(atttypid, atttypmod) AS type FROM pg_attribute
    WHERE attrelid = 'every_type'::regclass AND attnum > 0 ORDER BY attnum`);
  return rows.map((row) => row.type);
});

/** A driver passes the values that it read from SAMPLE, so every type goes both ways in the driver's own form. */
const ECHO = `SELECT *, ${types.map((type, at) => `CAST($${at + 1} AS ${type}) AS p${at + 1}`).join(', ')}
  FROM every_type ORDER BY id`;

const show = (value: unknown): string => inspect(value, { depth: null, maxArrayLength: null });

/** Reports are text. Each must hold the listing and every run, so that two empty ones cannot agree. */
async function expectSameReport(report: (target: Target) => Promise<string>): Promise<void> {
  const [actual, expected] = await servers.both(report);
  expect(actual).toBe(expected);
  expect(actual).toContain('Ship To');
  expect(actual.split('Córdoba').length).toBeGreaterThan(2 * RUNS);
}

test('node-postgres', () =>
  expectSameReport((target) =>
    withClient(target, async (client) => {
      const report = [(await client.query(LISTING, [['public', 'sales']])).rows];
      const [values] = (await client.query({ text: SAMPLE, rowMode: 'array' })).rows;
      for (let round = 0; round < RUNS; round++) {
        report.push((await client.query({ name: 'echo', text: ECHO, values })).rows);
      }
      return show(report);
    }),
  ));

test('postgres.js', () =>
  expectSameReport(async (target) => {
    const sql = postgres({ ...target, max: 1 });
    try {
      // It learns the array types as it connects, and needs them to send an array.
      const [values] = await sql.unsafe(SAMPLE).values();
      const report = [[...(await sql.unsafe(LISTING, [['public', 'sales']]))]];
      for (let round = 0; round < RUNS; round++) report.push([...(await sql.unsafe(ECHO, values, { prepare: true }))]);
      for await (const page of sql`SELECT * FROM sales."Orders" WHERE id > ${245} ORDER BY id`.cursor(2)) {
        report.push([...page]);
      }
      return show(report);
    } finally {
      await sql.end();
    }
  }));

const python = (script: string): string[] => [PYTHON, join(PROGRAMS, script)];

test.each([
  ['pgjdbc', ['java', '-XX:TieredStopAtLevel=1', '-cp', join(INSTALLED, '*'), join(PROGRAMS, 'Jdbc.java')]],
  ['psqlODBC', python('with_odbc.py')],
  ['psycopg 3', python('with_psycopg.py')],
  ['asyncpg', python('with_asyncpg.py')],
  ['SQLAlchemy and pandas', python('with_sqlalchemy.py')],
  ['ADBC', python('with_adbc.py')],
  ['DuckDB', python('with_duckdb.py')],
  ['pgx', [join(INSTALLED, 'pgx')]],
])('%s', (_name, [command, ...args]) =>
  expectSameReport((target) => run(target, command, [...args, String(RUNS), SAMPLE, LISTING, ECHO])),
);
