// A prepared query keeps its plan. It must answer just as one that is planned for each run does.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type pg from 'pg';
import { serialize as m } from 'pg-protocol';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { connectClient, errorOf, RawClient, rowsOf, startServer } from '../support/server.js';

const folder = mkdtempSync(join(tmpdir(), 'firesteel-kept-'));
const server = await startServer({ roots: 'anywhere', dataFolder: join(folder, 'data') });
afterAll(async () => {
  await server.close();
  rmSync(folder, { recursive: true });
  expect(server.faults).toEqual([]);
});

async function clientAfter(sql: string): Promise<pg.Client> {
  const client = await connectClient(server.port);
  onTestFinished(() => client.end());
  await client.query(sql);
  return client;
}

let statements = 0;

function prepare(client: pg.Client, text: string) {
  const name = `s${statements++}`;
  const run = async (...values: unknown[]) =>
    (await client.query({ name, text, values, rowMode: 'array' })).rows.flat();
  return {
    run,
    /** Runs until the plan is kept, and checks that every run agrees. */
    async settled(...values: unknown[]) {
      const first = await run(...values);
      for (let round = 0; round < 4; round++) expect(await run(...values)).toEqual(first);
      return first;
    },
    async reuses() {
      const { rows } = await client.query('SELECT generic_plans FROM pg_prepared_statements WHERE name = $1', [name]);
      return Number(rows[0].generic_plans);
    },
  };
}

const ITEMS = "CREATE TEMP TABLE t AS SELECT * FROM (VALUES (1, 'a'), (2, 'b'), (3, NULL)) AS v(id, name)";
const LOOK_UP = 'SELECT name FROM t WHERE id = $1';

test('one plan serves every value', async () => {
  const query = prepare(await clientAfter(ITEMS), LOOK_UP);
  await query.settled(1);
  const before = await query.reuses();
  expect([await query.run(2), await query.run(3), await query.run(4)]).toEqual([['b'], [null], []]);
  expect(await query.reuses()).toBeGreaterThan(before);
  expect(await query.run(null)).toEqual([]);
  await expect(query.run('x')).rejects.toMatchObject({ code: '22P02', position: expect.any(String) });
  await expect(query.run('99999999999')).rejects.toMatchObject({ code: '22003' });
  expect(await query.run(1)).toEqual(['a']);
});

test.each([
  ['SELECT id FROM t WHERE id > $1 ORDER BY id LIMIT $2', [0, 1], [1], [1, 2], [2, 3]],
  ['SELECT id FROM t WHERE id >= $1 ORDER BY id LIMIT $1', [1], [1], [2], [2, 3]],
  ['SELECT round(1.2345, $1) FROM t WHERE id = 1', [1], ['1.2'], [3], ['1.235']],
  ['SELECT id FROM t WHERE id IN ($1, $2)', [1, 2], [1, 2], [3, 2], [2, 3]],
  ['SELECT count(*) FROM generate_series(1, $1::int)', [2], ['2'], [5], ['5']],
  ['SELECT name FROM t WHERE name LIKE $1', ['a%'], ['a'], ['%b'], ['b']],
])('a value that shapes the plan is not forgotten: %s', async (text, first, firstRows, second, secondRows) => {
  const query = prepare(await clientAfter(ITEMS), text);
  expect(await query.settled(...first)).toEqual(firstRows);
  expect(await query.reuses()).toBeGreaterThan(0);
  expect(await query.settled(...second)).toEqual(secondRows);
  expect(await query.run(...first)).toEqual(firstRows);
});

