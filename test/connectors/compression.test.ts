import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { expectCleanRefusals, expectDamageNoticed, scan, scratchFolder } from './support.js';

const { write } = scratchFolder();

// Made from ROWS by `zstd --zstd=wlog=15`, so that the window has to move many times.
const ZSTD = readFileSync(new URL('samples/rows.csv.zst', import.meta.url));
const ROWS = Array.from({ length: 40_000 }, (_, row) => [row % 7, `some text that repeats ${row % 13}`]);

test('Zstandard is told by its first bytes', async () => {
  expect((await scan('csv', { path: write(ZSTD) })).rows).toEqual(ROWS);
});

test('frames follow one another, and a skippable one is skipped', async () => {
  const skippable = Buffer.from('502a4d18020000000000', 'hex');
  const { rows } = await scan('text', { path: write(Buffer.concat([skippable, ZSTD, ZSTD])) }, { columns: [] });
  expect(rows).toHaveLength(2 * (ROWS.length + 1));
});

test("no changed byte gets past Zstandard's checksum", async () => {
  for (let at = 20; at < ZSTD.length; at += Math.ceil(ZSTD.length / 30)) {
    for (const damaged of [ZSTD.subarray(0, at), ZSTD.map((byte, index) => (index === at ? byte ^ 16 : byte))]) {
      const path = write(damaged);
      await expect(scan('text', { path }, { columns: [] })).rejects.toThrow(path);
    }
  }
});

test('damage to gzip gives an error that names the file', async () => {
  await expectDamageNoticed('json', gzipSync('{"a":1}\n{"a":2}\n'), write);
});

test('damage to Zstandard gives an error that names the file', async () => {
  // Forty-four lines with no checksum, so that damage gets as far as the rows.
  const frame = Buffer.from(
    'KLUv/WDoAL0DALKEDBCwJwcHis6wand3d+bs7ORiw+VczuVczuVczuVczmVBDEIAWHO5mqvUXFQ5GdNcUzkJLSDA08IBRvZtdsu+zbbct9mWfQ3bsm+zW/ZttuW+zbaYu9mWfZvdsm8zX+kbhJwvrJ0smC37NtvS973LGkSBfZE7',
    'base64',
  );
  await expectCleanRefusals('text', frame, write);
});

test('a codec without a mark of its own is refused by its name', async () => {
  await expect(scan('csv', { path: write('a', 'part.csv.snappy') })).rejects.toMatchObject({ code: '0A000' });
});
