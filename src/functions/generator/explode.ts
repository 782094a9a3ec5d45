// Rows from the elements of arrays and maps.
import { type ArrayType, BOOLEAN, type DataType, INT, type Schema, sameType, typeName } from '../../columnar/types.js';
import type { MapValue, Row, Value } from '../../columnar/values.js';
import { elementOf, mismatch } from '../collection/support.js';
import { defineGenerator, type GeneratorFunction, type GeneratorOverload } from '../define.js';
import { ANY, type Argument, anyOf } from '../signature.js';

const ARRAY = anyOf('array');
const COLLECTION = anyOf('array', 'map');

function entryColumns([argument]: readonly Argument[]): Schema {
  const { type } = argument;
  if (type.kind !== 'map') return [{ name: 'col', type: elementOf(argument) }];
  return [
    { name: 'key', type: type.key },
    { name: 'value', type: type.value },
  ];
}

function entriesOf(collection: Row | MapValue): Row[] {
  if (Array.isArray(collection)) return collection.map((element) => [element]);
  const { keys, values } = collection as MapValue;
  return keys.map((key, at) => [key, values[at]]);
}

const explode: GeneratorOverload = {
  params: [COLLECTION],
  paramNames: ['collection'],
  columns: entryColumns,
  prepare: () => entriesOf,
};

const posexplode: GeneratorOverload = {
  ...explode,
  columns: (args) => [{ name: 'pos', type: INT }, ...entryColumns(args)],
  prepare: () => (collection: Row | MapValue) => entriesOf(collection).map((entry, position) => [position, ...entry]),
};

function fieldColumns([argument]: readonly Argument[]): Schema {
  const element = elementOf(argument);
  if (element.kind === 'struct') return element.fields;
  throw mismatch(`inline takes an array of structs, not ${typeName(argument.type)}`);
}

const inline: GeneratorOverload = {
  params: [ARRAY],
  paramNames: ['input'],
  columns: fieldColumns,
  prepare: ({ args }) => {
    const nulls = fieldColumns(args).map(() => null);
    return (structs: readonly (Row | null)[]) => structs.map((struct) => struct ?? nulls);
  },
};

function outerFormOf(name: string, inner: GeneratorOverload, argument: string, result: string): GeneratorFunction {
  const prepare: GeneratorOverload['prepare'] = (site) => {
    const rowsOf = inner.prepare(site);
    const nulls = [inner.columns(site.args, 'spark').map(() => null)];
    return (collection: Value) => {
      const rows = collection === null ? [] : [...rowsOf(collection)];
      return rows.length > 0 ? rows : nulls;
    };
  };
  return defineGenerator({
    name: `${name}_outer`,
    dialect: 'spark',
    doc: `Like ${name}, but a NULL or empty argument gives one row of NULLs.`,
    overloads: [{ ...inner, prepare, acceptsNulls: true }],
    examples: [{ sql: `* FROM ${name}_outer(CAST(NULL AS ${argument}))`, result }],
  });
}

function stackWidth([count, ...values]: readonly Argument[]): number {
  if (typeof count.constant === 'number' && count.constant > 0) return Math.ceil(values.length / count.constant);
  throw mismatch('the first argument of stack must be a positive constant');
}

function stackColumns(args: readonly Argument[]): Schema {
  const width = stackWidth(args);
  return Array.from({ length: width }, (_, column) => {
    const all = args.slice(1).flatMap(({ type }, at) => (at % width === column ? [type] : []));
    const type = all.find(({ kind }) => kind !== 'null') ?? all[0];
    const other = all.find((each) => each.kind !== 'null' && !sameType(each, type));
    if (other) throw mismatch(`column ${column} of stack has both ${typeName(type)} and ${typeName(other)}`);
    return { name: `col${column}`, type };
  });
}

function* stackRows(count: number, ...values: Value[]): Generator<Row> {
  const width = Math.ceil(values.length / count);
  for (let row = 0; row < count; row++) {
    yield Array.from({ length: width }, (_, column) => values[row * width + column] ?? null);
  }
}

