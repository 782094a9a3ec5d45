import { tableFromArrays, tableFromIPC, tableToIPC } from 'apache-arrow';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { t } from '../../dist/index.js';
import { expectError, flights, session } from './support.js';

const DAY = 86_400_000;
const SCALARS = [
  [t.boolean, fc.boolean()],
  [t.tinyint, fc.integer({ min: -128, max: 127 })],
  [t.int, fc.integer()],
  [t.bigint, fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n })],
  [t.float, fc.float()],
  [t.double, fc.double()],
  [t.string, fc.oneof(fc.string(), fc.string({ unit: 'grapheme' }))],
  [t.binary, fc.uint8Array()],
  [t.date, fc.integer({ min: -700_000, max: 700_000 }).map((days) => new Date(days * DAY))],
  [t.timestamp, fc.date({ min: new Date(-1e14), max: new Date(1e14), noInvalidDate: true })],
  [t.decimal(30, 2), fc.bigInt({ min: -(10n ** 27n), max: 10n ** 27n }).map((whole) => `${whole}.05`)],
];

/** An encoder, with what makes its values. */
const { typed } = fc.letrec((again) => ({
  typed: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...SCALARS),
    again('typed').map(([type, values]) => [t.nullable(type), fc.option(values)]),
    again('typed').map(([type, values]) => [t.array(type), fc.array(values, { maxLength: 3 })]),
    again('typed').map(([type, values]) => [
      t.map(t.string, type),
      fc.array(fc.tuple(fc.string(), values), { maxLength: 3 }).map((entries) => new Map(entries)),
    ]),
    fc
      .tuple(again('typed'), again('typed'))
      .map(([a, b]) => [
        t.struct({ a: a[0], 'b "c"': b[0] }),
        fc.record({ a: a[1], 'b "c"': b[1] }, { noNullPrototype: true }),
      ]),
  ),
}));

test('values come back as they went in: stored, through a closure and through Arrow', async () => {
  const cases = typed.chain(([type, values]) => fc.tuple(fc.constant(type), fc.array(values, { maxLength: 12 })));
  await fc.assert(
    fc.asyncProperty(cases, async ([type, values]) => {
      const dataset = session.createDataset(values, type);
      expect(await dataset.collect()).toEqual(values);
      expect(await dataset.map((value) => [value][0], type).collect()).toEqual(values);
      const table = tableFromIPC(tableToIPC(await dataset.toArrow()));
      expect(await session.fromArrow(table).as(type).collect()).toEqual(values);
      expect(await session.fromArrow(table.slice(3)).as(type).collect()).toEqual(values.slice(3));
    }),
    { numRuns: 150, seed: 3 },
  );
});

test("Arrow's own builders and getters agree", async () => {
  const table = tableFromArrays({ name: ['a', 'b', 'a'], size: new Uint32Array([1, 2, 4e9]) });
  expect((await session.fromArrow(table).collect())[2]).toEqual({ name: 'a', size: 4_000_000_000n });
  const text =
    "SELECT 'x' AS s, timestamptz '1970-01-01 00:00:01.5Z' AS at, interval '1 day' AS i, 12.5::numeric(4,1) AS d";
  const { s, at, i, d } = (await session.sql(text).toArrow()).get(0).toJSON();
  expect([s, at, i, String(d)]).toEqual(['x', 1500, '1 day', '125']);
});

test('a class comes back with its methods', async () => {
  class Trip {
    dest = '';
    count = 0;
    describe(): string {
      return `${this.count} to ${this.dest}`;
    }
  }
  const trips = flights.as(t.class(Trip, { dest: t.string, count: t.int }));
  expect(await trips.first()).toBeInstanceOf(Trip);
  expect(await trips.map((trip) => trip.describe(), t.string).first()).toBe('15 to Chile');
});

test.each([
  [t.int, 1.5, 'the number 1.5, but int'],
  [t.tinyint, 128, 'the number 128, but tinyint'],
  [t.bigint, 2n ** 63n, 'the bigint 9223372036854775808n, but bigint'],
  [t.double, '1', "the string '1', but double"],
  [t.string, '\ud83d', 'but string'],
  [t.decimal(4, 1), '1.25', 'but decimal\\(4,1\\)'],
  [t.date, new Date(1), 'the Date .*, but date'],
  [t.array(t.int), new Set(), 'the Set .*, but array<int>'],
])('a value that does not fit is refused: %#', async (type, value, message) => {
  const Order = t.struct({ lines: t.array(t.struct({ item: type })) });
  const pattern = new RegExp(`field "lines\\[\\].item" is .*${message} is wanted`);
  await expectError(() => session.createDataset([{ lines: [{ item: value }] }], Order), '42804', pattern);
  await expectError(() => session.createDataset([{ item: value }], t.struct({ item: type })), '42804', /"item"/);
});

test('NULL needs a nullable encoder, both ways', async () => {
  await expectError(() => session.createDataset([{}], t.struct({ a: t.int })), '22004', /"a" is undefined, but int/);
  const nulls = session.sql('SELECT NULL::int AS a').as(t.struct({ a: t.int }));
  await expectError(() => nulls.collect(), '22004', /"a" is NULL, but int is wanted/);
});

test('as matches fields by name at every depth, and refuses a cast that may lose something', async () => {
  const nested = session.sql("SELECT array(named_struct('b', 1, 'a', 2, 'c', 3), NULL) AS list, map('k', 1) AS m");
  const Pair = t.nullable(t.struct({ a: t.double, b: t.bigint }));
  expect(await nested.as(t.struct({ list: t.array(Pair), m: t.map(t.string, t.bigint) })).first()).toEqual({
    list: [{ a: 2, b: 1n }, null],
    m: new Map([['k', 1n]]),
  });
  await expectError(() => session.sql('SELECT 1.5').as(t.int).first(), '42804', /is decimal\(2,1\), but int is wanted/);
  await expectError(() => session.sql('SELECT 3000000000').as(t.int).first(), '22003', /./);
  await expectError(() => flights.as(t.struct({ gate: t.int })).first(), '42703', /"gate"/);
});
