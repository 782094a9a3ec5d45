import fc from 'fast-check';
import { serialize as m } from 'pg-protocol';
import { afterAll, expect, test } from 'vitest';
import { columnOf } from '../../dist/columnar/builder.js';
import { formatterOf } from '../../dist/columnar/text/format.js';
import { DATE, decimalType } from '../../dist/columnar/types.js';
import { wide } from '../../dist/columnar/wide.js';
import { binaryParserOf } from '../../dist/columnar/wire/binary.js';
import { ByteWriter } from '../../dist/columnar/wire/byte-writer.js';
import { fieldWriterOf } from '../../dist/columnar/wire/fields.js';
import { RawClient, rowsOf, startServer } from '../support/server.js';

const server = await startServer();
const client = await RawClient.open(server.port);
afterAll(() => server.close());

/** The bytes are those that PostgreSQL 15 sends. */
const BINARY_VALUES = [
  ['true', '01'],
  ['(-2)::int2', 'fffe'],
  ['(-70000)::int4', 'fffeee90'],
  ['(-9007199254740993)::int8', 'ffdfffffffffffff'],
  ['(-5000000000)::int8', 'fffffffed5fa0e00'],
  ['1.5::float4', '3fc00000'],
  ["'-Infinity'::float8", 'fff0000000000000'],
  ['0.00::numeric(5,2)', '0000000000000002'],
  ['(-0.00012)::numeric', '0002ffff40000005000107d0'],
  ['10000::numeric', '00010001000000000001'],
  ['12345.60::numeric(9,2)', '0003000100000002000109291770'],
  ['1234567890123456789012345678.9::numeric(38,1)', '000800060000000104d2162e23340d801ed204d2162e2328'],
  ["'é'::text", 'c3a9'],
  [`''::"char"`, '00'],
  [`'r'::"char"`, '72'],
  ["'ab'::char(4)", '61622020'],
  ["'\\x00ff'::bytea", '00ff'],
  ["date '1999-12-31'", 'ffffffff'],
  ["time '23:59:59.5'", '000000141dcfbee0'],
  ["timestamp '1600-02-29 01:02:03.000004'", 'ffd32c4990e238c4'],
  ["timestamptz '2024-06-01 12:00:00+02'", '0002bccfee8ea800'],
  ["interval '14 months -3 days 4.5 seconds'", '000000000044aa20fffffffd0000000e'],
  ["'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid", 'a0eebc999c0b4ef8bb6d6bb9bd380a11'],
  ['\'{"a":1}\'::json', '7b2261223a317d'],
  ['\'{"a":1}\'::jsonb', '017b2261223a20317d'],
  ['4000000000::oid', 'ee6b2800'],
  ["'{1,NULL}'::int[]", '00000001000000010000001700000002000000010000000400000001ffffffff'],
  ["'{}'::text[]", '000000000000000000000019'],
];

/** A binary COPY's header, and its row's field count and first length. */
const BYTES_BEFORE_FIELD = 19 + 2 + 4;

test.each(BINARY_VALUES)('%s in binary, both ways', async (sql, hex) => {
  const [, row] = await client.query(`COPY (SELECT ${sql}) TO STDOUT (FORMAT binary)`);
  expect(row.chunk.toString('hex', BYTES_BEFORE_FIELD)).toBe(hex);

  const asText = await client.query(`SELECT ${sql}`);
  const parse = m.parse({ text: 'SELECT $1', types: [asText[0].fields[0].dataTypeID] });
  const echoed = await client.exchange(parse, m.bind({ values: [Buffer.from(hex, 'hex')] }), m.execute(), m.sync());
  expect(String(rowsOf(echoed)).trimEnd()).toBe(String(rowsOf(asText)).trimEnd());
});

test('dates that share a slot, or are too long for one, keep their own text', () => {
  const days = [0, 4096, 0, -4096, -800_000, 3_000_000, 4096];
  const write = fieldWriterOf(DATE, 'text', 'UTC');
  const out = new ByteWriter();
  const texts = days.map((_, row) => {
    write(columnOf(DATE, days), row, out);
    return String(out.take());
  });
  expect(texts).toEqual(days.map((day) => formatterOf(DATE, 'UTC')(day)));
});

const digits = (most: number) =>
  fc.integer({ min: 0, max: most }).chain((count) => fc.bigInt(-(10n ** BigInt(count)), 10n ** BigInt(count)));
const shortDecimals = fc
  .tuple(digits(17), fc.integer({ min: 0, max: 12 }))
  .map(([whole, scale]) => Number(`${whole}e-${scale}`));
const nearMidnight = fc
  .tuple(fc.bigInt(-110_000n, 110_000n), digits(7))
  .map(([day, micros]) => day * 86_400_000_000n + micros);
const moments = fc.oneof(digits(17), nearMidnight, fc.bigInt(2n ** 53n - 10n ** 11n, 2n ** 53n)).map(wide);

test.each([
  ['double', 'UTC', fc.oneof(fc.double(), shortDecimals)],
  ['time', 'UTC', fc.oneof(fc.constant(86_400_000_000n), fc.bigInt(0n, 86_400_000_000n)).map(Number)],
  ['timestamp', 'UTC', moments],
  ['timestamptz', 'UTC', moments],
  ['timestamptz', 'America/St_Johns', moments],
  ['timestamptz', 'Asia/Kolkata', moments],
] as const)('a %s in %s is written as its formatter has it', (kind, zone, values) => {
  const write = fieldWriterOf({ kind }, 'text', zone);
  const out = new ByteWriter();
  const property = fc.property<[number | bigint]>(values, (value) => {
    write(columnOf({ kind }, [value]), 0, out);
    expect(String(out.take())).toBe(formatterOf({ kind }, zone)(value));
  });
  fc.assert(property, { seed: 12, numRuns: kind === 'timestamptz' ? 300 : 3000 });
});

test('a decimal is written as its formatter has it, and survives the binary format', () => {
  const out = new ByteWriter();
  const property = fc.property(digits(37).map(wide), fc.integer({ min: 0, max: 20 }), (value, scale) => {
    const type = decimalType(38, scale);
    const column = columnOf(type, [value]);
    fieldWriterOf(type, 'text', 'UTC')(column, 0, out);
    expect(String(out.take())).toBe(formatterOf(type, 'UTC')(value));
    fieldWriterOf(type, 'binary', 'UTC')(column, 0, out);
    expect(binaryParserOf(type, 'UTC')(out.take())).toBe(value);
  });
  fc.assert(property, { seed: 11, numRuns: 2000 });
});

test.each([
  ['hex(CAST($1 AS BINARY))', Buffer.from('00ff', 'hex'), '00FF'],
  ["x'00ff' = $1", '\\x00ff', 't'],
  ['CAST($1 AS DATE)', Buffer.from('fff00000', 'hex'), '0872-02-05 BC'],
  ['$1 + 1', '1', '2'],
  ['$1 + 1', null, null],
  ['$1 * 1.5', '1.25', '1.875'],
  ['array(7) = $1', '{7}', 't'],
  ['CAST($1 AS DATE)', '2020', '2020-01-01'],
  ['try_cast($1 AS INT)', 'x', null],
])('the spark dialect reads the parameter of %s as the type that was inferred', async (sql, value, expected) => {
  const spark = await RawClient.open(server.port, { dialect: 'spark' });
  const parse = m.parse({ text: `SELECT ${sql}` });
  expect(rowsOf(await spark.exchange(parse, m.bind({ values: [value] }), m.execute(), m.sync()))).toEqual([[expected]]);
});
