// Planning shares its thread, can be cancelled, and leaves costly constants to the workers.
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { parseScript } from '../../dist/sql/parse.js';
import { openInstance, TestSession } from '../support/sql.js';
import { ENDLESS_STATEMENTS, REFUSED_STATEMENTS } from './costly-statements.js';
import { LARGE_STATEMENTS, NUMBERS } from './large-statements.js';

const instance = openInstance();
afterAll(() => instance.close());

async function connect(settings = {}): Promise<TestSession> {
  const session = new TestSession(instance, { validate_plans: 'off', ...settings });
  onTestFinished(() => session.close());
  await session.run(NUMBERS);
  return session;
}

const list = (count: number, make: (index: number) => string) =>
  Array.from({ length: count }, (_, i) => make(i)).join();
const chain = LARGE_STATEMENTS['a chain of common tables'].sql(300);

const SLOW_TO_PLAN = {
  'the lexer': `SELECT ${'1, '.repeat(400_000)} not valid at all`,
  'a script': 'SET my.setting = 1;'.repeat(100_000),
  'a long VALUES': `EXPLAIN VALUES ${list(100_000, (i) => `(${i}, 'a')`)}`,
  'the optimizer': `EXPLAIN ${chain}`,
};

// None of these waits for a worker or a file, so only a pause in planning lets the callback run before the end.
test.each(Object.entries(SLOW_TO_PLAN))('a cancel request is heard in %s', async (_, sql) => {
  const session = await connect();
  setImmediate(() => session.session.activity.cancel());
  await expect(session.run(sql)).rejects.toMatchObject({ code: '57014' });
  expect(await session.rows('SELECT count(*) FROM numbers')).toEqual([['100']]);
});

test('statement_timeout ends planning', async () => {
  const session = await connect();
  await session.run('SET statement_timeout = 1');
  await expect(session.run(`EXPLAIN ${chain}`)).rejects.toThrow('statement timeout');
});

test('another session is answered in the middle of the optimizer', async () => {
  const [busy, other] = [await connect(), await connect()];
  let answers = 0;
  let isOver = false;
  const planned = busy.run(`EXPLAIN ${chain}`).finally(() => {
    isOver = true;
  });
  while (!isOver) {
    answers += (await other.rows('SELECT 1')).length;
    await new Promise(setImmediate);
  }
  await planned;
  expect(answers).toBeGreaterThan(4);
});

test.concurrent.each(Object.entries(ENDLESS_STATEMENTS))('%s can be cancelled', async (_, sql) => {
  // A worker that does not stop is replaced, which would fail the other tests' queries.
  const own = openInstance({ threads: 1, dataFolder: undefined });
  const session = new TestSession(own);
  await session.run(`${NUMBERS}; SET statement_timeout = 300`);
  const outcome = await session.run(sql).catch((error) => error);
  await own.close();
  expect(outcome).toMatchObject({ code: '57014' });
});

test.each(Object.entries(REFUSED_STATEMENTS))('%s is refused', async (_, { sql, code }) => {
  await expect((await connect()).run(sql)).rejects.toMatchObject({ code });
});

test('a constant that is too large to fold is computed all the same', async () => {
  const session = await connect();
  const sql = `VALUES (1, length(repeat('ab', 3000000))), (2, cardinality(sequence(1, 600000))), (3, 0)`;
  expect((await session.rows(sql)).join(' ')).toBe('1,6000000 2,600000 3,0');
  expect((await session.rows(`EXPLAIN SELECT length(repeat('ab', 3000000))`)).join()).toContain('repeat(ab');
});

test('nor is one folded that is vast only because it holds one array many times', async () => {
  const sql = 'SELECT cardinality(a[1]) FROM (SELECT array_repeat(array_repeat(1, 400000), 400000) AS a) t';
  const session = await connect({ dialect: 'spark' });
  expect((await session.rows(`EXPLAIN ${sql}`)).join()).toContain('array_repeat');
});

test('a quick pattern is still folded', async () => {
  const session = await connect();
  expect(await session.rows(`SELECT x FROM numbers ORDER BY x LIMIT regexp_count('a-a', 'a')`)).toEqual([['0'], ['1']]);
});

describe('a VALUES list that is read ahead', () => {
  const rows = list(4000, (i) => `(${i}, 'r${i}')`);

  test('has one type for each column, and may be read twice', async () => {
    const sql = `WITH t(n, s) AS NOT MATERIALIZED (VALUES ${rows}, (0.5, NULL))
      SELECT sum(a.n), count(b.s) FROM t a JOIN t b ON a.n = b.n`;
    expect(await (await connect()).rows(sql)).toEqual([['7998000.5', '4000']]);
  });

  test('may use the columns around it', async () => {
    const rest = list(1100, String);
    const sql = `SELECT (SELECT max(n) FROM (VALUES (1, ${rest}), (x * 100, ${rest})) t(n)) FROM numbers WHERE x = 99`;
    expect(await (await connect()).rows(sql)).toEqual([['9900']]);
  });

  test('takes defaults, casts and functions in an INSERT', async () => {
    const session = await connect();
    await session.run(`CREATE TEMP TABLE t (s varchar(5) DEFAULT 'none', n smallint);
      CREATE TEMP FUNCTION twice(a int) RETURNS int RETURN a * 2;
      INSERT INTO t (n, s) VALUES ${rows}, (twice(3000), DEFAULT)`);
    expect(await session.rows('SELECT * FROM t ORDER BY n DESC LIMIT 2')).toEqual([
      ['none', '6000'],
      ['r3999', '3999'],
    ]);
  });

  test.each([
    ['(1, )', '42601', 4],
    ["('x', 'y')", '22P02', 1],
    ['(missing, 1)', '42703', 1],
  ])('reports %s where it stands', async (last, code, offset) => {
    const session = await connect();
    const head = `CREATE TEMP TABLE t (n int, s text); INSERT INTO t VALUES ${rows}, `;
    const error = await session.run(head + last).catch((thrown) => thrown);
    expect([error.code, error.details.position]).toEqual([code, head.length + offset]);
  });

  test('does not disturb a column called values', () => {
    const [query] = parseScript(`SELECT values -1, x::array<array<int>>, ${list(6000, String)}`, 'spark');
    expect(query).toMatchObject({ body: { items: { length: 6002 } } });
  });
});

test('a statement with too many tokens is refused', async () => {
  const refused = (await connect()).run(`SELECT 1 IN (${'1,'.repeat(500_000)}1)`);
  await expect(refused).rejects.toMatchObject({ code: '54000' });
});

test('expressions count for each use of their view', async () => {
  const session = await connect();
  await session.run(`CREATE TEMP VIEW wide AS SELECT x IN (${list(5000, () => 'x')}) AS y FROM numbers`);
  const sql = Array.from({ length: 51 }, () => 'TABLE wide').join(' UNION ALL ');
  await expect(session.run(sql)).rejects.toThrow('more than 250000 expressions');
});

test('so do the columns that a star stands for', async () => {
  const session = await connect();
  await session.run(`CREATE TEMP TABLE wide AS SELECT ${list(2000, (i) => `1 AS c${i}`)}`);
  await expect(session.run(`SELECT ${list(2001, () => '*')} FROM wide`)).rejects.toThrow('more than 4000000 columns');
});
