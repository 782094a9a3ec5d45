// avsc writes the files. Those of Spark are in test/spark-files.

import { readdirSync, readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { deflateRaw, deflateSync } from 'node:zlib';
import avro from 'avsc';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BIGINT, BINARY, DOUBLE, STRING } from '../../dist/columnar/types.js';
import { expectCleanRefusals, expectDamageNoticed, scan, scratchFolder } from './support.js';

const { path: top, write } = scratchFolder();

const record = (fields: object, name = 'row') => ({
  type: 'record',
  name,
  fields: Object.entries(fields).map(([field, type]) => ({ name: field, type })),
});

function encode(schema: any, rows: unknown[], options: object = {}): Promise<Buffer> {
  const encoder = new avro.streams.BlockEncoder(schema, {
    codecs: { null: (bytes: any, done: any) => done(null, bytes), deflate: deflateRaw },
    ...options,
  });
  for (const row of rows) encoder.write(row);
  return buffer(encoder.end());
}

test('types are mapped as Spark maps them', async () => {
  const schema = record({
    suit: { type: 'enum', name: 'Suit', namespace: 'cards', symbols: ['clubs', 'hearts'] },
    again: ['null', 'cards.Suit'],
    hash: { type: 'fixed', name: 'Hash', size: 2 },
    mixed: ['null', 'string', 'int'],
    at: { type: 'long', logicalType: 'local-timestamp-millis' },
    price: { type: 'bytes', logicalType: 'decimal', precision: 4, scale: 2 },
    odd: { type: 'string', logicalType: 'date' },
  });
  const row = {
    suit: 'hearts',
    again: null,
    hash: Buffer.of(1, 2),
    mixed: 7,
    at: -1,
    price: Buffer.of(255, 0),
    odd: 'x',
  };
  const { columns, rows } = await scan('avro', { path: write(await encode(schema, [row])) });
  expect(columns).toBe(
    'suit string, again string, hash binary, mixed struct<member0:string,member1:int>, at timestamp_ntz, price decimal(4,2), odd string',
  );
  expect(rows).toEqual([['hearts', null, Uint8Array.of(1, 2), [null, 7], -1000, -256, 'x']]);
});

