// XXH64. An int or a long is hashed as its bytes, lowest first.
import type { Hasher } from './hasher.js';

const PRIME_1 = 0x9e3779b185ebca87n;
const PRIME_2 = 0xc2b2ae3d27d4eb4fn;
const PRIME_3 = 0x165667b19e3779f9n;
const PRIME_4 = 0x85ebca77c2b2ae63n;
const PRIME_5 = 0x27d4eb2f165667c5n;
const STRIPE = 32;

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotate = (value: bigint, bits: bigint): bigint => wrap(value << bits) | (value >> (64n - bits));
const round = (lane: bigint, word: bigint): bigint => wrap(rotate(wrap(lane + word * PRIME_2), 31n) * PRIME_1);

const addLong = (hash: bigint, word: bigint): bigint => wrap(rotate(hash ^ round(0n, word), 27n) * PRIME_1 + PRIME_4);
const addInt = (hash: bigint, word: number): bigint =>
  wrap(rotate(hash ^ wrap(BigInt(word >>> 0) * PRIME_1), 23n) * PRIME_2 + PRIME_3);
const addByte = (hash: bigint, byte: number): bigint =>
  wrap(rotate(hash ^ wrap(BigInt(byte) * PRIME_5), 11n) * PRIME_1);

function finish(state: bigint): bigint {
  let hash = wrap((state ^ (state >> 33n)) * PRIME_2);
  hash = wrap((hash ^ (hash >> 29n)) * PRIME_3);
  return hash ^ (hash >> 32n);
}

function hashStripes(bytes: Buffer, seed: bigint): bigint {
  const lanes = [seed + PRIME_1 + PRIME_2, seed + PRIME_2, seed, seed - PRIME_1];
  for (let at = 0; at + STRIPE <= bytes.length; at += STRIPE) {
    for (let lane = 0; lane < 4; lane++) lanes[lane] = round(lanes[lane], bytes.readBigUInt64LE(at + lane * 8));
  }
  const sum = wrap(rotate(lanes[0], 1n) + rotate(lanes[1], 7n) + rotate(lanes[2], 12n) + rotate(lanes[3], 18n));
  return lanes.reduce((hash, lane) => wrap((hash ^ round(0n, lane)) * PRIME_1 + PRIME_4), sum);
}

/** Its hashes are unsigned. */
export const XXHASH64: Hasher<bigint> = {
  ofInt: (value, seed) => finish(addInt(wrap(seed + PRIME_5 + 4n), value)),
  ofLong: (value, seed) => finish(addLong(wrap(seed + PRIME_5 + 8n), wrap(BigInt(value)))),
  ofBytes(bytes, seed) {
    const { length } = bytes;
    let hash = wrap((length < STRIPE ? seed + PRIME_5 : hashStripes(bytes, seed)) + BigInt(length));
    let at = length - (length % STRIPE);
    for (; at + 8 <= length; at += 8) hash = addLong(hash, bytes.readBigUInt64LE(at));
    for (; at + 4 <= length; at += 4) hash = addInt(hash, bytes.readUInt32LE(at));
    for (; at < length; at++) hash = addByte(hash, bytes[at]);
    return finish(hash);
  },
};
