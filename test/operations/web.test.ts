import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { administratorOf } from '../../dist/server/authentication.js';
import { loadCertificate } from '../../dist/server/certificate.js';
import { ADMIN, makeCertificate, PASSWORD, scratchFolder } from '../access/support.js';
import { connectClient, EXAMPLE_DATA } from '../support/server.js';
import { type Ask, ask, ENDLESS, startWeb } from '../support/web.js';

const web = await startWeb({ administrator: await administratorOf(ADMIN.user, PASSWORD) });
afterAll(() => web.close());
const admin = await connectClient(web.port, ADMIN);
await admin.query(
  "CREATE USER ann PASSWORD 'ann-secret'; CREATE USER bob PASSWORD 'bob-secret'; CREATE TABLE t (a int)",
);

const AS_ADMIN = `${ADMIN.user}:${PASSWORD}`;
const AS_ANN = 'ann:ann-secret';
const AS_BOB = 'bob:bob-secret';
const api = (path: string, options: Ask = {}) => ask(`${web.url}api/${path}`, { auth: AS_ADMIN, ...options });
const run = async (sql: string, auth = AS_ADMIN) => (await api('sql', { auth, body: { sql } })).json;
const newest = async () => (await api('queries')).json[0];

describe('admission', () => {
  test.each([
    [{ Host: 'other.example' }],
    [{ Host: '127.0.0.1.other.example' }],
    [{ Host: '192.0.2.1' }],
    [{ Origin: 'http://other.example' }],
    [{ Origin: 'http://127.0.0.1:1' }],
    [{ Origin: 'null' }],
    [{ 'Sec-Fetch-Site': 'same-site' }],
  ])('refuses %j', async (headers) => {
    expect((await api('sql', { headers, body: { sql: 'DROP TABLE t' } })).status).toBe(403);
    expect((await ask(`${web.url}metrics`, { headers })).status).toBe(403);
    expect((await admin.query('SELECT * FROM t')).rowCount).toBe(0);
  });

  test('takes its own origin, through a tunnel too', async () => {
    const headers = { Host: 'localhost:9', Origin: 'http://localhost:9' };
    expect((await api('about', { headers })).json).toMatchObject({ user: ADMIN.user, isAdministrator: true });
  });

  test.each([undefined, 'admin:wrong', 'nobody:', 'ann:bob-secret'])('refuses the login %s', async (auth) => {
    expect((await api('queries', { auth })).status).toBe(401);
  });

  test('shuts out a role at once', async () => {
    await admin.query("CREATE USER cy PASSWORD 'a:ü'");
    expect((await api('about', { auth: 'cy:a:ü' })).json.isAdministrator).toBe(false);
    await admin.query('ALTER USER cy NOLOGIN');
    expect((await api('about', { auth: 'cy:a:ü' })).status).toBe(401);
  });

  test.each([
    [415, { body: '{"sql": "SELECT 1"}', headers: { 'Content-Type': 'text/plain' } }],
    [400, { body: '{' }],
    [400, { body: 'null' }],
    [400, { body: { sql: 'SELECT 1', dialect: 'other' } }],
    [413, { body: { sql: ' '.repeat(2 ** 20) } }],
    [404, {}],
  ])('answers a bad request with %i', async (status, options) => {
    expect((await api('sql', options)).status).toBe(status);
  });

  test.each(['..%2Fhttp.js', '/main.js', 'missing.js'])('does not serve %s', async (path) => {
    expect((await ask(web.url + path, { auth: AS_ADMIN })).status).toBe(404);
  });

  test('speaks HTTPS if there is a certificate', async () => {
    const paths = makeCertificate(scratchFolder(), 'ecdsa');
    const ca = readFileSync(paths.cert);
    const secure = await startWeb({}, await loadCertificate(ca, readFileSync(paths.key)));
    onTestFinished(() => secure.close());
    expect(secure.url).toMatch(/^https:/);
    expect((await ask(secure.url, { ca })).text).toContain('<title>Firesteel</title>');
    expect((await ask(secure.url, { ca, headers: { Origin: secure.url.slice(0, -1) } })).status).toBe(200);
  });
});