/** An array of arrays is what PostgreSQL calls an array of several dimensions. */
const dimensionsOf = (type: DataType): number => (type.kind === 'array' ? 1 + dimensionsOf(type.element) : 0);
const leafOf = (type: DataType): DataType => (type.kind === 'array' ? leafOf(type.element) : type);

function leavesOf(array: Row | null, dimensions: number): Row {
  if (dimensions === 1) return array ?? [];
  return (array ?? []).flatMap((inner) => leavesOf(inner as Row | null, dimensions - 1));
}

const unnestOuterLevel: GeneratorOverload = {
  dialect: 'spark',
  params: [ARRAY],
  columns: ([{ type }]) => [{ name: 'col', type: (type as ArrayType).element }],
  prepare: () => (array: Row) => array.map((element) => [element]),
};

const unnest: GeneratorOverload = {
  dialect: 'postgres',
  params: [ARRAY],
  columns: ([{ type }]) => [{ name: 'unnest', type: leafOf(type) }],
  prepare: ({ args }) => {
    const dimensions = dimensionsOf(args[0].type);
    return (array: Row) => leavesOf(array, dimensions).map((element) => [element]);
  },
};

const subscripts: GeneratorOverload = {
  params: [ARRAY, INT, BOOLEAN],
  optional: 1,
  columns: () => [{ name: 'generate_subscripts', type: INT }],
  prepare:
    ({ args }) =>
    (array: Row, dimension: number, isReversed?: boolean) => {
      if (dimension < 1 || dimension > dimensionsOf(args[0].type)) return [];
      let level = array;
      for (let depth = 1; depth < dimension; depth++) level = (level[0] ?? []) as Row;
      return level.map((_, at) => [isReversed ? level.length - at : at + 1]);
    },
};

export const explodingGenerators = [
  defineGenerator({
    name: 'explode',
    dialect: 'spark',
    doc: 'A row for each element of an array, as col, or for each entry of a map, as key and value.',
    overloads: [explode],
    examples: [{ sql: "explode(split('oak,ash', ','))", result: 'oak\nash' }],
  }),
  outerFormOf('explode', explode, 'ARRAY<INT>', 'NULL'),
  defineGenerator({
    name: 'posexplode',
    dialect: 'spark',
    doc: 'Like explode, with a first column pos that counts from 0.',
    overloads: [posexplode],
    examples: [{ sql: "* FROM posexplode(split('oak,ash', ','))", result: '0 | oak\n1 | ash' }],
  }),
  outerFormOf('posexplode', posexplode, 'ARRAY<INT>', 'NULL | NULL'),
  defineGenerator({
    name: 'inline',
    dialect: 'spark',
    doc: 'A row for each struct of an array, with a column for each field.',
    overloads: [inline],
    examples: [{ sql: "* FROM inline(array(struct(1, 'oak'), struct(2, 'ash')))", result: '1 | oak\n2 | ash' }],
  }),
  outerFormOf('inline', inline, 'ARRAY<STRUCT<a: INT, b: INT>>', 'NULL | NULL'),
  defineGenerator({
    name: 'stack',
    dialect: 'spark',
    doc: 'Lays the later arguments out in n rows, with columns col0, col1 and so on. What is missing at the end is NULL.',
    overloads: [
      { params: [INT, ANY, ANY], repeats: 1, acceptsNulls: true, columns: stackColumns, prepare: () => stackRows },
    ],
    examples: [{ sql: "* FROM stack(2, 1, 'oak', 2)", result: '1 | oak\n2 | NULL' }],
  }),
  defineGenerator({
    name: 'unnest',
    doc: 'A row for each element of an array. PostgreSQL goes through all its dimensions. In FROM, several arrays are read side by side.',
    overloads: [unnest, unnestOuterLevel],
    examples: [{ sql: "unnest('{{1,2},{3,4}}'::int[][])", result: '1\n2\n3\n4' }],
  }),
  defineGenerator({
    name: 'generate_subscripts',
    doc: 'The positions along one dimension of an array, counted from 1. With true as a third argument, the last comes first.',
    overloads: [subscripts],
    examples: [{ sql: "generate_subscripts('{oak,ash}'::text[], 1, true)", result: '2\n1' }],
  }),
];
