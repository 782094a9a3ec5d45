import { setTimeout } from 'node:timers/promises';
import { afterAll, expect, test } from 'vitest';
import { openInstance, TestSession } from '../support/sql.js';

const instance = openInstance();
const session = new TestSession(instance);
afterAll(() => instance.close());

/** A session whose queries run on an engine with these options. */
function sessionOn(options) {
  const own = openInstance(options);
  afterAll(() => own.close());
  return new TestSession(own);
}
const cramped = sessionOn({ threads: 2, memoryLimitBytes: 8 << 20 });
const single = sessionOn({ threads: 1 });

test('a limit stops an endless input', async () => {
  expect(await session.rows('SELECT id FROM range(9000000000000000000) WHERE id % 99999 = 1 LIMIT 2')).toEqual([
    ['1'],
    ['100000'],
  ]);
  expect(await session.rows('SELECT a.id + b.id FROM range(1000000000) a, range(100000) b LIMIT 1')).toEqual([['0']]);
});

test('a query over the memory limit fails alone, and gives its memory back', async () => {
  await expect(
    cramped.rows(
      'SELECT max(n) FROM (SELECT count(*) OVER (ORDER BY id RANGE 5 PRECEDING) AS n FROM range(5000000)) AS ranked',
    ),
  ).rejects.toMatchObject({
    code: '53200',
  });
  await expect
    .poll(() => cramped.rows('SELECT count(DISTINCT id % 9000) FROM range(50000)').catch(() => null))
    .toEqual([['9000']]);
});

test('a serial stage stays on its thread when its input outgrows the main one', async () => {
  const counted = 'WITH RECURSIVE r(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM r WHERE n < 5999)';
  const drawn = `${counted} SELECT count(DISTINCT x) FROM (SELECT rand(7) AS x FROM r) AS drawn`;
  expect(await session.rows(drawn)).toEqual([['6000']]);
  const inOrder = Array.from({ length: 6000 }, (_, n) => n).join();
  expect(await session.rows(`${counted} SELECT string_agg(n::text, ',') FROM r`)).toEqual([[inOrder]]);
});

test('cursors that nobody reads hold no worker', async () => {
  await single.run('BEGIN');
  for (const name of ['a', 'b', 'c']) {
    await single.run(`DECLARE ${name} CURSOR FOR SELECT id FROM range(1000000000000)`);
    expect(await single.rows(`FETCH 1 FROM ${name}`)).toEqual([['0']]);
  }
  expect(await single.rows('SELECT count(*) FROM range(100000)')).toEqual([['100000']]);
  await single.run('ROLLBACK');
});

test('a worker that cannot be interrupted is replaced', async () => {
  await single.run('SET statement_timeout = 1500');
  const runaway = single.rows("SELECT (repeat('a', 60) || id) ~ '^(a+)+$' FROM range(1)");
  await expect(runaway).rejects.toMatchObject({ code: '57014' });
  await single.run('RESET statement_timeout');
  expect(await single.rows('SELECT count(*) FROM range(100000)')).toEqual([['100000']]);
});

test('a worker is not replaced for a cancelled query that only waits behind another', async () => {
  const other = new TestSession(single.session.instance, { statement_timeout: '300' });
  // This starts the worker.
  await single.run('SELECT pg_sleep(id) FROM range(1)');
  const slow = single.rows('SELECT pg_sleep(3 + id) FROM range(1)');
  await setTimeout(300);
  const waiting = other.rows('SELECT count(*) FROM range(1000000000000) WHERE id % 7 = 0');
  await expect(waiting).rejects.toMatchObject({ code: '57014', message: expect.stringContaining('timeout') });
  expect(await slow).toEqual([['']]);
});

test('what a user wrote stays out of generated code', async () => {
  const sql = `SELECT id + 424242 AS "odd*/name", 'secret\`\${text}' || id FROM range(9) WHERE id > 4`;
  const shown = (await session.rows(`EXPLAIN CODEGEN ${sql}`)).flat().join('\n');
  const source = shown.slice(shown.indexOf('== Stage'));
  expect(source).toMatch(/for \(let index/);
  expect(source).not.toMatch(/424242|odd|secret/);
});
