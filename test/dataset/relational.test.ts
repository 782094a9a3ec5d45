import { expect, test } from 'vitest';
import { avg, col, count, countDistinct, expr, fn, lit, max, sum, t, Window, when } from '../../dist/index.js';
import { expectError, FLIGHTS, Flight, flights, regions, session, sortedRows } from './support.js';

test('select, selectExpr and the three kinds of filter', async () => {
  const doubled = flights.select('dest', col('count').multiply(2).as('twice'), lit(5).divide(2).as('half'));
  expect(await doubled.first()).toEqual({ dest: 'Chile', twice: 30n, half: 2.5 });
  expect(await flights.selectExpr('upper(dest) AS d', 'count + 1').first()).toEqual({ d: 'CHILE', '(count + 1)': 16n });
  for (const condition of [col('count').lt(10), 'count < 10', (flight) => flight.count < 10n]) {
    expect(await flights.filter(condition).collect()).toEqual([FLIGHTS[2]]);
  }
  await expectError(() => expr('1 FROM t'), '42601', /not one expression/);
  await expectError(() => flights.select('dset').collect(), '42703', /dset/);
});

test('the operators of a Column', async () => {
  const dest = col('dest');
  const row = await flights
    .select(
      dest.isin('Peru', 'Chile').and(dest.startsWith('Ch')).and(dest.like('%il_')).and(dest.rlike('h.l')),
      dest.isin().or(dest.isNull()).or(dest.contains('x')).not(),
      col('count').between(1, 15).cast(t.int),
      when(col('count').gt(20), 'many').when(col('count').gt(10), 'some').otherwise('few'),
      fn.transform(fn.split(dest, 'i'), (part) => fn.upper(part)).getItem(1),
      fn.struct(dest.as('d')).getField('d'),
      lit(null).eqNullSafe(null),
    )
    .first();
  expect(Object.values(row)).toEqual([true, true, 1, 'some', 'LE', 'Chile', true]);
});

test('withColumn, withColumnRenamed, drop and toDF', async () => {
  const changed = flights.withColumn('dest', fn.lower(col('dest'))).withColumn('a.b', lit(1));
  const renamed = changed.withColumnRenamed('count', 'n').drop('origin', 'absent');
  expect(Object.entries(await renamed.first())).toEqual([
    ['dest', 'chile'],
    ['n', 15n],
    ['a.b', 1],
  ]);
  expect(await renamed.select('`a.b`').toDF('x').first()).toEqual({ x: 1 });
  await expectError(() => flights.toDF('x').count(), '42601', /3 columns but 1 names/);
});

test('a long chain of steps is planned', async () => {
  let wide = session.range(1);
  for (let index = 0; index < 150; index++) wide = wide.withColumn(`c${index}`, col('id').plus(index));
  expect((await wide.first()).c149).toBe(149n);
});

test('joins', async () => {
  expect(await sortedRows(flights.join(regions, 'dest', 'full').select('dest', 'region').distinct())).toEqual([
    ['Chile', 'America'],
    ['Kenya', null],
    ['Nepal', 'Asia'],
  ]);
  expect(await flights.join(regions, ['dest'], 'anti').collect()).toEqual([FLIGHTS[2]]);
  expect(await flights.crossJoin(regions).count()).toBe(6);
  const joined = flights.join(regions, flights.col('dest').equalTo(regions.col('dest')));
  await expectError(() => joined.collect(), '42701', /two columns named "dest"/);
  expect(await joined.drop(regions.col('dest')).orderBy('count').first()).toEqual({ ...FLIGHTS[0], region: 'America' });
  await expectError(() => flights.join(regions, 'dest', 'outer'), '22023', /not one of the joins/);
});

test('a self-join tells its sides apart, or says that it cannot', async () => {
  const legs = flights.alias('a').join(flights.alias('b'), col('a.dest').equalTo(col('b.origin')));
  const later = legs.filter(col('a.count').lt(20)).withColumn('one', lit(1)).orderBy('b.count');
  expect(await later.select('a.origin', 'b.count').collect()).toEqual([{ origin: 'Peru', count: 40n }]);
  const busy = flights.filter('count > 20');
  expect(await flights.join(busy, flights.col('count').lt(busy.col('count'))).count()).toBe(2);
  await expectError(() => flights.join(flights, flights.col('dest').equalTo('x')).count(), '42702', /ambiguous/);
});

test('groupBy, rollup, cube and agg', async () => {
  const totals = flights.groupBy('dest').agg(sum('count').as('total')).orderBy(col('total').desc());
  expect(await totals.collect()).toEqual([
    { dest: 'Chile', total: 55n },
    { dest: 'Kenya', total: 2n },
  ]);
  expect(await flights.groupBy(lit(7).as('k')).count().collect()).toEqual([{ k: 7, count: 3n }]);
  expect(await sortedRows(flights.rollup('dest').count())).toEqual([
    [null, 3n],
    ['Chile', 2n],
    ['Kenya', 1n],
  ]);
  expect(await flights.cube('dest', 'origin').count().count()).toBe(8);
  expect(await sortedRows(flights.agg(avg('count'), max('dest'), countDistinct('origin')))).toEqual([
    [19, 'Kenya', 2n],
  ]);
  expect(await flights.limit(0).agg(count().as('n')).collect()).toEqual([{ n: 0n }]);
});

