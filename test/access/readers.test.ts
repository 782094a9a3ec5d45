// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references to the environment look like placeholders
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { administratorOf } from '../../dist/server/authentication.js';
import { connectClient, EXAMPLE_DATA, startServer } from '../support/server.js';
import { startRemoteFiles } from './remote-files.js';
import { ADMIN, PASSWORD, scratchFolder } from './support.js';

const ROUTES = join(EXAMPLE_DATA, 'routes.csv');
const ROUTE_COUNT = String(readFileSync(ROUTES, 'utf8').trim().split('\n').length - 1);

const remote = await startRemoteFiles();
afterAll(() => remote.close());
const filled = (sql: string) => sql.replace('$FILE', ROUTES).replace('$HOST', remote.host);

const administrator = await administratorOf(ADMIN.user, PASSWORD);
const server = await startServer({ administrator, dataFolder: scratchFolder() });
afterAll(() => server.close());

const admin = await connectClient(server.port, ADMIN);
await admin.query(`
  CREATE USER ann PASSWORD 'ann-secret'; CREATE USER bob PASSWORD 'bob-secret';
  CREATE TABLE routes USING csv OPTIONS (path '${ROUTES}');
  CREATE VIEW by_file AS SELECT * FROM '${ROUTES}';
  CREATE GLOBAL TEMPORARY VIEW shared AS SELECT * FROM csv.\`${ROUTES}\`;
  CREATE FUNCTION route_count(extra bigint) RETURNS bigint RETURN (SELECT count(*) FROM '${ROUTES}') + extra;
  CREATE SCHEMA other; CREATE TABLE kept (a int); INSERT INTO kept VALUES (1)`);

async function reader(user = 'ann') {
  const client = await connectClient(server.port, { user, password: `${user}-secret` });
  onTestFinished(() => client.end());
  return client;
}

async function firstValue(client: typeof admin, text: string): Promise<unknown> {
  const results = await client.query({ text, rowMode: 'array' });
  return [results].flat().at(-1)?.rows[0]?.[0];
}

test.each([
  'SELECT count(*) FROM routes',
  'SELECT count(*) FROM by_file',
  'SELECT count(*) FROM global_temp.shared',
  'SELECT route_count(0)',
  'CREATE TEMP VIEW mine AS SELECT * FROM by_file; CACHE TABLE mine; UNCACHE TABLE mine; SELECT count(*) FROM mine',
  'CREATE TEMP FUNCTION f() RETURNS bigint RETURN route_count(0); SELECT f()',
  'CREATE TEMP TABLE kept AS TABLE routes; TRUNCATE kept; INSERT INTO kept TABLE routes; SELECT count(*) FROM kept',
  'CREATE TEMP VIEW routes AS SELECT 1; DROP VIEW routes; SELECT count(*) FROM routes',
  'BEGIN; DECLARE c CURSOR FOR SELECT count(*) FROM routes; FETCH c',
])('a reader may: %s', async (sql) => {
  expect(await firstValue(await reader(), sql)).toBe(ROUTE_COUNT);
});

