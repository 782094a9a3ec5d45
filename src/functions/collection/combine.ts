// Making one array, or one string, of several things.
import { formatterOf } from '../../columnar/text/format.js';
import { arrayType, type DataType, INT, STRING, structType } from '../../columnar/types.js';
import type { Row, Value } from '../../columnar/values.js';
import { isNested } from '../cast/rules.js';
import { textOf } from '../cast/text.js';
import { type CallSite, defineScalar, overload, preparedOverload } from '../define.js';
import { type Argument, anyOf, arrayOf, T } from '../signature.js';
import { POSTGRES, SPARK, TOTAL, TOTAL_WITH_NULLS } from '../traits.js';
import { checkNotZero } from './access.js';
import { ARRAY, elementOf, joined, leavesOf, repeated } from './support.js';

const NULL_IS_EMPTY = { ...POSTGRES, ...TOTAL_WITH_NULLS };
const NULL_STAYS = { ...SPARK, ...TOTAL_WITH_NULLS };

const append = overload([ARRAY, T], ARRAY, (array: Row | null, value) => [...(array ?? []), value], NULL_IS_EMPTY);
const prepend = overload([T, ARRAY], ARRAY, (value, array: Row | null) => [value, ...(array ?? [])], NULL_IS_EMPTY);
const cat = overload(
  [ARRAY, ARRAY],
  ARRAY,
  (a: Row | null, b: Row | null) => (a && b ? a.concat(b) : (a ?? b)),
  NULL_IS_EMPTY,
);

const flatten = (arrays: readonly (Row | null)[]): Value => (arrays.includes(null) ? null : joined(arrays));
const concatenate = (...arrays: Row[]): Value => flatten(arrays);

/** A position beyond either end leaves NULLs between the value and the array. */
function insert(array: Row | null, position: number | null, value: Value): Value {
  if (array === null || position === null) return null;
  checkNotZero(position);
  const offset = position > 0 ? position - 1 : array.length + position + 1;
  if (offset < 0) return [value, ...repeated(null, -offset), ...array];
  return [...array.slice(0, offset), ...repeated(null, offset - array.length), value, ...array.slice(offset)];
}

function zippedType(args: readonly Argument[]): DataType {
  return arrayType(structType(args.map((arg, at) => ({ name: arg.name ?? String(at), type: elementOf(arg) }))));
}

function zip(...arrays: Row[]): Row {
  const length = Math.max(0, ...arrays.map((array) => array.length));
  return Array.from({ length }, (_, at) => arrays.map((array) => array[at] ?? null));
}

function join(texts: Row, separator: string, forNull?: string | null): string {
  return texts.flatMap((text) => text ?? forNull ?? []).join(separator);
}

function joinPrinted({ args, context }: CallSite) {
  const leaves = leavesOf(args[0].type);
  const { type } = leaves;
  const print = isNested(type) ? textOf(type, 'postgres', context) : formatterOf(type, context.timeZone);
  return (array: Row | null, separator: string | null, forNull?: string | null): Value => {
    if (array === null || separator === null) return null;
    const texts = leaves.of(array).map((element) => (element === null ? null : print(element)));
    return join(texts, separator, forNull);
  };
}