test('every record is read once, wherever the file is cut', async () => {
  const schema = record({ tags: { type: 'map', values: { type: 'array', items: 'string' } }, n: 'long', s: 'string' });
  const row = fc.record({
    tags: fc.dictionary(fc.stringMatching(/^[a-z]{1,3}$/), fc.array(fc.string())),
    n: fc.integer({ min: -(2 ** 51), max: 2 ** 51 }),
    s: fc.string({ unit: 'grapheme' }),
  });
  const sizes = fc.integer({ min: 20, max: 400 });
  const property = fc.asyncProperty(
    fc.array(row, { minLength: 1 }),
    sizes,
    sizes,
    fc.constantFrom('null', 'deflate'),
    async (rows, blockSize, splitBytes, codec) => {
      const path = write(await encode(schema, rows, { blockSize, codec }));
      const read = await scan('avro', { path, splitBytes: String(splitBytes) }, { columns: [2, 1], batchRows: 2 });
      expect(read.rows).toEqual(rows.map(({ n, s }) => [s, n]));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('files are merged by name, and a schema may only widen', async () => {
  write(await encode(record({ a: 'int' }), [{ a: 1 }]), 'merged/1.avro');
  const path = write(await encode(record({ b: 'string', A: 'long' }), [{ b: 'x', A: 2 }]), 'merged/2.avro');
  expect(await scan('avro', { path: `${top}/merged` })).toMatchObject({
    columns: 'a bigint, b string',
    rows: [
      [1, null],
      [2, 'x'],
    ],
  });
  const declared = (type: any) => scan('avro', { path }, { schema: [{ name: 'a', type }] });
  expect((await declared(BIGINT)).rows).toEqual([[2]]);
  for (const type of [DOUBLE, STRING]) await expect(declared(type)).rejects.toMatchObject({ code: '42804' });
});

test('a schema may promote text to bytes, and bytes to text', async () => {
  const schema = record({ text: 'string', suit: { type: 'enum', name: 'Suit', symbols: ['A'] }, bytes: 'bytes' });
  const read = async (bytes: Buffer) => {
    const path = write(await encode(schema, [{ text: 'é', suit: 'A', bytes }]));
    const declared = Object.entries({ text: BINARY, suit: BINARY, bytes: STRING });
    return (await scan('avro', { path }, { schema: declared.map(([name, type]) => ({ name, type })) })).rows;
  };
  expect(await read(Buffer.from('é'))).toEqual([[Uint8Array.of(0xc3, 0xa9), Uint8Array.of(65), 'é']]);
  await expect(read(Buffer.of(0xff))).rejects.toMatchObject({ code: '22021' });
});

test("Spark's intervals are read, and merged to the finer unit", async () => {
  const noted = (type: string, name: string) => ({ type, 'spark.sql.catalyst.type': name });
  const schemaOf = (unit: string) =>
    record({ a: noted('int', `interval ${unit}`), b: noted('long', 'interval day to second') });
  write(await encode(schemaOf('year'), [{ a: -12, b: 86_400_000_001 }]), 'intervals/1.avro');
  write(await encode(schemaOf('month'), [{ a: 1, b: 0 }]), 'intervals/2.avro');
  expect(await scan('avro', { path: `${top}/intervals` })).toMatchObject({
    columns: 'a interval month, b interval day to second',
    rows: [
      [
        { months: -12, days: 0, micros: 0 },
        { months: 0, days: 1, micros: 1 },
      ],
      [{ months: 1 }, { micros: 0 }],
    ],
  });
});

test("a deflate block may end in the rest of zlib's checksum, as Python's library leaves it", async () => {
  const deflate = (bytes: Buffer, done: any) => done(null, deflateSync(bytes).subarray(2, -1));
  const path = write(await encode(record({ n: 'int' }), [{ n: 7 }], { codec: 'deflate', codecs: { deflate } }));
  expect((await scan('avro', { path })).rows).toEqual([[7]]);
});

test('a recursive type is refused', async () => {
  const path = write(await encode(record({ next: ['null', 'row'] }), [{ next: null }]));
  await expect(scan('avro', { path })).rejects.toMatchObject({ code: '0A000' });
});

test('damage gives an error that names the file', async () => {
  const schema = record({ n: ['null', 'long'], list: { type: 'array', items: 'string' } });
  await expectDamageNoticed(
    'avro',
    await encode(schema, [
      { n: 1, list: ['a', 'b'] },
      { n: null, list: [] },
    ]),
    write,
  );
});

test('damage to values of every kind gives an error that names the file', async () => {
  const schema = record({
    suit: { type: 'enum', name: 'Suit', symbols: ['clubs', 'hearts'] },
    hash: { type: 'fixed', name: 'Hash', size: 2 },
    mixed: ['null', 'string', 'int', 'double'],
    at: { type: 'long', logicalType: 'timestamp-millis' },
    day: { type: 'int', logicalType: 'date' },
    price: { type: 'bytes', logicalType: 'decimal', precision: 4, scale: 2 },
    inner: { type: 'map', values: record({ flag: 'boolean', ratio: 'float' }, 'inner') },
  });
  // Enough rows that most changes fall in them, and not in the schema.
  const rows = Array.from({ length: 60 }, (_, n) => ({
    suit: 'hearts',
    hash: Buffer.of(n, 2),
    mixed: [null, { string: 'é' }, { int: n }, { double: 0.5 }][n % 4],
    at: n * 1e11,
    day: -n,
    price: Buffer.of(1, n),
    inner: { [`k${n}`]: { flag: n % 2 === 0, ratio: n } },
  }));
  await expectCleanRefusals('avro', await encode(schema, rows, { blockSize: 500 }), write, { splitBytes: '700' });
});

test.each(['deflate', 'snappy', 'zstandard'])(
  'damage to %s blocks gives an error that names the file',
  async (codec) => {
    const folder = `test/spark-files/avro-${codec}/part=a%2Fb%3D0`;
    await expectCleanRefusals('avro', readFileSync(`${folder}/${readdirSync(folder)[0]}`), write);
  },
);