test.each([
  "SELECT * FROM '$FILE'",
  "SELECT * FROM 'no/such/folder'",
  "SELECT * FROM 'http://$HOST/a.csv'",
  "SELECT * FROM 'webhdfs://$HOST/a.csv'",
  'SELECT * FROM csv.`webhdfs://$HOST/a.csv`',
  ...['parquet', 'json', 'text', 'xml', 'avro', 'arrow', 'jdbc'].map((format) => `TABLE ${format}."$FILE"`),
  "SELECT * FROM routes, LATERAL (SELECT * FROM '$FILE') f",
  "WITH f AS (SELECT * FROM '$FILE') SELECT 1",
  "VALUES ((SELECT count(*) FROM '$FILE'))",
  "CREATE TEMP TABLE t (a bigint DEFAULT (SELECT count(*) FROM '$FILE')); INSERT INTO t DEFAULT VALUES",
  "CREATE TEMP TABLE t (a bigint); INSERT INTO t SELECT count(*) FROM '$FILE'",
  "CREATE TEMP TABLE t (a bigint); UPDATE t SET a = (SELECT count(*) FROM '$FILE')",
  "CREATE TEMP TABLE t (a bigint); DELETE FROM t WHERE EXISTS (SELECT FROM '$FILE')",
  "CREATE TEMP FUNCTION f(a bigint DEFAULT (SELECT count(*) FROM '$FILE')) RETURNS bigint RETURN a",
  "CREATE TEMP FUNCTION f() RETURNS TABLE (n bigint) RETURN SELECT count(*) FROM '$FILE'",
  "PREPARE p(bigint) AS SELECT $1; EXECUTE p((SELECT count(*) FROM '$FILE'))",
  "CREATE TEMP VIEW v USING csv OPTIONS (path 's3://lake/a.csv', endpoint 'http://$HOST')",
  "CREATE TEMP VIEW v USING jdbc OPTIONS (url 'jdbc:postgresql://$HOST/db', password '${env:HOME}', dbtable 't')",
  "CREATE TEMP VIEW v USING spark OPTIONS (table 't')",
  "CREATE TEMP TABLE t USING csv LOCATION '$FILE.out' AS SELECT 1",
  "CREATE SCHEMA s USING jdbc OPTIONS (url 'jdbc:mysql://$HOST/db', user 'a')",
  "COPY (SELECT 1) TO 'webhdfs://$HOST/b.csv'",
  "CREATE TEMP TABLE t (a text); COPY t FROM 'webhdfs://$HOST/a.csv'",
  'INSERT INTO routes TABLE routes',
  'SELECT * FROM csv.`$FILE`',
  "SELECT route_count((SELECT count(*) FROM '$FILE'))",
  "DESCRIBE QUERY SELECT * FROM '$FILE'",
  "EXPLAIN SELECT * FROM '$FILE'",
  "PREPARE p AS SELECT * FROM '$FILE'",
  "DECLARE c CURSOR WITH HOLD FOR SELECT * FROM '$FILE'",
  "COPY (SELECT * FROM '$FILE') TO STDOUT",
  "CACHE TABLE c AS SELECT * FROM '$FILE'",
  "CREATE TEMP VIEW v AS SELECT * FROM '$FILE'",
  "CREATE TEMP TABLE t AS SELECT * FROM '$FILE'",
  "CREATE TEMP FUNCTION f() RETURNS bigint RETURN (SELECT count(*) FROM '$FILE')",
  "CREATE TEMP VIEW v USING csv OPTIONS (path '$FILE')",
  "CREATE TEMP TABLE t USING csv LOCATION '$FILE'",
  "CREATE TEMP VIEW v USING jdbc OPTIONS (url 'jdbc:sqlite:x.db', dbtable 'roles')",
  "COPY routes TO '$FILE.out'",
  "CREATE TEMP TABLE t (a text); COPY t FROM '$FILE'",

  'CREATE VIEW v AS SELECT 1',
  'CREATE GLOBAL TEMPORARY VIEW v AS SELECT 1',
  'CREATE TABLE t (a int)',
  'CREATE OR REPLACE FUNCTION route_count(extra bigint) RETURNS bigint RETURN 0',
  'CREATE SCHEMA s',
  'DROP SCHEMA other',
  'DROP VIEW by_file',
  'DROP FUNCTION route_count',
  'ALTER TABLE kept RENAME TO lost',
  "COMMENT ON SCHEMA other IS 'x'",
  "COMMENT ON COLUMN kept.a IS 'x'",
  'INSERT INTO kept VALUES (2)',
  'UPDATE kept SET a = 2',
  'DELETE FROM kept',
  'TRUNCATE kept',
  'COPY kept FROM STDIN',
  'EXPLAIN ANALYZE INSERT INTO kept VALUES (2)',
  'CREATE TEMP TABLE kept (a int); PREPARE p AS INSERT INTO kept VALUES (2); DROP TABLE kept; EXECUTE p',
  'CACHE TABLE routes',
  'UNCACHE TABLE routes',
  'CLEAR CACHE',
  'CREATE TEMP VIEW v AS TABLE routes; REFRESH TABLE v',

  "CREATE USER eve PASSWORD 'x'",
  "ALTER USER bob PASSWORD 'x'",
  'DROP USER bob',
])('a reader may not: %s', async (sql) => {
  await expect((await reader()).query(filled(sql))).rejects.toMatchObject({ code: '42501' });
  expect(remote.asked).toEqual([]);
});

test.each([
  "SELECT pg_read_file('$FILE')",
  "SELECT * FROM read_csv('$FILE')",
  "SELECT * FROM IDENTIFIER('csv.`$FILE`')",
  "COPY routes TO PROGRAM 'cat $FILE'",
  "INSERT OVERWRITE DIRECTORY '$FILE.out' USING csv SELECT 1",
  "ADD FILE '$FILE'",
  "SELECT reflect('java.lang.System', 'getenv', 'HOME')",
  "SELECT xpath_string('<a/>', 'document(\"$FILE\")')",
  `SELECT xpath_string('<!DOCTYPE a [<!ENTITY e SYSTEM "$FILE">]><a>&e;</a>', 'a')`,
  `SELECT from_xml('<!DOCTYPE a [<!ENTITY e SYSTEM "http://$HOST/a.csv">]><a><b>&e;</b></a>', 'b string', map('mode', 'FAILFAST'))`,
  ...["require('fs').readFileSync('$FILE')", 'process.env.HOME', "fetch('http://$HOST/a.csv')"].map(
    (code) => `CREATE TEMP FUNCTION f() RETURNS text LANGUAGE javascript AS $$ return ${code} $$; SELECT f()`,
  ),
])('what reaches outside in other engines fails: %s', async (sql) => {
  const error = await (await reader()).query(filled(sql)).catch((thrown) => thrown);
  expect(error.code).toMatch(/^(0A000|42883|42601|42501|2200M|22023|22P04|38000)$/);
  expect(remote.asked).toEqual([]);
});

