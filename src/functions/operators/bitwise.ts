import { integerRangeOf } from '../../columnar/number/integers.js';
import { BIGINT, BOOLEAN, type DataType, INT, TINYINT } from '../../columnar/types.js';
import { subtractWide, type Wide, wide } from '../../columnar/wide.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { commonType } from '../coercion.js';
import { defineScalar, overload, preparedOverload, type ScalarOverload } from '../define.js';
import { anyOf } from '../signature.js';
import { firstType } from './arithmetic.js';
import { INTEGER } from './arithmetic-types.js';

const isInt32 = (value: Wide): value is number => typeof value === 'number' && (value | 0) === value;

export const andWide = (a: Wide, b: Wide): Wide => (isInt32(a) && isInt32(b) ? a & b : wide(BigInt(a) & BigInt(b)));
export const orWide = (a: Wide, b: Wide): Wide => (isInt32(a) && isInt32(b) ? a | b : wide(BigInt(a) | BigInt(b)));
export const xorWide = (a: Wide, b: Wide): Wide => (isInt32(a) && isInt32(b) ? a ^ b : wide(BigInt(a) ^ BigInt(b)));

function bitwise(operation: (a: Wide, b: Wide) => Wide): ScalarOverload {
  return overload([INTEGER, INTEGER], firstType, operation, {
    infallible: true,
    coerce: ([a, b], dialect) => {
      const common = commonType([a.type, b.type], dialect) as DataType;
      return [common, common];
    },
  });
}

function shifts(narrow: (x: number, n: number) => number, broad: (x: bigint, n: bigint) => bigint): ScalarOverload[] {
  const options = { infallible: true };
  return [
    overload([INT, INT], INT, narrow, options),
    overload([BIGINT, INT], BIGINT, (x, n) => wide(BigInt.asIntN(64, broad(BigInt(x), BigInt(n & 63)))), options),
    overload([anyOf('smallint'), INT], firstType, (x, n) => (narrow(x, n) << 16) >> 16, {
      ...options,
      dialect: 'postgres',
    }),
  ];
}

function countBits(value: Wide): number {
  return BigInt.asUintN(64, BigInt(value)).toString(2).replaceAll('0', '').length;
}

function bitReaderOf(type: DataType): (value: Wide, position: number) => number {
  const { bits } = integerRangeOf(type);
  return (value, position) => {
    if (position >= 0 && position < bits) return Number((BigInt(value) >> BigInt(position)) & 1n);
    throw new SqlError(SqlState.invalidParameterValue, `bit position ${position} is not between 0 and ${bits - 1}`);
  };
}

export const bitwiseOperators = [
  defineScalar({
    name: '&',
    doc: 'The bits that are set in both integers.',
    overloads: [bitwise(andWide)],
    examples: [{ sql: '3 & 5', result: '1' }],
  }),
  defineScalar({
    name: '|',
    doc: 'The bits that are set in either integer.',
    overloads: [bitwise(orWide)],
    examples: [{ sql: '3 | 5', result: '7' }],
  }),
  defineScalar({
    name: '#',
    doc: 'The bits that are set in exactly one of two integers.',
    overloads: [bitwise(xorWide)],
    examples: [{ sql: '3 # 5', result: '6' }],
  }),
  defineScalar({
    name: '^',
    dialect: 'spark',
    doc: 'The bits that are set in exactly one of two integers.',
    overloads: [bitwise(xorWide)],
    examples: [{ sql: '3 ^ 5', result: '6' }],
  }),
  defineScalar({
    name: '~',
    doc: 'An integer with every bit flipped.',
    overloads: [overload([INTEGER], firstType, (x) => subtractWide(-1, x), { infallible: true })],
    examples: [{ sql: '~0', result: '-1' }],
  }),
  defineScalar({
    name: '<<',
    aliases: ['shiftleft'],
    doc: 'Moves the bits of x left by n places. n wraps at the width of the type.',
    overloads: shifts(
      (x, n) => x << n,
      (x, n) => x << n,
    ),
    examples: [{ sql: '3 << 4, shiftleft(1, 33)', result: '48 | 2' }],
  }),
  defineScalar({
    name: '>>',
    aliases: ['shiftright'],
    doc: 'Moves the bits of x right by n places, keeping the sign.',
    overloads: shifts(
      (x, n) => x >> n,
      (x, n) => x >> n,
    ),
    examples: [{ sql: 'shiftright(-8, 1)', result: '-4' }],
  }),
  defineScalar({
    name: '>>>',
    aliases: ['shiftrightunsigned'],
    doc: 'Moves the bits of x right by n places, filling with zeros.',
    overloads: shifts(
      (x, n) => (x >>> n) | 0,
      (x, n) => BigInt.asUintN(64, x) >> n,
    ),
    examples: [{ sql: 'shiftrightunsigned(-8, 28)', result: '15' }],
  }),
  defineScalar({
    name: 'bit_count',
    doc: 'How many bits are set in an integer, taken as 64 bits wide.',
    overloads: [overload([INTEGER], INT, countBits), overload([BOOLEAN], INT, Number)],
    examples: [{ sql: 'bit_count(7)', result: '3' }],
  }),
  defineScalar({
    name: 'bit_get',
    aliases: ['getbit'],
    doc: 'The bit at a position, counted from 0 at the right.',
    overloads: [preparedOverload([INTEGER, INT], TINYINT, ({ args }) => bitReaderOf(args[0].type))],
    examples: [{ sql: 'bit_get(11, 2), getbit(11, 3)', result: '0 | 1' }],
  }),
];
