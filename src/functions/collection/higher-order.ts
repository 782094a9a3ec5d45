// Functions that take a lambda.
import { BOOLEAN, INT, type MapType } from '../../columnar/types.js';
import type { MapValue, Row, Value } from '../../columnar/values.js';
import { type CallSite, defineScalar, overload, preparedOverload, type ScalarOverload } from '../define.js';
import { arrayOf, K, type LambdaValue, lambdaOf, mapOf, T, type TypeVariable, U, V } from '../signature.js';
import { TOTAL } from '../traits.js';
import { ARRAY, keyerOf, MAP, mapMakerOf } from './support.js';

/** What a lambda gives. */
const R: TypeVariable = { kind: 'variable', name: 'R' };

const transform = (array: Row, change: LambdaValue): Row => array.map((element, at) => change(element, at));
const filter = (array: Row, keeps: LambdaValue): Row => array.filter((element, at) => keeps(element, at));

/** One `decisive` answer settles it, as in OR and AND. */
function quantifier(decisive: boolean): ScalarOverload {
  const body = (array: Row, test: LambdaValue): Value => {
    let result: Value = !decisive;
    for (const element of array) {
      const answer = test(element);
      if (answer === decisive) return decisive;
      if (answer === null) result = null;
    }
    return result;
  };
  return overload([ARRAY, lambdaOf([T], BOOLEAN)], BOOLEAN, body, TOTAL);
}

function reduce(array: Row | null, start: Value, merge: LambdaValue, finish?: LambdaValue): Value {
  if (array === null) return null;
  const state = array.reduce((sofar, element) => merge(sofar, element), start);
  return finish ? finish(state) : state;
}

function zipWith(a: Row, b: Row, merge: LambdaValue): Row {
  return Array.from({ length: Math.max(a.length, b.length) }, (_, at) => merge(a[at] ?? null, b[at] ?? null));
}

const overEntries = ({ keys, values }: MapValue, each: LambdaValue): Row =>
  keys.map((key, at) => each(key, values[at]));

function filterMap(map: MapValue, keeps: LambdaValue): MapValue {
  const kept = overEntries(map, keeps);
  return { keys: map.keys.filter((_, at) => kept[at]), values: map.values.filter((_, at) => kept[at]) };
}

function transformKeys(site: CallSite): (map: MapValue, change: LambdaValue) => MapValue {
  const makeMap = mapMakerOf(site);
  return (map, change) => makeMap(overEntries(map, change), map.values);
}

const transformValues = (map: MapValue, change: LambdaValue): MapValue => ({
  keys: map.keys,
  values: overEntries(map, change),
});

function zipMaps({ type }: CallSite): (a: MapValue, b: MapValue, merge: LambdaValue) => MapValue {
  const keyOf = keyerOf((type as MapType).key);
  const indexOf = ({ keys, values }: MapValue): Map<Value, Value> =>
    new Map(keys.map((key, at) => [keyOf(key), values[at]]));
  return (a, b, merge) => {
    const left = indexOf(a);
    const right = indexOf(b);
    const keys = a.keys.concat(b.keys.filter((key) => !left.has(keyOf(key))));
    return { keys, values: keys.map((key) => merge(key, left.get(keyOf(key)) ?? null, right.get(keyOf(key)) ?? null)) };
  };
}

export const higherOrderFunctions = [
  defineScalar({
    name: 'transform',
    doc: 'Applies a lambda to each element. A second parameter gets the index, counted from 0.',
    overloads: [[T], [T, INT]].map((params) => overload([ARRAY, lambdaOf(params, R)], arrayOf(R), transform, TOTAL)),
    examples: [
      {
        sql: 'transform(array(5, 6), x -> x * 10), transform(array(5, 6), (x, i) -> x * i)',
        result: '{50,60} | {0,6}',
      },
    ],
  }),
  defineScalar({
    name: 'filter',
    doc: 'The elements for which a lambda is true. A second parameter gets the index, counted from 0.',
    overloads: [[T], [T, INT]].map((params) => overload([ARRAY, lambdaOf(params, BOOLEAN)], ARRAY, filter, TOTAL)),
    examples: [{ sql: 'filter(array(5, NULL, 8), x -> x > 6)', result: '{8}' }],
  }),
  defineScalar({
    name: 'exists',
    doc: 'Whether a lambda is true for some element. NULL if it is for none but is NULL for one.',
    overloads: [quantifier(true)],
    examples: [{ sql: 'exists(array(5, 8), x -> x > 6)', result: 't' }],
  }),
  defineScalar({
    name: 'forall',
    doc: 'Whether a lambda is true for every element. NULL if it is false for none but is NULL for one.',
    overloads: [quantifier(false)],
    examples: [{ sql: 'forall(array(5, 8), x -> x > 6), forall(array(NULL, 8), x -> x > 6)', result: 'f | NULL' }],
  }),
  defineScalar({
    name: 'aggregate',
    aliases: ['reduce'],
    doc: 'Merges the elements one by one into a state, whose type is that of its start. An optional last lambda turns the state into the result.',
    overloads: [
      overload([ARRAY, U, lambdaOf([U, T], U)], U, reduce, { acceptsNulls: true }),
      overload([ARRAY, U, lambdaOf([U, T], U), lambdaOf([U], R)], R, reduce, { acceptsNulls: true }),
    ],
    examples: [{ sql: 'aggregate(array(5, 6), 1, (product, x) -> product * x, product -> -product)', result: '-30' }],
  }),
  defineScalar({
    name: 'zip_with',
    doc: 'Merges two arrays element by element. The shorter is filled with NULLs.',
    overloads: [overload([ARRAY, arrayOf(U), lambdaOf([T, U], R)], arrayOf(R), zipWith, TOTAL)],
    examples: [{ sql: 'zip_with(array(5, 6), array(2), (a, b) -> a * b)', result: '{10,NULL}' }],
  }),
  defineScalar({
    name: 'map_filter',
    doc: 'The entries for which a lambda of key and value is true.',
    overloads: [overload([MAP, lambdaOf([K, V], BOOLEAN)], MAP, filterMap, TOTAL)],
    examples: [{ sql: "map_filter(map('oak', 30, 'ash', 25), (tree, height) -> height < 30)", result: '{"ash": 25}' }],
  }),
  defineScalar({
    name: 'transform_keys',
    doc: 'Replaces each key by a lambda of key and value. A NULL or repeated key is an error.',
    overloads: [preparedOverload([MAP, lambdaOf([K, V], R)], mapOf(R, V), transformKeys)],
    examples: [{ sql: "transform_keys(map('oak', 30), (tree, height) -> upper(tree))", result: '{"OAK": 30}' }],
  }),
  defineScalar({
    name: 'transform_values',
    doc: 'Replaces each value by a lambda of key and value.',
    overloads: [overload([MAP, lambdaOf([K, V], R)], mapOf(K, R), transformValues, TOTAL)],
    examples: [{ sql: "transform_values(map('oak', 30), (tree, height) -> height + 1)", result: '{"oak": 31}' }],
  }),
  defineScalar({
    name: 'map_zip_with',
    doc: 'Merges two maps by a lambda of a key and its value in each, which is NULL where a map lacks the key.',
    overloads: [preparedOverload([MAP, mapOf(K, U), lambdaOf([K, V, U], R)], mapOf(K, R), zipMaps, TOTAL)],
    examples: [
      { sql: "map_zip_with(map('a', 5), map('a', 2, 'b', 3), (key, x, y) -> x * y)", result: '{"a": 10, "b": null}' },
    ],
  }),
];
