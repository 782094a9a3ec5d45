// Kills the server while it writes, and fills its disk. `npm run test:crash` runs 100 rounds. Needs prlimit.
import { type ChildProcess, execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { Storage } from '../storage/support.js';
import { COMMAND, connectClient, spawnServer } from '../support/server.js';

const ROUNDS = Number(process.env.CRASH_ROUNDS ?? 4);
const WRITERS = [0, 1, 2];

async function start(storage: Storage, ...flags: string[]) {
  const { port, child } = await spawnServer(['--data-dir', storage.folder, '--threads', '1', ...flags]);
  onTestFinished(() => kill(child));
  return { port, child, client: await connectClient(port) };
}

async function kill(child: ChildProcess): Promise<void> {
  if (child.kill('SIGKILL')) await once(child, 'exit');
}

/** No file of the process can grow past this size, as if the disk were full. */
function limitFiles(child: ChildProcess, bytes: number | 'unlimited'): void {
  execFileSync('prlimit', [`--pid=${child.pid}`, `--fsize=${bytes}:`]);
}

const rowsOf = async (client: pg.Client, text: string) => (await client.query({ text, rowMode: 'array' })).rows;

/** Now and then a step is large enough to be encoded by another thread. */
const rowsAt = (step: number): number => (step % 17 === 0 ? 30_000 : 1 + (step % 5));

/** One transaction that appends to a shared table, rewrites a table of its own, and swaps in a new one. */
function stepOf(writer: number, step: number): string {
  return `INSERT INTO events SELECT ${writer}, ${step}, id FROM range(${rowsAt(step)});
    UPDATE recent_${writer} SET step = step + 1;
    DELETE FROM recent_${writer} WHERE made <= ${step - 3};
    INSERT INTO recent_${writer} VALUES (${step}, ${step});
    CREATE TABLE next_${writer} AS SELECT ${step} AS step;
    DROP TABLE last_${writer};
    ALTER TABLE next_${writer} RENAME TO last_${writer}`;
}

/** Checks that the writer's tables all show the same whole steps, and gives the last. */
async function stepsDone(client: pg.Client, writer: number): Promise<number> {
  const [[last], ...more] = await rowsOf(client, `SELECT step FROM last_${writer}`);
  expect(more).toEqual([]);
  const steps = Array.from({ length: last }, (_, index) => index + 1);
  const events = `SELECT step, count(*)::int, count(DISTINCT part)::int FROM events WHERE writer = ${writer} GROUP BY 1 ORDER BY 1`;
  expect(await rowsOf(client, events)).toEqual(steps.map((step) => [step, rowsAt(step), rowsAt(step)]));
  const recent = await rowsOf(client, `SELECT made, step FROM recent_${writer} ORDER BY 1`);
  expect(recent).toEqual(steps.slice(-3).map((made) => [made, last]));
  return last;
}

async function countListedFiles(client: pg.Client): Promise<number> {
  let count = 0;
  for (const [, table] of await rowsOf(client, 'SHOW TABLES')) {
    count += Number(/(\d+) files/.exec(String(await rowsOf(client, `DESCRIBE EXTENDED ${table}`)))?.[1]);
  }
  return count;
}

test(`${ROUNDS} rounds of kill -9 lose no acknowledged write, and leave no part of another`, {
  timeout: 20_000 * ROUNDS,
}, async () => {
  const storage = new Storage();
  let server = await start(storage);
  await server.client.query('CREATE TABLE events (writer int, step int, part int)');
  for (const writer of WRITERS) {
    await server.client.query(
      `CREATE TABLE recent_${writer} (made int, step int); CREATE TABLE last_${writer} AS SELECT 0 AS step`,
    );
  }
  const acknowledged = WRITERS.map(() => 0);
  for (let round = 0; round < ROUNDS; round++) {
    const clients = await Promise.all(WRITERS.map(() => connectClient(server.port)));
    const takeStep = async (writer: number) => {
      await clients[writer].query(stepOf(writer, acknowledged[writer] + 1));
      acknowledged[writer]++;
    };
    await takeStep(round % WRITERS.length);
    const endings = WRITERS.map(async (writer) => {
      try {
        for (;;) await takeStep(writer);
      } catch (error: any) {
        return error.severity ? error : 'disconnected';
      }
    });
    await sleep((round * 97) % 400);
    await kill(server.child);
    expect(await Promise.all(endings)).toEqual(WRITERS.map(() => 'disconnected'));

    server = await start(storage);
    for (const writer of WRITERS) {
      const done = await stepsDone(server.client, writer);
      // The commit may have been made without its answer arriving.
      expect([acknowledged[writer], acknowledged[writer] + 1]).toContain(done);
      acknowledged[writer] = done;
    }
    expect(storage.tableFiles()).toHaveLength(await countListedFiles(server.client));
  }
});

test('a second process is refused the data folder until the first is killed', async () => {
  const storage = new Storage();
  const { child, client } = await start(storage);
  await client.query('CREATE TABLE t AS SELECT 7 AS a');
  const run = (...args: string[]) =>
    spawnSync(process.execPath, [COMMAND, ...args, '--data-dir', storage.folder], {
      encoding: 'utf8',
      timeout: 30_000,
    });
  expect(run('serve', '--port', '0')).toMatchObject({ status: 1, stderr: expect.stringContaining('55006') });
  await kill(child);
  expect(run('sql', 'SELECT * FROM t', '--format', 'csv')).toMatchObject({ status: 0, stdout: 'a\n7\n' });
});

test('a write that does not fit fails whole, and the server goes on', async () => {
  const storage = new Storage();
  const { child, client } = await start(storage);
  await client.query("CREATE TABLE t AS SELECT 1::bigint AS id, 'first' AS note");
  const files = storage.tableFiles();

  limitFiles(child, 200_000);
  const large = 'INSERT INTO t SELECT id, md5(id::text) FROM range(50000)';
  await expect(client.query(large)).rejects.toMatchObject({ code: '53100' });
  // Now the table's file fits, and the catalog's log does not.
  limitFiles(child, 2000);
  await expect(client.query("UPDATE t SET note = 'lost'")).rejects.toMatchObject({
    message: expect.stringContaining('cannot write the catalog'),
  });
  expect(await rowsOf(client, 'SELECT * FROM t')).toEqual([['1', 'first']]);
  expect(storage.tableFiles()).toEqual(files);

  limitFiles(child, 'unlimited');
  await client.query("INSERT INTO t VALUES (2, 'second')");
  await kill(child);
  expect(await rowsOf((await start(storage)).client, 'SELECT note FROM t')).toEqual([['first'], ['second']]);
});

test('a spill or a COPY that does not fit fails, and leaves no file, open or closed', async () => {
  const storage = new Storage();
  const { child, client } = await start(storage, '--memory-limit', '16MB', '--root', storage.root);
  const rows = 'SELECT repeat(md5(id::text), 30) FROM range(20000)';
  const sorted = `SELECT count(*)::int FROM (${rows} ORDER BY 1 OFFSET 1) t`;
  const leftOver = () => {
    const handles = `/proc/${child.pid}/fd`;
    const open = readdirSync(handles).map((handle) => readlinkSync(join(handles, handle)));
    return [
      ...open.filter((path) => path.startsWith(storage.root) && !/catalog\.sqlite|lock/.test(path)),
      ...readdirSync(join(storage.folder, 'spill')),
      ...readdirSync(storage.root).filter((name) => name !== 'data'),
    ];
  };

  limitFiles(child, 200_000);
  const copies = ['csv', 'parquet'].map((format) => `COPY (${rows}) TO '${storage.root}/rows.${format}'`);
  for (const sql of [sorted, ...copies]) {
    await expect(client.query(sql), sql).rejects.toMatchObject({ code: expect.stringMatching(/^(53100|58030)$/) });
    await expect.poll(leftOver, { timeout: 30_000 }).toEqual([]);
  }

  limitFiles(child, 'unlimited');
  expect(await rowsOf(client, sorted)).toEqual([[19_999]]);
});
