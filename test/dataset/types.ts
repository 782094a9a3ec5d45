// Checked by the compiler and never run. A line after @ts-expect-error must fail to compile.
import {
  avg,
  col,
  count,
  type Dataset,
  type Decimal,
  fn,
  type Infer,
  lit,
  max,
  type Row,
  type Session,
  sum,
  t,
  udf,
  Window,
  when,
} from 'firesteel';

type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
declare function rowsAre<Expected>(): <T>(
  dataset: Dataset<T>,
  ...differs: Same<T, Expected> extends true ? [] : [T]
) => void;

declare const session: Session;
const Flight = t.struct({ dest: t.string, origin: t.string, count: t.bigint, delay: t.nullable(t.double) });
type Flight = Infer<typeof Flight>;
const flights = session.read.csv('flights.csv').as(Flight);
const prices = session
  .table('prices')
  .as(t.struct({ dest: t.string, price: t.decimal(9, 2), at: t.struct({ x: t.int }) }));

// The check itself can fail.
// @ts-expect-error
rowsAre<{ dest: string }>()(flights);
rowsAre<{ dest: string; origin: string; count: bigint; delay: number | null }>()(flights);
rowsAre<Map<string, (Date | null)[]>>()(flights.as(t.map(t.string, t.array(t.nullable(t.date)))));

// Result types.
rowsAre<{ dest: string; n: bigint }>()(flights.select('dest', col('count').plus(1).as('n')));
rowsAre<{ n: number | bigint }>()(flights.select(col('count').plus(0.5).as('n')));
rowsAre<{ n: number | null }>()(flights.select(col('count').divide(col('delay')).as('n')));
rowsAre<{ x: number; due: Decimal }>()(prices.select('at.x', col('price').multiply(2).as('due')));
rowsAre<{ count: number }>()(flights.select(col('count').cast(t.int)));
rowsAre<{ size: string }>()(flights.select(when(col('count').gt(9), 'big').otherwise('small').as('size')));
rowsAre<{ u: unknown }>()(flights.select(fn.upper(col('dest')).as('u')));
rowsAre<{ dest: string; total: bigint | null }>()(flights.groupBy('dest').agg(sum('count').as('total')));
rowsAre<{ dest: string | null; count: bigint }>()(flights.rollup('dest').count());
rowsAre<{ mean: number | null; n: bigint }>()(flights.agg(avg('count').as('mean'), count().as('n')));
rowsAre<{ to: string; late: boolean | null }>()(
  flights.withColumn('late', col('delay').gt(0)).withColumnRenamed('dest', 'to').drop('origin', 'count', 'delay'),
);
rowsAre<{ dest: string; price: Decimal | null }>()(flights.join(prices, 'dest', 'left').select('dest', 'price'));
rowsAre<Flight>()(flights.join(prices, 'dest', 'semi'));
rowsAre<{ _1: Flight; _2: string | null }>()(
  flights.joinWith(
    flights.map((flight) => flight.dest, t.string),
    col('dest').equalTo(col('value')),
    'left',
  ),
);
rowsAre<{ key: string; count: bigint }>()(flights.groupByKey((flight) => flight.dest, t.string).count());
rowsAre<{ most: bigint | null }>()(flights.select(max('count').over(Window.partitionBy('dest')).as('most')));

// A DataFrame takes any name, and stays a DataFrame.
const frame = session.sql('SELECT 1');
rowsAre<Row>()(
  frame
    .filter(col('a').minus(col('b')).gt(1))
    .select('a.b', 'c')
    .groupBy('c')
    .agg(sum('d')),
);
rowsAre<Row>()(flights.groupBy('dest').pivot('origin').agg(sum('count')));

// Misspelt columns.
// @ts-expect-error
flights.select('dset');
// @ts-expect-error
flights.select('dest', col('cuont').plus(1));
// @ts-expect-error
flights.filter(col('dest').equalTo('x').and(col('orign').isNull()));
// @ts-expect-error
flights.filter((flight) => flight.dset === 'Chile');
// @ts-expect-error
flights.groupBy('dest').agg(sum('cuont'));
// @ts-expect-error
flights.groupBy('dest').agg(sum('count').as('total')).orderBy(col('totl').desc());
// @ts-expect-error
flights.select('dest').orderBy('origin');
// @ts-expect-error
flights.withColumn('u', fn.concat('dest', col('dset')));
// @ts-expect-error
flights.select(max('count').over(Window.partitionBy('dest').orderBy('dealy')));
// @ts-expect-error
flights.select(when(col('dset').isNull(), 1).otherwise(2));
// @ts-expect-error
prices.select('at.y');
// @ts-expect-error
flights.join(prices, 'origin');
// @ts-expect-error
flights.drop('dset');

// Wrong types.
// @ts-expect-error
flights.select(col('dest').minus(col('origin')));
// @ts-expect-error
flights.withColumn('n', flights.col('dest').minus(1));
// @ts-expect-error
flights.agg(sum('dest'));
// @ts-expect-error
flights.filter(col('count').gt('many'));
// @ts-expect-error
flights.filter(col('count'));
// @ts-expect-error
flights.filter(lit(1).and(true));
// @ts-expect-error
flights.map((flight) => flight.count, t.string);
// @ts-expect-error
flights.map((flight) => flight.delay, t.double);
// @ts-expect-error
flights.union(prices);
// @ts-expect-error
session.createDataset([{ dest: 'Chile' }], Flight);

const initial = udf((name) => name.charAt(0), { params: [t.string], returns: t.string });
rowsAre<{ letter: string | null }>()(flights.select(initial('dest').as('letter')));
// @ts-expect-error
flights.select(initial('dset'));
// @ts-expect-error
initial('dest', 'origin');
// @ts-expect-error
udf((name) => name.length, { params: [t.string], returns: t.string });
