// Statements of the sizes that tools generate, each with its answer. They read `numbers`, which holds 0 to 99 in `x`.

export interface LargeStatement {
  readonly size: number;
  sql(size: number): string;
  /** The one row of the result. */
  answer(size: number): readonly number[];
}

export const NUMBERS = 'CREATE TEMP TABLE numbers AS SELECT id::int AS x FROM range(100)';
const SUM = 4950;

const times = <T>(count: number, make: (index: number) => T): T[] => Array.from({ length: count }, (_, i) => make(i));
const list = (count: number, make: (index: number) => string, separator = ', ') => times(count, make).join(separator);
const nest = (depth: number, core: string, wrap: (inner: string) => string) => times(depth, String).reduce(wrap, core);
const triangle = (count: number) => (count * (count - 1)) / 2;

export const LARGE_STATEMENTS: Record<string, LargeStatement> = {
  'an IN list of numbers': {
    size: 100_000,
    sql: (size) => `SELECT count(*) FROM numbers WHERE x IN (${list(size, (i) => `${i * 2}`)})`,
    answer: () => [50],
  },
  'a NOT IN list of texts': {
    size: 100_000,
    sql: (size) => `SELECT count(*) FROM numbers WHERE x::text NOT IN (${list(size, (i) => `'${i * 4}'`)})`,
    answer: () => [75],
  },
  'elements of an ARRAY': {
    size: 50_000,
    sql: (size) => `SELECT count(*) FROM numbers WHERE x = ANY (ARRAY[${list(size, (i) => `${i * 2}`)}])`,
    answer: () => [50],
  },
  'ORs of equalities': {
    size: 5000,
    sql: (size) => `SELECT count(*) FROM numbers WHERE ${list(size, (i) => `x = ${i * 2}`, ' OR ')}`,
    answer: () => [50],
  },
  'ORs of ranges': {
    size: 5000,
    sql: (size) =>
      `SELECT count(*) FROM numbers WHERE ${list(size, (i) => `(x > ${i * 4} AND x + 1 < ${i * 4 + 3})`, ' OR ')}`,
    answer: () => [25],
  },
  ANDs: {
    size: 5000,
    sql: (size) => `SELECT count(*) FROM numbers WHERE ${list(size, (i) => `x <> ${i * 4}`, ' AND ')}`,
    answer: () => [75],
  },
  'UNION ALL arms of constants': {
    size: 1000,
    sql: (size) => `SELECT sum(n) FROM (${list(size, (i) => `SELECT ${i} AS n`, ' UNION ALL ')}) t`,
    answer: (size) => [triangle(size)],
  },
  'UNION ALL arms of scans': {
    size: 1000,
    sql: (size) =>
      `SELECT sum(n) FROM (${list(size, (i) => `SELECT x + ${i} AS n FROM numbers WHERE x < 2`, ' UNION ALL ')}) t`,
    answer: (size) => [2 * triangle(size) + size],
  },
  'branches of a CASE': {
    size: 2000,
    sql: (size) =>
      `SELECT sum(CASE ${list(size, (i) => `WHEN x = ${size - i - 1} THEN x + ${i}`, ' ')} END) FROM numbers`,
    answer: (size) => [100 * (size - 1)],
  },
  'branches of a CASE with an operand': {
    size: 2000,
    sql: (size) => `SELECT sum(CASE x + 1 ${list(size, (i) => `WHEN ${i} THEN ${i * 2}`, ' ')} END) FROM numbers`,
    answer: () => [2 * (SUM + 100)],
  },
  columns: {
    size: 2000,
    sql: (size) =>
      `SELECT * FROM (SELECT ${list(size, (i) => `x + ${i} AS c${i}`)} FROM numbers) t ORDER BY c1 LIMIT 1`,
    answer: (size) => times(size, (i) => i),
  },
  aggregates: {
    size: 2000,
    sql: (size) => `SELECT ${list(size, (i) => `sum(x + ${i})`)} FROM numbers GROUP BY x / 100`,
    answer: (size) => times(size, (i) => SUM + 100 * i),
  },
  'columns of a table': {
    size: 2000,
    sql: (size) => `CREATE TEMP TABLE wide AS SELECT ${list(size, (i) => `x + ${i} AS c${i}`)} FROM numbers;
      SELECT DISTINCT ${list(size, (i) => `c${i}`)} FROM wide JOIN numbers ON c0 = x WHERE x = 7`,
    answer: (size) => times(size, (i) => i + 7),
  },
  'nested subqueries that use their input three times': {
    size: 200,
    sql: (size) => `SELECT sum(x) FROM ${nest(size, 'numbers', (t) => `(SELECT x + x - x + 1 AS x FROM ${t}) t`)}`,
    answer: (size) => [SUM + 100 * size],
  },
  'nested subqueries that also filter': {
    size: 200,
    sql: (size) =>
      `SELECT sum(x) FROM ${nest(size, 'numbers', (t) => `(SELECT CASE WHEN x >= 0 THEN x + 1 ELSE x END AS x FROM ${t} WHERE x >= 0 OR x IS NULL) t`)}`,
    answer: (size) => [SUM + 100 * size],
  },
  'common tables that each read the one before twice': {
    size: 200,
    sql: (size) => {
      const step = (i: number) => `t${i + 1} AS (SELECT a.x + 1 AS x FROM t${i} a JOIN t${i} b ON a.x = b.x)`;
      return `WITH t0 AS (TABLE numbers), ${list(size, step)} SELECT sum(x) FROM t${size}`;
    },
    answer: (size) => [SUM + 100 * size],
  },
  'such tables that ask not to be stored': {
    size: 30,
    sql: (size) => {
      const step = (i: number) => `t${i + 1} AS NOT MATERIALIZED (TABLE t${i} UNION TABLE t${i})`;
      return `WITH t0 AS (TABLE numbers), ${list(size, step)} SELECT sum(x) FROM t${size}`;
    },
    answer: () => [SUM],
  },
  'joined tables, named in an order that has no links': {
    size: 200,
    sql: (size) => {
      const tables = list(size, (i) => `numbers t${((i * 2) % size) + (i < size / 2 ? 0 : 1)}`);
      return `SELECT sum(t0.x) FROM ${tables} WHERE ${list(size - 1, (i) => `t${i}.x = abs(t${i + 1}.x)`, ' AND ')}`;
    },
    answer: () => [SUM],
  },
  'a chain of common tables': {
    size: 500,
    sql: (size) =>
      `WITH t0 AS (TABLE numbers), ${list(size, (i) => `t${i + 1} AS (SELECT x + 1 AS x FROM t${i} WHERE x >= ${i})`)}
      SELECT sum(x) FROM t${size}`,
    answer: (size) => [SUM + 100 * size],
  },
  'a chain of views': {
    size: 500,
    sql: (size) => {
      // Each CREATE checks all that is below it, so the chain is linked from the top down.
      const stubs = list(size + 1, (i) => `CREATE TEMP VIEW v${i} AS TABLE numbers;`, '');
      const links = list(size, (i) => `CREATE OR REPLACE TEMP VIEW v${i} AS SELECT x + 1 AS x FROM v${i + 1};`, '');
      return `${stubs} ${links} SELECT sum(x) FROM v0`;
    },
    answer: (size) => [SUM + 100 * size],
  },
  'rows of an INSERT': {
    size: 50_000,
    sql: (size) => `CREATE TEMP TABLE filled (n bigint, label text, day date, price numeric(8, 2));
      INSERT INTO filled VALUES ${list(size, (i) => `(${i}, 'row ${i}', '2024-02-29', ${i % 2 ? 'NULL' : '-0.5'})`)};
      SELECT sum(n), count(DISTINCT label), count(day), sum(price)::int FROM filled`,
    answer: (size) => [triangle(size), size, size, -size / 4],
  },
};
