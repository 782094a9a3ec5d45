import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, expect, test } from 'vitest';
import { col, Session, t } from '../../dist/index.js';
import { expectError, FLIGHTS, Flight, flights, printedBy, session } from './support.js';

const folder = mkdtempSync(join(tmpdir(), 'firesteel-'));
afterAll(() => rmSync(folder, { recursive: true }));

const ENDLESS = 'SELECT count(*) FROM range(1000000000000) WHERE id % 7 = 9';

test("a repeated query follows the program's closures and the files of its Datasets", async () => {
  const file = join(folder, 'repeated.csv');
  let rate = 0;
  writeFileSync(file, 'n\n0\n');
  await session.udf.register('rate', () => rate, { params: [], returns: t.int });
  await session.read.csv(file).createOrReplaceTempView('repeated');
  for (rate = 1; rate <= 4; rate++) {
    writeFileSync(file, `n\n${'0\n'.repeat(rate)}`);
    expect(await session.execute('SELECT rate() AS n')).toEqual([{ n: rate }]);
    expect(await session.execute('SELECT count(*)::int AS n FROM repeated')).toEqual([{ n: rate }]);
  }
});

test('a Dataset reads nothing until an action, and then what is there', async () => {
  const path = join(folder, 'flights.csv');
  const read = session.read.csv(path).as(Flight);
  await expectError(() => read.count(), '58P01', /flights.csv/);
  writeFileSync(path, 'count,dest,origin\n15,Chile,Peru\n');
  expect(await read.collect()).toEqual([FLIGHTS[0]]);
  expect(await session.read.load(path).count()).toBe(1);
  const described = session.read.format('csv').option('header', true).schema('n STRING, a STRING, b STRING').load(path);
  expect(await described.first()).toEqual({ n: '15', a: 'Chile', b: 'Peru' });
});

test('parameters are values, and stay with a view', async () => {
  const text = "x'; --";
  expect(await session.sql`SELECT ${text} AS a, ${2n} + ${1} AS b`.first()).toEqual({ a: text, b: 3n });
  await session.sql('SELECT id FROM range(5) WHERE id = ANY($1)', [[1, 3]]).createOrReplaceTempView('chosen');
  expect(await session.table('chosen').select('chosen.id').collect()).toEqual([{ id: 1n }, { id: 3n }]);
  await expectError(() => session.sql('SELECT $1'), '42P02', /1 parameters, but 0/);
});

test('sql is for rows, and execute for commands', async () => {
  await expectError(() => session.sql('DROP VIEW v'), '42809', /gives rows/);
  const script = 'CREATE TEMP TABLE notes (n int); INSERT INTO notes VALUES (1), (2); SELECT max(n) FROM notes';
  expect(await session.execute(script)).toEqual([{ max: 2 }]);
  expect(await session.sql('DESCRIBE notes').count()).toBe(1);
  await expectError(() => session.execute('BEGIN; INSERT INTO notes VALUES (3)'), '0A000', /outlasts/);
  expect(await session.table('notes').count()).toBe(2);
});

test('settings reach actions, and a query keeps the dialect that it was read in', async () => {
  const before = session.sql('SELECT 5 / 2 AS n');
  await session.execute("SET dialect = spark; SET TIME ZONE 'Asia/Tokyo'");
  expect(await before.first()).toEqual({ n: 2 });
  expect(await session.sql("SELECT 5 / 2 AS n, hour(timestamp '2020-01-01 00:00:00Z') AS h").first()).toEqual({
    n: 2.5,
    h: 9,
  });
  await session.execute('RESET dialect; RESET timezone; SET statement_timeout = 50');
  await expectError(() => session.sql(ENDLESS).first(), '57014', /timeout/);
  await session.execute('RESET statement_timeout');
});

test('for await streams, with other actions inside it', async () => {
  const seen = [];
  for await (const { id } of session.range(1e12)) {
    seen.push(await flights.filter(col('count').gt(id * 10n)).count());
    if (id === 2n) break;
  }
  expect(seen).toEqual([3, 2, 1]);
});

test('an AbortSignal stops a query, a command, the filling of a cache and a closure', async () => {
  const endless = session.sql(ENDLESS);
  const dropsAll = session.range(1e12).filter(({ id }) => id % 7n === 9n);
  const starts = [endless, endless.cache(), dropsAll].map((dataset) => (options) => dataset.collect(options));
  for (const start of [...starts, (options) => session.execute(ENDLESS, options)]) {
    await expect(start({ signal: AbortSignal.timeout(50) })).rejects.toMatchObject({ name: 'TimeoutError' });
  }
  await expect(flights.count({ signal: AbortSignal.abort('no') })).rejects.toBe('no');
});

