import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type DataType, DOUBLE, INT } from '../../dist/columnar/types.js';
import type { Row, Value } from '../../dist/columnar/values.js';
import { resolveCall } from '../../dist/functions/resolve.js';

const context = { timeZone: 'UTC', now: 0, user: '', database: '' };

/** Feeds each part to a state of its own, which is cloned as if it came from another thread, and merges them. */
function aggregate(name: string, types: DataType[], parts: Row[][]): Value {
  const args = types.map((type) => ({ type }));
  const resolved = resolveCall(name, args, 'spark');
  if (resolved.kind !== 'aggregate') throw new Error(`${name} is not an aggregate`);
  const { create, add, merge, finish } = resolved.overload.prepare({ args, type: resolved.type, context });
  if (!merge) throw new Error(`${name} cannot merge`);
  const states = parts.map((rows) => structuredClone(rows.reduce((state, row) => add(state, row), create())));
  return finish(states.reduce((state, other) => merge(state, other)));
}

const OF_ONE = ['sum', 'avg', 'min', 'max', 'count', 'var_samp', 'skewness', 'kurtosis', 'median', 'mode', 'last'];
const OF_TWO = ['corr', 'covar_samp', 'regr_intercept', 'regr_r2', 'max_by'];

test.for([...OF_ONE, ...OF_TWO])('%s is the same however its rows are split', (name) => {
  const types = OF_ONE.includes(name) ? [DOUBLE] : [DOUBLE, DOUBLE];
  const row = fc.tuple(...types.map(() => fc.integer({ min: -50, max: 50 })));
  const property = fc.property(fc.array(fc.array(row), { minLength: 1, maxLength: 4 }), (parts) => {
    const [split, whole] = [aggregate(name, types, parts), aggregate(name, types, [parts.flat()])];
    if (whole === null) expect(split).toBeNull();
    else expect(split).toBeCloseTo(whole as number, 8);
  });
  fc.assert(property, { seed: 3, numRuns: 60 });
});

test('variance keeps its digits far from zero', () => {
  expect(aggregate('var_samp', [DOUBLE], [[[1e12 + 1], [1e12 + 2]], [[1e12 + 3]]])).toBe(1);
});

test.for([1000, 3000, 45_000, 200_000])('approx_count_distinct of %i values is within 3%%', (count) => {
  const rows = Array.from({ length: count }, (_, value) => [value]);
  const estimate = aggregate(
    'approx_count_distinct',
    [INT],
    [rows.slice(0, 500), rows.slice(count / 2), rows.slice(0, count / 2)],
  );
  expect(Math.abs((estimate as number) / count - 1)).toBeLessThan(0.03);
});
