import fc from 'fast-check';
import { expect, test } from 'vitest';
import { comparatorOf } from '../../dist/columnar/compare.js';
import { wide } from '../../dist/columnar/wide.js';
import { assemble, byteArrays, int32s } from './assemble.js';
import { open, readColumn, scan, write } from './support.js';

const ORDERS = { '=': [0], '<>': [-1, 1], '<': [-1], '<=': [-1, 0], '>': [1], '>=': [0, 1] };
const compare = (operator: string, value: any) => ({ kind: 'compare', column: 0, operator, value });
const ours = (value: any) => (typeof value === 'bigint' ? wide(value) : value);

function holds(predicate: any, value: any, type: any): boolean {
  if (predicate.kind === 'and') return predicate.operands.every((operand: any) => holds(operand, value, type));
  if (predicate.kind === 'or') return predicate.operands.some((operand: any) => holds(operand, value, type));
  if (predicate.kind === 'isNull' || value === null) return predicate.kind === 'isNull' && value === null;
  if (predicate.kind === 'isNotNull') return true;
  const order = (other: any) => Math.sign(comparatorOf(type)(value, other));
  if (predicate.kind === 'in') return predicate.values.some((other: any) => order(other) === 0);
  return ORDERS[predicate.operator as keyof typeof ORDERS].includes(order(predicate.value));
}

function predicatesOver(values: any[]) {
  const value = fc.constantFrom(...values.map(ours));
  const simple = fc.oneof(
    fc.tuple(fc.constantFrom(...Object.keys(ORDERS)), value).map((parts) => compare(...parts)),
    fc.array(value, { minLength: 1, maxLength: 2 }).map((values) => ({ kind: 'in', column: 0, values })),
    fc.constantFrom({ kind: 'isNull', column: 0 }, { kind: 'isNotNull', column: 0 }),
  );
  return fc.oneof(simple, fc.record({ kind: fc.constantFrom('and', 'or'), operands: fc.tuple(simple, simple) }));
}

const LONG = 'longer than a bound';
const fixedDecimal = {
  type: 'FIXED_LEN_BYTE_ARRAY',
  type_length: 12,
  converted_type: 'DECIMAL',
  precision: 28,
  scale: 0,
};

test.each([
  ['booleans', { type: 'BOOLEAN' }, [false, true]],
  ['integers', { type: 'INT64' }, [-(2n ** 63n), -1n, 0n, 2n ** 53n, 2n ** 53n + 1n]],
  ['unsigned integers', { type: 'INT32', converted_type: 'UINT_32' }, [0, 5, 2 ** 31, 2 ** 32 - 1]],
  ['unsigned bigints', { type: 'INT64', converted_type: 'UINT_64' }, [0n, 5n, 2n ** 63n, 2n ** 64n - 1n]],
  ['doubles', { type: 'DOUBLE' }, [-Infinity, -1, -0, 0, 1, Infinity, Number.NaN]],
  ['decimals', fixedDecimal, [-(10n ** 27n), -1n, 0n, 200n, 10n ** 27n + 1n]],
  ['strings', { type: 'BYTE_ARRAY', converted_type: 'UTF8' }, ['', 'z', 'é', '\uffff', '😀', `${LONG} a`, `${LONG} b`]],
])('pruning skips groups of %s, and loses no row', async (_, element, values: any[]) => {
  // A row group for each pair of values.
  const data = [null, ...values].flatMap((first) => [null, ...values].flatMap((second) => [first, second]));
  const schema = [
    { name: 'root', num_children: 1 },
    { name: 'a', repetition_type: 'OPTIONAL', ...element },
  ];
  const source = await open(write({ schema, columnData: [{ name: 'a', data }], rowGroupSize: 2 }));
  const all = await scan(source);
  const property = fc.asyncProperty(predicatesOver(values), async (filter) => {
    const passes = ([value]: any[]) => holds(filter, value, source.schema[0].type);
    expect((await scan(source, { filters: [filter] })).filter(passes)).toEqual(all.filter(passes));
  });
  await fc.assert(property, { seed: 2, numRuns: 60 });

  const withValues = await scan(source, { filters: [{ kind: 'isNotNull', column: 0 }] });
  const withLeast = await scan(source, { filters: [compare('<=', ours(values[0]))] });
  expect(withLeast.length).toBeLessThan(withValues.length);
  expect(withValues.length).toBeLessThan(all.length);
});