test('it follows writes, savepoints and rollbacks', async () => {
  const client = await clientAfter(ITEMS);
  const query = prepare(client, LOOK_UP);
  const steps: [string, string[]][] = [
    ['SELECT 1', ['a']],
    ["UPDATE t SET name = 'c'", ['c']],
    ["BEGIN; INSERT INTO t VALUES (1, 'd')", ['c', 'd']],
    ['SAVEPOINT s; DELETE FROM t', []],
    ['ROLLBACK TO s', ['c', 'd']],
    ['ROLLBACK', ['c']],
    ["DROP TABLE t; CREATE TEMP VIEW t AS SELECT 1 AS id, 'e' AS name", ['e']],
    ["DROP VIEW t; CREATE TEMP VIEW t AS SELECT 1.0 AS id, 'f' AS name", ['f']],
  ];
  for (const [sql, rows] of steps) {
    await client.query(sql);
    expect(await query.settled(1), sql).toEqual(rows);
  }
  expect(await query.reuses()).toBeGreaterThan(steps.length);
  await client.query('DROP VIEW t');
  await expect(query.run(1)).rejects.toMatchObject({ code: '42P01' });
  await client.query('CREATE TEMP TABLE t (id int, name int)');
  await expect(query.run(1)).rejects.toMatchObject({ code: '0A000' });
});

test("it follows another session's writes, as far as the isolation level lets it", async () => {
  const writer = await clientAfter("CREATE TABLE shared AS SELECT 1 AS id, 'a' AS name; CACHE TABLE shared");
  const client = await clientAfter('CREATE TABLE notes (a int)');
  const query = prepare(client, 'SELECT name FROM shared WHERE id = $1');
  expect(await query.settled(1)).toEqual(['a']);
  await writer.query("UPDATE shared SET name = 'b'; CACHE TABLE shared");
  expect(await query.settled(1)).toEqual(['b']);

  // A run of the kept plan counts as a read of the table.
  await client.query('BEGIN ISOLATION LEVEL SERIALIZABLE');
  expect(await query.run(1)).toEqual(['b']);
  await writer.query("UPDATE shared SET name = 'c'");
  await client.query('INSERT INTO notes VALUES (1)');
  await expect(client.query('COMMIT')).rejects.toMatchObject({ code: '40001' });

  await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ');
  expect(await query.settled(1)).toEqual(['c']);
  await writer.query("UPDATE shared SET name = 'd'");
  expect(await query.settled(1)).toEqual(['c']);
  await client.query('COMMIT');
  expect(await query.settled(1)).toEqual(['d']);
});

test('it follows files, and the cache that stands for them', async () => {
  const file = join(folder, 'items.csv');
  const write = (name: string) => writeFileSync(file, `id,name\n1,${name}\n`);
  write('a');
  const client = await clientAfter(`CREATE TEMP VIEW t AS SELECT * FROM '${file}'`);
  const query = prepare(client, LOOK_UP);
  expect(await query.settled(1)).toEqual(['a']);
  write('bb');
  expect(await query.settled(1)).toEqual(['bb']);
  expect(await query.reuses()).toBe(0);
  await client.query('CACHE TABLE t');
  write('ccc');
  expect(await query.settled(1)).toEqual(['bb']);
  expect(await query.reuses()).toBeGreaterThan(0);
  await client.query('REFRESH TABLE t');
  expect(await query.settled(1)).toEqual(['ccc']);
  write('dddd');
  await client.query('UNCACHE TABLE t');
  expect(await query.settled(1)).toEqual(['dddd']);
});

test('it follows settings, local ones too', async () => {
  const client = await clientAfter(`SET TimeZone = 'UTC'; CREATE SCHEMA one; CREATE SCHEMA two; SET search_path = one;
    CREATE VIEW one.v AS SELECT 1 AS n; CREATE VIEW two.v AS SELECT 2 AS n`);
  const query = prepare(client, "SELECT n, timestamptz '2020-01-01 00:00Z'::text FROM v");
  const steps: [string, number, string][] = [
    ['SELECT 1', 1, '00:00:00+00'],
    ['SET search_path = two', 2, '00:00:00+00'],
    ["BEGIN; SET LOCAL TimeZone = 'Asia/Tokyo'", 2, '09:00:00+09'],
    ['COMMIT', 2, '00:00:00+00'],
    ['BEGIN; SET search_path = one', 1, '00:00:00+00'],
    ['ROLLBACK', 2, '00:00:00+00'],
  ];
  for (const [sql, n, time] of steps) {
    await client.query(sql);
    expect(await query.settled(), sql).toEqual([n, `2020-01-01 ${time}`]);
  }
  expect(await query.reuses()).toBeGreaterThan(steps.length);
  await client.query('RESET ALL');
  await expect(query.run()).rejects.toMatchObject({ code: '42P01' });
});

