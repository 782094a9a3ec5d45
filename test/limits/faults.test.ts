// Each fault fails one query, and leaves no memory, spill file or connection behind.
import { appendFileSync, readdirSync, renameSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import type { Worker } from 'node:worker_threads';
import { serialize } from 'pg-protocol';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { Server } from '../../dist/server/server.js';
import { scratchFolder } from '../connectors/support.js';
import { RawClient, rowsOf } from '../support/server.js';
import { openInstance, TestSession } from '../support/sql.js';

const workers: Worker[] = [];
process.on('worker', (worker) => workers.push(worker));

const [data, files] = [scratchFolder(), scratchFolder()];
const instance = openInstance({ spillFolder: data.path, memoryLimitBytes: 16 * 2 ** 20 });
const server = new Server(instance, (fault) => expect.unreachable(fault.stack));
const port = await server.listen('127.0.0.1', 0);
afterAll(async () => {
  await server.close();
  await instance.close();
});

const PATIENCE = { timeout: 40_000 };
const SPILLING = "SELECT id, repeat('x', 1000) || id AS s FROM range(13000) ORDER BY -id";
const ENDLESS = 'SELECT count(*) FROM range(1000000000000) WHERE id % 7 = 0';

const spillFiles = () => readdirSync(data.path, { recursive: true }).filter((name) => name.includes('thread-'));

function connect(): TestSession {
  const session = new TestSession(instance);
  onTestFinished(() => session.close());
  return session;
}

async function expectRecovery(): Promise<void> {
  await expect.poll(() => [instance.engine.memory.usedBytes, spillFiles()], PATIENCE).toEqual([0, []]);
  expect(await connect().rows('SELECT count(*) FROM range(300000) WHERE id % 3 = 0')).toEqual([['100000']]);
}

const endWorkers = () => Promise.all(workers.splice(0).map((worker) => worker.terminate()));

describe('a worker that dies', () => {
  test('fails the query that it was running', async () => {
    const failure = connect()
      .rows(ENDLESS)
      .catch((error) => error);
    await expect.poll(() => workers.length, PATIENCE).toBeGreaterThan(0);
    await endWorkers();
    expect(await failure).toMatchObject({ code: 'XX000', message: 'a worker thread ended' });
    await expectRecovery();
  });

  test('fails a cursor whose rows it held', async () => {
    const session = connect();
    await session.run(`BEGIN; DECLARE c CURSOR FOR ${SPILLING}; FETCH 1 FROM c`);
    expect(spillFiles()).not.toEqual([]);
    await endWorkers();
    await expect(session.run('MOVE ALL FROM c')).rejects.toMatchObject({ code: 'XX000' });
    await session.run('ROLLBACK');
    await expectRecovery();
  });

  test('while idle harms no query', async () => {
    await expectRecovery();
    await endWorkers();
    await expectRecovery();
  });
});

describe('a client that vanishes', () => {
  test('after it has stopped reading', async () => {
    const client = await RawClient.open(port);
    client.socket.pause();
    client.socket.write(serialize.query(SPILLING));
    await expect.poll(spillFiles, PATIENCE).not.toEqual([]);
    client.socket.resetAndDestroy();
    await expectRecovery();
  });

  test('with a suspended portal', async () => {
    const client = await RawClient.open(port);
    await client.query('BEGIN');
    const messages = [serialize.parse({ text: SPILLING }), serialize.bind(), serialize.execute({ rows: 1 })];
    expect(rowsOf(await client.exchange(...messages, serialize.sync()))[0][0]).toBe('12999');
    expect(spillFiles()).not.toEqual([]);
    client.socket.destroy();
    await expectRecovery();
  });

  test('in the middle of COPY writes nothing', async () => {
    const [client, session] = [await RawClient.open(port), connect()];
    await client.query('CREATE TABLE copied (n int)');
    client.socket.write(serialize.query('COPY copied FROM STDIN'));
    await client.until('copyInResponse');
    client.socket.end(serialize.copyData(Buffer.from('1\n2\n')));
    await client.closed;
    await expectRecovery();
    expect(await session.rows('SELECT count(*) FROM copied')).toEqual([['0']]);
  });
});

describe('a file that changes in the middle of a scan', () => {
  const ROWS = 20_000;
  const lines = (count: number, mark: string) => `${mark.repeat(99)}\n`.repeat(count);

  /** Small splits keep the scan from running far ahead of the cursor. */
  async function scanAround(change: (path: string) => void): Promise<string> {
    const [session, path] = [connect(), files.write(lines(ROWS, 'a'))];
    await session.run(`CREATE TEMP VIEW v (s string) USING csv OPTIONS (path '${path}', header false, splitBytes 10000);
      BEGIN; DECLARE c CURSOR FOR SELECT s FROM v; FETCH 1 FROM c`);
    change(path);
    return (await session.run('MOVE ALL FROM c')).tag;
  }

  test.each<[string, (path: string) => void]>([
    ['cut short', (path) => truncateSync(path, 1_000_000)],
    ['removed', (path) => rmSync(path)],
    ['replaced', (path) => renameSync(files.write(lines(ROWS, 'b')), path)],
    ['rewritten at the same length', (path) => writeFileSync(path, lines(ROWS, 'b'))],
    ['rewritten at a greater length', (path) => writeFileSync(path, lines(ROWS + 1, 'b'))],
  ])('fails the query if it is %s', async (_, change) => {
    await expect(scanAround(change)).rejects.toThrow(/changed while the query ran|does not exist|no such file/i);
    await expectRecovery();
  });

  test('is read as far as it was listed if rows are only added', async () => {
    expect(await scanAround((path) => appendFileSync(path, lines(5, 'b')))).toBe(`MOVE ${ROWS - 1}`);
  });
});
