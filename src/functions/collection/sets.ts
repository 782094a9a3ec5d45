// Arrays as sets.
import { BOOLEAN } from '../../columnar/types.js';
import type { Row, Value } from '../../columnar/values.js';
import { type CallSite, defineScalar, preparedOverload, type ScalarOverload } from '../define.js';
import { TOTAL } from '../traits.js';
import { ARRAY, elementOf, keyerOf, leavesOf } from './support.js';

type KeyOf = (value: Value) => Value;

function distinct(array: Row, keyOf: KeyOf): Row {
  const seen = new Set<Value>();
  return array.filter((element) => seen.size < seen.add(keyOf(element)).size);
}

function memberOf(array: Row, keyOf: KeyOf): (value: Value) => boolean {
  const keys = new Set(array.map(keyOf));
  return (value) => keys.has(keyOf(value));
}

function prepareDistinct({ args }: CallSite): (array: Row) => Row {
  const keyOf = keyerOf(elementOf(args[0]));
  return (array) => distinct(array, keyOf);
}

function setOperation(combine: (a: Row, b: Row, keyOf: KeyOf) => Row): ScalarOverload {
  const prepare = ({ args }: CallSite) => {
    const keyOf = keyerOf(elementOf(args[0]));
    return (a: Row, b: Row) => distinct(combine(a, b, keyOf), keyOf);
  };
  return preparedOverload([ARRAY, ARRAY], ARRAY, prepare, TOTAL);
}

function except(a: Row, b: Row, keyOf: KeyOf): Row {
  const isInB = memberOf(b, keyOf);
  return a.filter((element) => !isInB(element));
}

function overlapsOrUnknown({ args }: CallSite): (a: Row, b: Row) => boolean | null {
  const keyOf = keyerOf(elementOf(args[0]));
  return (a, b) => {
    const isInB = memberOf(b, keyOf);
    if (a.some((element) => element !== null && isInB(element))) return true;
    return a.length > 0 && b.length > 0 && (a.includes(null) || b.includes(null)) ? null : false;
  };
}

/** Whether some or every element of one side equals an element of the other. A NULL equals nothing. */
function comparison(quantifier: 'some' | 'every', side: 'left' | 'right'): ScalarOverload {
  const prepare = ({ args }: CallSite) => {
    const leaves = leavesOf(args[0].type);
    const keyOf = keyerOf(leaves.type);
    return (left: Row, right: Row) => {
      const isInOther = memberOf(leaves.of(side === 'left' ? right : left), keyOf);
      return leaves.of(side === 'left' ? left : right)[quantifier]((element) => element !== null && isInOther(element));
    };
  };
  return preparedOverload([ARRAY, ARRAY], BOOLEAN, prepare, TOTAL);
}

export const setFunctions = [
  defineScalar({
    name: 'array_distinct',
    doc: 'The first occurrence of each element.',
    overloads: [preparedOverload([ARRAY], ARRAY, prepareDistinct, TOTAL)],
    examples: [{ sql: 'array_distinct(array(6, NULL, 5, 6, NULL))', result: '{6,NULL,5}' }],
  }),
  defineScalar({
    name: 'array_union',
    doc: 'The distinct elements of either array.',
    overloads: [setOperation((a, b) => a.concat(b))],
    examples: [{ sql: 'array_union(array(6, 5, 6), array(7, 5))', result: '{6,5,7}' }],
  }),
  defineScalar({
    name: 'array_intersect',
    doc: 'The distinct elements of the first array that are also in the second.',
    overloads: [setOperation((a, b, keyOf) => a.filter(memberOf(b, keyOf)))],
    examples: [{ sql: 'array_intersect(array(6, 5, 5), array(7, 5))', result: '{5}' }],
  }),
  defineScalar({
    name: 'array_except',
    doc: 'The distinct elements of the first array that are not in the second.',
    overloads: [setOperation(except)],
    examples: [{ sql: 'array_except(array(6, 5, 6), array(7, 5))', result: '{6}' }],
  }),
  defineScalar({
    name: 'arrays_overlap',
    doc: 'Whether two arrays share an element. NULL if they do not, but a NULL in one might match.',
    overloads: [preparedOverload([ARRAY, ARRAY], BOOLEAN, overlapsOrUnknown, TOTAL)],
    examples: [
      { sql: 'arrays_overlap(array(5, 6), array(6)), arrays_overlap(array(5, NULL), array(6))', result: 't | NULL' },
    ],
  }),
  defineScalar({
    name: '&&',
    doc: 'Whether two arrays share an element that is not NULL.',
    overloads: [comparison('some', 'left')],
    examples: [{ sql: 'ARRAY[5, 6] && ARRAY[6, 7]', result: 't' }],
  }),
  defineScalar({
    name: '@>',
    doc: 'Whether the left array holds every element of the right.',
    overloads: [comparison('every', 'right')],
    examples: [{ sql: "ARRAY[5, 6] @> '{6,6}'", result: 't' }],
  }),
  defineScalar({
    name: '<@',
    doc: 'Whether every element of the left array is in the right.',
    overloads: [comparison('every', 'left')],
    examples: [{ sql: 'ARRAY[5, 7] <@ ARRAY[5, 6]', result: 'f' }],
  }),
];