test('it follows a function that is replaced', async () => {
  const define = (value: number) => `CREATE OR REPLACE TEMP FUNCTION f() RETURNS int RETURN ${value}`;
  const client = await clientAfter(define(1));
  const query = prepare(client, 'SELECT f()');
  expect(await query.settled()).toEqual([1]);
  await client.query(define(2));
  expect(await query.run()).toEqual([2]);
});

test.each([
  'SELECT now()::text',
  'SELECT localtimestamp::text FROM t WHERE id = 1',
  "SELECT 'now'::timestamp::text",
  "SELECT (now() + id * interval '1 day')::text FROM t WHERE id = 1",
  'SELECT clock_timestamp()::text',
  'SELECT random()',
  'SELECT gen_random_uuid()',
  'SELECT txid_current()',
  'SELECT query_start::text FROM pg_stat_activity WHERE pid = pg_backend_pid()',
])('no answer is kept: %s', async (text) => {
  const query = prepare(await clientAfter(ITEMS), text);
  const answers = new Set();
  for (let round = 0; round < 6; round++) {
    answers.add((await query.run())[0]);
    await setTimeout(2);
  }
  expect(answers.size).toBe(6);
});

test('a large table is planned for each value', async () => {
  const client = await clientAfter("CREATE TEMP TABLE t AS SELECT id, 'x' AS name FROM range(100000)");
  const query = prepare(client, LOOK_UP);
  expect(await query.settled(7)).toEqual(['x']);
  expect(await query.reuses()).toBe(0);
});

test.each([
  ['the simple protocol', { text: 'SELECT * FROM t WHERE id = 1' }],
  ['the unnamed statement', { text: 'SELECT * FROM t WHERE id = $1', values: [1] }],
])('a text that is repeated by %s follows its table', async (_, query) => {
  const file = join(folder, 'repeated.csv');
  const client = await clientAfter(ITEMS);
  const expectRows = async (rows: unknown[]) => {
    for (let round = 0; round < 4; round++) expect((await client.query(query)).rows).toEqual(rows);
  };
  await expectRows([{ id: 1, name: 'a' }]);
  await client.query("UPDATE t SET name = 'b'");
  await expectRows([{ id: 1, name: 'b' }]);
  await expect(client.query('BEGIN; SELECT 1 / 0')).rejects.toMatchObject({ code: '22012' });
  await expect(client.query(query)).rejects.toMatchObject({ code: '25P02' });
  await client.query('ROLLBACK; DROP TABLE t; CREATE TEMP TABLE t AS SELECT 1 AS id, true AS other');
  await expectRows([{ id: 1, other: true }]);
  query.text = query.text.replace('FROM t', `FROM '${file}'`);
  for (const column of ['first', 'second']) {
    writeFileSync(file, `id,${column}\n1,x\n`);
    await expectRows([{ id: '1', [column]: 'x' }]);
  }
});

test('portals of one plan have their own values', async () => {
  const client = await RawClient.open(server.port);
  await client.query(`${ITEMS}; BEGIN`);
  const ids = ['1', '2', '1', '2', '1', '2'];
  const binds = ids.map((id, at) => m.bind({ portal: `p${at}`, statement: 's', values: [id] }));
  const executes = ids.map((_, at) => m.execute({ portal: `p${at}` }));
  const replies = await client.exchange(m.parse({ name: 's', text: LOOK_UP }), ...binds, ...executes, m.sync());
  expect(errorOf(replies)).toBeUndefined();
  expect(rowsOf(replies).join('')).toBe('ababab');
  client.socket.destroy();
});