test('legacy bounds are used for signed numbers', async () => {
  const statistics = { field_1: int32s(5), field_2: int32s(-1) };
  const path = assemble({
    path: ['required INT32 a'],
    rows: 2,
    pages: [{ entries: 2, plain: int32s(-1, 5) }],
    statistics,
  });
  expect(await readColumn(path, { filters: [compare('>', 5)] })).toEqual([]);
  expect(await readColumn(path, { filters: [compare('>=', 5)] })).toEqual([-1, 5]);
});

test('legacy bounds, which compared signed bytes, are not used for text', async () => {
  const statistics = { field_1: Buffer.from('az'), field_2: Buffer.from('aé') };
  const pages = [{ entries: 3, plain: byteArrays('aé', 'ab', 'az') }];
  const path = assemble({ path: ['required BYTE_ARRAY a UTF8'], rows: 3, pages, statistics });
  expect(await readColumn(path, { filters: [compare('=', 'ab')] })).toContain('ab');
});

test.each([
  ['the order of the type', { order: { field_1: {} } }, []],
  ['an unknown order', { order: { field_9: {} } }, [1, 7]],
  ['an unknown logical type', { order: { field_1: {} }, leaf: { field_10: { field_30: {} } } }, [1, 7]],
])('bounds under %s', async (_, more, rows) => {
  const statistics = { field_5: int32s(5), field_6: int32s(2) };
  const pages = [{ entries: 2, plain: int32s(1, 7) }];
  const path = assemble({ path: ['required INT32 a'], rows: 2, pages, statistics, ...more });
  expect(await readColumn(path, { filters: [compare('=', 7)] })).toEqual(rows);
});

const doubles = (...values: number[]) => Buffer.from(new Float64Array(values).buffer);

test.each([
  [undefined, [1, Number.NaN]],
  [1n, [1, Number.NaN]],
  [0n, []],
])('a group whose count of NaN is %s', async (nans, rows) => {
  const statistics = { field_5: doubles(1), field_6: doubles(1), field_9: nans };
  const pages = [{ entries: 2, plain: doubles(1, nans === 0n ? 1 : Number.NaN) }];
  const path = assemble({ path: ['required DOUBLE a'], rows: 2, pages, statistics });
  expect(await readColumn(path, { filters: [compare('>', 2)] })).toEqual(rows);
});

test('a bound that is NaN is not used', async () => {
  const statistics = { field_5: doubles(Number.NaN), field_6: doubles(Number.NaN) };
  const pages = [{ entries: 2, plain: doubles(Number.NaN, 1) }];
  const path = assemble({ path: ['required DOUBLE a'], rows: 2, pages, statistics });
  expect(await readColumn(path, { filters: [compare('=', 1)] })).toContain(1);
});

test('a page is not decoded if none of its rows passes the row filter', async () => {
  const ids = Array.from({ length: 100 }, (_, id) => id);
  const texts = ids.map((id) => (id < 50 ? Uint8Array.of(0xff, id) : Buffer.from(`${id}`)));
  const columnData = [
    { name: 'id', type: 'INT32', data: ids },
    { name: 'text', type: 'BYTE_ARRAY', data: texts, encoding: 'PLAIN' },
  ];
  const schema = [
    { name: 'id', type: { kind: 'int' } },
    { name: 'text', type: { kind: 'string' } },
  ];
  const source = await open(write({ columnData, pageSize: 20 }), { schema });
  await expect(scan(source)).rejects.toMatchObject({ code: '22021' });
  expect(await scan(source, { where: { columns: [0], passes: ([id]) => id === 90 } })).toEqual([[90, '90']]);
});
