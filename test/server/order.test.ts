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

test('a cursor goes on after a FETCH that was not read to its end', async () => {
  const client = await clientAfter('BEGIN; DECLARE c CURSOR FOR SELECT generate_series(1, 5)');
  const first = await client.exchange(m.parse({ text: 'FETCH 3 c' }), m.bind(), m.execute({ rows: 1 }), m.sync());
  expect(rowsOf(first)).toEqual([['1']]);
  expect(rowsOf(await client.query('FETCH c'))).toEqual([['4']]);
});

test('a FETCH may be prepared before its cursor is declared', async () => {
  const client = await clientAfter();
  await client.exchange(m.parse({ name: 's', text: 'FETCH c' }), m.sync());
  await client.query('BEGIN; DECLARE c CURSOR FOR SELECT 7');
  expect(rowsOf(await client.exchange(m.bind({ statement: 's' }), m.execute(), m.sync()))).toEqual([['7']]);
});

test('a text without a statement takes the parameters that were declared', async () => {
  const client = await clientAfter();
  const messages = [m.parse({ text: '', types: [23] }), m.bind({ values: ['1'] }), m.execute(), m.sync()];
  expect(summaryOf(await client.exchange(...messages))).toBe('parseComplete, bindComplete, emptyQuery, readyForQuery');
});

test('a syntax error stops a whole script, past SET and ROLLBACK too', async () => {
  const replies = await (await clientAfter()).query("BEGIN; SET TimeZone = 'UTC'; COMMIT; BEGIN; ROLLBACK; SELCT 1");
  expect(summaryOf(replies)).toBe('42601, readyForQuery');
});

test('the rest of a script is read in the dialect that a ROLLBACK brings back', async () => {
  const client = await clientAfter('BEGIN; SET dialect = spark');
  expect(rowsOf(await client.query('ROLLBACK; SELECT "a" FROM (SELECT 5 / 2 AS a) t'))).toEqual([['2']]);
});

test("a user's own setting is empty once its value is undone", async () => {
  const client = await clientAfter("BEGIN; SET LOCAL app.tenant = '7'; COMMIT");
  expect(rowsOf(await client.query("SELECT current_setting('app.tenant')"))).toEqual([['']]);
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
