// Files that DuckDB writes must read back as the table that it wrote them from.
import { DuckDBInstance } from '@duckdb/node-api';
import { describe, expect, test } from 'vitest';
import { wide } from '../../dist/columnar/wide.js';
import { newPath, open, scan, typesOf } from './support.js';

const ROWS = 4500;

/** An expression of the row number `i` and a scrambled `h`, and the type that it should be read as. */
const COLUMNS = [
  ['i::INT', 'int'],
  ['h % 2 = 0', 'boolean'],
  ['(h % 256 - 128)::TINYINT', 'tinyint'],
  ['(h % 65536 - 32768)::SMALLINT', 'smallint'],
  ['(h % 256)::UTINYINT', 'smallint'],
  ['(h % 65536)::USMALLINT', 'int'],
  ['(h % 4294967296)::UINTEGER', 'bigint'],
  ['hash(i)', 'decimal(20,0)'],
  ['h % 7', 'bigint'],
  ['i // 100 - 20', 'bigint'],
  ['if(i < 3000, i, -h)', 'bigint'],
  ['9007199254740989 + h % 5', 'bigint'],
  ['-9007199254740989 - i % 5', 'bigint'],
  ['(h % 1000 / 7)::FLOAT', 'float'],
  ["if(i % 50 = 1, 'NaN'::DOUBLE, h / -3)", 'double'],
  ['(h % 9999 / 100)::DECIMAL(4,2)', 'decimal(4,2)'],
  ['(h % 999999999999999999 - 5)::DECIMAL(18,0)', 'decimal(18,0)'],
  ['(h % 100 - 50)::DECIMAL(30,4)', 'decimal(30,4)'],
  ['(h::HUGEINT * (i - 2000) * 12345678901)::DECIMAL(38,1)', 'decimal(38,1)'],
  ["DATE '1970-01-01' + (h % 900000 - 700000)::INT", 'date'],
  ["TIME '00:00' + to_microseconds(h % 86400000000)", 'time'],
  ['make_timestamp(h % 100000000000000000 - 50000000000000000)', 'timestamp_ntz'],
  ['make_timestamp(h % 1000000000 * 1000)::TIMESTAMP_MS', 'timestamp_ntz'],
  ['make_timestamp_ns(h // 2 - 2000000000000000000)', 'timestamp_ntz'],
  ['to_timestamp(i * 1000)', 'timestamp'],
  ['to_months((h % 30)::INT) + to_days(i::INT) + to_milliseconds(i)', 'interval'],
  ['md5(i::TEXT)::UUID', 'uuid'],
  ["['', 'a', 'é', '😀 long enough to need two vectors'][h % 4 + 1]", 'string'],
  ["repeat('ü', (h % 150)::INT) || i", 'string'],
  ['unhex(md5(i::TEXT))', 'binary'],
  ['to_json([i])', 'json'],
  ['[if(x = 2, NULL, x + i) FOR x IN range(h % 5)]', 'array<bigint>'],
  ['[if(x = 1, NULL, [y::TEXT FOR y IN range(x)]) FOR x IN range(h % 4)]', 'array<array<string>>'],
  [
    "{a: nullif(h % 3, 0), b: if(h % 5 = 0, NULL, {c: [i], d: 'x' || i})}",
    'struct<a:bigint,b:struct<c:array<bigint>,d:string>>',
  ],
  [
    "map(['k' || x FOR x IN range(h % 3)], [if(x = 1, NULL, {v: h}) FOR x IN range(h % 3)])",
    'map<string,struct<v:bigint>>',
  ],
];

/** One of DuckDB's JavaScript values as one of ours. */
function valueFrom(value: any): any {
  if (typeof value === 'bigint') return wide(value);
  if (value === null || typeof value !== 'object') return value;
  if ('months' in value) return { months: value.months, days: value.days, micros: wide(value.micros) };
  if ('items' in value) return value.items.map(valueFrom);
  if (Array.isArray(value.entries)) {
    const part = (name: string) => value.entries.map((entry: any) => valueFrom(entry[name]));
    return { keys: part('key'), values: part('value') };
  }
  if ('entries' in value) return Object.values(value.entries).map(valueFrom);
  if ('hugeint' in value) return value.toString();
  if ('bytes' in value) return new Uint8Array(value.bytes);
  if ('millis' in value) return wide(value.millis * 1000n);
  if ('nanos' in value) return wide((value.nanos - (((value.nanos % 1000n) + 1000n) % 1000n)) / 1000n);
  return valueFrom(value.days ?? value.micros ?? value.value);
}

