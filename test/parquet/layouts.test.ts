// Layouts of older and other writers.
import { describe, expect, test } from 'vitest';
import { type Assembly, assemble, byteArrays, int32s } from './assemble.js';
import { open, readColumn, scan, typesOf } from './support.js';

describe('lists', () => {
  const pages = [{ repetitions: [0, 1, 0], definitions: [1, 1, 0], plain: int32s(7, 8) }];
  const plainItems = [[7, 8], []];
  const structItems = [[[7], [8]], []];

  test.each([
    [['repeated INT32 a'], 'array<int>', plainItems],
    [['repeated GROUP a', 'required INT32 x'], 'array<struct<x:int>>', structItems],
    [['required GROUP a LIST', 'repeated INT32 x'], 'array<int>', plainItems],
    [['required GROUP a LIST', 'repeated GROUP bag', 'required INT32 x'], 'array<int>', plainItems],
    [['required GROUP a LIST', 'repeated GROUP array', 'required INT32 x'], 'array<struct<x:int>>', structItems],
    [['required GROUP a LIST', 'repeated GROUP a_tuple', 'required INT32 x'], 'array<struct<x:int>>', structItems],
    [['required GROUP a MAP', 'repeated GROUP key_value', 'required INT32 key'], 'array<int>', plainItems],
  ])('%j is %s', async (path, type, values) => {
    const file = assemble({ path, rows: 2, pages });
    expect(typesOf(await open(file))).toEqual([type]);
    expect(await readColumn(file)).toEqual(values);
  });

  test.each([1, 2, 10])('a row may run over several pages, in batches of %i', async (batchRows) => {
    const path = assemble({
      path: ['repeated BYTE_ARRAY a UTF8'],
      rows: 3,
      pages: [
        { repetitions: [0, 0], definitions: [1, 1], plain: byteArrays('a', 'b') },
        { repetitions: [1], definitions: [1], plain: byteArrays('c') },
        { repetitions: [1, 0], definitions: [1, 1], plain: byteArrays('d', 'e') },
      ],
    });
    expect(await readColumn(path, { batchRows })).toEqual([['a'], ['b', 'c', 'd'], ['e']]);
  });
});

test.each([1, 3, 10])('a chunk may leave its dictionary and return, in batches of %i', async (batchRows) => {
  const path = assemble({
    path: ['optional BYTE_ARRAY a UTF8'],
    rows: 7,
    pages: [
      { isDictionary: true, entries: 2, plain: byteArrays('x', 'y') },
      { definitions: [1, 1], codes: [1, 0] },
      { definitions: [], plain: byteArrays() },
      { definitions: [0, 1, 1], plain: byteArrays('p', 'q') },
      { definitions: [1, 1], codes: [0, 1] },
    ],
  });
  expect(await readColumn(path, { batchRows })).toEqual(['y', 'x', null, 'p', 'q', 'x', 'y']);
});

test('levels in the deprecated BIT_PACKED encoding', async () => {
  const pages = [{ entries: 4, bitPacked: [0b1101_0000], plain: int32s(1, 2, 3) }];
  expect(await readColumn(assemble({ path: ['optional INT32 a'], rows: 4, pages }))).toEqual([1, 2, null, 3]);
});

test('INT96 is an instant', async () => {
  const pages = [{ definitions: [1, 0, 1], plain: int32s(5000, 0, 2440589, 0, 0, 2440587) }];
  const path = assemble({ path: ['optional INT96 a'], rows: 3, pages });
  expect(typesOf(await open(path))).toEqual(['timestamp']);
  expect(await readColumn(path)).toEqual([86_400_000_005, null, -86_400_000_000]);
});

const twoIntegers = (more: Partial<Assembly>, checksum?: 'right' | 'wrong') =>
  assemble({ path: ['required INT32 a'], rows: 2, pages: [{ entries: 2, plain: int32s(1, 2), checksum }], ...more });

test('LZ4, with and without the frames of Hadoop', async () => {
  const block = (body: Buffer) => Buffer.concat([Buffer.of(body.length << 4), body]);
  const frame = (body: Buffer) => Buffer.concat([int32s(body.length, body.length + 1).swap32(), block(body)]);
  const frames = (body: Buffer) => Buffer.concat([frame(body.subarray(0, 3)), frame(body.subarray(3))]);
  // Hadoop cuts a write of more than 256 KB into several blocks, under one length.
  const sized = (body: Buffer) => frame(body).subarray(4);
  const cut = (body: Buffer) =>
    Buffer.concat([int32s(body.length).swap32(), sized(body.subarray(0, 5)), sized(body.subarray(5))]);
  for (const compress of [block, frames, cut]) {
    expect(await readColumn(twoIntegers({ codec: { id: 5, compress } }))).toEqual([1, 2]);
  }
});

