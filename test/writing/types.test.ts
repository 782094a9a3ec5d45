import { readFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { tableFromIPC } from 'apache-arrow';
import avsc from 'avsc';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Struct } from '../../dist/connectors/parquet/thrift.js';
import { FORMATS, workspace } from './support.js';

const { root, sql, spark, connect } = workspace();
const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
const askDuckdb = async (query: string) =>
  (await duckdb.runAndReadAll(query.replaceAll('~/', `${root}/`))).getRowsJson();

/** Texts that both engines cast alike. */
const SAMPLES: Record<string, string[]> = {
  boolean: ['true', 'false'],
  smallint: ['-32768', '32767'],
  int: ['-2147483648', '2147483647', '0'],
  bigint: ['-9223372036854775808', '9223372036854775807', '-4503599627370497', '9007199254740991'],
  real: ['1.1', 'NaN', '-Infinity', '3'],
  float8: ['0.1', '1e300', 'Infinity', '5e-324', '-0'],
  'decimal(9,2)': ['-9999999.99', '0.01'],
  'decimal(38,10)': ['-9999999999999999999999999999.9999999999', '-1', '123456.7890123456'],
  text: ['', ' a,"b"\\ ', 'line\r\nend', '\u00e9\u{1f525}\t', 'NULL'],
  date: ['0001-01-01', '1969-12-31', '9999-12-31'],
  time: ['00:00:00', '23:59:59.999999'],
  timestamp: ['0001-01-01 00:00:00', '2024-02-29 12:00:00.000001'],
  timestamptz: ['1969-12-31 23:59:59.999999+00', '9999-01-01 00:00:00+05:30'],
};
const TYPES = Object.keys(SAMPLES);
const COLUMNS = TYPES.map((type, index) => `c${index} ${type}`).join(', ');
const literal = (text?: string) => (text === undefined ? 'NULL' : `'${text}'`);
const VALUES = [0, 1, 2, 3, 4, 5]
  .map((row) => `(${TYPES.map((type) => `${literal(SAMPLES[type][row])}::${type}`).join(', ')})`)
  .join(', ');
await sql.run(`CREATE TEMP TABLE scalars (${COLUMNS}); INSERT INTO scalars VALUES ${VALUES}`);
await duckdb.run(`CREATE TABLE scalars (${COLUMNS}); INSERT INTO scalars VALUES ${VALUES}`);

const NESTED =
  'b binary, y tinyint, a array<array<int>>, m map<string, array<string>>, s struct<d: date, t: struct<n: int>>';
await spark.run(`CREATE TEMP TABLE nested (${NESTED}); INSERT INTO nested VALUES
  (X'00ff', -128, array(array(1, NULL), NULL, array()), map('a"', array('x', NULL), '', NULL), (DATE '2020-01-02', struct(1))),
  (X'01', NULL, array(), map(), (NULL, NULL)), (NULL, NULL, NULL, NULL, NULL)`);

test.each(FORMATS)('every type comes back from %s', async (format) => {
  await sql.run(`COPY scalars TO '~/scalars.${format}'`);
  await sql.run(`CREATE OR REPLACE TEMP VIEW back (${COLUMNS.replace('smallint', 'int')}) USING ${format}
    OPTIONS (path '~/scalars.${format}')`);
  expect(await sql.rows('TABLE back')).toEqual(await sql.rows('TABLE scalars'));
  if (format === 'csv') return spark.fails("COPY nested TO '~/nested.csv'", '0A000', 'column "a"');
  await spark.run(`COPY nested TO '~/nested.${format}'`);
  await spark.run(`CREATE OR REPLACE TEMP VIEW back (${NESTED.replace('tinyint', 'int')}) USING ${format}
    OPTIONS (path '~/nested.${format}')`);
  expect(await spark.rows('TABLE back')).toEqual(await spark.rows('TABLE nested'));
});

