// A real PostgreSQL reads Firesteel through postgres_fdw, and must find what its own copies of the tables hold.
import pg from 'pg';
import { afterAll, expect, test } from 'vitest';
import { startServers } from './servers.js';

const servers = await startServers();
const client = new pg.Client(servers.postgres);
afterAll(async () => {
  await client.end();
  await servers.stop();
});

const { host, port, user, database } = servers.firesteel;
await client.connect();
await client.query(`
  CREATE EXTENSION postgres_fdw;
  CREATE SERVER firesteel FOREIGN DATA WRAPPER postgres_fdw
    OPTIONS (host '${host}', port '${port}', dbname '${database}', fetch_size '40');
  CREATE USER MAPPING FOR CURRENT_USER SERVER firesteel OPTIONS (user '${user}');
  CREATE SCHEMA remote;
  IMPORT FOREIGN SCHEMA public FROM SERVER firesteel INTO remote;
  IMPORT FOREIGN SCHEMA sales FROM SERVER firesteel INTO remote OPTIONS (import_default 'true');`);

async function rowsIn(searchPath: string, text: string, values?: unknown[]): Promise<unknown[]> {
  await client.query(`SET search_path = ${searchPath}`);
  return (await client.query(text, values)).rows;
}

async function expectSameRows(text: string, values?: unknown[]): Promise<void> {
  const expected = await rowsIn('public, sales', text, values);
  expect(expected).not.toEqual([]);
  expect(await rowsIn('remote', text, values)).toEqual(expected);
}

test('imports each column with its type, NOT NULL and default', () =>
  expectSameRows(`
    SELECT table_name, column_name, udt_name, numeric_scale, character_maximum_length, is_nullable, column_default
    FROM information_schema.columns WHERE table_schema = ANY (current_schemas(false)) ORDER BY 1, ordinal_position`));

test.each([
  'SELECT * FROM every_type ORDER BY id',
  'SELECT * FROM "Orders" ORDER BY id DESC',
  `SELECT * FROM flagged WHERE words LIKE 'C%' AND id IN (1, 3)`,
  'SELECT "Ship To", sum(quantity), avg(quantity), count(*) FROM "Orders" GROUP BY 1 HAVING min(id) > 1 ORDER BY 1',
  'SELECT o.id, e.words FROM "Orders" o LEFT JOIN every_type e ON e.id = o.quantity ORDER BY o.id LIMIT 9',
  'SELECT t::text FROM flagged t JOIN "Orders" o USING (id)',
])('%s', (text) => expectSameRows(text));

test('sends a parameter of every type that can be compared, ten times', async () => {
  const asText = { getTypeParser: () => String };
  const [sample] = (await client.query({ text: 'SELECT * FROM public.every_type WHERE id = 1', types: asText })).rows;
  const columns = Object.keys(sample).filter((column) => column !== 'document');
  const conditions = columns.map((column, at) => `${column} = $${at + 1}`);
  const query = {
    name: 'compare',
    text: `SELECT id FROM remote.every_type WHERE ${conditions.join(' AND ')}`,
    values: columns.map((column) => sample[column]),
  };
  // The first five runs send the values as constants, and the others as parameters of a remote cursor.
  for (let round = 0; round < 10; round++) {
    if (round === 5) await client.query('SET plan_cache_mode = force_generic_plan');
    expect((await client.query(query)).rows).toEqual([{ id: 1 }]);
  }
});