test('a reader cannot have a variable of the environment filled in', async () => {
  expect(await firstValue(await reader(), "SELECT '${env:PATH}'")).toBe('${env:PATH}');
});

test.each([
  ['SET ROLE admin', '0A000'],
  ['SET SESSION AUTHORIZATION admin', '0A000'],
  ["SELECT set_config('is_superuser', 'on', false)", '55P02'],
])('a reader stays one: %s', async (sql, code) => {
  await expect((await reader()).query(sql)).rejects.toMatchObject({ code });
});

test('nor can a start-up option make an administrator', async () => {
  const config = { user: 'ann', password: 'ann-secret', options: '-c is_superuser=on' };
  await expect(connectClient(server.port, config)).rejects.toMatchObject({ code: '55P02' });
});

test("a reader's view does not come to name a file when its table is gone", async () => {
  await admin.query(`CREATE SCHEMA csv; CREATE VIEW csv."${ROUTES}" AS SELECT 1`);
  const ann = await reader();
  await ann.query(`CREATE TEMP VIEW v AS SELECT * FROM csv."${ROUTES}"`);
  await admin.query('DROP SCHEMA csv CASCADE');
  await expect(ann.query('SELECT * FROM v')).rejects.toMatchObject({ code: '42501' });
});

test('a reader uses a shared cache, but does not fill it', async () => {
  await admin.query('CREATE VIEW filler AS SELECT current_user AS who; CACHE LAZY TABLE filler');
  const ann = await reader();
  expect(await firstValue(ann, 'TABLE filler')).toBe('ann');
  expect(await firstValue(admin, 'TABLE filler')).toBe('admin');
  expect(await firstValue(ann, 'TABLE filler')).toBe('admin');
});

test.each([
  'EXPLAIN EXTENDED TABLE link',
  'DESCRIBE EXTENDED link',
  'SHOW CREATE TABLE link',
  'DESCRIBE FUNCTION EXTENDED link',
  "SELECT pg_get_viewdef('link')",
  "SELECT view_definition FROM information_schema.views WHERE table_name = 'link'",
  "SELECT prosrc FROM pg_proc WHERE proname = 'link'",
])("a URL's password does not show in %s", async (sql) => {
  const url = "'postgres://a:flint@127.0.0.1/db'";
  await admin.query(`CREATE OR REPLACE VIEW link AS SELECT ${url} AS url`);
  await admin.query(`CREATE OR REPLACE FUNCTION link() RETURNS text RETURN ${url}`);
  const shown = JSON.stringify((await (await reader()).query(sql)).rows);
  expect(shown).toContain('a:********@');
  expect(shown).not.toContain('flint');
});

describe("others' connections", () => {
  const queryOf = (pid: unknown) => `SELECT query FROM pg_stat_activity WHERE pid = ${pid}`;

  test("a reader sees and stops only its own role's", async () => {
    const [ann, annAgain, bob] = [await reader(), await reader(), await reader('bob')];
    const pid = await firstValue(ann, 'SELECT pg_backend_pid()');
    expect(await firstValue(annAgain, queryOf(pid))).toBe('SELECT pg_backend_pid()');
    expect(await firstValue(annAgain, `SELECT pg_cancel_backend(${pid})`)).toBe(true);
    expect(await firstValue(bob, queryOf(pid))).toBe('<insufficient privilege>');
    await expect(bob.query(`SELECT pg_cancel_backend(${pid})`)).rejects.toMatchObject({ code: '42501' });
    await expect(bob.query(`SELECT pg_terminate_backend(${pid})`)).rejects.toMatchObject({ code: '42501' });
  });

  test('not even the administrator sees a password there', async () => {
    const other = await connectClient(server.port, ADMIN);
    const pid = await firstValue(other, 'SELECT pg_backend_pid()');
    await other.query("ALTER USER bob PASSWORD 'bob-secret'");
    expect(await firstValue(admin, queryOf(pid))).toBe("ALTER USER bob PASSWORD '********'");
  });
});
