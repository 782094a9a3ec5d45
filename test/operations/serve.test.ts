import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../access/support.js';
import { COMMAND, connectClient } from '../support/server.js';
import { ask, ENDLESS } from '../support/web.js';

const scratch = scratchFolder();
const linesOf = (lines: string) =>
  lines
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

async function serve(variables: Record<string, string>) {
  const own = { FIRESTEEL_PORT: '0', FIRESTEEL_THREADS: '1', FIRESTEEL_DATA_DIR: join(scratch, 'data') };
  const child = spawn(process.execPath, [COMMAND, 'serve'], { env: { ...process.env, ...own, ...variables } });
  onTestFinished(() => void child.kill('SIGKILL'));
  let output = '';
  child.stdout.on('data', (chunk) => {
    output += chunk;
  });
  const ended = Promise.all([once(child, 'exit'), text(child.stderr)]).then(([[status], log]) => ({ status, log }));
  const port = Number(await vi.waitUntil(() => / -p (\d+) /.exec(output)?.[1], 30_000));
  return { child, port, url: /http:\S+\//.exec(output)?.[0], ended };
}

test('SIGTERM lets a transaction commit, and everything is in the logs', async () => {
  const events = join(scratch, 'events');
  const { child, port, url, ended } = await serve({
    FIRESTEEL_METRICS_PORT: '0',
    FIRESTEEL_LOG_LEVEL: 'info',
    FIRESTEEL_EVENT_LOG: events,
    FIRESTEEL_DRAIN_TIMEOUT: '600',
    FIRESTEEL_REQUIRE_TLS: 'false',
  });
  const [idle, writer] = [await connectClient(port), await connectClient(port)];
  await idle.query("CREATE USER ann PASSWORD 'flint'").catch(() => {});
  await idle.query('SELECT 1 / 0').catch(() => {});
  await writer.query('BEGIN; CREATE TABLE kept (a bigint)');
  expect((await ask(`${url}api/queries`)).status).toBe(404);

  const farewell = once(idle, 'error');
  child.kill('SIGTERM');
  expect((await farewell)[0].code).toBe('57P01');
  expect(await ask(`${url}health`)).toMatchObject({ status: 503, json: { status: 'draining' } });
  await expect(connectClient(port)).rejects.toMatchObject({ code: '57P03' });
  await writer.query('INSERT INTO kept SELECT count(*) FROM range(100) GROUP BY id % 3');
  expect((await writer.query('COMMIT')).command).toBe('COMMIT');

  const { status, log } = await ended;
  expect(status).toBe(0);
  expect(linesOf(log)).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ level: 'info', msg: 'connection opened', user: 'tester', address: '127.0.0.1' }),
      expect.objectContaining({ level: 'info', msg: 'query failed', sql: 'SELECT 1 / 0' }),
      expect.objectContaining({ level: 'info', msg: 'stopping', signal: 'SIGTERM' }),
      expect.objectContaining({ level: 'warn', msg: 'connection refused' }),
    ]),
  );
  expect(log).not.toContain('query finished');

  const eventLog = readFileSync(join(events, readdirSync(events)[0]), 'utf8');
  const insert = linesOf(eventLog).find(({ sql }) => sql?.startsWith('INSERT'));
  expect(insert).toMatchObject({ event: 'query', state: 'finished', rows: 3, user: 'tester' });
  const stages = linesOf(eventLog).filter(({ event, query }) => event === 'stage' && query === insert.query);
  expect(stages.map(({ stage, operators }) => [stage, operators.at(-1).rows])).toEqual([
    [1, 100],
    [2, 3],
  ]);
  expect(eventLog + log).not.toContain('flint');
  expect(linesOf(eventLog).at(-1).sql).toBe('COMMIT');
});

test('a plain server loads no library for logs or metrics', async () => {
  const probe = join(scratch, 'probe.cjs');
  writeFileSync(probe, "process.on('exit', () => console.error(Object.keys(require.cache).join()));");
  const { child, port, ended } = await serve({ NODE_OPTIONS: `--require "${probe}"` });
  await (await connectClient(port)).query('SELECT 1');
  child.kill('SIGTERM');
  const { log } = await ended;
  expect(log).toContain('commander');
  expect(log).not.toMatch(/pino|prom-client/);
});

test.each([
  ['its timeout', '0', ['SIGTERM']],
  ['SIGINT', '600', ['SIGTERM', 'SIGINT']],
] as const)('draining is cut short by %s', async (_, timeout, signals) => {
  const { child, port, url, ended } = await serve({ FIRESTEEL_UI_PORT: '0', FIRESTEEL_DRAIN_TIMEOUT: timeout });
  const fromClient = (await connectClient(port)).query(ENDLESS).catch((error) => error.code);
  const fromPage = ask(`${url}api/sql`, { body: { sql: ENDLESS } });
  await vi.waitUntil(async () => (await ask(`${url}api/queries`)).json.length === 2, 20_000);
  child.kill(signals[0]);
  if (signals[1]) {
    await vi.waitUntil(async () => (await ask(`${url}health`)).status === 503, 20_000);
    child.kill(signals[1]);
  }
  expect([await fromClient, (await fromPage).json.error.code]).toEqual(['57P01', '57P01']);
  expect(await ended).toEqual({ status: 0, log: '' });
});

test.each([
  [{ FIRESTEEL_UI_PORT: '0', FIRESTEEL_UI_HOST: '192.0.2.1', FIRESTEEL_PASSWORD: 'x' }, 'needs a password and TLS'],
  [{ FIRESTEEL_REQUIRE_TLS: 'perhaps' }, 'FIRESTEEL_REQUIRE_TLS is invalid'],
  [{ FIRESTEEL_ROOT: '' }, 'FIRESTEEL_ROOT is invalid'],
  [{ FIRESTEEL_ROOT: `${scratch},missing` }, 'the --root "missing" does not exist'],
  [{ FIRESTEEL_EVENT_LOG: COMMAND }, 'the --event-log cannot be used'],
])('refuses to start with %j', (variables, message) => {
  const args = [COMMAND, 'serve', '--port', '0', '--data-dir', join(scratch, 'refused')];
  const options = { env: { ...process.env, ...variables }, encoding: 'utf8', timeout: 30_000 } as const;
  expect(spawnSync(process.execPath, args, options)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(message),
  });
});
