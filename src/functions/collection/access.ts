// Elements and slices by position, and the values of maps by key.
import { INT, type MapType } from '../../columnar/types.js';
import type { MapValue, Row, Value } from '../../columnar/values.js';
import type { Wide } from '../../columnar/wide.js';
import { invalidParameter, SqlError, SqlState } from '../../common/errors.js';
import { type CallSite, defineScalar, overload, preparedOverload } from '../define.js';
import { K, T, V } from '../signature.js';
import { POSTGRES, SPARK, TOTAL } from '../traits.js';
import { ARRAY, INDEX, MAP, matcherOf } from './support.js';

const orNull = (array: Row, offset: number): Value => array[offset] ?? null;

function orFail(array: Row, offset: number, index: Wide, lenient: string): Value {
  if (offset >= 0 && offset < array.length) return array[offset];
  const message = `the index ${index} is out of bounds for an array of ${array.length} elements`;
  throw new SqlError(SqlState.numericValueOutOfRange, message, { hint: `${lenient} gives NULL instead.` });
}

export function checkNotZero(index: Wide): void {
  if (index !== 0) return;
  throw new SqlError(SqlState.numericValueOutOfRange, 'the index 0 is invalid: the first element has index 1');
}

/** 1 is the first element and -1 the last. */
function offsetOf(array: Row, index: Wide): number {
  checkNotZero(index);
  return Number(index) + (index < 0 ? array.length : -1);
}

function lookUp({ args }: CallSite): (map: MapValue, key: Value) => Value {
  const matching = matcherOf((args[0].type as MapType).key);
  return ({ keys, values }, key) => orNull(values, keys.findIndex(matching(key)));
}

function slice(array: Row, start: number, length: number): Row {
  if (start === 0) throw invalidParameter('the start of a slice cannot be 0');
  if (length < 0) throw invalidParameter('the length of a slice cannot be negative');
  const offset = offsetOf(array, start);
  return offset < 0 ? [] : array.slice(offset, offset + length);
}

function between(array: Row, first: Wide, last: Wide): Row {
  return array.slice(Math.max(0, Number(first) - 1), Math.max(0, Number(last)));
}

function trimArray(array: Row, count: number): Row {
  if (count >= 0 && count <= array.length) return array.slice(0, array.length - count);
  throw new SqlError(SqlState.arraySubscriptError, `number of elements to trim must be between 0 and ${array.length}`);
}

const valueByKey = preparedOverload([MAP, K], V, lookUp, TOTAL);

export const accessFunctions = [
  defineScalar({
    name: 'subscript',
    doc: "Written x[i]. An array's elements count from 1, with NULL outside it; in the spark dialect from 0, with an error outside it. A map gives NULL for a key that it lacks.",
    overloads: [
      overload([ARRAY, INDEX], T, (array, index) => orNull(array, Number(index) - 1), { ...POSTGRES, ...TOTAL }),
      overload([ARRAY, INDEX], T, (array, index) => orFail(array, Number(index), index, 'get'), SPARK),
      valueByKey,
    ],
    examples: [
      { sql: '(ARRAY[5, 6])[1], (ARRAY[5, 6])[3]', result: '5 | NULL' },
      { sql: "array(5, 6)[1], map('a', 7)['a']", result: '6 | 7', dialect: 'spark' },
    ],
  }),
  defineScalar({
    name: 'array_slice',
    doc: 'Written x[first:last]. The elements between two positions, which count from 1 and are both included.',
    overloads: [overload([ARRAY, INDEX, INDEX], ARRAY, between, TOTAL)],
    examples: [{ sql: '(ARRAY[5, 6, 7])[2:9], (ARRAY[5, 6, 7])[:1]', result: '{6,7} | {5}' }],
  }),
  defineScalar({
    name: 'get',
    doc: 'The element at an index that counts from 0, or NULL outside the array.',
    overloads: [overload([ARRAY, INDEX], T, (array, index) => orNull(array, Number(index)), TOTAL)],
    examples: [{ sql: 'get(array(5, 6), 1), get(array(5, 6), 2)', result: '6 | NULL' }],
  }),
  defineScalar({
    name: 'element_at',
    doc: "The element at an index, where 1 is the first and -1 the last, or a map's value for a key. An index outside the array is an error.",
    overloads: [
      overload([ARRAY, INDEX], T, (array, index) => orFail(array, offsetOf(array, index), index, 'try_element_at')),
      valueByKey,
    ],
    examples: [{ sql: "element_at(array(5, 6), -1), element_at(map('a', 7), 'b')", result: '6 | NULL' }],
  }),
  defineScalar({
    name: 'try_element_at',
    doc: 'Like element_at, but NULL for an index outside the array.',
    overloads: [overload([ARRAY, INDEX], T, (array, index) => orNull(array, offsetOf(array, index))), valueByKey],
    examples: [{ sql: 'try_element_at(array(5, 6), 3)', result: 'NULL' }],
  }),
  defineScalar({
    name: 'slice',
    doc: 'So many elements from a start, where 1 is the first and -1 the last.',
    overloads: [overload([ARRAY, INT, INT], ARRAY, slice)],
    examples: [{ sql: 'slice(array(5, 6, 7, 8), -3, 2)', result: '{6,7}' }],
  }),
  defineScalar({
    name: 'trim_array',
    doc: 'The array without so many of its last elements.',
    overloads: [overload([ARRAY, INT], ARRAY, trimArray)],
    examples: [{ sql: 'trim_array(ARRAY[5, 6, 7], 2)', result: '{5}' }],
  }),
];
