// Counts, extremes, and aggregates that pick one of their values.
import { comparatorOf } from '../../columnar/compare.js';
import { arrayType, BIGINT, BOOLEAN, INT, STRING } from '../../columnar/types.js';
import type { Row, Value } from '../../columnar/values.js';
import type { Wide } from '../../columnar/wide.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { type Accumulator, type AggregateOverload, type CallSite, defineAggregate } from '../define.js';
import { firstType } from '../operators/arithmetic.js';
import { INTEGER } from '../operators/arithmetic-types.js';
import { andWide, orWide, xorWide } from '../operators/bitwise.js';
import { ANY, anyOf } from '../signature.js';
import { COUNTER, foldedOverload, reducer } from './folds.js';

function extreme(fold: 'min' | 'max'): AggregateOverload[] {
  const sign = fold === 'min' ? -1 : 1;
  // Spark sorts a NULL inside a value first, and the folds sort it last.
  const nested: AggregateOverload = {
    dialect: 'spark',
    params: [anyOf('array', 'struct')],
    returns: firstType,
    prepare: ({ type }) => {
      const compare = comparatorOf(type, 'first');
      return reducer((a: Value, b: Value) => (sign * compare(b, a) > 0 ? b : a));
    },
  };
  // PostgreSQL has none for varchar, and uses that for text.
  const coerce: AggregateOverload['coerce'] = ([{ type }]) => [
    type.kind === 'string' && type.flavor === 'varchar' ? STRING : type,
  ];
  return [{ ...foldedOverload([ANY], firstType, [fold]), coerce }, nested];
}

/** Keeps one row's arguments, and gives the first of them. */
function keeper(
  qualifies: (args: Row) => boolean,
  replaces: (kept: Row, next: Row) => boolean,
): Accumulator<Row | null> {
  const merge = (kept: Row | null, next: Row | null): Row | null =>
    next && (!kept || replaces(kept, next)) ? next : kept;
  return {
    create: () => null,
    add: (kept, args) => (qualifies(args) && (!kept || replaces(kept, args)) ? [...args] : kept),
    merge,
    finish: (kept) => kept?.[0] ?? null,
  };
}

function extremeBy(sign: 1 | -1): AggregateOverload {
  return {
    params: [ANY, ANY],
    returns: firstType,
    acceptsNulls: true,
    prepare: ({ args }) => {
      const compare = comparatorOf(args[1].type, 'first');
      return keeper(
        ([, key]) => key !== null,
        (kept, next) => sign * compare(next[1], kept[1]) >= 0,
      );
    },
  };
}

interface Leaders {
  rows: Row[];
  count: number;
}

/** The first arguments of the k rows that come first by the second. */
function leadersBy(sign: 1 | -1): AggregateOverload {
  const prepare = ({ args }: CallSite): Accumulator<Leaders> => {
    const compare = comparatorOf(args[1].type, 'first');
    const best = ({ rows, count }: Leaders): Row[] =>
      rows.toSorted((a, b) => sign * compare(b[1], a[1])).slice(0, count);
    return {
      create: () => ({ rows: [], count: 0 }),
      add(leaders, [value, key, count]) {
        leaders.count = (count as number | null) ?? 0;
        if (leaders.count < 1)
          throw new SqlError(SqlState.invalidParameterValue, 'the number of rows must be at least 1');
        if (key !== null && leaders.rows.push([value, key]) > 2 * leaders.count) leaders.rows = best(leaders);
        return leaders;
      },
      merge: (a, b) => ({ rows: a.rows.concat(b.rows), count: a.count || b.count }),
      finish: (leaders) => (leaders.rows.length === 0 ? null : best(leaders).map(([value]) => value)),
    };
  };
  return { params: [ANY, ANY, INT], returns: ([{ type }]) => arrayType(type), acceptsNulls: true, prepare };
}

function positional(end: 'first' | 'last'): AggregateOverload {
  return {
    params: [ANY, BOOLEAN],
    optional: 1,
    returns: firstType,
    acceptsNulls: true,
    orderSensitive: true,
    prepare: () =>
      keeper(
        ([value, ignoreNulls]) => value !== null || !ignoreNulls,
        () => end === 'last',
      ),
  };
}

function bitAggregate(operation: (a: Wide, b: Wide) => Wide): AggregateOverload {
  return { params: [INTEGER], returns: firstType, prepare: () => reducer(operation) };
}

const TRUE_COUNTER: Accumulator<number> = { ...COUNTER, add: (count, [holds]) => (holds ? count + 1 : count) };

