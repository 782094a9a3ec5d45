// Constructs that the analyzer rewrites into others, on random tables, against their definitions.
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { openInstance, TestSession } from '../support/sql.js';

const instance = openInstance();
afterAll(() => instance.close());
const session = new TestSession(instance);

type Row = [number | null, number | null];

const RUNS = { seed: 7, numRuns: 25 };
const cell = fc.constantFrom(null, 0, 1);
const table = fc.array(fc.tuple(cell, cell), { maxLength: 8 });

function selectOf(rows: Row[]): string {
  const values = [...rows.map(([a, b]) => `(${a}, ${b}, true)`), '(0, 0, false)'];
  return `SELECT a, b FROM (VALUES ${values}) v(a, b, kept) WHERE kept`;
}

async function sortedRows(sql: string): Promise<string[]> {
  return (await session.rows(sql)).map((row) => row.map(String).join()).sort();
}

test.each<[string, (left: number, right: number) => number]>([
  ['UNION', (left, right) => Math.min(left + right, 1)],
  ['INTERSECT', (left, right) => Math.min(left, right, 1)],
  ['INTERSECT ALL', (left, right) => Math.min(left, right)],
  ['EXCEPT', (left, right) => (left > 0 && right === 0 ? 1 : 0)],
  ['EXCEPT ALL', (left, right) => Math.max(left - right, 0)],
])('%s keeps the right number of copies of each row', async (operator, copies) => {
  const property = fc.asyncProperty(table, table, async (left, right) => {
    const [leftRows, rightRows] = [left, right].map((rows) => rows.map((row) => row.map(String).join()));
    const count = (rows: string[], row: string) => rows.filter((other) => other === row).length;
    const expected = [...new Set([...leftRows, ...rightRows])].flatMap((row) =>
      Array(copies(count(leftRows, row), count(rightRows, row))).fill(row),
    );
    expect(await sortedRows(`${selectOf(left)} ${operator} ${selectOf(right)}`)).toEqual(expected.sort());
  });
  await fc.assert(property, RUNS);
});

test('GROUPING SETS is the UNION ALL of a GROUP BY for each set', async () => {
  const sets = fc.array(fc.subarray(['a', 'b']), { maxLength: 3 }).map((some) => [['a', 'b'], ...some]);
  const aggregates = 'count(*), sum(a), count(DISTINCT b), max(coalesce(b, 5))';
  const property = fc.asyncProperty(table, sets, async (rows, keySets) => {
    const from = `FROM (${selectOf(rows)}) t`;
    const separate = keySets.map((keys) => {
      const items = ['a', 'b'].map((key) => (keys.includes(key) ? key : 'NULL::int'));
      return `SELECT ${items}, ${aggregates} ${from} GROUP BY (${keys})`;
    });
    const together = `SELECT a, b, ${aggregates} ${from} GROUP BY GROUPING SETS (${keySets.map((keys) => `(${keys})`)})`;
    expect(await sortedRows(together)).toEqual(await sortedRows(separate.join(' UNION ALL ')));
  });
  await fc.assert(property, RUNS);
});