test('DuckDB reads the same values', async () => {
  const columns = `columns = {${TYPES.map((type, index) => `c${index}: '${type}'`).join(', ')}}`;
  const expected = await askDuckdb('FROM scalars');
  expect(await askDuckdb("FROM '~/scalars.parquet'")).toEqual(expected);
  // DuckDB reads a number in JSON through a double, which cannot hold the wide decimal.
  const narrow = (table: string) => askDuckdb(`SELECT * EXCLUDE (c${TYPES.indexOf('decimal(38,10)')}) FROM ${table}`);
  expect(await narrow(`read_json('~/scalars.json', ${columns})`)).toEqual(await narrow('scalars'));
  const csv = `${columns}, header = true, auto_detect = false, allow_quoted_nulls = false`;
  expect(await askDuckdb(`FROM read_csv('~/scalars.csv', ${csv})`)).toEqual(expected);
  expect(await askDuckdb("SELECT a::text, s::text FROM '~/nested.json'")).toEqual(
    await askDuckdb("SELECT a::text, s::text FROM '~/nested.parquet'"),
  );
});

test("Arrow's and Avro's own libraries read files of several chunks", async () => {
  const query = "SELECT i::int AS n, 'row ' || i AS s FROM generate_series(1, 130000) g(i)";
  await sql.run(`COPY (${query}) TO '~/large.arrow'; COPY (${query}) TO '~/large.avro' (compression deflate)`);
  const table = tableFromIPC(readFileSync(`${root}/large.arrow`));
  expect([table.batches.length, table.numRows, table.get(129_999)?.s]).toEqual([2, 130_000, 'row 130000']);
  const records = await avsc.createFileDecoder(`${root}/large.avro`).toArray();
  expect([records.length, { ...records.at(-1) }]).toEqual([130_000, { n: 130_000, s: 'row 130000' }]);
});

test.each(['csv', 'json'])("%s holds PostgreSQL's own types", async (format) => {
  await sql.run(`CREATE OR REPLACE TEMP TABLE own (n numeric, i interval, u uuid, j jsonb, d date, t timestamptz, b bytea, a text[]);
    INSERT INTO own VALUES (1e-50, '-1 year 2 days 3.5 s', gen_random_uuid(), '{"a": [1]}', '0044-03-15 BC', '1800-01-01 00:00+00',
      '\\x00ff', ARRAY['a,"b', NULL])`);
  await sql.run(`COPY own TO '~/own.${format}' (timeZone 'Europe/Paris'); COPY own FROM '~/own.${format}'`);
  const [written, read] = await sql.rows('TABLE own');
  expect(read).toEqual(written);
});

test.each(['parquet', 'avro', 'arrow'])('%s keeps the value of a numeric, or refuses it', async (format) => {
  await sql.run(
    `COPY (SELECT 1::numeric / 3 AS n, ARRAY[-2.5::numeric] AS a, '[1]'::jsonb AS j, 7::oid AS o) TO '~/n.${format}'`,
  );
  expect(await sql.lines(`SELECT n = 1::numeric / 3, a[1] = -2.5, j, o FROM '~/n.${format}'`)).toEqual(['t t [1] 7']);
  await sql.fails(`COPY (SELECT 1e-21::numeric AS n) TO '~/no.${format}'`, '22003', 'in the column "n"');
  await sql.fails(`COPY (SELECT 1e18::numeric AS n) TO '~/no.${format}'`, '22003');
  await sql.fails(`COPY (SELECT interval '1 day' AS i) TO '~/no.${format}'`, '0A000', '"i" of type interval');
});

test('names and values that would not be read back are refused', async () => {
  await sql.fails(`COPY (SELECT 1 AS a, 2 AS "A") TO '~/no.json'`, '42701');
  await sql.fails(`COPY (SELECT 1 AS "a b") TO '~/no.avro'`, '42602');
  await spark.fails("COPY (SELECT DATE '-0043-03-15' AS d) TO '~/no.csv'", '22008');
  await spark.fails(`COPY (SELECT map(1, 2) AS m) TO '~/no.avro'`, '0A000', 'map<int,int>');
});

test.each(FORMATS)('a %s file without rows can be read', async (format) => {
  await sql.run(`COPY (SELECT 1 AS a WHERE false) TO '~/empty.${format}'`);
  await sql.run(`CREATE OR REPLACE TEMP VIEW back (a int) USING ${format} OPTIONS (path '~/empty.${format}')`);
  expect(await sql.rows('TABLE back')).toEqual([]);
  if (format === 'parquet') expect(await askDuckdb("SELECT count(a) FROM '~/empty.parquet'")).toEqual([['0']]);
});

