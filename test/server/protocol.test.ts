import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { serialize as m } from 'pg-protocol';
import { afterAll, describe, expect, test } from 'vitest';
import { connectClient, errorOf, namesOf, RawClient, type Reply, rowsOf, startServer } from '../support/server.js';

const server = await startServer();
const open = (parameters?: Record<string, string>) => RawClient.open(server.port, parameters);
afterAll(async () => {
  await server.close();
  expect(server.faults).toEqual([]);
});

const run = (text: string, bind = {}) => [m.parse({ text }), m.bind(bind), m.execute()];
const ENDLESS = 'SELECT count(*) FROM range(1000000) a, range(1000000) b WHERE (a.id + b.id) % 7 = 3';

describe('start-up', () => {
  test('applies settings, and RESET goes back to them', async () => {
    const client = await open({ TimeZone: 'Asia/Tokyo', options: '-c dialect=spark --application-name=a\\ b' });
    expect(client.hello).toContainEqual(
      expect.objectContaining({ parameterName: 'application_name', parameterValue: 'a b' }),
    );
    expect(await client.query("SET TIME ZONE 'UTC'")).toContainEqual(
      expect.objectContaining({ parameterValue: 'UTC' }),
    );
    expect(await client.query('RESET ALL')).toContainEqual(expect.objectContaining({ parameterValue: 'Asia/Tokyo' }));
    expect(rowsOf(await client.query('SELECT 5 / 2'))).toEqual([['2.5']]);
  });

  test('refuses a setting that would not be honoured', async () => {
    expect(errorOf((await open({ DateStyle: 'German' })).hello)).toMatchObject({ severity: 'FATAL', code: '0A000' });
  });

  test('takes the user as its role, and refuses the isolation level of a transaction', async () => {
    expect(errorOf((await open({ role: 'tester', session_authorization: 'tester' })).hello)).toBeUndefined();
    expect(errorOf((await open({ role: 'other' })).hello)?.code).toBe('0A000');
    expect(errorOf((await open({ transaction_isolation: 'serializable' })).hello)?.code).toBe('25001');
  });

  test('declines TLS, and negotiates a newer protocol down', async () => {
    const socket = connect(server.port, '127.0.0.1');
    socket.write(m.requestSsl());
    expect(String((await once(socket, 'data'))[0])).toBe('N');
    const startup = m.startup({ user: 'tester', '_pq_.future': 'on' });
    startup.writeInt16BE(2, 6);
    socket.write(startup);
    const [reply] = await once(socket, 'data');
    expect(reply.toString('latin1', 0, 25)).toBe('v\0\0\0\x18\0\x03\0\0\0\0\0\x01_pq_.future\0');
    socket.destroy();
  });
});

describe('simple queries', () => {
  test('a text without a statement', async () => {
    expect(namesOf(await (await open()).query('; -- ping'))).toBe('emptyQuery readyForQuery');
  });

  test('a position counts characters', async () => {
    expect(errorOf(await (await open()).query("SELECT '😀é', nope"))).toMatchObject({ code: '42703', position: '14' });
  });

  test('the transaction status is truthful', async () => {
    const client = await open();
    const statuses: string[] = [];
    for (const sql of ['SELECT 1', 'BEGIN; SAVEPOINT a', 'SELEC', 'ROLLBACK TO a', 'COMMIT']) {
      statuses.push((await client.query(sql)).at(-1)?.status);
    }
    expect(statuses.join('')).toBe('ITETI');
  });

  test('notices obey client_min_messages', async () => {
    const client = await open();
    expect(namesOf(await client.query('DROP VIEW IF EXISTS nope'))).toContain('notice');
    expect(namesOf(await client.query('SET client_min_messages = warning; DROP VIEW IF EXISTS nope'))).not.toContain(
      'notice',
    );
  });

  // The answers are PostgreSQL 15's.
  test.each([
    ['SELECT b AS x, a + 1, * FROM t ORDER BY 2 LIMIT 1', 't.b - t.a t.b'],
    ['SELECT * FROM v', 'v.c v.d'],
    ['SELECT s.z, v.d FROM (SELECT DISTINCT b FROM t) s (z) LEFT JOIN v ON z = c', 't.b v.d'],
    ['WITH w AS (SELECT b, a FROM t) SELECT x.a, y.b, count(*) FROM w x, w y GROUP BY 1, 2', 't.a t.b -'],
    ['SELECT t.a, u.b, rank() OVER () FROM t, t u', 't.a t.b -'],
    ['SELECT a FROM t UNION ALL SELECT a FROM t', '-'],
  ])('%s names the origins of its columns', async (text, expected) => {
    const client = await open();
    await client.query('CREATE TEMP TABLE t (a int, b text); CREATE TEMP VIEW v (c, d) AS SELECT b, a FROM t');
    const nameOf = async ({ tableID, columnID }: Reply) => {
      const attribute = `pg_attribute WHERE attrelid = ${tableID} AND attnum = ${columnID}`;
      return String(rowsOf(await client.query(`SELECT attrelid::regclass || '.' || attname FROM ${attribute}`))) || '-';
    };
    const [simple] = await client.query(text);
    const [, , described] = await client.exchange(m.parse({ text }), m.describe({ type: 'S' }), m.sync());
    expect(described.fields).toEqual(simple.fields);
    const names = [];
    for (const field of simple.fields) names.push(await nameOf(field));
    expect(names.join(' ')).toBe(expected);
  });

  test('columns have their OIDs and modifiers', async () => {
    const [{ fields }] = await (await open()).query("SELECT 1.5::numeric(9,2), 'a'::varchar(7), '{1}'::int[], NULL");
    expect(fields).toMatchObject([
      { dataTypeID: 1700, dataTypeModifier: 589_830 },
      { dataTypeID: 1043, dataTypeModifier: 11 },
      { dataTypeID: 1007, dataTypeModifier: -1 },
      { dataTypeID: 25, dataTypeModifier: -1 },
    ]);
  });
});

