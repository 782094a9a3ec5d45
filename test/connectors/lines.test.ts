import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scan, scratchFolder } from './support.js';

const { write } = scratchFolder();
const read = async (content: string | Buffer, options = {}) =>
  (await scan('text', { path: write(content), ...options }, { batchRows: 3 })).rows.flat();

test('every line is read once, wherever the file is cut', async () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'é', '\n', '\r'), maxLength: 30 });
  const property = fc.asyncProperty(text, fc.integer({ min: 1, max: 9 }), async (content, splitBytes) => {
    const lines = content.split(/\r\n|\r|\n/);
    if (lines.at(-1) === '') lines.pop();
    expect(await read(content, { splitBytes: String(splitBytes) })).toEqual(lines);
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test('a line may span blocks, and so may its CR and LF', async () => {
  const long = 'x'.repeat(256 * 1024 - 1);
  expect(await read(`${long}\r\n${long}${long}\nend`)).toEqual([long, long + long, 'end']);
});

test('options say what a row is', async () => {
  expect(await read('\ufeffa\nb||c||', { lineSep: '||' })).toEqual(['a\nb', 'c']);
  expect(await read('a\nb\n', { wholetext: 'true' })).toEqual(['a\nb\n']);
  expect(await read(Buffer.of(0xe9), { encoding: 'windows-1252' })).toEqual(['é']);
  await expect(read(Buffer.of(0xe9))).rejects.toMatchObject({ code: '22021' });
});