export const combineFunctions = [
  defineScalar({
    name: '||',
    doc: 'Joins two arrays, or an array and an element. A NULL array is taken as empty, or in the spark dialect gives NULL.',
    overloads: [cat, append, prepend, overload([ARRAY, ARRAY], ARRAY, concatenate, { ...SPARK, ...TOTAL })],
    examples: [{ sql: '4 || ARRAY[5] || ARRAY[6, 7] || 8', result: '{4,5,6,7,8}' }],
  }),
  defineScalar({
    name: 'concat',
    doc: 'In the spark dialect, joins arrays.',
    overloads: [overload([ARRAY, ARRAY], ARRAY, concatenate, { ...SPARK, ...TOTAL, repeats: 1 })],
    examples: [{ sql: 'concat(array(5), array(), array(6, 7))', result: '{5,6,7}', dialect: 'spark' }],
  }),
  defineScalar({
    name: 'array_cat',
    doc: 'Joins two arrays. A NULL array is taken as empty.',
    overloads: [cat],
    examples: [{ sql: 'array_cat(ARRAY[5], ARRAY[6]), array_cat(NULL, ARRAY[6])', result: '{5,6} | {6}' }],
  }),
  defineScalar({
    name: 'array_append',
    doc: 'Adds an element at the end. A NULL array is taken as empty, or in the spark dialect gives NULL.',
    overloads: [
      append,
      overload([ARRAY, T], ARRAY, (array: Row | null, value) => array && [...array, value], NULL_STAYS),
    ],
    examples: [{ sql: 'array_append(ARRAY[5], NULL)', result: '{5,NULL}' }],
  }),
  defineScalar({
    name: 'array_prepend',
    doc: 'Adds an element at the start. The element is the first argument, or in the spark dialect the second.',
    overloads: [
      prepend,
      overload([ARRAY, T], ARRAY, (array: Row | null, value) => array && [value, ...array], NULL_STAYS),
    ],
    examples: [
      { sql: 'array_prepend(4, ARRAY[5])', result: '{4,5}' },
      { sql: 'array_prepend(array(5), 4)', result: '{4,5}', dialect: 'spark' },
    ],
  }),
  defineScalar({
    name: 'array_insert',
    doc: 'Adds an element so that it has the given position, where 1 is the first and -1 the last. NULLs fill any gap.',
    overloads: [overload([ARRAY, INT, T], ARRAY, insert, { acceptsNulls: true, grows: true })],
    examples: [
      { sql: 'array_insert(array(5, 6), -2, 0), array_insert(array(5), 3, 0)', result: '{5,0,6} | {5,NULL,0}' },
    ],
  }),
  defineScalar({
    name: 'array_compact',
    doc: 'The array without its NULLs.',
    overloads: [overload([ARRAY], ARRAY, (array) => array.filter((element) => element !== null), TOTAL)],
    examples: [{ sql: 'array_compact(array(NULL, 5, NULL))', result: '{5}' }],
  }),
  defineScalar({
    name: 'flatten',
    doc: 'Joins the arrays of an array. NULL if one of them is NULL.',
    overloads: [overload([arrayOf(ARRAY)], ARRAY, flatten, TOTAL)],
    examples: [{ sql: 'flatten(array(array(5), array(6, 7)))', result: '{5,6,7}' }],
  }),
  defineScalar({
    name: 'arrays_zip',
    doc: 'An array whose nth struct holds the nth element of each array, with NULL where one is shorter.',
    overloads: [overload([anyOf('array')], zippedType, zip, { ...TOTAL, repeats: 1 })],
    examples: [{ sql: "arrays_zip(array(5, 6), array('a'))", result: '[{"0": 5, "1": "a"}, {"0": 6, "1": null}]' }],
  }),
  defineScalar({
    name: 'array_join',
    ...SPARK,
    doc: 'The elements as one string with a separator. A NULL is skipped, unless a third argument stands for it.',
    overloads: [overload([arrayOf(STRING), STRING, STRING], STRING, join, { ...TOTAL, optional: 1 })],
    examples: [{ sql: "array_join(array('a', NULL, 'c'), '/', '?')", result: 'a/?/c' }],
  }),
  defineScalar({
    name: 'array_to_string',
    doc: 'The elements of all dimensions as one string with a separator. A NULL is skipped, unless a third argument stands for it.',
    overloads: [preparedOverload([ARRAY, STRING, STRING], STRING, joinPrinted, { ...TOTAL_WITH_NULLS, optional: 1 })],
    examples: [{ sql: "array_to_string(ARRAY[5, NULL, 6], ', ')", result: '5, 6' }],
  }),
];
