// Queries over the random queries' tables in which Spark, left to itself, would answer otherwise than the engine, or
// which use something that the planner writes for it. Each must run wholly on Spark.
import type { Dialect } from '../../dist/common/dialect.js';
import type { Case } from './compare.js';

/** Lists of expressions over one table. */
const EITHER_DIALECT = [
  'i + j, b - 1, i * 2, i / 2, i % 3, -i, abs(i), i & j, b | 5, i / nullif(j, 0)',
  'd + w, d - 1, d * d, w * d, d % 7, -w, abs(w), round(d), round(w, 1), ceil(d), floor(w)',
  'f + 1, f * f, f / 3, -f, abs(f), f = 0, f IN (0, 1.5), f >= 0, f * -1 < 0',
  'CAST(d AS int), CAST(f AS int), CAST(w AS decimal(30, 1)), CAST(b AS double precision), CAST(w AS double precision)',
  'CAST(p AS int), CAST(i AS boolean), CAST(i AS text), CAST(w AS text), CAST(p AS text), CAST(i AS bigint)',
  'greatest(i, j), least(s, u), coalesce(i, b), CASE WHEN p THEN d ELSE 1.25 END, i IN (1, 2, NULL), s IS DISTINCT FROM u',
  "s || u, concat(s, u), s LIKE '_', u LIKE '%é%', s < u, length(s), octet_length(s), reverse(s), md5(s)",
  "substr(s, 2), substr(u, 1, 2), left(s, 1), right(s, 0), trim(s), ltrim(s), rtrim(s), replace(s, 'a', ''), replace(s, '', 'x')",
  "strpos(s, u), strpos(s, ''), starts_with(u, s)",
  // biome-ignore lint/suspicious/noTemplateCurlyInString: Spark's syntax for a variable of its environment
  "s || '${env:HOME} -- /* \" é 😀 `', s || chr(39) || chr(92) || chr(10), s = chr(92) || 'u0061'",
  "dt + 31, dt - 1, CAST(ts AS date), CAST(dt AS timestamp), dt < DATE '1582-10-10', dt > DATE '2020-02-29'",
  'extract(year FROM dt), extract(quarter FROM dt), extract(month FROM dt), extract(week FROM dt), extract(day FROM dt), extract(doy FROM dt)',
  'row_number() OVER (ORDER BY i, id), rank() OVER (ORDER BY s DESC), dense_rank() OVER (), cume_dist() OVER (ORDER BY d)',
  'ntile(3) OVER (ORDER BY id), lag(s) OVER (ORDER BY id), lead(i, 2, 7) OVER (PARTITION BY p ORDER BY id)',
  'sum(d) OVER (ORDER BY i), count(*) FILTER (WHERE p) OVER (), first_value(s) OVER (ORDER BY id ROWS 2 PRECEDING)',
  'i IN (SELECT j FROM few), i NOT IN (SELECT j FROM few WHERE j > 0), EXISTS (SELECT 1 FROM few WHERE few.i = many.j)',
  'i > ALL (SELECT j FROM few WHERE few.p = many.p), (SELECT s FROM few WHERE few.id = many.i)',
];

const EXPRESSIONS: Readonly<Record<Dialect, readonly string[]>> = {
  postgres: [
    "dt - CAST(ts AS date), extract(hour FROM ts), date_part('minute', ts), ts < TIMESTAMP '2020-02-29 12:00:00.000001'",
    'extract(year FROM dt - 900000), CAST(CAST(ts AS timestamptz) AS date), w * CAST(d AS numeric(20, 2))',
    'CAST(CAST(i AS double precision) / 2 AS int), CAST(i * 0.5 AS int)',
  ],
  spark: [
    'i div 2, d / 3, w / nullif(d, 0), w * w / 7, b / 3, sqrt(f), try_cast(b AS int), substr(s, -2, 1), substr(s, 0, 2)',
    "upper(s || 'ß'), lower(u || 'İΣ'), year(dt), quarter(dt), month(dt), day(dt), datediff(dt, DATE '2000-01-01')",
    'CAST(i / 2 AS int), CAST(i * 0.5 AS int), avg(d) OVER (PARTITION BY p), avg(i) OVER ()',
  ],
};

const QUERIES = [
  'SELECT p, count(*), count(DISTINCT s), sum(i), sum(b), sum(w), min(s), max(dt), bool_and(p), avg(f) FROM many GROUP BY p',
  'SELECT p, s, grouping(s), count(*) FROM dozen GROUP BY ROLLUP (p, s)',
  'SELECT count(*), sum(d), max(s) FROM nothing_yet',
  'SELECT i FROM few UNION SELECT j FROM dozen EXCEPT ALL SELECT i FROM one',
  'SELECT a.id, b.id FROM (SELECT * FROM few WHERE p) a FULL JOIN (SELECT * FROM dozen WHERE i > 0) b ON a.i = b.j',
  'WITH c AS (SELECT i, count(*) AS n FROM many GROUP BY i) SELECT a.i, b.i FROM c a JOIN c b ON a.n = b.n + 1',
  "SELECT id, v FROM few JOIN (VALUES (1, 'a'), (2, NULL), (NULL, 'é')) AS t(k, v) ON k = id",
  'SELECT EXISTS (SELECT 1 FROM few WHERE few.i = u.i) FROM (SELECT i FROM dozen UNION ALL SELECT j FROM one) u',
  // The join drops the row whose divisor is zero.
  'SELECT a.id FROM many a JOIN (SELECT id FROM dozen WHERE id * id <> 4) b ON a.id + 0 = b.id + 0 WHERE 10 / (a.id - 2) > 0',
  'SELECT a.id FROM many a JOIN dozen b ON a.id = b.id JOIN few c ON c.id = b.id WHERE CASE WHEN a.i > 0 THEN 9 / a.i END > 1',
];

/** PostgreSQL's means, which Spark computes in part. */
export const MEAN_CASES: readonly Case[] = [
  'SELECT p, avg(d), avg(b), avg(i) FILTER (WHERE j > 0), count(DISTINCT s), sum(d * d) FROM many GROUP BY p',
  'SELECT avg(d), count(*) FROM nothing_yet',
  'SELECT a.id, mean FROM large a JOIN (SELECT id, avg(d) AS mean FROM few GROUP BY id) m USING (id) WHERE a.d < mean',
].map((sql) => ({ name: sql, sql, ordered: false }));

const ORDERED = [
  'SELECT i, id FROM many ORDER BY i, id',
  'SELECT s, id FROM many ORDER BY s DESC, id LIMIT 20 OFFSET 3',
  'SELECT id FROM large ORDER BY f NULLS FIRST, u, id',
];

/** Both engines must fail, with the same SQLSTATE. */
const FAILING: Readonly<Record<Dialect, readonly string[]>> = {
  postgres: ['SELECT (f + 2) * CAST(1e308 AS double precision) FROM many'],
  spark: ['SELECT CAST(b AS smallint) FROM many'],
};

const FAILING_IN_EITHER = [
  'SELECT i / (id - id) FROM many',
  'SELECT id + 2147483647 FROM many',
  'SELECT (SELECT id FROM dozen WHERE dozen.p = few.p) FROM few',
];

export function expressionCases(dialect: Dialect): Case[] {
  const selects = [...EITHER_DIALECT, ...EXPRESSIONS[dialect]].map((list) => `SELECT id, ${list} FROM many`);
  return [...selects, ...QUERIES, ...ORDERED, ...FAILING[dialect], ...FAILING_IN_EITHER].map((sql) => ({
    name: sql,
    sql,
    ordered: ORDERED.includes(sql),
  }));
}
