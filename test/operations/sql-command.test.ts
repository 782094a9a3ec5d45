import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { ProgressLine } from '../../dist/cli/progress.js';
import { scratchFolder } from '../access/support.js';
import { COMMAND } from '../support/server.js';
import { openInstance, TestSession } from '../support/sql.js';
import { ENDLESS } from '../support/web.js';

const scratch = scratchFolder();
const instance = openInstance({ threads: 1 });
afterAll(() => instance.close());

function sql(args: string[], input: string | Buffer = '', variables = {}) {
  const env = { ...process.env, FIRESTEEL_FORMAT: 'csv', ...variables };
  return spawnSync(process.execPath, [COMMAND, 'sql', ...args], { encoding: 'utf8', input, env, timeout: 30_000 });
}

test('a script in a file leaves standard input to COPY', () => {
  const file = join(scratch, 'script.sql');
  writeFileSync(file, '\uFEFFCREATE TEMP TABLE t (a int); COPY t FROM STDIN; SELECT sum(a) FROM t');
  expect(sql(['-f', file], '1\n2\n')).toMatchObject({ status: 0, stdout: 'sum\n3\n', stderr: '' });
});

test('a script comes from standard input, and a flag wins over its variable', () => {
  const result = sql(['--dialect', 'spark'], 'SELECT 5 / 2 AS a', { FIRESTEEL_DIALECT: 'postgres' });
  expect(result).toMatchObject({ status: 0, stdout: 'a\n2.5\n' });
});

test.each([
  [['SELECT 1', '-f', 'a.sql'], '', 'both statements and --file'],
  [['-f', join(scratch, 'missing.sql')], '', 'cannot be read'],
  [[], Buffer.from("SELECT '\xe9'", 'latin1'), 'not UTF-8'],
  [[], 'CREATE TEMP TABLE t (a int); COPY t FROM STDIN', 'ERROR 0A000'],
])('refuses %j', (args, input, message) => {
  expect(sql(args, input)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});

test('a closed pipe stops the query quietly, and loses no write', async () => {
  const folder = ['--data-dir', join(scratch, 'data')];
  const script = `CREATE TABLE t AS SELECT 1 AS a; SELECT * FROM range(1000000000000); ${ENDLESS}; INSERT INTO t VALUES (2)`;
  const child = spawn(process.execPath, [COMMAND, 'sql', script, '--format', 'csv', '--threads', '1', ...folder]);
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await Promise.all([once(child, 'exit'), text(child.stderr)])).toEqual([[0, null], '']);
  expect(sql(['SELECT sum(a) FROM t', ...folder]).stdout).toBe('sum\n3\n');
});

test.each(['SIGINT', 'SIGTERM'] as const)('%s ends the command, and leaves no part of a file', async (signal) => {
  const folder = mkdtempSync(join(scratch, 'out-'));
  const script = `COPY (SELECT id FROM range(1000000000000) WHERE id % 1000 = 0) TO '${folder}/rows.csv'`;
  const child = spawn(process.execPath, [COMMAND, 'sql', script, '--threads', '1']);
  onTestFinished(() => void child.kill('SIGKILL'));
  const ended = Promise.all([once(child, 'exit'), text(child.stderr)]);
  await vi.waitUntil(() => readdirSync(folder).length > 0, 60_000);
  child.kill(signal);
  expect(await ended).toEqual([[null, signal], 'ERROR 57014: canceling statement due to a signal\n']);
  expect(readdirSync(folder)).toEqual([]);
});

test('progress is drawn within the width of the terminal, and erased', async () => {
  const client = new TestSession(instance);
  const drawn: string[] = [];
  const progress = new ProgressLine(client.session, { columns: 60, write: (line: string) => drawn.push(line) } as any);
  const outcome = client.run(ENDLESS).catch((error) => error.code);
  const line = await vi.waitUntil(() => drawn.find((line) => / [1-9]\d*\//.test(line)), 20_000);
  expect(line.slice('\r\x1b[K'.length)).toMatch(/^(?=.{59}$)Stage 1 of 2 {2}\[ {24}\] {2}\d+\/1907349 /);
  // Progress alone leaves the generated code as it is.
  const [{ metrics }] = client.session.tracker.running?.runs ?? [];
  expect([...metrics.nodes.values()].map(({ rows }) => rows)).toEqual([undefined]);
  client.session.activity.cancel();
  expect(await outcome).toBe('57014');
  expect(drawn.at(-1)).toBe('\r\x1b[K');
  progress.close();
});
