import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { systemRelations } from '../../dist/catalog/system/relations.js';
import { connectClient, spawnServer, startServer } from '../support/server.js';
import { openInstance, TestSession } from '../support/sql.js';

const folder = mkdtempSync(join(tmpdir(), 'firesteel-system-'));
const instance = openInstance();
afterAll(async () => {
  await instance.close();
  rmSync(folder, { recursive: true });
});

test('every system relation can be read whole', async () => {
  const session = new TestSession(instance);
  await session.run(`CREATE TEMP TABLE t (a int[] DEFAULT '{}'); CREATE TEMP VIEW v AS SELECT * FROM t;
    CREATE TEMP FUNCTION f(x int) RETURNS TABLE (y int) RETURN SELECT x; PREPARE p AS SELECT $1::int;
    BEGIN; DECLARE c CURSOR FOR SELECT 1`);
  for (const [name, { columns }] of systemRelations()) {
    // The offsets of all zones take long to find.
    const filter = name.endsWith('pg_timezone_names') ? "WHERE name = 'UTC'" : '';
    expect((await session.run(`SELECT * FROM ${name} ${filter}`)).schema, name).toHaveLength(columns.length);
  }
  session.close();
});

test('a source that has gone missing is listed, with a warning in place of its columns', async () => {
  const session = new TestSession(instance);
  for (const name of ['kept', 'lost']) {
    const path = join(folder, `${name}.csv`);
    writeFileSync(path, 'a,b\n1,2\n');
    await session.run(`CREATE TEMP VIEW ${name} USING csv OPTIONS (path '${path}', header 'true')`);
  }
  rmSync(join(folder, 'lost.csv'));

  const ours = "table_schema = 'pg_temp_1' ORDER BY 1";
  expect(await session.rows(`SELECT table_name FROM information_schema.tables WHERE ${ours}`)).toEqual([
    ['kept'],
    ['lost'],
  ]);
  expect(await session.rows("SELECT count(*) FROM pg_attribute WHERE attrelid = 'kept'::regclass")).toEqual([['2']]);
  const joined = "SELECT count(*) FROM pg_attribute JOIN pg_class c ON c.oid = attrelid WHERE relname LIKE 'kep%'";
  expect(await session.rows(joined)).toEqual([['2']]);
  expect(session.notices).toEqual([]);

  const names = await session.rows(`SELECT table_name || column_name FROM information_schema.columns WHERE ${ours}`);
  expect(names).toEqual([['kepta'], ['keptb']]);
  expect(session.notices).toEqual([expect.stringContaining('the columns of "lost" could not be read')]);
  session.close();
});

test('another process gives an object the same OID', async () => {
  const script = 'CREATE TABLE steady (a int); SELECT $$steady$$::regclass::oid::text AS oid';
  const [[here]] = await new TestSession(instance).rows(script);
  const { port, child } = await spawnServer([]);
  try {
    const client = await connectClient(port);
    await client.query("CREATE TABLE earlier (a int); SELECT 'earlier'::regclass");
    const [, { rows }] = [await client.query(script)].flat();
    expect(rows).toEqual([{ oid: here }]);
  } finally {
    child.kill();
  }
});

test('one connection sees, cancels and ends another', async () => {
  const server = await startServer();
  const [watcher, worker] = [await connectClient(server.port), await connectClient(server.port)];
  const { pid } = (await worker.query('SELECT pg_backend_pid() AS pid')).rows[0];
  const activity = async () =>
    (await watcher.query('SELECT state, query FROM pg_stat_activity WHERE pid = $1', [pid])).rows;
  try {
    await worker.query('BEGIN');
    expect(await activity()).toEqual([{ state: 'idle in transaction', query: 'BEGIN' }]);

    const query = 'SELECT sum(id % 7) FROM range(100000000000)';
    const failure = worker.query(query).catch((error) => error.code);
    await vi.waitFor(async () => expect(await activity()).toEqual([{ state: 'active', query }]), 20_000);
    expect((await watcher.query('SELECT pg_cancel_backend($1) AS sent', [pid])).rows).toEqual([{ sent: true }]);
    expect(await failure).toBe('57014');
    expect(await activity()).toEqual([{ state: 'idle in transaction (aborted)', query }]);

    const ended = new Promise((resolve) => worker.once('error', resolve));
    await watcher.query('SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE pid <> pg_backend_pid()');
    expect(await ended).toMatchObject({ code: '57P01' });
    await vi.waitFor(async () => expect(await activity()).toEqual([]), 20_000);
  } finally {
    await server.close();
  }
});
