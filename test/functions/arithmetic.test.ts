// Generated code does arithmetic in doubles until a value nears 2^53. Here it is compared with plain BigInt.
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { formatScaled } from '../../dist/columnar/numeric-text.js';
import { openInstance, TestSession } from '../support/sql.js';

const instance = openInstance();
afterAll(() => instance.close());

const around = (centre: bigint) => fc.bigInt(-3n, 3n).map((offset) => centre + offset);
const EDGES = [0n, 2n ** 26n, 94906266n, 2n ** 31n, 2n ** 53n / 1000n, 2n ** 54n / 1000n, 2n ** 53n];
const magnitudes = fc.oneof(...EDGES.map(around), fc.bigInt(0n, 10n ** 6n), fc.bigInt(0n, 10n ** 17n));
const values = fc.tuple(magnitudes, fc.boolean()).map(([value, isNegative]) => (isNegative ? -value : value));
const pairs = fc.sample(fc.tuple(values, values), { seed: 7, numRuns: 600 }).filter(([, b]) => b !== 0n);

async function overPairs(dialect: string, types: [string, number][], expressions: string): Promise<unknown> {
  const session = new TestSession(instance, { dialect });
  const rows = pairs.map((pair, id) => `(${id}, ${pair.map((x, at) => `'${formatScaled(x, types[at][1])}'`)})`);
  const source = `SELECT id, CAST(a AS ${types[0][0]}) AS a, CAST(b AS ${types[1][0]}) AS b FROM (VALUES ${rows}) AS v(id, a, b)`;
  await session.run(`CREATE TEMPORARY TABLE t AS ${source}`);
  const result = await session.rows(`SELECT ${expressions} FROM t ORDER BY id`);
  session.close();
  return result;
}

function roundedQuotient(a: bigint, b: bigint): bigint {
  const twice = (2n * a) / b;
  return (twice + (twice < 0n ? -1n : 1n)) / 2n;
}

test.for(['postgres', 'spark'])('decimals of different scales are exact in the %s dialect', async (dialect) => {
  const types: [string, number][] = [
    ['decimal(18,1)', 1],
    ['decimal(18,4)', 4],
  ];
  const rows = await overPairs(dialect, types, 'a + b, a - b, a * b, a % b, -a, a < b, CAST(b AS decimal(18,2))');
  const expected = pairs.map(([a, b]) => [
    formatScaled(1000n * a + b, 4),
    formatScaled(1000n * a - b, 4),
    formatScaled(a * b, 5),
    formatScaled((1000n * a) % b, 4),
    formatScaled(-a, 1),
    1000n * a < b ? 't' : 'f',
    formatScaled(roundedQuotient(b, 100n), 2),
  ]);
  expect(rows).toEqual(expected);
});

test('bigints are exact, and an overflow is noticed', async () => {
  const types: [string, number][] = [
    ['bigint', 0],
    ['bigint', 0],
  ];
  const rows = await overPairs(
    'postgres',
    types,
    'a + b, a - b, a / b, a % b, a & b, a + b - b = a, try_multiply(a, b)',
  );
  const expected = pairs.map(([a, b]) => [
    ...[a + b, a - b, a / b, a % b, a & b].map(String),
    't',
    BigInt.asIntN(64, a * b) === a * b ? String(a * b) : null,
  ]);
  expect(rows).toEqual(expected);
});

test('a decimal becomes the nearest double', async () => {
  const types: [string, number][] = [
    ['decimal(18,3)', 3],
    ['bigint', 0],
  ];
  const rows = (await overPairs('postgres', types, 'a::float8, b::float8')) as string[][];
  expect(rows.map((row) => row.map(Number))).toEqual(pairs.map(([a, b]) => [Number(formatScaled(a, 3)), Number(b)]));
});

test('a double rounds by the digits that it prints with, near a tie too', async () => {
  const session = new TestSession(instance, { dialect: 'spark' });
  const doubles =
    'SELECT id, double(id * 0.0005 + 1000000 * (id % 7)) AS x, id * 0.0005 + 1000000 * (id % 7) AS exact FROM range(-2000, 2000)';
  const differing =
    'round(x, 2) <> double(round(exact, 2)) OR bround(x, 3) <> double(bround(exact, 3)) OR CAST(x AS decimal(12,2)) <> round(exact, 2)';
  expect(await session.rows(`SELECT count(*), count_if(${differing}) FROM (${doubles})`)).toEqual([['4000', '0']]);
  session.close();
});
