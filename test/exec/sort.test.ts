import fc from 'fast-check';
import { expect, test } from 'vitest';
import { heapAllocator } from '../../dist/columnar/allocator.js';
import { batchOf } from '../../dist/columnar/builder.js';
import { comparatorOf, withNulls } from '../../dist/columnar/compare.js';
import { arrayType, BIGINT, BOOLEAN, DOUBLE, INT, STRING } from '../../dist/columnar/types.js';
import { wide } from '../../dist/columnar/wide.js';
import { sortedRows } from '../../dist/exec/operators/sort.js';

const COLUMNS = [
  [BOOLEAN, fc.boolean()],
  [INT, fc.integer()],
  [BIGINT, fc.maxSafeInteger().map((value) => value + 0)],
  [BIGINT, fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(wide)],
  [DOUBLE, fc.oneof(fc.double(), fc.constantFrom(0, -0, Number.NaN, Infinity, -Infinity))],
  [STRING, fc.string({ unit: fc.constantFrom('a', 'b', '\0', '\uff5e', '😀'), maxLength: 7 })],
  [arrayType(INT), fc.array(fc.option(fc.nat(2)), { maxLength: 2 })],
];
const types = COLUMNS.map(([type]) => type);
const rows = fc.array(fc.tuple(...COLUMNS.map(([, values]) => fc.option(values))), { maxLength: 300, size: 'max' });
const key = fc
  .record({ column: fc.nat(COLUMNS.length - 1), descending: fc.boolean(), nullsFirst: fc.boolean() })
  .map((order) => ({ ...order, type: types[order.column] }));

function compareRows(order, a, b) {
  for (const { column, type, descending, nullsFirst } of order) {
    const ascending = comparatorOf(type);
    const compare = withNulls(descending ? (x, y) => ascending(y, x) : ascending, nullsFirst ? 'first' : 'last');
    const result = compare(a[column], b[column]);
    if (result !== 0) return result;
  }
  return 0;
}

test('the radix sort agrees with a stable sort by comparison', () => {
  const property = fc.property(rows, fc.array(key, { minLength: 1, maxLength: 3 }), (table, order) => {
    const wanted = [...table.keys()].sort((a, b) => compareRows(order, table[a], table[b]));
    expect([...sortedRows(batchOf(types, table), order, heapAllocator)]).toEqual(wanted);
  });
  fc.assert(property, { seed: 7, numRuns: 150 });
});

test('the shares of a large sort with many short ties make up the stable order', () => {
  const table = Array.from({ length: 120_000 }, (_, row) => [(row * 7919) % 30_011, (row * 31) % 3]);
  const order = [0, 1].map((column) => ({ column, type: INT, descending: column === 1, nullsFirst: false }));
  const wanted = [...table.keys()].sort((a, b) => table[a][0] - table[b][0] || table[b][1] - table[a][1]);
  const batch = batchOf([INT, INT], table);
  const shares = [0, 1, 2].flatMap((index) => [...sortedRows(batch, order, heapAllocator, { index, count: 3 })]);
  expect(shares.findIndex((row, at) => row !== wanted[at])).toBe(-1);
  expect(shares.length).toBe(wanted.length);
});