const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();

/** NULLs are scattered over the first rows, then absent, then everywhere, then absent again. */
const withNulls = (expression: string, index: number) =>
  index === 0
    ? expression
    : `if(i < 1500 AND hash(i + ${index}) % 3 = 0 OR i >= 4000 AND i < 4400, NULL, ${expression})`;
await duckdb.run(`
  CREATE TABLE t AS SELECT ${COLUMNS.map(([expression], index) => `${withNulls(expression, index)} AS c${index}`)}
  FROM (SELECT i, (hash(i) >> 1)::BIGINT AS h FROM range(${ROWS}) AS r(i))`);
const expected = (await duckdb.runAndReadAll('FROM t')).getRows().map((row) => row.map(valueFrom));

async function copy(options: string, query = 'FROM t') {
  const path = newPath();
  await duckdb.run(`COPY (${query}) TO '${path}' (FORMAT parquet, ${options})`);
  return open(path);
}

/** Far quicker than a deep comparison, and it tells a number from a bigint. */
function expectRows(actual: any[][], wanted: any[][]): void {
  const spell = (_: string, value: any) => {
    if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
    return typeof value === 'bigint' || Number.isNaN(value) ? `${value}!` : value;
  };
  expect(actual.length).toBe(wanted.length);
  const wrong = actual.findIndex((row, index) => JSON.stringify(row, spell) !== JSON.stringify(wanted[index], spell));
  expect(actual[wrong]).toEqual(wanted[wrong]);
}

test('each type is read as the expected one', async () => {
  expect(typesOf(await copy('COMPRESSION snappy'))).toEqual(COLUMNS.map(([, type]) => type));
});

test.each(['uncompressed', 'snappy', 'gzip', 'zstd', 'brotli', 'lz4_raw'])(
  'pages compressed with %s',
  async (codec) => {
    // DuckDB takes seconds to write Brotli.
    const rows = codec === 'brotli' ? 200 : ROWS;
    expectRows(await scan(await copy(`COMPRESSION ${codec}`, `FROM t LIMIT ${rows}`)), expected.slice(0, rows));
  },
);

describe.each(['ROW_GROUP_SIZE 2048', 'PARQUET_VERSION v2', 'DICTIONARY_SIZE_LIMIT 100000'])('%s', (options) => {
  test('in tiny batches', async () => {
    expectRows(await scan(await copy(options), { batchRows: 7 }), expected);
  });

  test.each([
    ['few', (id: number) => id % 611 === 5],
    ['most', (id: number) => id % 10 !== 3],
    ['a stretch', (id: number) => id > 1400 && id < 2100],
  ])('with a row filter that passes %s', async (_, passes) => {
    const source = await copy(options);
    const wanted = expected.filter(([id]) => passes(id));
    // A column is closed up after the test if the filter reads it, and decoded only in part if not.
    for (const columns of [[0], [...COLUMNS.keys()]]) {
      expectRows(await scan(source, { batchRows: 300, where: { columns, passes: ([id]) => passes(id) } }), wanted);
    }
  });
});

test('a large row group is shared among splits', async () => {
  const source = await copy('ROW_GROUP_SIZE 1000000', 'SELECT i, nullif(i % 3, 0) FROM range(600000) AS r(i)');
  const splits = await source.splits({ columns: [0, 1], filters: [] });
  expect(splits.map((split: any) => split.rows)).toEqual([300000, 300000]);
  const rows = await scan(source, { where: { columns: [0], passes: ([id]) => id % 299999 < 2 } });
  expect(rows).toEqual([0, 1, 299999, 300000, 599998, 599999].map((id) => [id, id % 3 || null]));
});

test('statistics estimate ranges, NULLs and distinct values', async () => {
  const query = "SELECT i // 4, 'v' || hash(i) % 3000, nullif(i % 4, 0) FROM range(40960) AS r(i)";
  const { statistics } = await copy('ROW_GROUP_SIZE 4096, DICTIONARY_SIZE_LIMIT 4096', query);
  const [ascending, scattered, nullable] = statistics.columns;
  expect(statistics.rows).toBe(40960);
  expect(ascending).toEqual({ min: 0, max: 10239, distinct: 10240, nullShare: 0 });
  expect(scattered.distinct / 3000).toBeCloseTo(1, 1);
  expect(nullable).toEqual({ min: 1, max: 3, distinct: 3, nullShare: 0.25 });
});
