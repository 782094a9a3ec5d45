// Aggregates that gather their values into an array or a string.
import { identityOf } from '../../columnar/compare.js';
import { arrayType, BINARY, type DataType, STRING } from '../../columnar/types.js';
import type { Row, Value } from '../../columnar/values.js';
import { type Accumulator, type AggregateOverload, defineAggregate } from '../define.js';
import { ANY, type Argument } from '../signature.js';

export function appendAll<Item>(items: Item[], more: readonly Item[]): Item[] {
  for (const item of more) items.push(item);
  return items;
}

function gatherer(partsOf: (args: Row) => Row, finish: (parts: readonly Value[]) => Value): Accumulator<Value[]> {
  return { create: () => [], add: (parts, args) => appendAll(parts, partsOf(args)), merge: appendAll, finish };
}

const arrayOfArgument = ([{ type }]: readonly Argument[]): DataType => arrayType(type);

const collectList = (): AggregateOverload => ({
  params: [ANY],
  returns: arrayOfArgument,
  orderSensitive: true,
  prepare: () =>
    gatherer(
      (args) => args,
      (items) => [...items],
    ),
});

function setGatherer(type: DataType): Accumulator<Map<string, Value>> {
  return {
    create: () => new Map(),
    add: (seen, [value]) => seen.set(identityOf(value, type), value),
    merge(seen, other) {
      for (const [identity, value] of other) seen.set(identity, value);
      return seen;
    },
    finish: (seen) => [...seen.values()],
  };
}

/** Each value brings the delimiter that goes before it, and the first delimiter is dropped. */
function joiner(type: DataType, join: (parts: readonly Value[]) => Value): AggregateOverload {
  return {
    params: [type, type],
    optional: 1,
    returns: type,
    acceptsNulls: true,
    orderSensitive: true,
    prepare: () =>
      gatherer(
        ([value, delimiter = null]) => (value === null ? [] : [delimiter, value]),
        (parts) => (parts.length === 0 ? null : join(parts.slice(1).filter((part) => part !== null))),
      ),
  };
}

const LETTERS = "FROM (VALUES ('b'), (NULL), ('a')) AS t(x)";

export const collectAggregates = [
  defineAggregate({
    name: 'array_agg',
    doc: 'The values as an array. PostgreSQL keeps NULLs and gives NULL over no rows; Spark does as collect_list.',
    overloads: [
      { ...collectList(), dialect: 'spark' },
      {
        ...collectList(),
        dialect: 'postgres',
        acceptsNulls: true,
        prepare: () =>
          gatherer(
            (args) => args,
            (items) => (items.length === 0 ? null : [...items]),
          ),
      },
    ],
    examples: [{ sql: `array_agg(x ORDER BY x) ${LETTERS}`, result: '{a,b,NULL}' }],
  }),
  defineAggregate({
    name: 'collect_list',
    doc: 'The values that are not NULL, as an array.',
    overloads: [collectList()],
    examples: [{ sql: `collect_list(x) ${LETTERS}`, result: '{b,a}' }],
  }),
  defineAggregate({
    name: 'collect_set',
    doc: 'The distinct values that are not NULL, as an array in no set order.',
    overloads: [{ params: [ANY], returns: arrayOfArgument, prepare: ({ args }) => setGatherer(args[0].type) }],
    examples: [{ sql: 'collect_set(x) FROM (VALUES (1), (NULL), (1)) AS t(x)', result: '{1}' }],
  }),
  defineAggregate({
    name: 'string_agg',
    aliases: ['listagg'],
    doc: 'The strings or bytes that are not NULL, joined by an optional delimiter.',
    overloads: [
      joiner(STRING, (parts) => parts.join('')),
      joiner(BINARY, (parts) => new Uint8Array(Buffer.concat(parts as Uint8Array[]))),
    ],
    examples: [
      { sql: `string_agg(x, ', ' ORDER BY x) ${LETTERS}`, result: 'a, b' },
      { sql: `listagg(x) WITHIN GROUP (ORDER BY x DESC) ${LETTERS}`, result: 'ba', dialect: 'spark' },
    ],
  }),
];
