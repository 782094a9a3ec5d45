// Aggregates that estimate, in bounded memory.
import { identityOf } from '../../columnar/compare.js';
import { arrayType, BIGINT, type DataType, DOUBLE, INT, structType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { wide } from '../../columnar/wide.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { casterOf } from '../cast/index.js';
import { type Accumulator, type CallSite, defineAggregate } from '../define.js';
import { ANY, anyOf } from '../signature.js';

/** Distinct values are counted one by one up to here, and then by HyperLogLog. */
const EXACT_LIMIT = 2048;
const MIN_INDEX_BITS = 14;
const MAX_INDEX_BITS = 24;

interface DistinctSketch {
  seen: Set<string>;
  registers: Uint8Array | null;
  indexBits: number;
}

function hashText(text: string, seed: number): number {
  let hash = seed;
  for (let at = 0; at < text.length; at++) {
    hash = Math.imul(hash ^ text.charCodeAt(at), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

function observe(sketch: DistinctSketch, identity: string): void {
  const { registers } = sketch;
  if (registers) {
    const index = hashText(identity, 0x1b873593) >>> (32 - sketch.indexBits);
    registers[index] = Math.max(registers[index], Math.clz32(hashText(identity, 0x27d4eb2f)) + 1);
  } else if (sketch.seen.add(identity).size > EXACT_LIMIT) {
    registersOf(sketch);
  }
}

function registersOf(sketch: DistinctSketch): Uint8Array {
  if (sketch.registers) return sketch.registers;
  sketch.registers = new Uint8Array(2 ** sketch.indexBits);
  for (const identity of sketch.seen) observe(sketch, identity);
  sketch.seen.clear();
  return sketch.registers;
}

function estimateDistinct({ seen, registers }: DistinctSketch): number {
  if (!registers) return seen.size;
  const size = registers.length;
  const empty = registers.reduce((count, rank) => count + Number(rank === 0), 0);
  const harmonic = registers.reduce((sum, rank) => sum + 2 ** -rank, 0);
  const estimate = (size * size) / (2 * Math.LN2 * harmonic);
  // While many registers are empty, their share tells more than the ranks do.
  return Math.round(estimate <= 3 * size && empty > 0 ? size * Math.log(size / empty) : estimate);
}

function indexBitsFor(relativeError: number): number {
  const bits = Math.ceil(2 * Math.log2(1.04 / relativeError));
  if (bits <= MAX_INDEX_BITS) return Math.max(bits, MIN_INDEX_BITS);
  throw new SqlError(
    SqlState.invalidParameterValue,
    'the relative error of approx_count_distinct must be at least 0.0003',
  );
}

function distinctCounter(type: DataType): Accumulator<DistinctSketch> {
  return {
    create: () => ({ seen: new Set(), registers: null, indexBits: 0 }),
    add(sketch, [value, relativeError = 0.05]) {
      sketch.indexBits ||= indexBitsFor(relativeError as number);
      observe(sketch, identityOf(value, type));
      return sketch;
    },
    merge(sketch, other) {
      sketch.indexBits ||= other.indexBits;
      for (const identity of other.seen) observe(sketch, identity);
      if (other.registers) {
        const registers = registersOf(sketch);
        for (const [at, rank] of other.registers.entries()) registers[at] = Math.max(registers[at], rank);
      }
      return sketch;
    },
    finish: estimateDistinct,
  };
}

interface Histogram {
  /** In the order of their centres. */
  readonly bins: { centre: number; height: number }[];
  limit: number;
}

/** Ben-Haim and Tom-Tov's streaming histogram: when there is a bin too many, the two nearest become one. */
function addBin({ bins, limit }: Histogram, centre: number, height: number): void {
  const place = bins.findLastIndex((bin) => bin.centre <= centre);
  if (bins[place]?.centre === centre) bins[place].height += height;
  else bins.splice(place + 1, 0, { centre, height });
  if (bins.length <= limit) return;
  const gapAfter = (at: number): number => bins[at + 1].centre - bins[at].centre;
  let nearest = 0;
  for (let at = 1; at < bins.length - 1; at++) {
    if (gapAfter(at) <= gapAfter(nearest)) nearest = at;
  }
  const [low, high] = [bins[nearest], bins[nearest + 1]];
  const total = low.height + high.height;
  const merged = { centre: low.centre * (low.height / total) + (high.centre / total) * high.height, height: total };
  bins.splice(nearest, 2, merged);
}

function histogramBuilder({ args: [{ type }], context }: CallSite): Accumulator<Histogram> {
  const isMoment = type.kind === 'date' || type.kind === 'timestamp' || type.kind === 'timestamptz';
  const toDouble = isMoment ? Number : casterOf(type, DOUBLE, 'spark', context);
  const fromDouble = isMoment
    ? (centre: number): Value => wide(BigInt(Math.trunc(centre)))
    : casterOf(DOUBLE, type, 'spark', context);
  return {
    create: () => ({ bins: [], limit: 0 }),
    add(histogram, [value, limit]) {
      histogram.limit = limit as number;
      if (histogram.limit < 2) throw new SqlError(SqlState.invalidParameterValue, 'a histogram needs at least 2 bins');
      addBin(histogram, toDouble(value) as number, 1);
      return histogram;
    },
    merge(histogram, other) {
      histogram.limit ||= other.limit;
      for (const { centre, height } of other.bins) addBin(histogram, centre, height);
      return histogram;
    },
    finish: ({ bins }) => (bins.length === 0 ? null : bins.map(({ centre, height }) => [fromDouble(centre), height])),
  };
}

const BINNABLE = anyOf(
  ...(['tinyint', 'smallint', 'int', 'bigint', 'float', 'double', 'decimal', 'numeric'] as const),
  ...(['date', 'timestamp', 'timestamptz'] as const),
);

export const sketchAggregates = [
  defineAggregate({
    name: 'approx_count_distinct',
    doc: `How many distinct values there are: exact up to ${EXACT_LIMIT}, then within about 1% or the relative error given.`,
    overloads: [
      { params: [ANY, DOUBLE], optional: 1, returns: BIGINT, prepare: ({ args }) => distinctCounter(args[0].type) },
    ],
    examples: [{ sql: 'approx_count_distinct(x) FROM (VALUES (1), (1), (2)) AS t(x)', result: '2' }],
  }),
  defineAggregate({
    name: 'histogram_numeric',
    doc: 'A histogram of at most n bins of uneven width, as an array of their centres x and heights y.',
    overloads: [
      {
        params: [BINNABLE, INT],
        returns: ([{ type }]) =>
          arrayType(
            structType([
              { name: 'x', type },
              { name: 'y', type: DOUBLE },
            ]),
          ),
        prepare: histogramBuilder,
      },
    ],
    examples: [
      {
        sql: 'histogram_numeric(x, 2) FROM (VALUES (0), (2), (10)) AS t(x)',
        result: '[{"x": 1, "y": 2}, {"x": 10, "y": 1}]',
      },
    ],
  }),
];
