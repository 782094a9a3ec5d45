// Needs dbt-postgres, which .ci/install-clients installs.
import { execFile } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { Storage } from '../storage/support.js';
import { connectClient, startServer } from '../support/server.js';

const DBT = fileURLToPath(new URL('../../.cache/clients/python/bin/dbt', import.meta.url));
const PROJECT = fileURLToPath(new URL('dbt', import.meta.url));

test('dbt builds a seed, a view, a table and an incremental model, twice', { timeout: 300_000 }, async () => {
  const storage = new Storage();
  const cwd = join(storage.root, 'project');
  cpSync(PROJECT, cwd, { recursive: true });
  const server = await startServer();
  onTestFinished(() => server.close());
  const client = await connectClient(server.port);
  const rowsOf = async (text: string) => (await client.query({ text, rowMode: 'array' })).rows;
  const env = { ...process.env, FIRESTEEL_PORT: String(server.port), DO_NOT_TRACK: '1' };

  for (const rate of [2, 3]) {
    const args = ['build', '--profiles-dir', '.', '--vars', `rate: ${rate}`, '--no-use-colors'];
    const { stdout } = await promisify(execFile)(DBT, args, { cwd, env }).catch((error) =>
      expect.fail(error.stdout || error.message),
    );
    expect(stdout).toContain('PASS=5 WARN=0 ERROR=0 SKIP=0');
    const totals = [
      ['Lima', String(30 * rate)],
      ['Oslo', String(5 * rate)],
    ];
    expect(await rowsOf('SELECT * FROM analytics.totals ORDER BY city')).toEqual(totals);
    expect(await rowsOf('SELECT * FROM analytics.latest ORDER BY city')).toEqual(totals);
  }
  const relations =
    "SELECT table_name, table_type FROM information_schema.tables WHERE table_schema = 'analytics' ORDER BY 1";
  expect(await rowsOf(relations)).toEqual([
    ['latest', 'BASE TABLE'],
    ['orders', 'BASE TABLE'],
    ['priced', 'VIEW'],
    ['totals', 'BASE TABLE'],
  ]);
  expect(await rowsOf("SELECT obj_description('analytics.totals'::regclass, 'pg_class')")).toEqual([['Sales by city']]);
  expect(server.faults).toEqual([]);
});
