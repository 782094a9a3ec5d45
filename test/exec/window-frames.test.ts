// Wide frames take paths that small tables never reach. Here each is checked against the frame's rows, one by one.
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { openInstance, TestSession } from '../support/sql.js';

const instance = openInstance();
const session = new TestSession(instance);
afterAll(async () => {
  session.close();
  await instance.close();
});

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const MODELS: Record<string, (values: number[]) => unknown> = {
  'sum(x)': sum,
  'sum(x::float8)': sum,
  'min(x)': (values) => Math.min(...values),
  'max(x)': (values) => Math.max(...values),
  'bit_xor(x)': (values) => values.reduce((bits, value) => bits ^ value),
  'sum(DISTINCT x)': (values) => sum([...new Set(values)]),
  "string_agg(x::text, ',')": (values) => values.join(),
};

test('aggregates over sliding frames agree with their rows', async () => {
  const columns = fc.array(fc.option(fc.integer({ min: -99, max: 99 })), { minLength: 150, maxLength: 250 });
  const offsets = fc.integer({ min: 0, max: 120 });
  const property = fc.asyncProperty(columns, offsets, offsets, fc.boolean(), async (xs, before, after, excludes) => {
    const rows = await session.rows(`
      SELECT ${Object.keys(MODELS).map((call) => `${call} OVER w`)}
      FROM (VALUES ${xs.map((x, id) => `(${id}, ${x})`)}) AS t(id, x)
      WINDOW w AS (ORDER BY id ROWS BETWEEN ${before} PRECEDING AND ${after} FOLLOWING ${excludes ? 'EXCLUDE CURRENT ROW' : ''})
      ORDER BY id`);
    const expected = xs.map((_, row) => {
      const frame = xs.filter((_, id) => id >= row - before && id <= row + after && !(excludes && id === row));
      const values = frame.filter((x) => x !== null);
      return Object.values(MODELS).map((model) => (values.length === 0 ? null : String(model(values))));
    });
    expect(rows).toEqual(expected);
  });
  await fc.assert(property, { seed: 1, numRuns: 12 });
});

test('an infinity leaves no trace once it is out of the frame', async () => {
  const rows = await session.rows(`
    SELECT sum(CASE WHEN id = 5 THEN 'Infinity'::float8 ELSE 1 END) OVER (ORDER BY id ROWS 49 PRECEDING)
    FROM range(100) ORDER BY id LIMIT 2 OFFSET 54`);
  expect(rows).toEqual([['Infinity'], ['50']]);
});
