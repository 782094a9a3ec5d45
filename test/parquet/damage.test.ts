// A damaged file gives an error that names it: never a hang, a trap or an internal error.

import { readFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SqlError } from '../../dist/common/errors.js';
import { fuzz } from '../support/fuzz.js';
import { type Assembly, assemble, byteArrays, int32s } from './assemble.js';
import { newPath, open, readFile, save, scan, write } from './support.js';

const RUNS = 300;
const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();

async function duckdbFile(options: string): Promise<string> {
  const path = newPath();
  await duckdb.run(`
    COPY (
      SELECT i, nullif(i % 3, 0), 'row é ' || i, 'v' || i % 4, i % 2 = 0, i / 3, i::DECIMAL(30,2), make_timestamp_ns(i),
        [x::TEXT FOR x IN range(i % 3)], map([i], [{a: i % 2, b: [i]}])
      FROM range(60) AS r(i)
    ) TO '${path}' (${options})`);
  return path;
}

function smallPagesFile(): string {
  const ids = Array.from({ length: 60 }, (_, id) => id);
  const columnData = [
    { name: 'a', type: 'INT32', data: ids, encoding: 'DELTA_BINARY_PACKED' },
    { name: 'b', type: 'STRING', data: ids.map((id) => (id % 7 ? `text ${id}` : null)), encoding: 'DELTA_BYTE_ARRAY' },
    { name: 'c', type: 'BOOLEAN', data: ids.map((id) => id % 3 === 0), encoding: 'RLE' },
  ];
  return write({ columnData, codec: 'UNCOMPRESSED', pageSize: 100, rowGroupSize: 40 });
}

test.each([
  ['uncompressed', () => duckdbFile('COMPRESSION uncompressed')],
  ['delta-encoded', () => duckdbFile('COMPRESSION uncompressed, PARQUET_VERSION v2')],
  ['Snappy', () => duckdbFile('COMPRESSION snappy')],
  ['LZ4', () => duckdbFile('COMPRESSION lz4_raw')],
  ['Zstandard', () => duckdbFile('COMPRESSION zstd')],
  ['small', smallPagesFile],
])('random changes to a file of %s pages', async (_, make) => {
  const original = readFileSync(await make());
  const byte = fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.nat(255));
  const change = fc.tuple(fc.noBias(fc.nat(original.length - 1)), fc.array(byte, { minLength: 1, maxLength: 5 }));
  let refusals = 0;
  const property = fc.asyncProperty(change, fc.boolean(), async ([at, bytes], isFiltered) => {
    const changed = Buffer.from(original);
    Buffer.from(bytes).copy(changed, at);
    const path = save(changed);
    try {
      const source = await open(path);
      const where = isFiltered ? { columns: [0], passes: ([id]: any[]) => Number(id) % 9 === 0 } : undefined;
      // Without checksums a changed value cannot be noticed, but a lost or added row can.
      const rows = await scan(source, { batchRows: 25, where });
      expect(isFiltered ? source.statistics.rows : rows.length).toBe(60);
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      expect(error.message).toContain(path);
      refusals++;
    }
  });
  await fuzz(property, { seed: 3, numRuns: RUNS });
  expect(refusals).toBeGreaterThan(RUNS / 4);
});

test('a file that is cut short, or is something else', async () => {
  const whole = readFileSync(smallPagesFile());
  await expect(open(save(whole.subarray(0, 0)))).rejects.toThrow(/\.parquet": it is empty/);
  await expect(open(save(whole.subarray(0, 6)))).rejects.toThrow(/too short/);
  await expect(open(save(whole.subarray(0, -1)))).rejects.toThrow(/truncated/);
  await expect(open(save(Buffer.from('name,city\nAda,London\n')))).rejects.toThrow(/not Parquet/);
  await expect(open(save(Buffer.from('PARE12345678PARE')))).rejects.toMatchObject({ code: '0A000' });
});

const dictionary = { isDictionary: true, entries: 1, plain: int32s(5) };
const list = (repetitions: number[]) => [{ repetitions, definitions: [1, 1], plain: int32s(1, 2) }];

test.each<[RegExp, string, Assembly['pages']]>([
  [/missing from its dictionary/, 'required INT32 a', [dictionary, { codes: [1] }]],
  [/missing from its dictionary/, 'required INT32 a', [{ codes: [0] }]],
  [/cut short/, 'required INT64 a', [{ entries: 1, plain: int32s(1) }]],
  [/cut short/, 'required BYTE_ARRAY a', [{ entries: 1, plain: int32s(-1, 0) }]],
  [/deeper than the schema/, 'optional INT32 a', [{ definitions: [2], plain: int32s(1) }]],
  [/out of range for tinyint/, 'required INT32 a INT_8', [{ entries: 1, plain: int32s(128) }]],
  [/more rows than its row group/, 'repeated INT32 a', list([0, 0])],
  [/middle of a row/, 'repeated INT32 a', list([1, 0])],
])('%s in %s', async (message, leaf, pages) => {
  await expect(readFile(assemble({ path: [leaf], rows: 1, pages }))).rejects.toThrow(message);
});

test('a character cut in two between values is not valid text', async () => {
  const pages = [{ entries: 2, plain: byteArrays([0xc3], new Array(0xa9).fill(0x61)) }];
  const path = assemble({ path: ['required BYTE_ARRAY a UTF8'], rows: 2, pages });
  await expect(readFile(path)).rejects.toMatchObject({ code: '22021' });
});

test('a row group of absurd size is refused before splits are planned', async () => {
  const path = assemble({ path: ['required INT32 a'], rows: 2 ** 50, pages: [] });
  await expect(open(path)).rejects.toMatchObject({ code: '0A000' });
});