test("show and printSchema have Spark's layouts", async () => {
  const frame = session.sql(`SELECT * FROM (VALUES
    (1, 'A name that is much too long', 1e7::float8, array[1, NULL]), (2, '東京', NULL, NULL), (3, '', 0, NULL)
  ) AS t (id, name, size, list)`);
  expect((await printedBy(() => frame.show(2))).split('\n')).toEqual([
    '+---+--------------------+-----+---------+',
    '| id|                name| size|     list|',
    '+---+--------------------+-----+---------+',
    '|  1|A name that is mu...|1.0E7|[1, NULL]|',
    '|  2|                東京| NULL|     NULL|',
    '+---+--------------------+-----+---------+',
    'only showing top 2 rows',
  ]);
  expect(await printedBy(() => frame.select('id').show(5, { truncate: false }))).toMatch(/\|3 {2}\|\n\+---\+$/);
  const Nested = t.struct({ id: t.bigint, tags: t.nullable(t.map(t.string, t.array(t.int))) });
  expect((await printedBy(() => session.createDataset([], Nested).printSchema())).split('\n')).toEqual([
    'root',
    ' |-- id: long (nullable = false)',
    ' |-- tags: map (nullable = true)',
    ' |    |-- key: string',
    ' |    |-- value: array (valueContainsNull = false)',
    ' |    |    |-- element: integer (containsNull = false)',
  ]);
});

test("clients see the session's views and functions, but change nothing and name no file", async () => {
  await flights.filter((flight) => flight.dest.endsWith('a')).createOrReplaceTempView('served');
  await session.read.csv('examples/data/routes.csv').createOrReplaceTempView('routes');
  await session.udf.register('half', (n) => Number(n) / 2, { params: [t.bigint], returns: t.double });
  const server = await session.serve({ port: 0 });
  const client = new pg.Client({ host: server.host, port: server.port, user: 'anyone' });
  await client.connect();
  try {
    expect((await client.query('SELECT dest, half(count) FROM served')).rows).toEqual([{ dest: 'Kenya', half: 1 }]);
    expect((await client.query('SELECT * FROM routes LIMIT 1')).rowCount).toBe(1);
    const listed = await client.query("SELECT column_name FROM information_schema.columns WHERE table_name = 'served'");
    expect(listed.rowCount).toBe(3);
    await expectError(() => client.query('DROP VIEW served'), '42501', /permission denied/);
    await expectError(() => client.query("SELECT * FROM 'examples/data/routes.csv'"), '42501', /permission denied/);
  } finally {
    await client.end();
    await server.close();
  }
});

test('an abort that comes while an action is being planned stops it', async () => {
  for (let turns = 0; turns < 30; turns++) {
    const controller = new AbortController();
    const action = session.sql(ENDLESS).collect({ signal: controller.signal });
    for (let turn = 0; turn < turns; turn++) await Promise.resolve();
    controller.abort(new Error('no longer wanted'));
    await expect(action).rejects.toThrow('no longer wanted');
  }
});

test('closing a session stops its queries, and refuses more', async () => {
  const other = await Session.create({ threads: 1 });
  await expectError(() => flights.crossJoin(other.range(1)), '22023', /two sessions/);
  const stopped = expectError(() => other.sql(ENDLESS).first(), '08006', /closed/);
  await other.range(1).count();
  await other.close();
  await stopped;
  await expectError(() => other.range(1).count(), '08006', /closed/);
  await expectError(() => other.execute('SELECT 1'), '08006', /closed/);
});

test("a date equals its own Date, whatever the session's zone", async () => {
  await session.execute("SET TIME ZONE 'Asia/Tokyo'");
  const day = new Date('2020-01-02');
  for (const type of [t.date, t.timestampNtz, t.timestamp]) {
    const days = session.createDataset([day, null], t.nullable(type)).na.fill({ value: day });
    expect(await days.filter(col('value').equalTo(day).and(col('value').isin(day))).collect()).toEqual([day, day]);
  }
  await session.execute('RESET timezone');
});

test('clients get the dictionaries that a closure hands on', async () => {
  const names = session.createDataset(
    Array.from({ length: 3000 }, (_, n) => (n % 5 ? `n${n % 3}` : null)),
    t.nullable(t.string),
  );
  const kept = names.filter((name) => !name?.endsWith('1'));
  await kept.createOrReplaceTempView('names');
  const server = await session.serve({ port: 0 });
  const client = new pg.Client({ host: server.host, port: server.port, user: 'anyone' });
  await client.connect();
  const { rows } = await client.query('SELECT * FROM names').finally(() => client.end());
  expect(rows.map(({ value }) => value)).toEqual(await kept.collect());
  await server.close();
});
