// Hashing the keys of joins, groups and exchanges.
import { comparesAsBytes } from '../../columnar/compare.js';
import { type DataType, isFloating, isWide, STRING } from '../../columnar/types.js';
import type { Code } from './code.js';
import {
  bytesArguments,
  bytesOfTerm,
  isPrimitive,
  isSafeNumber,
  type Term,
  typeResource,
  unlessNull,
  valueOfTerm,
} from './term.js';

/** Whether equal values are stored alike. Others, such as 1.0 and 1.00, are keyed by a string that stands for both. */
export function isOwnKey(type: DataType): boolean {
  return isPrimitive(type) || comparesAsBytes(type);
}

export function keyTypeOf(type: DataType): DataType {
  return isOwnKey(type) ? type : STRING;
}

/** A term that is a number or bytes. */
export function emitKey(code: Code, term: Term): Term {
  if (isPrimitive(term.type)) return term;
  if (comparesAsBytes(term.type)) return { ...term, bytes: bytesOfTerm(code, term) };
  const identity = unlessNull(term, `identityOf(${valueOfTerm(code, term)}, ${typeResource(code, term.type)})`, 'null');
  return emitKey(code, { type: STRING, isNull: term.isNull, value: code.constant('identity', identity) });
}

const NULL_HASH = '0x2545f491';

/** Both its high bits, which choose a partition, and its low bits, which choose a slot, are well mixed. */
export function emitHash(code: Code, keys: readonly Term[]): string {
  const hash = code.variable('hash', '0');
  for (const key of keys) {
    code.line(`${hash} = Math.imul(${hash} ^ ${unlessNull(key, bitsOf(key), NULL_HASH)}, -1640531535);`);
    code.line(`${hash} ^= ${hash} >>> 15;`);
  }
  return hash;
}

/** Hashing text twice would be slow, so it takes the hash from the stage's look-ahead if that has run. */
export function emitHashUnlessAhead(code: Code, keys: readonly Term[], hasLookAhead: boolean): string {
  if (!hasLookAhead) return emitHash(code, keys);
  const hashes = code.hoist('hashes', 'env.hashes');
  const hash = code.variable(
    'hash',
    `${hashes} === null ? 0 : ${hashes}[index - ${code.hoist('hashesBase', 'env.hashesBase')}]`,
  );
  code.block(`if (${hashes} === null)`, () => code.line(`${hash} = ${emitHash(code, keys)};`));
  return hash;
}

function bitsOf(key: Term): string {
  const { type, value, bytes } = key;
  if (bytes) return `hashBytes(${bytesArguments(bytes)})`;
  if (type.kind === 'boolean') return `(${value} ? 1 : 0)`;
  if (isFloating(type)) return `hashDouble(${value})`;
  if (!isWide(type) && type.kind !== 'time') return `${value}`;
  // An integer of 32 bits hashes the same whether its type is wide or not.
  const folded = `(${value} ^ ((${value} | 0) === ${value} ? 0 : Math.imul(${value} / 4294967296, 0x27d4eb2f)))`;
  return isSafeNumber(key) === 'true' ? folded : `(${isSafeNumber(key)} ? ${folded} : hashBigInt(${value}))`;
}