const NUMBERS = 'FROM (VALUES (NULL), (3), (5)) AS t(x)';
const PAIRS = "FROM (VALUES ('a', 10), ('b', 50), ('c', 20)) AS t(x, y)";

export const basicAggregates = [
  defineAggregate({
    name: 'count',
    doc: 'How many rows there are, or how many have no NULL among the arguments.',
    overloads: [
      foldedOverload([], BIGINT, ['count']),
      foldedOverload([ANY], BIGINT, ['count']),
      { params: [ANY, ANY, ANY], repeats: 1, returns: BIGINT, prepare: () => COUNTER },
    ],
    examples: [{ sql: `count(*), count(x) ${NUMBERS}`, result: '3 | 2' }],
  }),
  defineAggregate({
    name: 'count_if',
    doc: 'How many rows the condition is true for.',
    overloads: [{ params: [BOOLEAN], returns: BIGINT, prepare: () => TRUE_COUNTER }],
    examples: [{ sql: `count_if(x > 3) ${NUMBERS}`, result: '1' }],
  }),
  defineAggregate({
    name: 'min',
    doc: 'The least value.',
    overloads: extreme('min'),
    examples: [{ sql: `min(x) ${NUMBERS}`, result: '3' }],
  }),
  defineAggregate({
    name: 'max',
    doc: 'The greatest value.',
    overloads: extreme('max'),
    examples: [{ sql: `max(x) ${NUMBERS}`, result: '5' }],
  }),
  defineAggregate({
    name: 'min_by',
    doc: 'The value of x on the row where y is least. With a third argument k, those of the k least, as an array.',
    overloads: [extremeBy(-1), leadersBy(-1)],
    examples: [{ sql: `min_by(x, y) ${PAIRS}`, result: 'a' }],
  }),
  defineAggregate({
    name: 'max_by',
    doc: 'The value of x on the row where y is greatest. With a third argument k, those of the k greatest, as an array.',
    overloads: [extremeBy(1), leadersBy(1)],
    examples: [{ sql: `max_by(x, y), max_by(x, y, 2) ${PAIRS}`, result: 'b | {b,c}' }],
  }),
  defineAggregate({
    name: 'any_value',
    doc: 'One of the values. In Spark it may be a NULL, unless the second argument is true.',
    overloads: [
      { ...foldedOverload([ANY], firstType, ['any']), dialect: 'postgres' },
      { ...positional('first'), dialect: 'spark' },
    ],
    examples: [{ sql: 'any_value(x) FROM (VALUES (NULL), (3)) AS t(x)', result: '3' }],
  }),
  defineAggregate({
    name: 'first',
    aliases: ['first_value'],
    doc: 'The value on the first row, or the first that is not NULL if the second argument is true.',
    overloads: [positional('first')],
    examples: [{ sql: `first(x), first(x, true) ${NUMBERS}`, result: 'NULL | 3', dialect: 'spark' }],
  }),
  defineAggregate({
    name: 'last',
    aliases: ['last_value'],
    doc: 'The value on the last row, or the last that is not NULL if the second argument is true.',
    overloads: [positional('last')],
    examples: [{ sql: `last(x) ${NUMBERS}`, result: '5', dialect: 'spark' }],
  }),
  defineAggregate({
    name: 'bool_and',
    aliases: ['every'],
    doc: 'Whether all values are true.',
    overloads: [foldedOverload([BOOLEAN], BOOLEAN, ['min'])],
    examples: [{ sql: `bool_and(x > 3) ${NUMBERS}`, result: 'f' }],
  }),
  defineAggregate({
    name: 'bool_or',
    aliases: ['any', 'some'],
    doc: 'Whether any value is true.',
    overloads: [foldedOverload([BOOLEAN], BOOLEAN, ['max'])],
    examples: [{ sql: `bool_or(x > 3) ${NUMBERS}`, result: 't' }],
  }),
  defineAggregate({
    name: 'bit_and',
    doc: 'The bits that are set in every value.',
    overloads: [bitAggregate(andWide)],
    examples: [{ sql: `bit_and(x) ${NUMBERS}`, result: '1' }],
  }),
  defineAggregate({
    name: 'bit_or',
    doc: 'The bits that are set in any value.',
    overloads: [bitAggregate(orWide)],
    examples: [{ sql: `bit_or(x) ${NUMBERS}`, result: '7' }],
  }),
  defineAggregate({
    name: 'bit_xor',
    doc: 'The bits that are set in an odd number of values.',
    overloads: [bitAggregate(xorWide)],
    examples: [{ sql: `bit_xor(x) ${NUMBERS}`, result: '6' }],
  }),
];
