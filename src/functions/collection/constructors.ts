// Arrays, maps and structs from their parts.
import { type DataType, INT, STRING, structType } from '../../columnar/types.js';
import type { Row, Value } from '../../columnar/values.js';
import { type CallSite, defineScalar, overload, preparedOverload } from '../define.js';
import { ANY, type Argument, K, T, V } from '../signature.js';
import { TOTAL_WITH_NULLS } from '../traits.js';
import { ARRAY, MAP, mapMakerOf, mismatch, repeated } from './support.js';

const listOf = (...values: Value[]): Row => values;
const evenOf = <Item>(items: readonly Item[]): Item[] => items.filter((_, at) => at % 2 === 0);
const oddOf = <Item>(items: readonly Item[]): Item[] => items.filter((_, at) => at % 2 === 1);

const ANY_NUMBER = { ...TOTAL_WITH_NULLS, repeats: 1 };

function namedStructType(args: readonly Argument[]): DataType {
  const fields = oddOf(args).map(({ type }, at) => {
    const name = args[2 * at].constant;
    if (typeof name !== 'string') throw mismatch('named_struct takes a constant string as the name of each field');
    return { name, type };
  });
  return structType(fields);
}

function mapOfPairs(site: CallSite): (...pairs: Value[]) => Value {
  const makeMap = mapMakerOf(site);
  return (...pairs) => makeMap(evenOf(pairs), oddOf(pairs));
}

export const constructorFunctions = [
  defineScalar({
    name: 'array',
    doc: 'An array of the arguments, at their common type. Also written ARRAY[...].',
    overloads: [overload([T], ARRAY, listOf, ANY_NUMBER)],
    examples: [{ sql: "array(4, NULL, 6), ARRAY['a b', 'c']", result: '{4,NULL,6} | {"a b",c}' }],
  }),
  defineScalar({
    name: 'row',
    doc: 'A struct whose fields are named f1, f2 and so on, or in the spark dialect as by struct. Also written (a, b).',
    overloads: [
      overload([ANY], (args) => structType(args.map(({ type }, at) => ({ name: `f${at + 1}`, type }))), listOf, {
        ...ANY_NUMBER,
        dialect: 'postgres',
      }),
      overload([ANY], structOfArguments, listOf, { ...ANY_NUMBER, dialect: 'spark' }),
    ],
    examples: [{ sql: "row(7, 'oak')", result: '{"f1": 7, "f2": "oak"}' }],
  }),
  defineScalar({
    name: 'struct',
    doc: 'A struct of the arguments. A field is named after its column or alias, or else col1, col2 and so on.',
    overloads: [overload([ANY], structOfArguments, listOf, ANY_NUMBER)],
    examples: [{ sql: "struct(7, 'oak' AS tree)", result: '{"col1": 7, "tree": "oak"}' }],
  }),
  defineScalar({
    name: 'named_struct',
    doc: 'A struct from names and values in turn.',
    overloads: [
      overload([STRING, ANY], namedStructType, (...pairs) => oddOf(pairs), { ...TOTAL_WITH_NULLS, repeats: 2 }),
    ],
    examples: [{ sql: "named_struct('x', 3, 'y', NULL)", result: '{"x": 3, "y": null}' }],
  }),
  defineScalar({
    name: 'map',
    doc: 'A map from keys and values in turn. A NULL or repeated key is an error.',
    overloads: [preparedOverload([K, V], MAP, mapOfPairs, { repeats: 2, acceptsNulls: true })],
    examples: [{ sql: "map('oak', 30, 'ash', 25)", result: '{"oak": 30, "ash": 25}' }],
  }),
  defineScalar({
    name: 'array_repeat',
    doc: 'An array that holds a value so many times.',
    overloads: [
      overload([T, INT], ARRAY, (value, count: number | null) => (count === null ? null : repeated(value, count)), {
        grows: true,
        acceptsNulls: true,
      }),
    ],
    examples: [{ sql: "array_repeat('la', 3)", result: '{la,la,la}' }],
  }),
];

function structOfArguments(args: readonly Argument[]): DataType {
  return structType(args.map(({ name, type }, at) => ({ name: name ?? `col${at + 1}`, type })));
}