describe('the extended protocol', () => {
  test('infers the parameter types that are not declared', async () => {
    const text = "SELECT $1, date '2024-01-01' < $2 LIMIT $3";
    const replies = await (await open()).exchange(m.parse({ text, types: [21] }), m.describe({ type: 'S' }), m.sync());
    expect(replies[1].dataTypeIDs).toEqual([21, 1082, 20]);
  });

  test('an error skips to Sync, and undoes the whole pipeline', async () => {
    const client = await open();
    await client.query('CREATE TEMP TABLE t (a int)');
    const replies = await client.exchange(
      ...run('INSERT INTO t VALUES ($1)', { values: ['1'] }),
      ...run('SELECT nope'),
      ...run('SELECT 1'),
      m.sync(),
    );
    expect(namesOf(replies)).toBe('parseComplete bindComplete commandComplete error readyForQuery');
    expect(rowsOf(await client.query('SELECT count(*) FROM t'))).toEqual([['0']]);
  });

  test('Flush sends what is pending', async () => {
    const client = await open();
    client.socket.write(Buffer.concat([m.parse({ text: 'SELECT 1' }), m.flush()]));
    expect(namesOf(await client.until('parseComplete'))).toBe('parseComplete');
  });

  test('portals take turns, and end with their transaction', async () => {
    const client = await open({ batch_rows: '2' });
    await client.query('BEGIN');
    await client.exchange(
      m.parse({ text: 'SELECT * FROM range(5)' }),
      m.bind({ portal: 'a' }),
      m.bind({ portal: 'b' }),
      m.sync(),
    );
    const fetch = (portal: string) => client.exchange(m.execute({ portal, rows: 3 }), m.sync());
    expect(namesOf(await fetch('a'))).toBe('dataRow dataRow dataRow portalSuspended readyForQuery');
    expect(rowsOf(await fetch('b')).flat()).toEqual(['0', '1', '2']);
    const rest = await fetch('a');
    expect([rowsOf(rest).flat(), rest.at(-2)?.text]).toEqual([['3', '4'], 'SELECT 2']);
    await client.query('COMMIT');
    expect(errorOf(await fetch('b'))?.code).toBe('34000');
  });

  test('a named statement follows the catalog, unless its columns change', async () => {
    const client = await connectClient(server.port);
    const read = async () =>
      (await client.query({ name: 'read', text: 'SELECT * FROM v WHERE $1', values: [true] })).rows;
    for (let n = 0; n < 10; n++) {
      await client.query(`CREATE OR REPLACE TEMP VIEW v AS SELECT ${n} AS n`);
      expect(await read()).toEqual([{ n }]);
    }
    await client.query("CREATE OR REPLACE TEMP VIEW v AS SELECT 'text' AS n");
    await expect(read()).rejects.toMatchObject({ code: '0A000' });
  });

  test.each([
    ['too few parameters', run('SELECT $1::int'), '08P01'],
    ['a short binary parameter', run('SELECT $1::int', { values: [Buffer.from([1])] }), '22P03'],
    ['text that is not UTF-8', run('SELECT $1::text', { values: [Buffer.from([0xff])] }), '22021'],
    ['two statements', run('SELECT 1; SELECT 2'), '42601'],
    ['an unknown statement', [m.bind({ statement: 'nope' })], '26000'],
    ['a message that ends too soon', [Buffer.from('P\0\0\0\x05x')], '08P01'],
  ])('%s is an error that the connection survives', async (_, messages, code) => {
    const client = await open();
    expect(errorOf(await client.exchange(...messages, m.sync()))?.code).toBe(code);
    expect(rowsOf(await client.query('SELECT 1'))).toEqual([['1']]);
  });

  test.each([
    ['too long', 'Q\x7f\0\0\0'],
    ['of no known type', '?\0\0\0\x04'],
  ])('a message that is %s ends the connection', async (_, bytes) => {
    const client = await open();
    expect(errorOf(await client.exchange(Buffer.from(bytes)))).toMatchObject({ severity: 'FATAL', code: '08P01' });
    await client.closed;
  });
});

