// Spark's variant of 32-bit MurmurHash3, which gives each of the last bytes a full round of its own.
import type { Hasher } from './hasher.js';

const rotate = (value: number, bits: number): number => (value << bits) | (value >>> (32 - bits));

function round(hash: number, word: number): number {
  const mixed = Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
  return (Math.imul(rotate(hash ^ mixed, 13), 5) + 0xe6546b64) | 0;
}

function finish(state: number, length: number): number {
  let hash = state ^ length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

export const MURMUR3: Hasher<number> = {
  ofInt: (value, seed) => finish(round(seed, value), 4),
  ofLong(value, seed) {
    const low = typeof value === 'number' ? value | 0 : Number(BigInt.asIntN(32, value));
    const high = typeof value === 'number' ? Math.floor(value / 2 ** 32) : Number(value >> 32n);
    return finish(round(round(seed, low), high), 8);
  },
  ofBytes(bytes, seed) {
    let hash = seed;
    let at = 0;
    for (; at + 4 <= bytes.length; at += 4) hash = round(hash, bytes.readInt32LE(at));
    for (; at < bytes.length; at++) hash = round(hash, bytes.readInt8(at));
    return finish(hash, bytes.length);
  },
};
