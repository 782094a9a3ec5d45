import { expect, test } from 'vitest';
import { formatterOf } from '../../dist/columnar/text/format.js';
import { arrayType, DOUBLE, decimalType, INT, mapType, STRING, structType } from '../../dist/columnar/types.js';
import { canCast, casterOf } from '../../dist/functions/cast/index.js';

const context = { timeZone: 'UTC', now: 0, user: '', database: '' };
const RECORD = structType([
  { name: 'text', type: STRING },
  { name: 'list', type: arrayType(DOUBLE) },
  { name: 'n', type: INT },
]);
const record = ['a "b"', [1, null], null];

test('elements are cast by the rules of the dialect', () => {
  const from = arrayType(decimalType(2, 1));
  expect(casterOf(from, arrayType(INT), 'spark', context)([15, null])).toEqual([1, null]);
  expect(casterOf(from, arrayType(INT), 'postgres', context)([15, null])).toEqual([2, null]);
  expect(canCast(from, INT, 'spark', 'explicit')).toBe(false);
});

test('try_cast loses only the part that fails, unless that is the key of a map', () => {
  const cast = casterOf(mapType(STRING, STRING), mapType(INT, INT), 'spark', context, true);
  expect(cast({ keys: ['1', '2'], values: ['x', '3'] })).toEqual({ keys: [1, 2], values: [null, 3] });
  expect(cast({ keys: ['x'], values: ['3'] })).toBeNull();
});

test('each dialect has its own text, and clients get JSON', () => {
  expect(casterOf(RECORD, STRING, 'spark', context)(record)).toBe('{a "b", [1.0, null], null}');
  expect(casterOf(RECORD, STRING, 'postgres', context)(record)).toBe('("a ""b""","{1,NULL}",)');
  expect(formatterOf(RECORD, 'UTC')(record)).toBe('{"text": "a \\"b\\"", "list": [1, null], "n": null}');
  const map = { keys: [1, 2], values: ['a', null] };
  expect(casterOf(mapType(INT, STRING), STRING, 'spark', context)(map)).toBe('{1 -> a, 2 -> null}');
  expect(formatterOf(mapType(INT, STRING), 'UTC')(map)).toBe('{"1": "a", "2": null}');
});

test("PostgreSQL's text of a record reads back", () => {
  expect(casterOf(STRING, RECORD, 'postgres', context)('("a ""b""","{1,NULL}",)')).toEqual(record);
});