describe('stopping a query', () => {
  test('a cancel request needs the right key', async () => {
    const client = await open();
    const { processID, secretKey } =
      client.hello.find((reply) => reply.name === 'backendKeyData') ?? expect.fail('no key');
    const cancel = (key: number) =>
      once(connect(server.port, '127.0.0.1').end(m.cancel(processID, key)).resume(), 'close');
    let hasEnded = false;
    const replies = client.query(ENDLESS).finally(() => {
      hasEnded = true;
    });
    await sleep(100);
    await cancel(secretKey ^ 1);
    await sleep(100);
    expect(hasEnded).toBe(false);
    await cancel(secretKey);
    expect(errorOf(await replies)?.code).toBe('57014');
    expect(rowsOf(await client.query('SELECT 1'))).toEqual([['1']]);
  });

  test('statement_timeout', async () => {
    const replies = await (await open({ statement_timeout: '100' })).query(ENDLESS);
    expect(errorOf(replies)).toMatchObject({ code: '57014', message: expect.stringContaining('timeout') });
  });

  test('a disconnect stops the work', async () => {
    const client = await open();
    client.socket.write(m.query(ENDLESS));
    await sleep(100);
    client.socket.destroy();
    await expect.poll(cpuShare, { timeout: 20_000 }).toBeLessThan(0.05);
  });

  test('a client that does not read holds its query back, and nobody else', async () => {
    const client = await open();
    client.socket.pause();
    client.socket.write(m.query("SELECT repeat('x', 1000) FROM range(10000000000)"));
    await expect.poll(cpuShare, { timeout: 20_000 }).toBeLessThan(0.05);
    expect(rowsOf(await (await open()).query('SELECT count(*) FROM range(5000000) WHERE id % 2 = 0'))).toEqual([
      ['2500000'],
    ]);
    client.socket.destroy();
  });
});

/** How much of one core this process, which holds the server, is using. */
async function cpuShare(): Promise<number> {
  const before = process.cpuUsage();
  await sleep(200);
  return process.cpuUsage(before).user / 200_000;
}

describe('many connections', () => {
  test('each has its own temporary views', async () => {
    const answers = Array.from({ length: 50 }, async (_, n) => {
      const client = await open();
      await client.query(`CREATE TEMP VIEW mine AS SELECT ${n} AS n`);
      return Number(rowsOf(await client.query('SELECT n FROM mine')));
    });
    expect(await Promise.all(answers)).toEqual([...answers.keys()]);
  });

  test('a global view is seen once committed, and the second of two writers fails', async () => {
    const [first, second, reader] = [await open(), await open(), await open()];
    const read = () => reader.query('SELECT n FROM global_temp.contested');
    await first.query('BEGIN; CREATE GLOBAL TEMPORARY VIEW contested AS SELECT 1 AS n');
    await second.query('BEGIN; CREATE GLOBAL TEMPORARY VIEW contested AS SELECT 2 AS n');
    expect(errorOf(await read())?.code).toBe('42P01');
    await first.query('COMMIT');
    const refusal = await second.query('COMMIT');
    expect([errorOf(refusal)?.code, refusal.at(-1)?.status]).toEqual(['40001', 'I']);

    await reader.query('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
    await first.query('CREATE OR REPLACE GLOBAL TEMPORARY VIEW contested AS SELECT 3 AS n');
    expect(rowsOf(await read())).toEqual([['1']]);
    await reader.query('COMMIT');
    expect(rowsOf(await read())).toEqual([['3']]);
  });
});
