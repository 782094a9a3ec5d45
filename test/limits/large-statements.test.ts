import { afterAll, expect, onTestFinished, test } from 'vitest';
import { toSqlError } from '../../dist/common/errors.js';
import { openInstance, TestSession } from '../support/sql.js';
import { LARGE_STATEMENTS, NUMBERS } from './large-statements.js';

const instance = openInstance();
afterAll(() => instance.close());

async function connect(): Promise<TestSession> {
  // Checking the whole plan after each rule would take longer than the planning.
  const session = new TestSession(instance, { validate_plans: 'off' });
  onTestFinished(() => session.close());
  await session.run(NUMBERS);
  return session;
}

test.each(Object.entries(LARGE_STATEMENTS))('%s', { timeout: 300_000 }, async (_, { size, sql, answer }) => {
  const session = await connect();
  const statements = sql(size).split(';');
  const query = statements.pop() as string;
  await session.run(statements.join(';'));
  expect(await session.rows(query)).toEqual([answer(size).map(String)]);
  expect((await session.rows(`EXPLAIN EXTENDED ${query}`)).join()).toContain('== Physical Plan ==');
});

const steps = (count: number, step: (index: number) => string) => Array.from({ length: count }, (_, i) => step(i));

test('views that double at every step are refused', async () => {
  const session = await connect();
  const stubs = steps(41, (i) => `CREATE TEMP VIEW v${i} AS TABLE numbers`);
  const links = steps(40, (i) => `CREATE OR REPLACE TEMP VIEW v${i} AS TABLE v${i + 1} UNION ALL TABLE v${i + 1}`);
  await session.run([...stubs, ...links].join(';'));
  await expect(session.rows('TABLE v0')).rejects.toThrow(/more than 20000 times/);
});

test('functions that double at every step are refused', async () => {
  const session = await connect();
  const define = (i: number, body: string) => `CREATE OR REPLACE TEMP FUNCTION f${i}(x int) RETURNS int RETURN ${body}`;
  const links = steps(40, (i) => define(i, `coalesce(f${i + 1}(x), f${i + 1}(x))`));
  await session.run([...steps(41, (i) => define(i, 'x')), ...links].join(';'));
  await expect(session.rows('SELECT f0(x) FROM numbers')).rejects.toMatchObject({ code: '54001' });
});

test('a chain that is too deep for the stack is refused, and the session goes on', async () => {
  const session = await connect();
  const outcome = await session.rows(`SELECT x${' + x'.repeat(50_000)} FROM numbers`).catch(toSqlError);
  expect(outcome).toMatchObject({ code: '54001' });
  expect(await session.rows('SELECT count(*) FROM numbers')).toEqual([['100']]);
});

test.each(['UNION', 'UNION ALL'])('an endless recursion with %s is cancelled', async (union) => {
  const session = await connect();
  await session.run('SET statement_timeout = 200');
  const endless = `WITH RECURSIVE t(n) AS (SELECT 1::bigint ${union} SELECT n + 1 FROM t) SELECT count(*) FROM t`;
  await expect(session.rows(endless)).rejects.toMatchObject({ code: '57014' });
});
