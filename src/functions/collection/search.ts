// Finding, removing and replacing elements. Spark's functions give NULL for a NULL element, PostgreSQL's look for it.
import { arrayType, BIGINT, BOOLEAN, INT } from '../../columnar/types.js';
import type { Row, Value } from '../../columnar/values.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { type CallSite, defineScalar, preparedOverload } from '../define.js';
import { T } from '../signature.js';
import { POSTGRES, SPARK, TOTAL } from '../traits.js';
import { ARRAY, elementOf, matcherOf } from './support.js';

type Search = (array: Row, matches: (element: Value) => boolean, extra?: Value) => Value;

function searching(search: Search) {
  return ({ args }: CallSite) => {
    const matching = matcherOf(elementOf(args[0]));
    return (array: Row | null, wanted: Value, extra?: Value): Value =>
      array === null ? null : search(array, matching(wanted), extra);
  };
}

/** PostgreSQL would look at the innermost elements, where the types here ask for whole rows. */
function searchingFlat(search: Search): ReturnType<typeof searching> {
  return (site) => {
    if (elementOf(site.args[0]).kind === 'array') throw unsupported('searching an array of several dimensions');
    return searching(search)(site);
  };
}

const contains: Search = (array, matches) => array.some(matches) || (array.includes(null) ? null : false);
const remove: Search = (array, matches) => array.filter((element) => !matches(element));
const replace: Search = (array, matches, by = null) => array.map((element) => (matches(element) ? by : element));
const positions: Search = (array, matches) => array.flatMap((element, at) => (matches(element) ? at + 1 : []));
const positionOrZero: Search = (array, matches) => array.findIndex(matches) + 1;

const positionFrom: Search = (array, matches, start = 1) => {
  if (start === null) throw new SqlError(SqlState.nullValueNotAllowed, 'initial position must not be null');
  return array.findIndex((element, at) => at + 1 >= (start as number) && matches(element)) + 1 || null;
};

const FINDS_NULLS = { ...POSTGRES, acceptsNulls: true };

export const searchFunctions = [
  defineScalar({
    name: 'array_contains',
    doc: 'Whether the array holds the value. NULL if it does not but holds a NULL.',
    overloads: [preparedOverload([ARRAY, T], BOOLEAN, searching(contains), TOTAL)],
    examples: [{ sql: 'array_contains(array(5, NULL), 5), array_contains(array(5, NULL), 6)', result: 't | NULL' }],
  }),
  defineScalar({
    name: 'array_position',
    doc: 'Where the value first occurs, counted from 1, at or after an optional start. If nowhere NULL, or 0 in the spark dialect.',
    overloads: [
      preparedOverload([ARRAY, T, INT], INT, searchingFlat(positionFrom), { ...FINDS_NULLS, optional: 1 }),
      preparedOverload([ARRAY, T], BIGINT, searching(positionOrZero), { ...SPARK, ...TOTAL }),
    ],
    examples: [
      { sql: 'array_position(ARRAY[5, 6, 5], 5, 2), array_position(ARRAY[5], 6)', result: '3 | NULL' },
      { sql: 'array_position(array(5), 6)', result: '0', dialect: 'spark' },
    ],
  }),
  defineScalar({
    name: 'array_positions',
    doc: 'Every position of the value, counted from 1.',
    overloads: [preparedOverload([ARRAY, T], arrayType(INT), searchingFlat(positions), FINDS_NULLS)],
    examples: [{ sql: 'array_positions(ARRAY[5, 6, 5], 5)', result: '{1,3}' }],
  }),
  defineScalar({
    name: 'array_remove',
    doc: 'The array without the elements that equal the value. In the spark dialect a NULL value gives NULL.',
    overloads: [
      preparedOverload([ARRAY, T], ARRAY, searchingFlat(remove), FINDS_NULLS),
      preparedOverload([ARRAY, T], ARRAY, searching(remove), { ...SPARK, ...TOTAL }),
    ],
    examples: [{ sql: 'array_remove(ARRAY[5, NULL, 6], NULL)', result: '{5,6}' }],
  }),
  defineScalar({
    name: 'array_replace',
    doc: 'The array with the third argument in place of each element that equals the second.',
    overloads: [preparedOverload([ARRAY, T, T], ARRAY, searchingFlat(replace), FINDS_NULLS)],
    examples: [{ sql: 'array_replace(ARRAY[5, NULL], NULL, 0)', result: '{5,0}' }],
  }),
];
