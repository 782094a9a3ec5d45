// hash() and xxhash64(), bit for bit as in Spark, so that keys and buckets made there can be made here.
import { dayTimeMicros, familyOf } from '../../../columnar/time/interval.js';
import { BIGINT, type DataType, INT, typeName } from '../../../columnar/types.js';
import type { Interval, Row, Value } from '../../../columnar/values.js';
import { type Wide, wide } from '../../../columnar/wide.js';
import { SqlError, SqlState } from '../../../common/errors.js';
import { defineScalar, type ScalarOverload } from '../../define.js';
import { ANY } from '../../signature.js';
import { SPARK, TOTAL } from '../../traits.js';
import { bufferOf } from '../buffers.js';
import type { Hasher } from './hasher.js';
import { MURMUR3 } from './murmur3.js';
import { XXHASH64 } from './xxhash64.js';

/** Each value's hash is the seed of the next. */
type Step<Hash> = (value: Value, seed: Hash) => Hash;

const MAX_LONG_DIGITS = 18;
const scratch = new DataView(new ArrayBuffer(8));

// Adding 0 turns -0 into 0. Java has one NaN.
function floatBits(value: number): number {
  scratch.setFloat32(0, value + 0);
  return Number.isNaN(value) ? 0x7fc00000 : scratch.getInt32(0);
}

function doubleBits(value: number): bigint {
  scratch.setFloat64(0, value + 0);
  return Number.isNaN(value) ? 0x7ff8000000000000n : scratch.getBigInt64(0);
}

/** The fewest bytes that hold it in two's complement, highest first. */
function integerBytes(value: bigint): Buffer {
  let length = 1;
  while (BigInt.asIntN(length * 8, value) !== value) length++;
  return Buffer.from(
    BigInt.asUintN(length * 8, value)
      .toString(16)
      .padStart(length * 2, '0'),
    'hex',
  );
}

function intervalStep<Hash>(type: DataType, { ofInt, ofLong }: Hasher<Hash>): (value: Interval, seed: Hash) => Hash {
  const family = familyOf(type);
  if (family === 'yearMonth') return ({ months }, seed) => ofInt(months, seed);
  if (family === 'dayTime') return (value, seed) => ofLong(dayTimeMicros(value), seed);
  return ({ months, days, micros }, seed) => ofInt(months, ofInt(days, ofLong(micros, seed)));
}

function rowStep<Hash>(types: readonly DataType[], hasher: Hasher<Hash>): Step<Hash> {
  const steps = types.map((type) => stepOf(type, hasher));
  return (row, seed) =>
    (row as Row).reduce<Hash>((hash, value, at) => (value === null ? hash : steps[at](value, hash)), seed);
}

function stepOf<Hash>(type: DataType, hasher: Hasher<Hash>): Step<Hash> {
  const { ofInt, ofLong, ofBytes } = hasher;
  switch (type.kind) {
    case 'null':
    case 'boolean':
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'date':
      return (value, seed) => ofInt(Number(value), seed);
    case 'bigint':
    case 'timestamp':
    case 'timestamptz':
      return ofLong as Step<Hash>;
    case 'time':
      return (micros, seed) => ofLong((micros as number) * 1000, seed);
    case 'float':
      return (value, seed) => ofInt(floatBits(value as number), seed);
    case 'double':
      return (value, seed) => ofLong(doubleBits(value as number), seed);
    case 'decimal':
      if (type.precision <= MAX_LONG_DIGITS) return ofLong as Step<Hash>;
      return (value, seed) => ofBytes(integerBytes(BigInt(value as Wide)), seed);
    case 'string':
    case 'uuid':
      return (value, seed) => ofBytes(Buffer.from(value as string), seed);
    case 'binary':
      return (value, seed) => ofBytes(bufferOf(value as Uint8Array), seed);
    case 'interval':
      return intervalStep(type, hasher) as Step<Hash>;
    case 'array': {
      const step = stepOf(type.element, hasher);
      return (array, seed) =>
        (array as Row).reduce<Hash>((hash, value) => (value === null ? hash : step(value, hash)), seed);
    }
    case 'struct':
      return rowStep(
        type.fields.map((field) => field.type),
        hasher,
      );
    default:
      throw new SqlError(SqlState.datatypeMismatch, `a value of type ${typeName(type)} cannot be hashed`);
  }
}

function hashing<Hash>(
  type: DataType,
  hasher: Hasher<Hash>,
  seed: Hash,
  finish: (hash: Hash) => Value,
): ScalarOverload {
  return {
    params: [ANY, ANY],
    repeats: 1,
    acceptsNulls: true,
    ...TOTAL,
    returns: (args) => {
      for (const arg of args) stepOf(arg.type, hasher);
      return type;
    },
    prepare: ({ args }) => {
      const step = rowStep(
        args.map((arg) => arg.type),
        hasher,
      );
      return (...values: Value[]) => finish(step(values, seed));
    },
  };
}

export const valueHashFunctions = [
  defineScalar({
    name: 'hash',
    ...SPARK,
    doc: "Spark's 32-bit Murmur3 hash of its arguments, which depends on their types. NULLs are skipped, and maps refused.",
    overloads: [hashing(INT, MURMUR3, 42, (hash) => hash)],
    examples: [{ sql: 'hash(0D), hash(NULL)', result: '-1670924195 | 42' }],
  }),
  defineScalar({
    name: 'xxhash64',
    ...SPARK,
    doc: "Spark's 64-bit xxHash of its arguments, which depends on their types. NULLs are skipped, and maps refused.",
    overloads: [hashing(BIGINT, XXHASH64, 42n, (hash) => wide(BigInt.asIntN(64, hash)))],
    examples: [{ sql: 'xxhash64(0L)', result: '-5252525462095825812' }],
  }),
];
