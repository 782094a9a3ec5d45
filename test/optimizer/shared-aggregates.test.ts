// Random queries seldom repeat themselves, so these are made of aggregates that nearly do.
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { openInstance, TestSession } from '../support/sql.js';

const instance = openInstance();
afterAll(() => instance.close());

const SOURCES = [
  (left, right) => `(SELECT a, b, a + 1 AS c FROM t WHERE ${left} AND ${right}) AS l`,
  ...['JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN'].map(
    (join) => (left, right) =>
      `(SELECT * FROM t WHERE ${left}) AS l ${join} (SELECT a AS k, b AS c FROM t WHERE ${right}) AS r ON a = k`,
  ),
  ...['', 'NOT'].map(
    (not) => (left, right) =>
      `(SELECT *, b AS c FROM t AS o WHERE ${left} AND ${not} EXISTS (SELECT FROM t WHERE a = o.b AND ${right})) AS l`,
  ),
  (left, right) =>
    `(SELECT a, max(b) AS b, count(*) AS c FROM t WHERE ${left} GROUP BY a HAVING ${right.replaceAll('b', 'max(b)')}) AS l`,
];
const conditions = fc.constantFrom('true', 'true', 'a > 1', 'b < 3', 'a IS NULL', 'b > 0 AND a <> 2', 'a = 9');
const calls = fc.constantFrom('count(*)', 'sum(c)', 'count(DISTINCT b)', 'max(a * c)', 'sum(b) FILTER (WHERE c > 1)');
const groupings = fc.constantFrom('', '', '', '', 'GROUP BY a', 'GROUP BY b', 'GROUP BY a, b', 'GROUP BY b, a');
const variations = fc.oneof(
  ...[{}, { left: conditions }, { right: conditions }, { grouping: groupings }].map((changes) =>
    fc.record({ call: calls, ...changes }),
  ),
);
const queries = fc
  .tuple(
    fc.constantFrom(...SOURCES),
    fc.record({ left: conditions, right: conditions, grouping: groupings }),
    fc.array(variations, { minLength: 2, maxLength: 4 }),
  )
  .map(([source, usual, arms]) =>
    arms
      .map((arm, index) => {
        const { left, right, call, grouping } = { ...usual, ...arm };
        return `SELECT ${index}, ${grouping ? grouping.at(-1) : 0}, ${call} FROM ${source(left, right)} ${grouping}`;
      })
      .join(' UNION ALL '),
  );

test('aggregates give the same rows whether or not they are shared', async () => {
  const [shared, apart] = [{}, { disabled_rules: 'shareAggregates' }].map(
    (settings) => new TestSession(instance, settings),
  );
  const table = 'SELECT nullif(id % 5, 4) AS a, nullif(id * id % 7, 2) AS b FROM range(30)';
  for (const session of [shared, apart]) await session.run(`CREATE TEMPORARY TABLE t AS ${table}`);
  let sharing = 0;
  for (const sql of fc.sample(queries, { seed: 5, numRuns: 80 })) {
    expect((await shared.rows(sql)).sort(), sql).toEqual((await apart.rows(sql)).sort());
    if ((await shared.rows(`EXPLAIN ${sql}`)).join().includes('CteScan shared')) sharing++;
  }
  expect(sharing).toBeGreaterThan(20);
}, 60_000);
