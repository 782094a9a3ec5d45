// A real server is given credentials for every kind of source. Then all that it shows or writes is searched for them.
// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references to the environment look like placeholders
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import type pg from 'pg';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { systemRelations } from '../../dist/catalog/system/relations.js';
import { startRemoteFiles } from '../access/remote-files.js';
import { ADMIN, PASSWORD, scratchFolder } from '../access/support.js';
import { startPostgres } from '../support/postgres.js';
import { COMMAND, connectClient } from '../support/server.js';
import { ask } from '../support/web.js';

/** Each credential has this word on both sides of the characters that could be taken for its end. */
const MARK = 'hush';
const SECRET = `${MARK}; ${MARK}`;
const REFERENCE = '${env:SOURCE_SECRET}';

const files = await startRemoteFiles();
const database = await startPostgres();
const owner = await database.connect();
await owner.query(`CREATE USER owner SUPERUSER PASSWORD '${SECRET}'; CREATE TABLE t AS SELECT 1 AS a`);

const scratch = scratchFolder();
const child = spawn(process.execPath, [COMMAND, 'serve'], {
  env: {
    ...process.env,
    SOURCE_SECRET: SECRET,
    FIRESTEEL_USER: ADMIN.user,
    FIRESTEEL_PASSWORD: PASSWORD,
    FIRESTEEL_PORT: '0',
    FIRESTEEL_UI_PORT: '0',
    FIRESTEEL_THREADS: '1',
    FIRESTEEL_LOG_LEVEL: 'debug',
    FIRESTEEL_DATA_DIR: join(scratch, 'data'),
    FIRESTEEL_EVENT_LOG: join(scratch, 'events'),
    FIRESTEEL_ROOT: `s3://lake,http://${files.host},webhdfs://${files.host}`,
    FIRESTEEL_SPARK: `sc://${files.host}/;token=${MARK}`,
  },
});
afterAll(async () => {
  child.kill('SIGKILL');
  await Promise.all([database.stop(), files.close()]);
});
let output = '';
child.stdout.on('data', (chunk) => {
  output += chunk;
});
const log = text(child.stderr);
const port = Number(await vi.waitUntil(() => / -p (\d+) /.exec(output)?.[1], 60_000));
const page = /http:\S+\//.exec(output)?.[0];

const jdbc = `127.0.0.1:${database.config.port}/${database.config.database}`;
const optionsWith = (secret: string) => ({
  s3: `csv OPTIONS (path 's3://lake/a.csv', header true, endpoint 'http://${files.host}', accessKeyId 'id',
    secretAccessKey '${secret}', sessionToken '${secret}')`,
  hdfs: `csv OPTIONS (path 'webhdfs://${files.host}/a.csv', header true, delegationToken '${secret}')`,
  by_option: `jdbc OPTIONS (url 'jdbc:postgresql://${jdbc}', user 'owner', password '${secret}', dbtable 't')`,
  by_login: `jdbc OPTIONS (url 'jdbc:postgresql://owner:${secret}@${jdbc}', dbtable 't')`,
  by_query: `jdbc OPTIONS (url 'jdbc:postgresql://${jdbc}?password=${secret}&user=owner', dbtable 't')`,
});
const SOURCES = Object.entries({ written: SECRET, referred: REFERENCE }).flatMap(([how, secret]) =>
  Object.entries(optionsWith(secret)).map(([kind, options]) => ({ name: `${how}_${kind}`, options })),
);

let admin: pg.Client;
let ann: pg.Client;
beforeAll(async () => {
  admin = await connectClient(port, ADMIN);
  await admin.query(`CREATE USER ann PASSWORD '${SECRET}'`);
  for (const { name, options } of SOURCES) await admin.query(`CREATE TABLE ${name} USING ${options}`);
  ann = await connectClient(port, { user: 'ann', password: SECRET });
}, 120_000);

/** The rows, or all fields of the error. */
const shownBy = (client: pg.Client, sql: string, values?: unknown[]) =>
  client.query(sql, values).then(
    ({ rows }) => JSON.stringify(rows),
    (error) => `failed ${JSON.stringify({ ...error, message: error.message })}`,
  );

