import { expect, test } from 'vitest';
import { aggregator, col, countDistinct, fn, max, sum, t, udf, Window } from '../../dist/index.js';
import { expectError, FLIGHTS, flights, regions, session, sortedRows } from './support.js';

const same = (value) => value;

test('chained closures are one node, and hand on their values as they are', async () => {
  const chain = flights
    .filter((flight) => flight.dest.startsWith('C'))
    .map((flight) => ({ name: flight.origin, notEncodable: () => 2 }), t.struct({ name: t.string }))
    .flatMap((value) => Array(value.notEncodable()).fill(value.name), t.string);
  expect(await chain.collect()).toEqual(['Peru', 'Peru', 'Chile', 'Chile']);
  expect(await chain.explainString()).toMatch(/TypedFilter -> MapElements -> FlatMapElements \[dest#\d+, origin#\d+\]/);
});

test('only the fields that a closure can read are decoded', async () => {
  const inputsOf = async (closure) =>
    /MapElements \[(.*?)\]/.exec(await flights.map(closure, t.string).explainString())[1].replace(/#\w+/g, '');
  expect(await inputsOf(({ origin }) => `${origin}!`)).toBe('origin');
  expect(await inputsOf(() => 'constant'.repeat(2))).toBe('');
  const key = 'dest';
  const seeAll = [
    (f) => JSON.stringify(f),
    (f) => f[key],
    (f) => f.toString(),
    ({ dest, ...rest }) => dest + rest.count,
  ];
  for (const closure of [...seeAll, new Function('f', 'return arguments[0].dest'), same.bind(null)]) {
    expect(await inputsOf(closure)).toBe('dest, origin, count');
  }
  expect(await flights.map(() => 'x'.repeat(2), t.string).collect()).toEqual(['xx', 'xx', 'xx']);
});

test('closures see every row of a large input, in order', async () => {
  const odd = session.range(100_000).filter(({ id }) => id % 2n === 1n);
  const numbers = await odd.map(({ id }) => Number(id), t.int).collect();
  expect(numbers.length).toBe(50_000);
  expect(numbers.every((value, index) => value === 2 * index + 1)).toBe(true);
  expect(await odd.agg(sum('id').as('total')).first()).toEqual({ total: 2_500_000_000n });
  const groups = odd.groupByKey(({ id }) => `k${id % 3n}`, t.string).mapGroups((_, rows) => rows.length, t.int);
  expect((await groups.collect()).sort()).toEqual([16_666, 16_667, 16_667]);
});

test('a limit stops a closure that never would', async () => {
  function* forever() {
    for (let count = 0; ; count++) yield count;
  }
  expect(await flights.flatMap(forever, t.int).take(2)).toEqual([0, 1]);
});

test('a filter leaves its rows as they were', async () => {
  const exact = session.sql("SELECT timestamptz '2020-01-01 00:00:00.000123Z' AS at").filter((row) => same(row) !== 0);
  expect(await exact.selectExpr('unix_micros(at) % 1000 AS micros').first()).toEqual({ micros: 123n });
});

test('mapPartitions, repartition, reduce and rdd', async () => {
  const sizes = session
    .range(10)
    .repartition(3)
    .mapPartitions((rows) => [rows.length], t.int);
  expect(await sizes.collect()).toEqual([4, 3, 3]);
  expect(await sizes.reduce((left, right) => left + right)).toBe(10);
  await expectError(() => sizes.limit(0).reduce(same), '21000', /empty/);
  const rdd = flights
    .rdd()
    .filter((flight) => flight.count > 2n)
    .map((flight) => new Set([flight.origin]));
  expect(await rdd.collect()).toEqual([new Set(['Peru']), new Set(['Chile'])]);
  expect(rdd.toDebugString()).toMatch(
    /^MapPartitionsRDD\[2\] at map\n \| {2}MapPartitionsRDD\[1\] at filter\n.*SQLExecutionRDD/,
  );
});

test('joinWith gives pairs, whose fields SQL can name', async () => {
  const pairs = flights.joinWith(regions, flights.col('dest').equalTo(regions.col('dest')), 'left');
  expect(await pairs.orderBy('_1.count').take(2)).toEqual([
    { _1: FLIGHTS[2], _2: null },
    { _1: FLIGHTS[0], _2: { dest: 'Chile', region: 'America' } },
  ]);
  await pairs.createOrReplaceTempView('pairs');
  expect(await session.sql('SELECT _1.dest FROM pairs WHERE _2.region IS NULL').collect()).toEqual([{ dest: 'Kenya' }]);
  const names = session.createDataset(['Kenya'], t.string);
  expect(await flights.joinWith(names, col('_1.dest').equalTo(col('_2'))).collect()).toEqual([
    { _1: FLIGHTS[2], _2: 'Kenya' },
  ]);
});

test.each([
  ['a simple key', (flight) => flight.dest, false],
  ['an opaque key', (flight) => same(flight.dest), true],
])('groupByKey with %s', async (_, keyOf, isOpaque) => {
  const byDest = flights.groupByKey(keyOf, t.string);
  expect((await byDest.count().explainString()).includes('AppendColumns')).toBe(isOpaque);
  expect(await sortedRows(byDest.count())).toEqual([
    ['Chile', 2n],
    ['Kenya', 1n],
  ]);
  expect(await sortedRows(byDest.agg(sum('count').as('n')))).toEqual([
    ['Chile', 55n],
    ['Kenya', 2n],
  ]);
  const origins = byDest.mapValues((flight) => flight.origin.length, t.int);
  expect(await sortedRows(origins.reduceGroups((left, right) => left + right))).toEqual([
    ['Chile', 9],
    ['Kenya', 4],
  ]);
  const busiest = byDest.reduceGroups((left, right) => (left.count > right.count ? left : right));
  expect(await busiest.orderBy('key').first()).toEqual({ key: 'Chile', value: FLIGHTS[1] });
  const repeated = byDest.flatMapGroups((key, values) => values.slice(1).map(() => key), t.string);
  expect(await repeated.map((key) => key.length, t.int).collect()).toEqual([5]);
});

test('keys may be records or null', async () => {
  const Key = t.nullable(t.struct({ from: t.string }));
  const grouped = flights.groupByKey((flight) => (flight.count > 20n ? null : { from: flight.origin }), Key);
  const sizes = grouped.mapGroups((key, values) => `${key?.from}: ${values.length}`, t.string);
  expect((await sizes.collect()).sort()).toEqual(['Peru: 2', 'undefined: 1']);
  const byRecord = flights.groupByKey((flight) => ({ from: flight.origin }), t.struct({ from: t.string }));
  expect(await byRecord.count().orderBy('count').first()).toEqual({ key: { from: 'Chile' }, count: 1n });
});

test('cogroup sees the keys of both sides', async () => {
  const [left, right] = [flights, regions.toDF()].map((side) => side.groupByKey((row) => row.dest, t.string));
  const both = left.cogroup(right, (key, lefts, rights) => [`${key} ${lefts.length} ${rights[0]?.region}`], t.string);
  expect((await both.collect()).sort()).toEqual(['Chile 2 America', 'Kenya 1 undefined', 'Nepal 0 Asia']);
});

test('an aggregator folds each group', async () => {
  const product = aggregator({
    input: t.double,
    output: t.double,
    zero: () => 1,
    reduce: (a, b) => a * b,
    finish: same,
  });
  expect(await sortedRows(flights.groupBy('dest').agg(product('count')))).toEqual([
    ['Chile', 600],
    ['Kenya', 2],
  ]);
  expect(await sortedRows(flights.limit(0).agg(product('count')))).toEqual([[1]]);
});

test('a udf is a closure, in Columns and in SQL', async () => {
  const suffix = '!';
  const shout = await session.udf.register('shout', (text) => text + suffix, { params: [t.string], returns: t.string });
  expect(await sortedRows(flights.groupBy(shout('dest')).count())).toEqual([
    ['Chile!', 2n],
    ['Kenya!', 1n],
  ]);
  expect(await flights.select(fn.shout(col('dest')).as('s')).first()).toEqual({ s: 'Chile!' });
  expect(await session.sql("SELECT shout('a') AS a, shout(NULL) AS b").first()).toEqual({ a: 'a!', b: null });
  const many = session.sql('SELECT count(DISTINCT shout((id % 7)::text)) AS n FROM range(50000)');
  expect(await many.first()).toEqual({ n: 7n });
  const orZero = udf((value) => value ?? 0, { params: [t.nullable(t.int)], returns: t.int });
  expect(await session.sql('SELECT NULL::int AS i').select(orZero('i').as('z')).first()).toEqual({ z: 0 });
  await expectError(
    () => flights.select(shout('count')).first(),
    '42804',
    /argument 1 of shout" is bigint, but string/,
  );
});

test('a closure under a subquery or a common table', async () => {
  await flights.map((flight) => same(flight.count), t.bigint).createOrReplaceTempView('counts');
  const text = `SELECT id, (SELECT max(value) FROM (SELECT value FROM counts WHERE value < id * 10 LIMIT 5) c) AS below
    FROM range(1, 3) ORDER BY id`;
  expect(await sortedRows(session.sql(text))).toEqual([
    [1n, 2n],
    [2n, 15n],
  ]);
  expect(await session.sql('WITH c AS (SELECT * FROM counts) SELECT * FROM c a JOIN c b USING (value)').count()).toBe(
    3,
  );
});

test("a closure's failure is reported with its cause", async () => {
  const cause = new RangeError('too far');
  const failing = flights.map(() => {
    throw cause;
  }, t.int);
  await expect(failing.collect()).rejects.toMatchObject({
    code: '38000',
    message: 'MapElements failed: too far',
    cause,
  });
  await expectError(() => flights.filter(async () => false), '0A000', /async/);
});

test('a stored table with dictionaries and NULLs reaches closures, and their rows reach later stages', async () => {
  const Visit = t.struct({ page: t.nullable(t.string), host: t.string, n: t.int });
  const visits = Array.from({ length: 20_000 }, (_, n) => ({ page: n % 7 ? `é${n % 5}` : null, host: `h${n % 3}`, n }));
  const isKept = (visit) => visit.n % 2 === 0 && visit.page !== 'é1' && visit.host !== 'h0';
  const kept = session.createDataset(visits, Visit).filter(isKept);
  const expected = visits.filter(isKept);
  expect(await kept.collect()).toEqual(expected);
  expect(await kept.orderBy('n').collect()).toEqual(expected);
  expect(await session.fromArrow(await kept.toArrow()).collect()).toEqual(expected);
});

test('a udf works in joins, sorts, windows and aggregates over many rows', async () => {
  const digit = udf((id) => Number(id % 10n), { params: [t.bigint], returns: t.int });
  const [left, right] = [session.range(20_000), session.range(5)];
  expect(await left.join(right, digit(left.col('id')).equalTo(digit(right.col('id')))).count()).toBe(10_000);
  expect(await left.join(right, digit(left.col('id').plus(right.col('id'))).lt(1)).count()).toBe(10_000);
  expect(await left.orderBy(digit('id').desc(), 'id').first()).toEqual({ id: 9n });
  const totals = left.select(
    sum(digit('id'))
      .over(Window.partitionBy(digit('id')))
      .as('total'),
  );
  expect(await totals.agg(max('total').as('most')).first()).toEqual({ most: 18_000n });
  expect(await left.agg(countDistinct(digit('id')).as('n'), sum(digit('id')).as('s')).first()).toEqual({
    n: 10n,
    s: 90_000n,
  });
  const parquet = session.read.parquet('examples/data/flights.parquet');
  expect(await parquet.filter(digit('flight_id').equalTo(0)).count()).toBe(
    await parquet.filter('flight_id % 10 = 0').count(),
  );
});

test('a udf that is not deterministic is called once for each row', async () => {
  let calls = 0;
  const next = udf(() => ++calls, { params: [], returns: t.int, deterministic: false });
  const numbered = session.range(3).select(next().as('n')).filter(col('n').gt(1));
  expect(await numbered.collect()).toEqual([{ n: 2 }, { n: 3 }]);
});

test('mapPartitions is called for partitions that are empty', async () => {
  const none = flights.filter('false').repartition(2);
  expect(await none.mapPartitions((values) => [values.length], t.int).collect()).toEqual([0, 0]);
});
