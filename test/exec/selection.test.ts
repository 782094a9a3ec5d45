// A WHERE right above a scan goes to the SIMD kernels, and an aggregate's FILTER to the fused loop. They must agree.
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openInstance, TestSession } from '../support/sql.js';

const instance = openInstance();
const session = new TestSession(instance);

beforeAll(async () => {
  await session.rows(`CREATE TEMPORARY TABLE t AS SELECT
    id,
    CASE WHEN id % 9 > 0 THEN CAST(id * 7919 % 201 - 100 AS int) END AS small,
    CAST(CASE id % 3 WHEN 0 THEN -2147483648 + id % 40 WHEN 1 THEN 2147483647 - id % 40 ELSE id % 40 END AS int) AS edge,
    (id % 2) * 4294967296 + id % 50 AS wide,
    CASE WHEN id % 7 > 0 THEN repeat('ab', CAST(id % 4 AS int)) || 'é' || (id % 5) END AS coded,
    CASE WHEN id = 4500 THEN repeat('ab', 40000) || 'é' WHEN id % 5 > 0
      THEN translate(left(md5(CAST(id AS text)), CAST(id % 33 AS int)), '0123456789cdef', 'aaabbbééab0123') END AS free,
    CAST(md5(CAST(id AS text)) AS char(40)) AS padded
    FROM range(9000) AS r(id)`);
});
afterAll(() => instance.close());

const integer = fc.oneof(fc.integer({ min: -110, max: 110 }), fc.constantFrom(-2147483648, 2147483647, 2147483640));
const integers = fc.array(integer, { minLength: 1, maxLength: 12 });
const number = fc.constantFrom('small', 'edge', 'wide');
const text = fc.constantFrom('coded', 'free', 'padded');
const pattern = fc.string({ unit: fc.constantFrom('a', 'b', 'ab', 'é', '1', ' ', '%', '%', '%'), maxLength: 5 });
const not = fc.constantFrom('', 'NOT');

const condition = fc.oneof(
  fc.tuple(number, not, integers).map(([column, no, list]) => `${column} ${no} IN (${list})`),
  fc.tuple(number, integer, integer).map(([column, low, high]) => `${column} BETWEEN ${low} AND ${high}`),
  fc.tuple(number, integers).map(([column, list]) => `${column} IN (VALUES (${list.join('), (')}))`),
  fc.tuple(text, not, pattern).map(([column, no, part]) => `${column} ${no} LIKE '%${part}%'`),
  fc.tuple(text, not, pattern).map(([column, no, whole]) => `${column} ${no} LIKE '${whole}'`),
  fc.tuple(fc.oneof(number, text), not).map(([column, no]) => `${column} IS ${no} NULL`),
  fc.constantFrom("coded IN ('é1', 'abé2')", "coded > 'abé'", "coalesce(coded, 'x') = 'x'", 'id % 3 > 0'),
);

test('conditions select the same rows in a kernel as in the fused loop', async () => {
  const property = fc.asyncProperty(fc.array(condition, { minLength: 1, maxLength: 3 }), async (conditions) => {
    const all = conditions.join(' AND ');
    const fused = await session.rows(`SELECT count(*) FILTER (WHERE ${all}), sum(id) FILTER (WHERE ${all}) FROM t`);
    expect(await session.rows(`SELECT count(*), sum(id) FROM t WHERE ${all}`)).toEqual(fused);
  });
  await fc.assert(property, { seed: 7, numRuns: 150 });
});

test('a condition may read no column', async () => {
  const [[count]] = await session.rows('SELECT count(*) FROM t WHERE id < 5000 AND random() < 2');
  expect(Number(count)).toBe(5000);
});
