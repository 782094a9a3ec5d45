// Which message brings which answer. The sequences are those of PostgreSQL 15.
import { serialize as m } from 'pg-protocol';
import { afterAll, expect, test } from 'vitest';
import { errorOf, RawClient, type Reply, rowsOf, startServer } from '../support/server.js';

const server = await startServer();
afterAll(() => server.close());

const summaryOf = (replies: Reply[]) => replies.map((reply) => reply.code ?? reply.text ?? reply.name).join(', ');

async function clientAfter(...statements: string[]): Promise<RawClient> {
  const client = await RawClient.open(server.port);
  for (const sql of statements) expect(errorOf(await client.query(sql))).toBeUndefined();
  return client;
}

test('Bind refuses a bad parameter', async () => {
  const client = await clientAfter();
  const replies = await client.exchange(m.parse({ text: 'SELECT $1::int' }), m.bind({ values: ['x'] }), m.sync());
  expect(summaryOf(replies)).toBe('parseComplete, 22P02, readyForQuery');
});

test('a portal sees the tables as they were at Bind', async () => {
  const client = await clientAfter('CREATE TEMP TABLE t (a int)', 'BEGIN');
  await client.exchange(m.parse({ text: 'SELECT count(*) FROM t' }), m.bind({ portal: 'p' }), m.sync());
  await client.query('INSERT INTO t VALUES (1)');
  expect(rowsOf(await client.exchange(m.execute({ portal: 'p' }), m.sync()))).toEqual([['0']]);
});

test('Describe notices a change to the catalog, and a failed transaction', async () => {
  const client = await clientAfter('CREATE TEMP TABLE t (a int)');
  const describe = async () => summaryOf(await client.exchange(m.describe({ type: 'S', name: 's' }), m.sync()));
  await client.exchange(m.parse({ name: 's', text: 'TABLE t' }), m.sync());
  expect(await describe()).toBe('parameterDescription, rowDescription, readyForQuery');
  await client.query('DROP TABLE t; CREATE TEMP TABLE t (a text)');
  expect(await describe()).toBe('parameterDescription, 0A000, readyForQuery');
  await client.query('BEGIN; TABLE missing');
  expect(await describe()).toBe('25P02, readyForQuery');
});

test('a statement whose commit fails is not acknowledged', async () => {
  const [slow, quick] = [await clientAfter('CREATE TEMP TABLE t (a int)'), await clientAfter()];
  slow.socket.write(m.query('CREATE GLOBAL TEMP VIEW contested AS SELECT 1; COPY t FROM STDIN'));
  await slow.until('copyInResponse');
  await quick.query('CREATE GLOBAL TEMP VIEW contested AS SELECT 2');
  expect(summaryOf(await slow.exchange(m.copyDone()))).toBe('40001, readyForQuery');
});

test.each([
  ['SET LOCAL statement_timeout = 0', '25P01, SET'],
  ['BEGIN; VALUES (1) LIMIT 0; SET TRANSACTION ISOLATION LEVEL SERIALIZABLE', 'SELECT 0, 25001'],
  ['BEGIN READ ONLY; VALUES (1) LIMIT 0; SET TRANSACTION READ WRITE', 'SELECT 0, 25001'],
  ['BEGIN; VALUES (1) LIMIT 0; SET TRANSACTION READ ONLY', 'SELECT 0, SET'],
  ['DECLARE c NO SCROLL CURSOR FOR VALUES (1); MOVE 0 c; MOVE c; MOVE 0 c; MOVE c', 'MOVE 0, MOVE 1, MOVE 1, MOVE 0'],
  ['DECLARE c SCROLL CURSOR FOR VALUES (1), (2), (3); MOVE LAST c; MOVE BACKWARD ALL c', 'MOVE 1, MOVE 2'],
  ['SET ROLE tester; RESET ROLE', 'SET, RESET'],
])('%s', async (sql, ending) => {
  expect(summaryOf(await (await clientAfter()).query(sql))).toContain(`${ending}, readyForQuery`);
});

test('EXPLAIN EXECUTE shows the plan for the arguments', async () => {
  const client = await clientAfter('PREPARE p (int) AS SELECT id FROM range(100) WHERE id % 50 > $1');
  expect(rowsOf(await client.query('EXPLAIN EXECUTE p (40 + 2)')).join()).toMatch(/Filter.*> 42/);
});

test.each([
  ['SET idle_session_timeout = 20', '57P05'],
  ['SET idle_in_transaction_session_timeout = 20; BEGIN', '25P03'],
])('%s ends an idle connection', async (sql, code) => {
  expect(summaryOf(await (await clientAfter(sql)).until('readyForQuery'))).toBe(code);
});