const VALUES = {
  smallint: ['-1', '0', '7', '32767'],
  int: ['7', '16777217', '-2147483648'],
  bigint: ['7', '9007199254740993', '9007199254740992', '-9223372036854775807'],
  real: ['0.1', '7', '16777216', 'NaN'],
  float8: ['0.1', '-0', '7', 'NaN', 'Infinity'],
  'numeric(20, 2)': ['0.10', '7', '9007199254740993'],
  text: ['', 'ab', 'ab ', 'abcd', 'é😀'],
  'varchar(3)': ['ab', 'ab ', 'abc'],
  'char(3)': ['ab', 'abc'],
  date: ['2020-01-01', '0044-03-15 BC'],
  timestamp: ['2020-01-01', '2020-01-01 12:00:00.5', '9999-01-01'],
  timestamptz: ['2020-01-01 00:00+09', '2020-01-01 00:00'],
  boolean: ['t', 'no'],
  uuid: ['A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11', '00000000-0000-0000-0000-000000000000'],
};
type Type = keyof typeof VALUES;
const FAMILIES: Type[][] = [
  ['smallint', 'int', 'bigint', 'real', 'float8', 'numeric(20, 2)'],
  ['text', 'varchar(3)', 'char(3)'],
  ['date', 'timestamp', 'timestamptz'],
  ['boolean'],
  ['uuid'],
];
const OIDS: Partial<Record<Type, number>> = {
  ...{ smallint: 21, int: 23, bigint: 20, real: 700, float8: 701, text: 25, 'varchar(3)': 1043, 'char(3)': 1042 },
  ...{ date: 1082, timestamp: 1114, timestamptz: 1184, boolean: 16, uuid: 2950 },
};
const SHAPES = [
  'SELECT n FROM t WHERE v = $1',
  'SELECT n FROM t WHERE NOT $1 < v OR v IS NOT DISTINCT FROM $1',
  'SELECT a.n, b.n FROM t a LEFT JOIN t b ON a.n = b.n AND b.v BETWEEN $1 AND $1 ORDER BY 1',
  'SELECT count(*) FROM t WHERE EXISTS (SELECT FROM t u WHERE u.n = t.n AND u.v <> $1) HAVING max(n) > 0',
];

test.each(FAMILIES.flatMap((family) => family.map((type) => [type, family] as const)))(
  'a kept plan compares a column of %s as a fresh one does',
  async (type, family) => {
    const client = await RawClient.open(server.port);
    const rows = VALUES[type].map((value, n) => `(${n}, '${value}')`).join(', ');
    const setUp = `SET TimeZone = 'Asia/Tokyo'; CREATE TEMP TABLE t (n int, v ${type}); INSERT INTO t VALUES ${rows}, (9, NULL)`;
    expect(errorOf(await client.query(setUp))).toBeUndefined();
    const answer = async (...messages: Buffer[]) => {
      const replies = await client.exchange(...messages, m.execute(), m.sync());
      return errorOf(replies)?.code ?? rowsOf(replies);
    };
    const uses = [
      ...SHAPES.map((text) => ({ text, types: [0], values: family.flatMap((other) => VALUES[other]) })),
      ...family.flatMap((other) => [
        { text: `SELECT n FROM t WHERE v >= $1::${other}`, types: [0], values: VALUES[other] },
        { text: SHAPES[0], types: [OIDS[other] ?? 1700], values: VALUES[other] },
      ]),
    ];
    for (const [index, { text, types, values }] of uses.entries()) {
      const statement = `s${index}`;
      expect(errorOf(await client.exchange(m.parse({ name: statement, text, types }), m.sync()))).toBeUndefined();
      for (const value of values) {
        const fresh = await answer(m.parse({ text: `${text} -- ${statements++}`, types }), m.bind({ values: [value] }));
        for (let round = 0; round < 3; round++) {
          expect(await answer(m.bind({ statement, values: [value] })), `${text} with ${value}`).toEqual(fresh);
        }
      }
    }
    const unused = await client.query('SELECT statement FROM pg_prepared_statements WHERE generic_plans = 0');
    expect(rowsOf(unused)).toEqual([]);
    client.socket.destroy();
  },
);
