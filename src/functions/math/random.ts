import { constants } from 'node:buffer';
import { randomInt, randomUUID } from 'node:crypto';
import { BIGINT, type DataType, DOUBLE, INT, STRING, type TypeKind, UUID } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import type { Wide } from '../../columnar/wide.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { casterOf } from '../cast/index.js';
import { commonType } from '../coercion.js';
import { type CallSite, defineScalar, overload, type ScalarOverload } from '../define.js';
import { NUMBER } from '../operators/arithmetic-types.js';
import type { Argument, ParamType, ResultType } from '../signature.js';

const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** MurmurHash3 of the eight bytes of a seed, most significant first. */
function hashSeed(seed: bigint, salt: number): number {
  const bytes = new DataView(new ArrayBuffer(8));
  bytes.setBigInt64(0, seed);
  let hash = salt;
  for (const offset of [0, 4]) {
    hash ^= Math.imul(rotate(Math.imul(bytes.getInt32(offset, true), 0xcc9e2d51), 15), 0x1b873593);
    hash = (Math.imul(rotate(hash, 13), 5) + 0xe6546b64) | 0;
  }
  hash ^= 8;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** Spark's 64-bit xorshift generator, held as two words, so that a seed gives the numbers that it gives there. */
class Generator {
  private low: number;
  private high: number;
  private spareGaussian: number | undefined;

  constructor(seed: bigint) {
    this.low = hashSeed(seed, 0x3c074a61);
    this.high = hashSeed(seed, this.low);
  }

  bits(count: number): number {
    let { low, high } = this;
    high ^= (high << 21) | (low >>> 11);
    low ^= low << 21;
    low ^= high >>> 3;
    high ^= (high << 4) | (low >>> 28);
    low ^= low << 4;
    this.low = low;
    this.high = high;
    return count === 32 ? low : low & ((1 << count) - 1);
  }

  uniform(): number {
    return (this.bits(26) * 2 ** 27 + this.bits(27)) / 2 ** 53;
  }

  /** Marsaglia's polar method, which makes two at a time. */
  gaussian(): number {
    const spare = this.spareGaussian;
    this.spareGaussian = undefined;
    if (spare !== undefined) return spare;
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      this.spareGaussian = y * factor;
      return x * factor;
    }
  }
}

/** Takes an optional seed after `params`. The planner runs a call with a seed on one thread, so that it repeats. */
function seeded(
  params: readonly ParamType[],
  returns: ResultType,
  prepare: (site: CallSite) => (generator: Generator, args: readonly Value[]) => Value,
): ScalarOverload {
  return {
    params: [...params, BIGINT],
    optional: 1,
    returns,
    volatile: true,
    acceptsNulls: true,
    prepare: (site) => {
      const draw = prepare(site);
      let generator: Generator | undefined;
      let firstSeed: Value | undefined;
      return (...args: Value[]) => {
        const seed = args[params.length];
        if (generator === undefined) {
          firstSeed = seed;
          const base = seed === undefined ? randomInt(2 ** 48 - 1) : ((seed as Wide | null) ?? 0);
          generator = new Generator(BigInt(base));
        }
        if (seed !== firstSeed) throw new SqlError(SqlState.invalidParameterValue, 'a random seed must be a constant');
        return draw(generator, args);
      };
    },
  };
}

const KINDS_BY_RANK: readonly TypeKind[] = ['double', 'float', 'numeric', 'decimal'];

/** Unlike in a sum, an integer beside a float or a decimal does not widen it. */
function uniformType(bounds: readonly Argument[]): DataType {
  const types = bounds.slice(0, 2).map(({ type }) => type);
  const kind = KINDS_BY_RANK.find((each) => types.some((type) => type.kind === each));
  return commonType(kind ? types.filter((type) => type.kind === kind) : types, 'spark') as DataType;
}

function uniformDrawOf({ args, type, context }: CallSite): (generator: Generator, args: readonly Value[]) => Value {
  const [readLow, readHigh] = args.map((argument) => casterOf(argument.type, DOUBLE, 'spark', context));
  const toResult = casterOf(DOUBLE, type, 'spark', context);
  return (generator, [from, to]) => {
    if (from === null || to === null) return null;
    const low = readLow(from) as number;
    const high = readHigh(to) as number;
    return toResult(low + (high - low) * generator.uniform());
  };
}

const ALPHANUMERIC = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';

function randomString(generator: Generator, [length]: readonly Value[]): string {
  const count = (length as number | null) ?? 0;
  if (count < 0) throw new SqlError(SqlState.invalidParameterValue, 'the length of a random string cannot be negative');
  if (count > constants.MAX_STRING_LENGTH) {
    throw new SqlError(SqlState.programLimitExceeded, 'requested length too large');
  }
  const bytes = Buffer.alloc(count);
  for (let at = 0; at < count; at++) {
    bytes[at] = ALPHANUMERIC.charCodeAt(Math.abs(generator.bits(32) % ALPHANUMERIC.length));
  }
  return bytes.toString('latin1');
}

export const randomFunctions = [
  defineScalar({
    name: 'rand',
    aliases: ['random'],
    doc: 'A random double from 0 up to 1. A seed makes the numbers repeatable.',
    overloads: [seeded([], DOUBLE, () => (generator) => generator.uniform())],
    examples: [{ sql: 'rand() < 1, rand(0)', result: 't | 0.7604953758285915' }],
  }),
  defineScalar({
    name: 'randn',
    doc: 'A random double from the standard normal distribution. It takes an optional seed.',
    overloads: [seeded([], DOUBLE, () => (generator) => generator.gaussian())],
    examples: [{ sql: 'randn(0)', result: '1.6034991609278433' }],
  }),
  defineScalar({
    name: 'uniform',
    doc: 'uniform(low, high[, seed]) is a random number between the two, of the type of the more precise.',
    overloads: [seeded([NUMBER, NUMBER], uniformType, uniformDrawOf)],
    examples: [{ sql: 'uniform(10, 20, 0)', result: '17' }],
  }),
  defineScalar({
    name: 'randstr',
    doc: 'randstr(length[, seed]) is a random string of letters and digits.',
    overloads: [seeded([INT], STRING, () => randomString)],
    examples: [{ sql: 'randstr(3, 0)', result: 'ceV' }],
  }),
  defineScalar({
    name: 'uuid',
    doc: 'A random UUID, as a string.',
    overloads: [overload([], STRING, () => randomUUID(), { volatile: true })],
    examples: [{ sql: 'uuid() = uuid()', result: 'f' }],
  }),
  defineScalar({
    name: 'gen_random_uuid',
    doc: 'A random UUID.',
    overloads: [overload([], UUID, () => randomUUID(), { volatile: true })],
    examples: [{ sql: 'gen_random_uuid() = gen_random_uuid()', result: 'f' }],
  }),
];
