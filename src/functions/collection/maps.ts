// Maps to and from arrays.
import { arrayType, BOOLEAN, type DataType, type MapType, mapType, structType } from '../../columnar/types.js';
import type { MapValue, Row, Value } from '../../columnar/values.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { type CallSite, defineScalar, overload, preparedOverload } from '../define.js';
import { type Argument, arrayOf, K, V } from '../signature.js';
import { TOTAL } from '../traits.js';
import { ARRAY, elementOf, MAP, mapMakerOf, matcherOf, mismatch } from './support.js';

function entriesType([map]: readonly Argument[]): DataType {
  const { key, value } = map.type as MapType;
  const fields = [
    { name: 'key', type: key },
    { name: 'value', type: value },
  ];
  return arrayType(structType(fields));
}

function typeOfEntries([entries]: readonly Argument[]): DataType {
  const entry = elementOf(entries);
  if (entry.kind === 'struct' && entry.fields.length === 2) return mapType(entry.fields[0].type, entry.fields[1].type);
  throw mismatch('map_from_entries takes an array of structs with two fields');
}

function fromEntries(site: CallSite): (entries: Row) => Value {
  const makeMap = mapMakerOf(site);
  const column = (entries: Row, field: number): Row => entries.map((entry) => (entry as Row)[field]);
  return (entries) => (entries.includes(null) ? null : makeMap(column(entries, 0), column(entries, 1)));
}

function fromArrays(site: CallSite): (keys: Row, values: Row) => Value {
  const makeMap = mapMakerOf(site);
  return (keys, values) => {
    if (keys.length === values.length) return makeMap(keys, values);
    throw new SqlError(
      SqlState.invalidParameterValue,
      `a map cannot have ${keys.length} keys and ${values.length} values`,
    );
  };
}

function concatenate(site: CallSite): (...maps: MapValue[]) => Value {
  const makeMap = mapMakerOf(site);
  return (...maps) =>
    makeMap(
      maps.flatMap((map) => map.keys),
      maps.flatMap((map) => map.values),
    );
}

function containsKey({ args }: CallSite): (map: MapValue, key: Value) => boolean {
  const matching = matcherOf(args[1].type);
  return ({ keys }, key) => keys.some(matching(key));
}

export const mapFunctions = [
  defineScalar({
    name: 'map_keys',
    doc: 'The keys of a map.',
    overloads: [overload([MAP], arrayOf(K), (map) => map.keys, TOTAL)],
    examples: [{ sql: "map_keys(map('oak', 30, 'ash', 25))", result: '{oak,ash}' }],
  }),
  defineScalar({
    name: 'map_values',
    doc: 'The values of a map, in the order of its keys.',
    overloads: [overload([MAP], arrayOf(V), (map) => map.values, TOTAL)],
    examples: [{ sql: "map_values(map('oak', 30, 'ash', 25))", result: '{30,25}' }],
  }),
  defineScalar({
    name: 'map_entries',
    doc: 'The entries of a map as structs of key and value.',
    overloads: [overload([MAP], entriesType, ({ keys, values }) => keys.map((key, at) => [key, values[at]]), TOTAL)],
    examples: [{ sql: "map_entries(map('oak', 30))", result: '[{"key": "oak", "value": 30}]' }],
  }),
  defineScalar({
    name: 'map_from_entries',
    doc: 'A map from an array of structs that each hold a key and a value.',
    overloads: [preparedOverload([ARRAY], typeOfEntries, fromEntries)],
    examples: [{ sql: "map_from_entries(array(struct('oak', 30)))", result: '{"oak": 30}' }],
  }),
  defineScalar({
    name: 'map_from_arrays',
    doc: 'A map from an array of keys and an array of as many values.',
    overloads: [preparedOverload([arrayOf(K), arrayOf(V)], MAP, fromArrays)],
    examples: [{ sql: "map_from_arrays(array('oak', 'ash'), array(30, 25))", result: '{"oak": 30, "ash": 25}' }],
  }),
  defineScalar({
    name: 'map_concat',
    doc: 'The entries of all the maps. A repeated key is an error.',
    overloads: [preparedOverload([MAP], MAP, concatenate, { repeats: 1 })],
    examples: [{ sql: "map_concat(map('oak', 30), map('ash', 25))", result: '{"oak": 30, "ash": 25}' }],
  }),
  defineScalar({
    name: 'map_contains_key',
    doc: 'Whether a map has the key.',
    overloads: [preparedOverload([MAP, K], BOOLEAN, containsKey, TOTAL)],
    examples: [{ sql: "map_contains_key(map('oak', NULL), 'oak')", result: 't' }],
  }),
];
