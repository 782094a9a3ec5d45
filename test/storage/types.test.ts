// Random tables of random types come back from the data folder value for value.

import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { snappyUncompress } from 'hyparquet';
import { expect, test } from 'vitest';
import { batchOf } from '../../dist/columnar/builder.js';
import { rowsOf } from '../../dist/columnar/read.js';
import { arrayType, decimalType, mapType, structType } from '../../dist/columnar/types.js';
import { wide } from '../../dist/columnar/wide.js';
import { compressSnappy } from '../../dist/connectors/codecs/snappy.js';
import { MemorySource } from '../../dist/connectors/memory/source.js';
import type { TestSession } from '../support/sql.js';
import { linesOf, Storage } from './support.js';

interface Typed {
  type: any;
  value: fc.Arbitrary<any>;
}

const integers = (min: bigint, max: bigint) => fc.bigInt({ min, max }).map(wide);
const digits = (count: number) => integers(1n - 10n ** BigInt(count), 10n ** BigInt(count) - 1n);
const bits = (count: number) => integers(-(2n ** BigInt(count - 1)), 2n ** BigInt(count - 1) - 1n);
const text = fc.string({ unit: 'grapheme' });
const plain = (kind: string, value: fc.Arbitrary<any>, details = {}): Typed => ({ type: { kind, ...details }, value });
const interval = fc.record({ months: bits(32), days: bits(32), micros: bits(64) }, { noNullPrototype: true });

const LEAVES: Typed[] = [
  plain('boolean', fc.boolean()),
  plain('tinyint', bits(8)),
  plain('smallint', bits(16)),
  plain('int', bits(32)),
  plain('bigint', bits(64)),
  plain('bigint', bits(50)),
  plain('float', fc.float()),
  plain('double', fc.double()),
  plain('double', fc.constantFrom(0, -0, Number.NaN, -Infinity)),
  ...[9, 15, 18, 38].map((precision) => ({ type: decimalType(precision, 3), value: digits(precision) })),
  { type: decimalType(38, 0), value: bits(45) },
  plain('numeric', fc.record({ unscaled: digits(60), scale: fc.nat(70) }, { noNullPrototype: true })),
  plain('string', text),
  plain('string', fc.constantFrom('', 'a', 'é'.repeat(200)), { flavor: 'varchar', length: 200 }),
  plain('string', fc.constant('ab'), { flavor: 'char' }),
  plain('string', fc.constant('r'), { flavor: 'singleByteChar' }),
  plain('string', text, { flavor: 'name' }),
  plain('binary', fc.uint8Array()),
  plain('date', bits(32)),
  plain('time', integers(0n, 86_400_000_000n)),
  plain('timestamp', bits(64)),
  plain('timestamptz', bits(56)),
  plain('interval', interval),
  plain('interval', interval, { units: { from: 'day', to: 'second' } }),
  plain('uuid', fc.uuid()),
  plain('json', fc.constantFrom('{ "b": 1,  "b": 2.50 }', 'null')),
  plain('jsonb', fc.constantFrom('{"a": [1]}', '"x"')),
  plain('oid', integers(0n, 2n ** 32n - 1n)),
];

const orNull = ({ value }: Typed) => fc.option(value, { freq: 4 });
const FIELD_NAMES = ['list', 'A', 'a', 'x.y "z"', '__proto__'];

const { typed } = fc.letrec<{ typed: Typed }>((tie) => ({
  typed: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...LEAVES),
    tie('typed').map((item) => ({ type: arrayType(item.type), value: fc.array(orNull(item), { maxLength: 3 }) })),
    fc.tuple(fc.constantFrom(...LEAVES), tie('typed')).map(([key, item]) => ({
      type: mapType(key.type, item.type),
      value: fc
        .array(fc.tuple(key.value, orNull(item)), { maxLength: 3 })
        .map((entries) => ({ keys: entries.map(([each]) => each), values: entries.map(([, each]) => each) })),
    })),
    fc.array(tie('typed'), { minLength: 1, maxLength: 5 }).map((fields) => ({
      type: structType(fields.map(({ type }, index) => ({ name: FIELD_NAMES[index], type }))),
      value: fc.tuple(...fields.map(orNull)),
    })),
  ),
}));