test('pivot, with values and without', async () => {
  const byDest = flights.groupBy('dest');
  expect(await byDest.pivot('origin').agg(sum('count')).orderBy('dest').collect()).toEqual([
    { dest: 'Chile', Chile: 40n, Peru: 15n },
    { dest: 'Kenya', Chile: null, Peru: 2n },
  ]);
  const chosen = byDest.pivot('origin', ['Peru']).agg(sum('count').as('n'), max('dest').as('d'));
  expect(await chosen.orderBy('dest').first()).toEqual({ dest: 'Chile', Peru_n: 15n, Peru_d: 'Chile' });
});

test('windows', async () => {
  const byCount = Window.orderBy('count');
  const ranked = flights
    .withColumn('rank', fn.row_number().over(Window.partitionBy('dest').orderBy(col('count').desc())))
    .withColumn('pair', sum('count').over(byCount.rowsBetween(-1, 0)))
    .withColumn('near', count().over(byCount.rangeBetween(-Infinity, 13)));
  expect(await sortedRows(ranked.select('pair', 'rank', 'near'))).toEqual([
    [17n, 2, 2n],
    [2n, 1, 2n],
    [55n, 1, 3n],
  ]);
});

test("orderBy places NULLs as Spark does, whatever the session's dialect", async () => {
  const values = session.createDataset([2, null, 1], t.nullable(t.int));
  expect(await values.orderBy('value').collect()).toEqual([null, 1, 2]);
  expect(await values.orderBy(col('value').desc().nullsFirst()).offset(1).limit(1).collect()).toEqual([2]);
});

test('set operations', async () => {
  const [left, right] = [
    [1, 1, 2],
    [1, 3],
  ].map((values) => session.createDataset(values, t.int));
  const results = ['union', 'intersect', 'intersectAll', 'except', 'exceptAll'].map((operation) =>
    left[operation](right).orderBy('value').collect(),
  );
  expect(await Promise.all(results)).toEqual([[1, 1, 1, 2, 3], [1], [1], [2], [1, 2]]);
  expect(
    await left
      .limit(1)
      .union(session.createDataset([0.5], t.double))
      .collect(),
  ).toEqual([1, 0.5]);

  const shuffled = flights.select('origin', 'dest', 'count');
  await expectError(() => flights.union(shuffled).collect(), '42804', /different orders/);
  expect(await flights.unionByName(shuffled).collect()).toEqual([...FLIGHTS, ...FLIGHTS]);
  await expectError(() => flights.unionByName(regions).collect(), '42703', /region/);
  const padded = await flights.unionByName(regions, { allowMissingColumns: true }).collect();
  expect(padded[4]).toEqual({ dest: 'Nepal', origin: null, count: null, region: 'Asia' });
});

test('dropDuplicates and sample', async () => {
  expect(await sortedRows(flights.dropDuplicates('dest').select('dest'))).toEqual([['Chile'], ['Kenya']]);
  const sample = session.range(2000).sample(0.25);
  const rows = await sample.collect();
  expect(Math.abs(rows.length - 500)).toBeLessThan(130);
  expect(await sample.collect()).toEqual(rows);
});

test('missing values', async () => {
  const rows = [
    ['a', 1, 0.5],
    [null, 2, Number.NaN],
    [null, null, null],
  ];
  const frame = session.createDataFrame(rows, 's STRING, i INT, d DOUBLE');
  expect([await frame.na.drop().count(), await frame.na.drop('all').count()]).toEqual([1, 2]);
  expect(await frame.na.drop('any', ['d']).count()).toBe(1);
  expect((await frame.na.fill(0).collect()).slice(1)).toEqual([
    { s: null, i: 2, d: 0 },
    { s: null, i: 0, d: 0 },
  ]);
  expect((await frame.na.fill({ s: '?' }).collect())[2]).toEqual({ s: '?', i: null, d: null });
});

test('describe', async () => {
  expect((await flights.describe('dest', 'count').collect()).map(Object.values)).toEqual([
    ['count', '3', '3'],
    ['mean', null, '19.0'],
    ['stddev', null, expect.stringMatching(/^19\.3132079158279/)],
    ['min', 'Chile', '2'],
    ['max', 'Kenya', '40'],
  ]);
});

test('a cache is filled once, by the first action that reads it', async () => {
  let calls = 0;
  const cached = flights.filter(() => ++calls > 0).cache();
  await cached.createOrReplaceTempView('cached');
  await cached.explainString();
  expect(calls).toBe(0);
  expect(await cached.union(session.table('cached').as(Flight)).collect()).toEqual([...FLIGHTS, ...FLIGHTS]);
  expect([await cached.count(), calls]).toEqual([3, 3]);
});

test('a Column pipeline has the plan of its SQL', async () => {
  await flights.createOrReplaceTempView('flights');
  const columns = session.table('flights').filter(col('count').gt(1)).groupBy('dest').agg(max('count').as('most'));
  const sql = session.sql('SELECT dest, max(count) AS most FROM flights WHERE count > 1 GROUP BY dest');
  const planOf = async (dataset) => (await dataset.explainString()).replace(/#\d+/g, '');
  expect(await planOf(columns)).toBe(await planOf(sql));
});