const questionsAbout = (name: string) => [
  `TABLE ${name}`,
  `SHOW CREATE TABLE ${name}`,
  `DESCRIBE EXTENDED ${name}`,
  ...['EXTENDED', 'CODEGEN', 'ANALYZE'].map((mode) => `EXPLAIN ${mode} SELECT * FROM ${name} WHERE a = 1`),
];

test.each(SOURCES)('a reader reads $name, and learns no credential', async ({ name }) => {
  expect((await ann.query(`SELECT a::int FROM ${name}`)).rows).toEqual([{ a: 1 }]);
  for (const sql of questionsAbout(name)) {
    const shown = await shownBy(ann, sql);
    expect(shown, sql).not.toMatch(/^failed/);
    expect(shown, sql).not.toContain(MARK);
  }
});

test('nor from any system relation or setting', async () => {
  for (const sql of ['SHOW ALL', 'SET -v', ...[...systemRelations().keys()].map((name) => `TABLE ${name}`)]) {
    const shown = await shownBy(ann, sql);
    for (const hidden of [MARK, PASSWORD, 'SCRAM-SHA-256$']) expect(shown, sql).not.toContain(hidden);
  }
});

test.each(SOURCES.filter(({ name }) => /s3|hdfs/.test(name)))(
  'nor from the refusals of $name, which quote the request',
  async ({ name }) => {
    const refusals: string[] = [];
    // Each request in turn is refused: those that open the source, and those of the scan.
    for (let allowed = 0; refusals.length === allowed; allowed++) {
      files.refuseAfter(allowed);
      const shown = await shownBy(ann, `TABLE ${name}`);
      if (shown.startsWith('failed')) refusals.push(shown);
    }
    files.refuseAfter(Infinity);
    expect(refusals.at(-1)).toContain('not for you');
    expect(refusals.join()).not.toContain(MARK);
  },
);

test('a cluster that cannot be reached is named without its token', async () => {
  const shown = await shownBy(admin, 'CREATE SCHEMA lake USING spark');
  expect(shown).toContain('08001');
  expect(shown).not.toContain(MARK);
});

test.each([
  `ALTER USER ann PASSWORD TO '${SECRET}'`,
  `ALTER USER ann VALID UNTIL 'infinity' PASSWORD TO '${SECRET}'`,
  `CREATE USER bob IDENTIFIED BY '${SECRET}'`,
  `DO 'BEGIN ALTER USER ann PASSWORD ''${SECRET}''; END'`,
  `CREATE TABLE again USING ${optionsWith(SECRET).by_login}`,
  `CREATE TABLE once_more USING ${optionsWith(SECRET).by_query}`,
])('pg_stat_activity does not show the password in %s', async (sql) => {
  const other = await connectClient(port, ADMIN);
  const [{ pid }] = (await other.query('SELECT pg_backend_pid() AS pid')).rows;
  // As a simple query, and then in the extended protocol.
  for (const name of [undefined, 'named']) {
    const outcome = await other.query({ text: sql, name }).catch((error) => error.message);
    const shown = await shownBy(admin, 'SELECT query FROM pg_stat_activity WHERE pid = $1', [pid]);
    expect(shown).toContain(sql.slice(0, 12));
    expect(shown + outcome).not.toContain(MARK);
  }
  await other.end();
});

test('the page shows none, even to the administrator', async () => {
  const get = async (path: string) => ask(page + path, { auth: `${ADMIN.user}:${PASSWORD}` });
  for (const { name } of SOURCES) await admin.query(`TABLE ${name}`);
  const queries = (await get('api/queries')).json.slice(0, 40);
  const paths = [
    ...['metrics', 'api/queries', 'api/relations', 'api/resources'],
    ...SOURCES.map(({ name }) => `api/columns?schema=public&name=${name}`),
    ...queries.map(({ id }: { id: number }) => `api/query?id=${id}`),
  ];
  for (const path of paths) {
    const answer = await get(path);
    expect([answer.status, answer.text], path).toEqual([200, expect.not.stringContaining(MARK)]);
  }
});

test('the log and the event log hold none', async () => {
  child.kill('SIGTERM');
  await once(child, 'exit');
  const [events] = readdirSync(join(scratch, 'events'));
  for (const written of [await log, readFileSync(join(scratch, 'events', events), 'utf8')]) {
    expect(written).toContain('CREATE TABLE written_s3');
    expect(written.split('\n').filter((line) => line.includes(MARK))).toEqual([]);
  }
  expect(output).not.toContain(MARK);
});
