// Sizes and dimensions.
import { arrayType, type DataType, INT, STRING } from '../../columnar/types.js';
import type { Row, Value } from '../../columnar/values.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { type CallSite, defineScalar, overload, preparedOverload } from '../define.js';
import { type Argument, arrayOf, T } from '../signature.js';
import { POSTGRES, SPARK, TOTAL } from '../traits.js';
import { ARRAY, checkSize, leavesOf, MAP, repeated } from './support.js';

const MAX_DIMENSIONS = 6;

/** The length of each dimension, measured along the first elements. An empty array has none. */
function dimensionsOf(value: Value, type: DataType): number[] {
  if (type.kind !== 'array' || value === null || (value as Row).length === 0) return [];
  return [(value as Row).length, ...dimensionsOf((value as Row)[0], type.element)];
}

function measuring(measure: (lengths: number[], dimension: number) => Value) {
  return ({ args }: CallSite) =>
    (array: Row, dimension = 0): Value => {
      const lengths = dimensionsOf(array, args[0].type);
      return lengths.length === 0 ? null : measure(lengths, dimension);
    };
}

const lengthOf = measuring((lengths, dimension) => lengths[dimension - 1] ?? null);
const lowerBoundOf = measuring((lengths, dimension) => (dimension >= 1 && dimension <= lengths.length ? 1 : null));
const boundsOf = measuring((lengths) => lengths.map((length) => `[1:${length}]`).join(''));

function countLeaves({ args }: CallSite): (array: Row) => number {
  const leaves = leavesOf(args[0].type);
  return (array) => leaves.of(array).length;
}

/** The number of dimensions is part of the type, so it is 1 unless a constant says otherwise. */
const depthOf = ({ constant }: Argument): number => Math.max(1, (constant as Row | null | undefined)?.length ?? 1);

function filledType([value, lengths]: readonly Argument[]): DataType {
  const depth = depthOf(lengths);
  if (depth > MAX_DIMENSIONS) {
    throw new SqlError(SqlState.programLimitExceeded, `an array has at most ${MAX_DIMENSIONS} dimensions`);
  }
  return Array.from({ length: depth }).reduce<DataType>((type) => arrayType(type), value.type);
}

function fill({ args, type }: CallSite): (value: Value, lengths: Row | null, bounds?: Row | null) => Value {
  const isFlat = type.kind === 'array' && type.element.kind === args[0].type.kind;
  return (value, lengths, bounds = []) => {
    if (lengths === null || bounds === null || lengths.includes(null)) {
      throw new SqlError(SqlState.nullValueNotAllowed, 'the dimensions of an array cannot be null');
    }
    if (bounds.some((bound) => bound !== 1)) throw unsupported('an array whose lower bound is not 1');
    if (isFlat && lengths.length > 1) throw unsupported('array_fill with several dimensions that are not constant');
    const sizes = lengths as readonly number[];
    checkSize(sizes.reduce((product, size) => product * (size < 0 ? Number.POSITIVE_INFINITY : size), 1));
    if (sizes.length === 0 || sizes.includes(0)) return [];
    return sizes.reduceRight<Value>((inner, size) => repeated(inner, size), value);
  };
}

const arraySize = overload([ARRAY], INT, (array) => array.length, TOTAL);
const mapSize = overload([MAP], INT, (map) => map.keys.length, TOTAL);

export const shapeFunctions = [
  defineScalar({
    name: 'size',
    doc: 'The number of elements of an array, or of entries of a map.',
    overloads: [arraySize, mapSize],
    examples: [{ sql: "size(array(1, NULL)), size(map('a', 1))", result: '2 | 1' }],
  }),
  defineScalar({
    name: 'array_size',
    doc: 'The number of elements of an array.',
    overloads: [arraySize],
    examples: [{ sql: 'array_size(array(array(1, 2)))', result: '1' }],
  }),
  defineScalar({
    name: 'cardinality',
    doc: 'The number of elements in all dimensions of an array, or of entries of a map. In the spark dialect the same as size.',
    overloads: [
      preparedOverload([ARRAY], INT, countLeaves, { ...POSTGRES, ...TOTAL }),
      { ...arraySize, ...SPARK },
      mapSize,
    ],
    examples: [{ sql: 'cardinality(ARRAY[[1, 2], [3, 4]])', result: '4' }],
  }),
  defineScalar({
    name: 'array_length',
    aliases: ['array_upper'],
    doc: 'The length of a dimension, which is also its last subscript. NULL for an empty array.',
    overloads: [preparedOverload([ARRAY, INT], INT, lengthOf, TOTAL)],
    examples: [{ sql: "array_length(ARRAY[[1, 2, 3]], 2), array_length('{}'::int[], 1)", result: '3 | NULL' }],
  }),
  defineScalar({
    name: 'array_lower',
    doc: 'The first subscript of a dimension, which is always 1. NULL for an empty array.',
    overloads: [preparedOverload([ARRAY, INT], INT, lowerBoundOf, TOTAL)],
    examples: [{ sql: 'array_lower(ARRAY[5, 6], 1)', result: '1' }],
  }),
  defineScalar({
    name: 'array_ndims',
    doc: 'The number of dimensions. NULL for an empty array.',
    overloads: [
      preparedOverload(
        [ARRAY],
        INT,
        measuring((lengths) => lengths.length),
        TOTAL,
      ),
    ],
    examples: [{ sql: 'array_ndims(ARRAY[[1], [2]])', result: '2' }],
  }),
  defineScalar({
    name: 'array_dims',
    doc: 'The bounds of each dimension as text. NULL for an empty array.',
    overloads: [preparedOverload([ARRAY], STRING, boundsOf, TOTAL)],
    examples: [{ sql: 'array_dims(ARRAY[[1, 2, 3]])', result: '[1:1][1:3]' }],
  }),
  defineScalar({
    name: 'array_fill',
    doc: 'An array with dimensions of the given lengths, filled with a value.',
    overloads: [
      preparedOverload([T, arrayOf(INT), arrayOf(INT)], filledType, fill, {
        optional: 1,
        acceptsNulls: true,
        grows: true,
      }),
    ],
    examples: [{ sql: 'array_fill(0, ARRAY[3]), array_fill(7, ARRAY[2, 1])::text', result: '{0,0,0} | {{7},{7}}' }],
  }),
];