describe('roles', () => {
  test.each([`SELECT * FROM '${EXAMPLE_DATA}/routes.csv'`, 'INSERT INTO t VALUES (1)'])(
    'a reader cannot %s',
    async (sql) => {
      expect((await run(sql, AS_ANN)).error.code).toBe('42501');
    },
  );

  test("a reader sees and cancels only its own role's statements", async () => {
    const ann = await connectClient(web.port, { user: 'ann', password: 'ann-secret' });
    const outcome = ann.query(ENDLESS).catch((error) => error.code);
    const { id } = await vi.waitUntil(async () => ((await newest()).progress ? newest() : undefined), 20_000);
    expect((await api('queries', { auth: AS_BOB })).json).toEqual([]);
    expect((await api(`query?id=${id}`, { auth: AS_BOB })).status).toBe(404);
    expect((await api(`cancel?id=${id}`, { auth: AS_BOB, body: {} })).status).toBe(404);
    expect((await api(`cancel?id=${id}`, { auth: AS_ANN, body: {} })).status).toBe(200);
    expect(await outcome).toBe('57014');
    expect(await newest()).toMatchObject({ id, user: 'ann', state: 'cancelled' });
    expect((await api(`query?id=${id}`, { auth: AS_BOB })).status).toBe(404);
  });

  test("a reader does not see others' temporary caches", async () => {
    await admin.query('CACHE TABLE mine AS SELECT 1 AS a');
    expect((await api('resources')).json.cached).toMatchObject([{ name: expect.stringMatching(/^mine /), rows: 1 }]);
    expect((await api('resources', { auth: AS_ANN })).json.cached).toEqual([]);
  });

  test('credentials show nowhere', async () => {
    await run("ALTER USER bob PASSWORD 'bob-secret'");
    await run("ALTER USER bob PASSWORD TO 'bob-secret'");
    const { statementId } = await run("SELECT 'x://a:bob-secret@c' || id AS url FROM range(1)");
    const shown = (await api('queries')).text + (await api(`query?id=${statementId}`)).text;
    expect(shown).toContain("PASSWORD '********'");
    expect(shown).not.toMatch(/(ann|bob)-secret/);
  });
});

describe('the history', () => {
  test('has the rows of each operator, and a shared table expression once', async () => {
    const { statementId } = await run(`
      WITH c AS MATERIALIZED (SELECT id FROM range(100) WHERE id % 10 = 0) SELECT * FROM c a JOIN c b USING (id)`);
    const [{ operators, plans }] = (await api(`query?id=${statementId}`)).json.runs;
    const rowsOf = (name: string) => operators.filter((o: any) => o.name === name).map((o: any) => o.rows);
    expect([rowsOf('Range'), rowsOf('CteScan'), rowsOf('BroadcastHashJoin')]).toEqual([[100], [10, 10], [10]]);
    expect(Object.keys(plans)).toEqual(['parsed', 'analyzed', 'optimized', 'physical']);
  });

  test('has one entry for a statement of the extended protocol, whichever step ends it', async () => {
    const { id } = await newest();
    await admin.query('SELECT * FROM range(5) WHERE id < $1', [3]);
    for (const [text, value] of [
      ['SELEC $1', 1],
      ['SELECT $1::int', 'a'],
      ['SELECT 1 / $1::int', 0],
    ] as const) {
      await admin.query(text, [value]).catch(() => {});
    }
    expect((await api('queries')).json.filter((entry: any) => entry.id > id).reverse()).toMatchObject([
      { state: 'finished', rows: 3 },
      { state: 'failed', sql: 'SELEC $1', error: { code: '42601' } },
      { state: 'failed', sql: 'SELECT $1::int', error: { code: '22P02' } },
      { state: 'failed', error: { code: '22012' } },
    ]);
  });

  test('keeps the last 200', async () => {
    await admin.query(Array.from({ length: 210 }, (_, index) => `SET a.b = ${index}`).join(';'));
    const { json } = await api('queries');
    expect([json.length, json[0].sql, json[199].sql]).toEqual([200, 'SET a.b = 209', 'SET a.b = 10']);
  });
});

describe('the SQL box', () => {
  test.each([
    [1000, false],
    [1001, true],
    [10 ** 12, true],
  ])('says whether it has cut %i rows', async (count, isCut) => {
    const { grid } = await run(`SELECT * FROM range(${count})`);
    expect([grid.rows.length, grid.rows[999], grid.isCut]).toEqual([1000, ['999'], isCut]);
  });

  test('refuses and undoes a transaction that is left open', async () => {
    expect((await run('BEGIN; INSERT INTO t VALUES (1)')).error.code).toBe('0A000');
    expect((await run('INSERT INTO t VALUES (2)')).tag).toBe('INSERT 0 1');
    expect((await admin.query('SELECT a FROM t')).rows).toEqual([{ a: 2 }]);
  });
});

test('the page answers HEAD', async () => {
  const response = await fetch(web.url, { method: 'HEAD', headers: { Authorization: `Basic ${btoa(AS_ANN)}` } });
  expect([response.status, await response.text()]).toEqual([200, '']);
});

test('/health and /metrics need no login', async () => {
  const figure = async (name: string) => {
    const lines = (await ask(`${web.url}metrics`)).text.split('\n');
    return Number(lines.find((line) => line.startsWith(`${name} `))?.split(' ')[1]);
  };
  const names = [
    'firesteel_queries_total{state="failed"}',
    'firesteel_rows_total',
    'firesteel_query_duration_seconds_count',
  ];
  const before = await Promise.all(names.map(figure));
  await run('SELECT * FROM range(7); SELECT 1 / 0');
  const after = await Promise.all(names.map(figure));
  expect(after.map((value, index) => value - before[index])).toEqual([1, 7, 2]);
  expect(await figure('firesteel_threads')).toBe(1);
  expect(await ask(`${web.url}health`)).toMatchObject({ status: 200, json: { status: 'ok' } });
});