/** Puts the values in a temporary table as they are, since SQL has no literal for some of them. */
async function store({ session }: TestSession, types: any[], rows: any[][]): Promise<void> {
  const schema = types.map((type, index) => ({ name: `c${index}`, type }));
  const address = { space: 'relation', schema: 'pg_temp', name: 'given' } as const;
  const source = new MemorySource('given', schema, [batchOf(types, rows)]);
  session.transaction.ensureStarted();
  session.catalog.change(address, undefined, { kind: 'memory', address, source, rules: [], dialect: 'postgres' });
  await session.runScript('CREATE OR REPLACE TABLE t AS SELECT * FROM given', async () => {});
}

async function expectBack(storage: Storage, types: any[], rows: any[][]): Promise<void> {
  await store(storage.connect(), types, rows);
  const found: any[][] = [];
  await (await storage.restart()).session.runScript('SELECT * FROM t', async (result: any) => {
    expect(result.schema.map((field: any) => field.type)).toEqual(types);
    for await (const batch of result.batches) found.push(...rowsOf(batch, types));
  });
  expect(found).toEqual(rows);
}

test('every type that is not nested', async () => {
  const rows = fc.sample(fc.tuple(...LEAVES.map(orNull)), { seed: 1, numRuns: 300 });
  await expectBack(
    new Storage(),
    LEAVES.map(({ type }) => type),
    rows,
  );
});

test('nested types', async () => {
  const storage = new Storage();
  const tables = typed.chain((column) =>
    fc.tuple(fc.constant(column.type), fc.array(fc.tuple(orNull(column)), { maxLength: 20 })),
  );
  await fc.assert(
    fc.asyncProperty(tables, ([type, rows]) => expectBack(storage, [type], rows)),
    { seed: 2, numRuns: 60 },
  );
});

test('DuckDB reads the files, over several pages and row groups', async () => {
  const storage = new Storage();
  const session = storage.connect();
  await session.run(`CREATE TABLE t AS SELECT id, nullif(id % 7, 3)::int AS small, 'row ' || id AS name, 'k' || id % 5 AS kind,
    (id * -1.25)::decimal(30, 2) AS wide, date '2024-01-01' + (id % 400)::int AS day, id % 2 = 0 AS even,
    CASE WHEN id % 5 > 0 THEN ARRAY[id, NULL, 1] END AS items FROM range(150000)`);
  const summary = (
    table: string,
    size: string,
  ) => `SELECT concat_ws(' ', kind, count(*), sum(id), sum(small), count(small), max(name),
    sum(wide), max(day), count(*) FILTER (WHERE even), sum(items[1]), sum(${size}(items))) FROM ${table}
    WHERE id > 130000 OR name < 'row 2' OR wide = -25000 GROUP BY kind ORDER BY kind`;
  const duckdb = await (await DuckDBInstance.create()).connect();
  const theirs = await duckdb.runAndReadAll(summary(`'${join(storage.folder, 'tables', '*.parquet')}'`, 'len'));
  expect(theirs.getRows()).toHaveLength(5);
  expect(await linesOf(session, summary('t', 'cardinality'))).toEqual(theirs.getRows().flat());
  expect(await linesOf(session, 'SELECT count(*), sum(id), sum(items[1]) FROM t')).toEqual([
    '150000 11249925000 9000000000',
  ]);
});

test("another's Snappy reads what ours compresses", () => {
  const run = fc.tuple(fc.uint8Array({ maxLength: 80, size: 'max' }), fc.nat(1500));
  const property = fc.property(fc.array(run, { maxLength: 8 }), (runs) => {
    const bytes = Buffer.concat(runs.map(([piece, times]) => Buffer.concat(Array(times % 3 ? times : 1).fill(piece))));
    const restored = new Uint8Array(bytes.length);
    snappyUncompress(compressSnappy(bytes), restored);
    expect(bytes.equals(restored)).toBe(true);
  });
  fc.assert(property, { seed: 3, numRuns: 200 });
});