test('LZO is refused', async () => {
  const path = twoIntegers({ codec: { id: 3, compress: (body) => body } });
  await expect(readColumn(path)).rejects.toMatchObject({ code: '0A000', message: expect.stringContaining('LZO') });
});

test('the total of rows may be too low, but not too high', async () => {
  expect(await readColumn(twoIntegers({ totalRows: 0 }))).toEqual([1, 2]);
  await expect(readColumn(twoIntegers({ totalRows: 3 }))).rejects.toThrow(/missing row groups/);
});

test('only an early parquet-mr may understate the length of a chunk', async () => {
  expect(await readColumn(twoIntegers({ uncounted: 5, createdBy: 'parquet-mr' }))).toEqual([1, 2]);
  const later = twoIntegers({ uncounted: 5, createdBy: 'parquet-mr version 1.12.0' });
  await expect(readColumn(later)).rejects.toThrow(/runs past the end/);
});

test('page checksums are verified', async () => {
  expect(await readColumn(twoIntegers({}, 'right'))).toEqual([1, 2]);
  await expect(readColumn(twoIntegers({}, 'wrong'))).rejects.toThrow(/column "a" of .*\.parquet.*checksum/);
});

test("only ancient dates in Spark's legacy calendar are refused", async () => {
  const legacy = { 'org.apache.spark.legacyDateTime': '' };
  const fileOf = (day: number, properties?: Record<string, string>) =>
    assemble({ path: ['required INT32 a DATE'], rows: 1, pages: [{ entries: 1, plain: int32s(day) }], properties });
  expect(await readColumn(fileOf(-141427, legacy))).toEqual([-141427]);
  expect(await readColumn(fileOf(-141428))).toEqual([-141428]);
  await expect(readColumn(fileOf(-141428, legacy))).rejects.toMatchObject({ code: '0A000' });
});

const timestampIn = (unit: object) => ({ field_8: { field_1: true, field_2: unit } });

test.each([
  ['an unknown unit of time', 'INT64', { field_10: timestampIn({ field_4: {} }) }],
  ['a timestamp of 12 bytes', 'FIXED', { field_2: 12, field_10: timestampIn({ field_3: {} }) }],
  ['a group without fields', 'INT32', { field_1: undefined }],
])('%s is unsupported, not damage', async (_, type, leaf) => {
  await expect(open(twoIntegers({ path: [`required ${type} a`], leaf }))).rejects.toMatchObject({ code: '0A000' });
});

test('the parts of an INTERVAL are unsigned', async () => {
  const fileOf = (...parts: number[]) =>
    assemble({
      path: ['required FIXED a'],
      leaf: { field_2: 12, field_6: 21 },
      rows: 1,
      pages: [{ entries: 1, plain: int32s(...parts) }],
    });
  expect(await readColumn(fileOf(1, 2, -1))).toEqual([{ months: 1, days: 2, micros: 4_294_967_295_000 }]);
  await expect(readColumn(fileOf(-1, 0, 0))).rejects.toThrow(/interval out of range/);
});

describe("Spark's intervals, which only its own schema tells from integers", () => {
  const noting = (type: unknown) => ({
    'org.apache.spark.sql.parquet.row.metadata': JSON.stringify({ type: 'struct', fields: [{ name: 'a', type }] }),
  });

  test('months', async () => {
    const statistics = { field_5: int32s(2), field_6: int32s(1) };
    const path = twoIntegers({ properties: noting('interval year to month'), statistics });
    expect(typesOf(await open(path))).toEqual(['interval year to month']);
    expect(await readColumn(path)).toEqual([1, 2].map((months) => ({ months, days: 0, micros: 0 })));
    expect(await scan(await open(path, { schema: [{ name: 'a', type: { kind: 'bigint' } }] }))).toEqual([[1], [2]]);
  });

  test('microseconds, in an array', async () => {
    const path = assemble({
      path: ['required GROUP a LIST', 'repeated GROUP list', 'required INT64 element'],
      rows: 1,
      pages: [{ repetitions: [0], definitions: [1], plain: Buffer.from(BigInt64Array.of(-90_000_000_000n).buffer) }],
      properties: noting({ type: 'array', elementType: 'interval hour' }),
    });
    expect(typesOf(await open(path))).toEqual(['array<interval hour>']);
    expect(await readColumn(path)).toEqual([[{ months: 0, days: -1, micros: -3_600_000_000 }]]);
  });
});
