import { afterAll, expect, test } from 'vitest';
import { openInstance, TestSession } from '../support/sql.js';

const instance = openInstance();
afterAll(() => instance.close());

async function sessionWith(signature: string, body: string): Promise<TestSession> {
  const session = new TestSession(instance);
  await session.run(`CREATE TEMP FUNCTION f${signature} LANGUAGE javascript AS $$${body}$$`);
  return session;
}

const SAMPLES: readonly (readonly [type: string, ...values: string[]])[] = [
  ['boolean', 'true'],
  ['smallint', '-32768'],
  ['bigint', "'-9223372036854775808'", '0'],
  ['real', '0.1', "'NaN'"],
  ['double precision', "'-0'", "'-Infinity'", '5e-324'],
  ['numeric', '1234567890123456789012345678901234567890.10'],
  ['numeric(38, 10)', '-0.0000000001'],
  ['text', "''", "E'\\u00e9\\U0001F333\"\\\\\\n'"],
  ['bytea', "'\\x00ff'"],
  ['date', "'0044-03-15 BC'"],
  ['time', "'23:59:59.999999'"],
  ['timestamp', "'9999-12-31 23:59:59.999999'"],
  ['timestamptz', "'1800-01-01 00:00:00.000001+02'"],
  ['interval', "'1 month -2 days 00:00:00.000003'"],
  ['uuid', "'123e4567-e89b-12d3-a456-426614174000'"],
  ['json', `'{"a":  1e400}'`, `'"x"'`],
  ['jsonb', "'null'"],
  ['bigint[]', 'ARRAY[1, NULL]'],
  ['map<date, array<int>>', "map(date '2024-01-01', array(1))"],
  ['struct<__proto__: int, b: text>', 'row(1, NULL)'],
];

test.each(SAMPLES.map(([type, ...values]) => ({ type, values })))(
  '$type comes back as it went',
  async ({ type, values }) => {
    const session = await sessionWith(`(x ${type}) RETURNS ${type}`, 'return x');
    await session.run("SET TIME ZONE 'Europe/Amsterdam'");
    const from = `FROM (VALUES ${[...values, 'NULL'].map((value) => `(CAST(${value} AS ${type}))`)}) AS t(x)`;
    expect(await session.rows(`SELECT f(x) ${from}`)).toEqual(await session.rows(`SELECT x ${from}`));
  },
);

test('an endless loop stops with its statement, though it catches errors', async () => {
  const session = await sessionWith('() RETURNS int', 'for (;;) try { for (;;); } catch {}');
  await session.run('SET statement_timeout = 500');
  await expect(session.run('SELECT f()')).rejects.toMatchObject({ code: '57014' });
});

test('an endless loop stops without a timeout too', { timeout: 60_000 }, async () => {
  const session = await sessionWith('() RETURNS int', 'for (;;);');
  await expect(session.run('SELECT f()')).rejects.toMatchObject({ code: '54000' });
});

test('a function that fills its memory fails, and the next statement starts afresh', async () => {
  const body =
    'const held = []; while (held.length < megabytes) held.push(new Uint8Array(2 ** 20)); return held.length';
  const session = await sessionWith('(megabytes int) RETURNS int', body);
  await expect(session.run('SELECT f(1000)')).rejects.toMatchObject({ code: '53200' });
  expect(await session.rows('SELECT f(50)')).toEqual([['50']]);
});

test('an argument too large for the sandbox is refused', async () => {
  const session = await sessionWith('(s text) RETURNS int', 'return s.length');
  await expect(session.run("SELECT f(repeat('x', 9000000))")).rejects.toMatchObject({ code: '54000' });
});
