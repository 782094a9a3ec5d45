// Numerics take short cuts through doubles. Here each is compared with plain BigInt.
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { divideNumerics } from '../../dist/columnar/number/numeric.js';
import { formatScaled, readNumeric } from '../../dist/columnar/numeric-text.js';
import { wide } from '../../dist/columnar/wide.js';
import { openInstance, TestSession } from '../support/sql.js';

const instance = openInstance();
afterAll(() => instance.close());

const nearPower = fc.tuple(fc.nat(34), fc.bigInt(-2n, 2n)).map(([power, offset]) => 10n ** BigInt(power) + offset);
const upToDigits = fc.nat(34).chain((digits) => fc.bigInt(0n, 10n ** BigInt(digits)));
const magnitudes = fc.oneof(nearPower, upToDigits, fc.constantFrom(2n, 4n, 25n, 2n ** 31n, 2n ** 53n - 1n, 2n ** 53n));
const numerics = fc
  .tuple(magnitudes, fc.boolean(), fc.oneof(fc.nat(4), fc.nat(40)))
  .map(([magnitude, isNegative, scale]) => ({ unscaled: wide(isNegative ? -magnitude : magnitude), scale }));
const spell = ({ unscaled, scale }) => formatScaled(unscaled, scale);

/** The place and value of the first group of four digits that is not zero. */
function firstGroup({ unscaled, scale }) {
  if (unscaled === 0) return { weight: 0, value: 0 };
  const padding = (4 - (scale % 4)) % 4;
  const digits = String(unscaled).replace('-', '') + '0'.repeat(padding);
  const groups = Math.ceil(digits.length / 4);
  return {
    weight: groups - 1 - (scale + padding) / 4,
    value: Number(digits.slice(0, digits.length - 4 * (groups - 1))),
  };
}

function plainQuotient(a, b) {
  const [x, y] = [firstGroup(a), firstGroup(b)];
  const scale = Math.max(16 - 4 * (x.weight - y.weight - Number(x.value <= y.value)), a.scale, b.scale);
  const twice = (2n * BigInt(a.unscaled) * 10n ** BigInt(scale + b.scale - a.scale)) / BigInt(b.unscaled);
  return { unscaled: wide((twice + (twice < 0n ? -1n : 1n)) / 2n), scale };
}

test('a quotient has the digits and the scale that plain long division gives', () => {
  const divisors = numerics.filter(({ unscaled }) => unscaled !== 0);
  for (const [a, b] of fc.sample(fc.tuple(numerics, divisors), { seed: 1, numRuns: 5000 })) {
    expect(divideNumerics(a, b), `${spell(a)} / ${spell(b)}`).toEqual(plainQuotient(a, b));
  }
});

test('a numeric is read back from its text', () => {
  for (const value of fc.sample(numerics, { seed: 2, numRuns: 3000 })) {
    const bytes = Buffer.from(`7${spell(value)}7`);
    expect(readNumeric(bytes, 1, bytes.length - 1)).toEqual(value);
  }
});

const OPERATORS = ['<', '<=', '=', '<>', '>=', '>'];

/** Each side with its own exact value, and with values ever nearer to that. `greatest` has no approximation. */
async function expectSameComparisons(session, sides, from) {
  const factors = ['1', '-1', '1.001', '0.9999999', '1.00000000001', '0.9999999999999999', '1.000000000000000000001'];
  for (const side of sides) {
    const others = factors.map((factor, at) => `(${side}) * ${factor} AS other${at}`);
    const compared = (left) =>
      factors.flatMap((_, at) => [0, 3].map((skip) => `${left} ${OPERATORS[(at + skip) % 6]} other${at}`));
    const source = `FROM (SELECT *, ${others} FROM ${from} OFFSET 0) AS s ORDER BY id`;
    const exact = await session.rows(`SELECT ${compared(`greatest(${side}, NULL)`)} ${source}`);
    expect(await session.rows(`SELECT ${compared(side)} ${source}`), side).toEqual(exact);
  }
}

test('comparisons of computed numerics give the exact answer, however close', async () => {
  const session = new TestSession(instance);
  const rows = fc
    .sample(fc.tuple(numerics, numerics, fc.integer()), { seed: 3, numRuns: 200 })
    .map(([a, b, n], id) => `(${id}, '${spell(a)}', ${b.unscaled === 0 ? 'NULL' : `'${spell(b)}'`}, ${n})`);
  await session.run(`CREATE TEMPORARY TABLE t AS SELECT id, a::numeric, b::numeric, (n / 100.0)::decimal(12, 2) AS d
    FROM (VALUES ${rows}) AS v(id, a, b, n)`);
  const sides = ['a', '(a + b) - a', '-a * b + d', 'abs(d - a) / b', 'CASE WHEN a > b THEN d / 3 ELSE a / b END'];
  await expectSameComparisons(session, sides, 't');
  session.close();
});

test('comparisons of means and deviations give the exact answer', async () => {
  const session = new TestSession(instance);
  const groups = `SELECT id % 97 AS k, CASE WHEN id % 97 > 0 THEN (id * id % 13) * (10 ^ (id % 97 % 12))::bigint END AS x
    FROM range(190)`;
  for (const call of [
    'avg(x)',
    'stddev_samp(x)',
    'var_samp((x % 2000000000)::int)',
    'var_pop(x * 0.01)',
    'stddev_pop(x + 1000000) / avg(x + 1)',
  ]) {
    const others = ['1.5', '0', `${call} * 1.0000001`, `${call} * 0.999`, `${call} + 0`];
    const compared = (left) => OPERATORS.flatMap((operator) => others.map((other) => `${left} ${operator} ${other}`));
    const over = (left) => session.rows(`SELECT ${compared(left)} FROM (${groups}) AS s GROUP BY k ORDER BY k`);
    expect(await over(call), call).toEqual(await over(`greatest(${call}, NULL)`));
  }
  session.close();
});

test('a comparison still fails on a zero divisor', async () => {
  const session = new TestSession(instance);
  const rows = 'FROM (SELECT id::numeric AS x, nullif(id, 0)::numeric AS y FROM range(3) OFFSET 0) AS s';
  await expect(session.rows(`SELECT 1 / x > 5 ${rows}`)).rejects.toThrow('division by zero');
  await expect(session.rows(`SELECT 1 / x > y ${rows}`)).rejects.toThrow('division by zero');
  session.close();
});
