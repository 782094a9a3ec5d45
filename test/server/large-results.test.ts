// The socket borrows batches from the pool, where a worker reuses them once the next is asked for.
import { serialize as m } from 'pg-protocol';
import { afterAll, expect, test } from 'vitest';
import { errorOf, RawClient, type Reply, rowsOf, startServer } from '../support/server.js';

const server = await startServer();
afterAll(() => server.close());

const ROWS = 60_000;
const QUERY = `SELECT id, 'row ' || id, nullif(id % 3, 0) FROM range(${ROWS})`;

function expectAllRows(replies: Reply[]): void {
  expect(errorOf(replies)).toBeUndefined();
  const rows = rowsOf(replies);
  expect(rows.length).toBe(ROWS);
  expect(rows.find((row, id) => row.join() !== `${id},row ${id},${id % 3 || ''}`)).toBeUndefined();
}

test('two large results at once keep their own rows', async () => {
  const clients = await Promise.all([RawClient.open(server.port), RawClient.open(server.port)]);
  for (const replies of await Promise.all(clients.map((client) => client.query(QUERY)))) expectAllRows(replies);
});

test('a portal keeps the rest of a batch while other queries use the pool', async () => {
  const [client, other] = await Promise.all([RawClient.open(server.port), RawClient.open(server.port)]);
  await client.query('BEGIN');
  const first = await client.exchange(m.parse({ text: QUERY }), m.bind(), m.execute({ rows: 20_000 }), m.sync());
  expect(errorOf(await other.query(`SELECT -id, 'other ' || id, id FROM range(${ROWS})`))).toBeUndefined();
  expectAllRows([...first, ...(await client.exchange(m.execute(), m.sync()))]);
});

test('a client that reads late gets every row', async () => {
  const client = await RawClient.open(server.port);
  client.socket.pause();
  const replies = client.query(`SELECT id, repeat((id % 10)::text, 500) FROM range(${ROWS})`);
  setTimeout(() => client.socket.resume(), 500);
  const rows = rowsOf(await replies);
  expect(rows.length).toBe(ROWS);
  expect(rows.find((row, id) => row.join() !== `${id},${String(id % 10).repeat(500)}`)).toBeUndefined();
});
