// A closure that the optimizer reads must give JavaScript's answer.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { t } from '../../dist/index.js';
import { flights, session } from './support.js';

const TEXTS = ['', '0', '5', 'a', 'b', 'é', '\uff5e', '😀'];
const NUMBERS = [0, -0, 1, -1, 5, 0.5, 0.1, 2 ** 31, Number.NaN, Infinity, -Infinity];
const VALUES = {
  i: [t.int, [0, 1, -1, 5]],
  j: [t.smallint, [0, 1, -1]],
  d: [t.double, NUMBERS],
  f: [t.float, NUMBERS.map(Math.fround)],
  b: [t.bigint, [0n, 1n, -1n, 5n, 2n ** 53n + 1n]],
  c: [t.bigint, [0n, 5n, 2n ** 53n]],
  s: [t.string, TEXTS],
  u: [t.string, TEXTS],
  y: [t.boolean, [true, false]],
};
const NUMBER_LITERALS = ['0', '-0', '1', '-1', '5', '0.5', '0.1', '2147483648', '1e999', '9007199254740992'];
const TEXT_LITERALS = [...TEXTS, '\ud83d'].map((text) => JSON.stringify(text));
const BIGINT_LITERALS = ['0n', '-1n', '5n', '9007199254740993n', '99999999999999999999n'];

const mapValues = (map) => Object.fromEntries(Object.entries(VALUES).map(([name, entry]) => [name, map(entry)]));
const rows = fc
  .sample(fc.record(mapValues(([, values]) => fc.constantFrom(null, ...values))), { numRuns: 80, seed: 1 })
  .map((row, id) => ({ ...row, id }));
const dataset = session.createDataset(rows, t.struct({ ...mapValues(([type]) => t.nullable(type)), id: t.int }));

const operator = fc.constantFrom('===', '!==', '==', '!=', '<', '<=', '>', '>=');
const comparisonOf = (fields, others) =>
  fc
    .tuple(fc.constantFrom(...fields), operator, fc.constantFrom(...others), fc.boolean())
    .map(([field, op, other, flips]) => (flips ? `${other} ${op} ${field}` : `${field} ${op} ${other}`));
const ALL_FIELDS = Object.keys(VALUES).map((name) => `r.${name}`);
const comparison = fc.oneof(
  comparisonOf(['r.i', 'r.d', 'r.f'], [...NUMBER_LITERALS, 'r.j']),
  comparisonOf(['r.d', 'r.f'], NUMBER_LITERALS),
  comparisonOf(['r.b'], [...BIGINT_LITERALS, '0', '5', '0.5', 'r.c']),
  comparisonOf(['r.s'], [...TEXT_LITERALS, 'r.u']),
  comparisonOf(['r.y'], ['true', 'false', 'r.y']),
  comparisonOf(ALL_FIELDS, ['null', 'null', '5', '"5"', '5n', 'true', ...ALL_FIELDS]),
  fc.constant('r.y'),
);
const { condition } = fc.letrec((again) => ({
  condition: fc.oneof(
    { maxDepth: 2 },
    comparison,
    again('condition').map((inner) => `!(${inner})`),
    fc
      .tuple(again('condition'), fc.constantFrom('&&', '||'), again('condition'))
      .map(([a, op, b]) => `(${a}) ${op} (${b})`),
  ),
}));

const isOpaque = async (planned) => /TypedFilter|MapElements/.test(await planned.explainString());

test('a filter or a map gives the same whether it is translated or called', async () => {
  const runs = 200;
  let translated = 0;
  await fc.assert(
    fc.asyncProperty(condition, async (source) => {
      const closure = new Function(`return (r) => ${source}`)();
      const expected = rows.filter(closure).map((row) => row.id);
      const idsOf = (filtered) => filtered.map((row) => row.id, t.int).collect();
      if (!(await isOpaque(dataset.filter(closure)))) translated++;
      expect(await idsOf(dataset.filter(closure))).toEqual(expected);
      expect(await idsOf(dataset.filter((row) => closure(row)))).toEqual(expected);
      expect(await dataset.map(closure, t.nullable(t.boolean)).collect()).toEqual(rows.map(closure));
    }),
    { numRuns: runs, seed: 5 },
  );
  expect(translated).toBeGreaterThan(runs / 2);
});

test('a simple filter is pushed into Parquet and into a database', async () => {
  const parquet = session.read.parquet('examples/data/flights.parquet').filter((flight) => flight.passengers > 170);
  expect(await parquet.explainString()).toMatch(/PushedFilters: \[\(passengers#\w+ > 170\)\]/);
  const airlines = session.read.jdbc('jdbc:sqlite:examples/data/fleet.db', 'airlines');
  expect(await airlines.filter(({ name }) => name === 'x').explainString()).toMatch(
    /PushedFilters: \[\(name#\d+ = x\)\]/,
  );
});

test('fields and records of fields are projections', async () => {
  const Route = t.struct({ from: t.string, isHome: t.boolean });
  const routes = flights.map((f) => ({ isHome: f.dest === f.origin, from: f.origin }), Route).filter((r) => r.isHome);
  expect(await isOpaque(routes)).toBe(false);
  expect(await routes.collect()).toEqual([{ from: 'Chile', isHome: true }]);
});

test('what is in doubt is called', async () => {
  let wanted = 'Chile';
  const free = flights.filter((flight) => flight.dest === wanted);
  wanted = 'Kenya';
  expect([await isOpaque(free), await free.count()]).toEqual([true, 1]);
  // SQL would find the column in spite of its case.
  expect(await flights.filter((flight) => flight.DEST === 'Chile').count()).toBe(0);

  class Shouted {
    constructor(readonly dest: string) {}
  }
  const shouted = flights.as(t.class(Shouted, { dest: t.string }, ({ dest }) => new Shouted(dest.toUpperCase())));
  expect(await shouted.filter((flight) => flight.dest === 'CHILE').count()).toBe(2);
});
