// The decompression kernels, on pages that the reference libraries inside DuckDB compressed.

import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { blobValue, DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Arena } from '../../dist/connectors/parquet/arena.js';
import { decompress } from '../../dist/connectors/parquet/codecs.js';
import { Struct } from '../../dist/connectors/parquet/thrift.js';
import { fuzz } from '../support/fuzz.js';
import { newPath } from './support.js';

const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();

const noise = (length: number) => createHash('shake128', { outputLength: length }).update('seed').digest();
const WORDS = 'the of and a quick furiously pending deposits sleep blithely among é ironic requests'.split(' ');

/** Between them they call for every kind of block, literal section, table and match. */
const SAMPLES: ((length: number) => Uint8Array)[] = [
  noise,
  (length) => Buffer.alloc(length, 7),
  (length) => noise(length).map((byte) => byte & 3),
  (length) => noise(length).map((byte) => (byte * byte) >> 8),
  (length) => noise(length).map((byte) => Number(byte === 0)),
  (length) => noise(length).map((byte, at) => (at % 8 < 2 ? byte : 0)),
  (length) => Buffer.alloc(length, noise(Math.ceil(length / 3))),
  (length) => Buffer.alloc(length, 'abcdefghijk'),
  (length) => Buffer.from(Array.from(noise(length >> 2), (byte) => WORDS[byte % WORDS.length]).join(' ')),
];

/** The one page of a file that holds one value. The page ends with that value. */
async function pageOf(value: Uint8Array, options: string) {
  const path = newPath();
  await duckdb.run('CREATE OR REPLACE TABLE t AS SELECT $1::BLOB', [blobValue(value)]);
  await duckdb.run(`COPY t TO '${path}' (COMPRESSION ${options}, DICTIONARY_SIZE_LIMIT 0)`);
  const bytes = readFileSync(path).subarray(4);
  const { struct, length } = Struct.parse(bytes);
  return { stored: bytes.subarray(length, length + struct.natural(3)), length: struct.natural(2) };
}

const arena = new Arena();
const GUARD = Buffer.alloc(1024, 0x55);

/** Also checks that nothing is written outside the output and its 64 spare bytes. */
function inflate(codec: number, stored: Uint8Array, length: number): Buffer | undefined {
  arena.reset();
  const input = { address: arena.allocate(stored.length).address, length: stored.length };
  const before = arena.allocate(length + 64 + 2 * GUARD.length).address;
  const address = before + GUARD.length;
  const guards = [before, address + length + 64];
  arena.bytes.set(stored, input.address);
  for (const guard of guards) arena.bytes.set(GUARD, guard);
  try {
    decompress(arena, codec, input, { address, length });
    return Buffer.from(arena.bytes.subarray(address, address + length));
  } catch (error) {
    expect(error).toMatchObject({ code: '22P04' });
    return undefined;
  } finally {
    for (const guard of guards) expect(GUARD.equals(arena.bytes.subarray(guard, guard + GUARD.length))).toBe(true);
  }
}

describe.each([
  ['snappy', 1],
  ['lz4_raw', 7],
  ['zstd, COMPRESSION_LEVEL -5', 6],
  ['zstd, COMPRESSION_LEVEL 3', 6],
  ['zstd, COMPRESSION_LEVEL 16', 6],
])('%s', (options, codec) => {
  test.each([20, 300, 5000, 300_000])('restores about %i bytes', async (size) => {
    for (const value of SAMPLES.map((sample) => sample(size))) {
      const { stored, length } = await pageOf(value, options);
      expect(inflate(codec, stored, length)?.subarray(-value.length).equals(value)).toBe(true);
      expect(inflate(codec, stored.subarray(0, -1), length)).toBeUndefined();
      expect(inflate(codec, stored, length - 1)).toBeUndefined();
      expect(inflate(codec, stored, length + 1)).toBeUndefined();
    }
  });

  test('stays within its output when a page is damaged', async () => {
    for (const sample of SAMPLES) {
      const { stored, length } = await pageOf(sample(3000), options);
      const place = fc.oneof(fc.nat(Math.min(stored.length - 1, 60)), fc.noBias(fc.nat(stored.length - 1)));
      const property = fc.property(
        fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 3 }),
        (changes) => {
          const changed = Buffer.from(stored);
          for (const [at, byte] of changes) changed[at] = byte;
          inflate(codec, changed, length);
        },
      );
      await fuzz(property, { seed: 4, numRuns: 100 });
    }
  });
});
