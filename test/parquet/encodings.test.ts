import fc from 'fast-check';
import { expect, test } from 'vitest';
import { wide } from '../../dist/columnar/wide.js';
import { readColumn, readFile, write } from './support.js';

const int64 = fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(-5n, 5n));
const decimal = (precision: number) => ({ converted_type: 'DECIMAL', precision, scale: 0 });
const fixed = (length: number) => ({ type: 'FIXED_LEN_BYTE_ARRAY', type_length: length });
const digits = (count: number) =>
  fc.oneof(fc.bigInt(1n - 10n ** BigInt(count), 10n ** BigInt(count) - 1n), fc.bigInt(-300n, 300n));
const text = fc.tuple(fc.constantFrom('', 'a prefix that several values share'), fc.string({ unit: 'grapheme' }));

const FOR_NUMBERS = ['PLAIN', 'RLE_DICTIONARY', 'BYTE_STREAM_SPLIT'];
const FOR_BYTES = ['PLAIN', 'RLE_DICTIONARY', 'DELTA_BYTE_ARRAY', 'DELTA_LENGTH_BYTE_ARRAY'];

const KINDS: [string, object, fc.Arbitrary<any>, string[]][] = [
  ['boolean', { type: 'BOOLEAN' }, fc.boolean(), ['PLAIN', 'RLE']],
  ['int', { type: 'INT32' }, fc.integer(), [...FOR_NUMBERS, 'DELTA_BINARY_PACKED']],
  ['bigint', { type: 'INT64' }, int64, [...FOR_NUMBERS, 'DELTA_BINARY_PACKED']],
  ['float', { type: 'FLOAT' }, fc.float().map((value) => value + 0), FOR_NUMBERS],
  ['double', { type: 'DOUBLE' }, fc.double().map((value) => value + 0), FOR_NUMBERS],
  [
    'half',
    { ...fixed(2), logical_type: { type: 'FLOAT16' } },
    fc.constantFrom(0, -1.5, 65504, 2 ** -24, Infinity),
    ['PLAIN'],
  ],
  ['string', { type: 'BYTE_ARRAY', converted_type: 'UTF8' }, text.map((parts) => parts.join('')), FOR_BYTES],
  ['binary', fixed(3), fc.uint8Array({ minLength: 3, maxLength: 3 }), ['PLAIN', 'BYTE_STREAM_SPLIT']],
  ['decimal of 5 bytes', { ...fixed(5), ...decimal(11) }, digits(11), ['PLAIN', 'RLE_DICTIONARY']],
  ['decimal of 13 bytes', { ...fixed(13), ...decimal(30) }, digits(30), ['PLAIN', 'RLE_DICTIONARY']],
  ['decimal of 20 bytes', { ...fixed(20), ...decimal(38) }, digits(38), ['PLAIN']],
  ['decimal of any length', { type: 'BYTE_ARRAY', ...decimal(38) }, digits(38), ['PLAIN', 'DELTA_BYTE_ARRAY']],
];

const schemaOf = (...elements: object[]) => [{ name: 'root', num_children: elements.length }, ...elements];
const cases = KINDS.flatMap(([name, element, values, encodings]) =>
  encodings.map((encoding) => ({ name, element, values, encoding })),
);

test.each(cases)('$name in $encoding, at any size of page and batch', async ({ element, values, encoding }) => {
  const layouts = fc.record({
    rows: fc.array(fc.tuple(fc.boolean(), fc.option(values)), { minLength: 1, maxLength: 200, size: 'max' }),
    pageSize: fc.constantFrom(1, 40, 100000),
    rowGroupSize: fc.constantFrom(33, 1000),
    batchRows: fc.constantFrom(1, 5, 64, 1000),
  });
  const property = fc.asyncProperty(layouts, async ({ rows, batchRows, ...sizes }) => {
    const path = write({
      ...sizes,
      schema: schemaOf(
        { name: 'wanted', type: 'BOOLEAN', repetition_type: 'REQUIRED' },
        { name: 'value', repetition_type: 'OPTIONAL', ...element },
      ),
      columnData: [
        { name: 'wanted', data: rows.map((row) => row[0]) },
        { name: 'value', data: rows.map((row) => row[1]), encoding },
      ],
    });
    const expected = rows.map(([wanted, value]) => [wanted, typeof value === 'bigint' ? wide(value) : value]);
    expect(await readFile(path, { batchRows })).toEqual(expected);
    const where = { columns: [0], passes: ([wanted]: any[]) => wanted };
    expect(await readFile(path, { batchRows, where })).toEqual(expected.filter(where.passes));
  });
  await fc.assert(property, { seed: 1, numRuns: 12 });
});

test.each([2, 3, 5, 9, 17, 33, 100, 200, 300, 1000, 5000, 70000])('codes of a dictionary of %i', async (size) => {
  const data = Array.from({ length: size + 500 }, (_, row) => (row % size) * 3);
  const path = write({ columnData: [{ name: 'value', type: 'INT32', data, encoding: 'RLE_DICTIONARY' }] });
  expect(String(await readColumn(path, { batchRows: 997 }))).toBe(String(data));
});

test('a decimal of more than 38 digits is a numeric', async () => {
  const unscaled = -(10n ** 59n) - 1n;
  const element = { name: 'value', repetition_type: 'OPTIONAL', ...fixed(32), ...decimal(60), scale: 2 };
  const path = write({ schema: schemaOf(element), columnData: [{ name: 'value', data: [unscaled, null] }] });
  expect(await readColumn(path)).toEqual([{ unscaled, scale: 2 }, null]);
});