test('any text comes back from CSV and JSON, whatever the options', async () => {
  const tiny = connect({ batch_rows: '2' });
  const text = fc.string({ unit: fc.constantFrom(...'a,;"\\#\r\n \t|N\u00e9\ufeff'), maxLength: 4 });
  const format = fc.constantFrom(
    ['json', "compression 'gzip'"],
    ['csv', 'header true'],
    ['csv', "header false, sep ';', escape '\\', nullValue 'N', comment '#', lineSep '\\r\\n'"],
    ['csv', "header true, sep '||', compression 'gzip'"],
  );
  const property = fc.asyncProperty(
    fc.array(fc.option(text), { minLength: 1 }),
    format,
    fc.boolean(),
    async (texts, [name, options], isWide) => {
      const values = texts.map((each) => `(${literal(each ?? undefined)}::text)`).join(', ');
      await tiny.run(`COPY (SELECT s${isWide ? ', s AS t' : ''} FROM (VALUES ${values}) v(s)) TO '~/any'
      (FORMAT ${name}, MODE overwrite, ${options})`);
      await tiny.run(
        `CREATE OR REPLACE TEMP VIEW back (s text${isWide ? ', t text' : ''}) USING ${name} OPTIONS (path '~/any', ${options})`,
      );
      expect(await tiny.rows('TABLE back')).toEqual(texts.map((each) => (isWide ? [each, each] : [each])));
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 50 });
});

test('CSV follows the dialect, and can keep text from becoming a formula', async () => {
  const written = async (session: typeof sql, query: string, options: string) => {
    await session.run(`COPY (${query}) TO '~/spelled' (FORMAT csv, MODE overwrite${options})`);
    return readFileSync(`${root}/spelled`, 'utf8');
  };
  const query = `SELECT 'a"b' AS s, true AS b, CAST(2 AS double) AS d`;
  expect(await written(sql, query, '')).toBe('"a""b",true,2.0\n');
  expect(await written(spark, query, ', header')).toBe('s,b,d\n"a\\"b",true,2.0\n');
  expect(await written(spark, 'SELECT CAST(NULL AS int)', '')).toBe('""\n');
  expect(
    await written(sql, "SELECT date '2024-01-31', NULL", ", dateFormat 'dd/MM/yyyy', FORCE_QUOTE *, NULL '-'"),
  ).toBe('"31/01/2024",-\n');
  const risky = `SELECT '=1+1' AS "@a", '-x' AS b, -1 AS c, 'a=b' AS d`;
  expect(await written(sql, risky, ', header, escapeFormulas')).toBe(`"'@a",b,c,d\n"'=1+1","'-x",-1,a=b\n`);
});

test('a Parquet footer counts NaN, and gives local times the older annotations too', async () => {
  await sql.run(`COPY (SELECT 'NaN'::float8 AS a, 1::real AS b, TIME '01:00' AS c, TIMESTAMP '2020-01-01' AS d
    FROM range(4)) TO '~/footer.parquet'`);
  const bytes = readFileSync(`${root}/footer.parquet`);
  const { struct } = Struct.parse(bytes.subarray(-8 - bytes.readInt32LE(bytes.length - 8)));
  const chunks = struct.structs(4)[0].structs(1);
  expect(chunks.map((chunk) => chunk.struct(3).struct(12).integer(9))).toEqual([4, 0, undefined, undefined]);
  expect(await askDuckdb("SELECT converted_type FROM parquet_schema('~/footer.parquet') OFFSET 3")).toEqual([
    ['TIME_MICROS'],
    ['TIMESTAMP_MICROS'],
  ]);
  expect(await askDuckdb("SELECT DISTINCT typeof(c), typeof(d) FROM '~/footer.parquet'")).toEqual([
    ['TIME', 'TIMESTAMP'],
  ]);
  expect(await sql.rows("SELECT count(*) FROM '~/footer.parquet' WHERE a > 1")).toEqual([['4']]);
});
