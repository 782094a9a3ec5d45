import { expect, test, vi } from 'vitest';
import { typeName } from '../../../dist/columnar/types.js';
import { SCHEMA } from '../../connectors/pushdown/queries.js';
import { postgresql } from './servers.js';
import { testDatabase } from './shared.js';

const { session, view, using, run } = testDatabase(postgresql, {
  dialect: 'postgresql',
  createSubject: `
    CREATE COLLATION loose (provider = icu, locale = 'und-u-ks-level1', deterministic = false);
    CREATE TABLE subject (${SCHEMA.replace('TEXT', 'TEXT COLLATE loose')})`,
  numbers: (count) => `SELECT generate_series(1, ${count}) AS n`,
  connectionId: 'pg_backend_pid()',
  slowQuery: 'SELECT count(*) AS needle FROM pg_sleep(300)',
});

const TYPES = [
  ['smallint', 'smallint', '-32768'],
  ['bigint', 'bigint', '9223372036854775807'],
  ['real', 'float', '0.1'],
  ['float8', 'double', 'NaN'],
  ['numeric(38, 10)', 'decimal(38,10)', '9999999999999999999999999999.9999999999'],
  ['numeric', 'numeric', '100000000000000000000000000000000000000000.50'],
  ['numeric(3, -2)', 'numeric', '12300'],
  ['varchar(5)', 'varchar(5)', 'ab '],
  ['char(4)', 'char(4)', 'ab  '],
  ['bytea', 'binary', '\\x00ff'],
  ['date', 'date', '0044-03-15 BC'],
  ['time', 'time', '23:59:59.999999'],
  ['timestamp', 'timestamp_ntz', '2024-01-02 03:04:05.000006'],
  ['timestamptz', 'timestamp', '1900-01-02 03:04:05+00'],
  ['interval', 'interval', '1 year -2 days +03:04:05.000006'],
  ['uuid', 'uuid', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'],
  ['jsonb', 'jsonb', '{"a": [9007199254740993]}'],
  ['text[]', 'array<string>', '{"a b",NULL,"NULL"}'],
  ['mood', 'string', 'sad'],
  ['positive', 'int', '5'],
  ['inet', 'string', '10.1.2.3'],
  ['inet', 'string', '10.0.0.0/8'],
  ['int4range', 'string', '[1,5)'],
];

test('types are read and written exactly', async () => {
  await run(`
    CREATE TYPE mood AS ENUM ('sad', 'glad');
    CREATE DOMAIN positive AS int CHECK (VALUE > 0);
    CREATE TABLE typed (${TYPES.map(([type], index) => `"C ""${index}" ${type}`)});
    INSERT INTO typed VALUES (${TYPES.map(([, , text]) => `'${text}'`)}), (NULL${', NULL'.repeat(TYPES.length - 1)})`);
  await view('typed', "dbtable 'public.typed'");
  await session.run('INSERT INTO typed SELECT * FROM typed');
  const { schema, rows } = await session.run('SELECT * FROM typed');
  expect(schema.map(({ type }) => typeName(type))).toEqual(TYPES.map(([, name]) => name));
  const both = [TYPES.map(([, , text]) => text), TYPES.map(() => null)];
  expect(rows).toEqual([...both, ...both]);
});

test('enums and padded text compare as text does', async () => {
  await run(`
    CREATE TYPE size AS ENUM ('small', 'large');
    CREATE TABLE shirts AS SELECT s::size, 'a'::char(3) AS c FROM unnest('{small,large}'::text[]) s`);
  await view('shirts', "dbtable 'shirts'");
  expect(await session.rows("SELECT min(s), count(*) FROM shirts WHERE s <> 'other' AND c = 'a '")).toEqual([
    ['large', '2'],
  ]);
});

test('a value that the engine cannot hold is an error, unless a schema reads it as text', async () => {
  const query = "query 'SELECT ''NaN''::numeric(5, 2) AS n'";
  await view('odd', query);
  await expect(session.run('SELECT * FROM odd')).rejects.toThrow(/in column "n"/);
  await session.run(`CREATE OR REPLACE TEMP VIEW odd (n TEXT) ${using(query)}`);
  expect(await session.rows("SELECT * FROM odd WHERE n > 'A'")).toEqual([['NaN']]);
});

test('reading cannot write', async () => {
  await run('CREATE SEQUENCE counter');
  await view('counting', "query 'SELECT nextval(''counter'')'");
  await expect(session.run('SELECT * FROM counting')).rejects.toMatchObject({ code: '25006' });
});

test('tables of other schemas are attached under longer names', async () => {
  await run('CREATE SCHEMA sales; CREATE TABLE sales.t AS SELECT 1; CREATE TABLE sales."T" AS SELECT 2');
  await session.run(`CREATE SCHEMA whole ${using('')}; CREATE SCHEMA part ${using("schema 'sales'")}`);
  expect(await session.rows('SELECT * FROM whole.sales_t, part.t_2')).toEqual([['2', '1']]);
});

test("the database's own collation does not order text", async () => {
  await run("CREATE DATABASE english TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'en'");
  const clause = using("query 'SELECT unnest(ARRAY[''a'', ''B'']) AS word'").replace('/postgres', '/english');
  await session.run(`CREATE TEMP VIEW english ${clause}`);
  expect(await session.rows("SELECT min(word), count(*) FILTER (WHERE word < 'a') FROM english")).toEqual([['B', '1']]);
  expect(await session.rows('TABLE english ORDER BY word LIMIT 1')).toEqual([['B']]);
});

test("the environment's settings for psql do not reach the server", async ({ onTestFinished }) => {
  vi.stubEnv('PGOPTIONS', '-c dialect=spark');
  vi.stubEnv('PGSSLNEGOTIATION', 'direct');
  onTestFinished(() => void vi.unstubAllEnvs());
  // Another name, so that no idle connection is used.
  const clause = using("query 'SELECT 1 AS n'").replace('/postgres', '/postgres?ApplicationName=fresh');
  await session.run(`CREATE TEMP VIEW fresh ${clause}`);
  expect(await session.rows('TABLE fresh')).toEqual([['1']]);
});
