// The order of an array's elements.
import { type Comparator, comparatorOf, withNulls } from '../../columnar/compare.js';
import { BOOLEAN, type DataType, INT, isOrdered, typeName } from '../../columnar/types.js';
import type { Row, Value } from '../../columnar/values.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { type CallSite, defineScalar, overload, preparedOverload, type ScalarOverload } from '../define.js';
import { type Argument, type LambdaValue, lambdaOf, T } from '../signature.js';
import { TOTAL } from '../traits.js';
import { ARRAY, elementOf, mismatch } from './support.js';

function orderedArray([{ type }]: readonly Argument[]): DataType {
  if (isOrdered(type)) return type;
  throw mismatch(`the elements of ${typeName(type)} have no order`);
}

const comparatorAt = ({ args }: CallSite): Comparator => comparatorOf(elementOf(args[0]), 'first');

function sortArray(site: CallSite): (array: Row, ascending?: boolean) => Row {
  const compare = withNulls(comparatorAt(site), 'first');
  return (array, ascending = true) => [...array].sort(ascending ? compare : (a, b) => compare(b, a));
}

function sortNullsLast(site: CallSite): (array: Row) => Row {
  const compare = withNulls(comparatorAt(site), 'last');
  return (array) => [...array].sort(compare);
}

function sortBy(array: Row, compare: LambdaValue): Row {
  return [...array].sort((a, b) => {
    const order = compare(a, b);
    if (order === null) throw new SqlError(SqlState.nullValueNotAllowed, 'the comparator of array_sort gave NULL');
    return order as number;
  });
}

function extreme(sign: 1 | -1): ScalarOverload {
  const prepare = (site: CallSite) => {
    const compare = comparatorAt(site);
    const better = (best: Value, element: Value): Value =>
      best === null || (element !== null && sign * compare(element, best) > 0) ? element : best;
    return (array: Row) => array.reduce(better, null);
  };
  return preparedOverload([ARRAY], (args) => elementOf({ type: orderedArray(args) }), prepare, TOTAL);
}

function shuffle(array: Row): Row {
  const shuffled = [...array];
  for (let last = shuffled.length - 1; last > 0; last--) {
    const other = Math.floor(Math.random() * (last + 1));
    [shuffled[last], shuffled[other]] = [shuffled[other], shuffled[last]];
  }
  return shuffled;
}

export const orderFunctions = [
  defineScalar({
    name: 'sort_array',
    doc: 'Sorts an array with NULLs first, or in the opposite order if the second argument is false.',
    overloads: [preparedOverload([ARRAY, BOOLEAN], orderedArray, sortArray, { ...TOTAL, optional: 1 })],
    examples: [
      { sql: 'sort_array(array(6, NULL, 5)), sort_array(array(5, NULL, 6), false)', result: '{NULL,5,6} | {6,5,NULL}' },
    ],
  }),
  defineScalar({
    name: 'array_sort',
    doc: 'Sorts an array with NULLs last, or by a lambda that gives a negative, zero or positive integer for two elements.',
    overloads: [
      preparedOverload([ARRAY], orderedArray, sortNullsLast, TOTAL),
      overload([ARRAY, lambdaOf([T, T], INT)], ARRAY, sortBy),
    ],
    examples: [
      {
        sql: 'array_sort(array(6, NULL, 5)), array_sort(array(5, 7, 6), (a, b) -> b - a)',
        result: '{5,6,NULL} | {7,6,5}',
      },
    ],
  }),
  defineScalar({
    name: 'array_min',
    doc: 'The least element that is not NULL.',
    overloads: [extreme(-1)],
    examples: [{ sql: 'array_min(array(6, NULL, 5))', result: '5' }],
  }),
  defineScalar({
    name: 'array_max',
    doc: 'The greatest element that is not NULL.',
    overloads: [extreme(1)],
    examples: [{ sql: 'array_max(array(6, NULL, 5))', result: '6' }],
  }),
  defineScalar({
    name: 'reverse',
    doc: 'The elements of an array in the opposite order.',
    overloads: [overload([ARRAY], ARRAY, (array) => [...array].reverse(), TOTAL)],
    examples: [{ sql: 'reverse(array(5, 6, 7))', result: '{7,6,5}' }],
  }),
  defineScalar({
    name: 'shuffle',
    doc: 'The elements of an array in a random order.',
    overloads: [overload([ARRAY], ARRAY, shuffle, { ...TOTAL, volatile: true })],
    examples: [{ sql: 'sort_array(shuffle(array(5, 6, 7)))', result: '{5,6,7}' }],
  }),
];
