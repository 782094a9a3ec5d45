import { BIGINT, BINARY, INT, STRING } from '../../../columnar/types.js';
import { invalidParameter } from '../../../common/errors.js';
import { defineScalar, overload, type ScalarFunction, type ScalarOverload } from '../../define.js';
import { loadCrypto } from '../../libraries.js';
import { SPARK, TOTAL } from '../../traits.js';

const digestOf = (algorithm: string, data: string | Uint8Array): Buffer =>
  loadCrypto().createHash(algorithm).update(data).digest();

function inHex(algorithm: string): ScalarOverload[] {
  const body = (data: string | Uint8Array): string => digestOf(algorithm, data).toString('hex');
  return [overload([STRING], STRING, body, TOTAL), overload([BINARY], STRING, body, TOTAL)];
}

function sha2(bytes: Uint8Array, bits: number): string | null {
  return [0, 224, 256, 384, 512].includes(bits) ? digestOf(`sha${bits || 256}`, bytes).toString('hex') : null;
}

function hmac(key: Uint8Array, message: Uint8Array, algorithm = 'SHA-256'): Uint8Array {
  if (!/^(md5|sha-?(1|224|256|384|512))$/i.test(algorithm)) throw invalidParameter(`unknown algorithm "${algorithm}"`);
  return new Uint8Array(loadCrypto().createHmac(algorithm.replace('-', ''), key).update(message).digest());
}

function shaInBytes(bits: number, start: string): ScalarFunction {
  const name = `sha${bits}`;
  return defineScalar({
    name,
    doc: `The SHA-${bits} digest of bytes, as bytes.`,
    overloads: [overload([BINARY], BINARY, (bytes) => new Uint8Array(digestOf(name, bytes)), TOTAL)],
    examples: [{ sql: `substr(${name}('abc'), 1, 4)`, result: `\\x${start}` }],
  });
}

/** node:zlib has no crc32 before Node 20.15. */
function prepareCrc32(): (bytes: Uint8Array) => number {
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    return remainder;
  });
  return (bytes) => {
    let crc = -1;
    for (const byte of bytes) crc = (crc >>> 8) ^ table[(crc ^ byte) & 0xff];
    return ~crc >>> 0;
  };
}

export const digestFunctions = [
  defineScalar({
    name: 'md5',
    doc: 'The MD5 digest of a string or bytes, in hexadecimal.',
    overloads: inHex('md5'),
    examples: [{ sql: "md5('abc')", result: '900150983cd24fb0d6963f7d28e17f72' }],
  }),
  defineScalar({
    name: 'sha1',
    aliases: ['sha'],
    ...SPARK,
    doc: 'The SHA-1 digest of a string or bytes, in hexadecimal.',
    overloads: inHex('sha1'),
    examples: [{ sql: "sha1('abc')", result: 'a9993e364706816aba3e25717850c26c9cd0d89d' }],
  }),
  defineScalar({
    name: 'sha2',
    ...SPARK,
    doc: 'The SHA-2 digest of 224, 256, 384 or 512 bits, in hexadecimal. 0 means 256, and any other number gives NULL.',
    overloads: [overload([BINARY, INT], STRING, sha2, TOTAL)],
    examples: [{ sql: "left(sha2('abc', 256), 8)", result: 'ba7816bf' }],
  }),
  shaInBytes(224, '23097d22'),
  shaInBytes(256, 'ba7816bf'),
  shaInBytes(384, 'cb00753f'),
  shaInBytes(512, 'ddaf35a1'),
  defineScalar({
    name: 'hmac',
    ...SPARK,
    doc: 'hmac(key, message [, algorithm]) is the HMAC as bytes, by MD5, SHA-1 or a SHA-2. The default is SHA-256.',
    overloads: [overload([BINARY, BINARY, STRING], BINARY, hmac, { optional: 1 })],
    examples: [{ sql: "hex(hmac('a', 'b', 'md5'))", result: 'E630E7BA6E333361D5C626A542D0A1C6' }],
  }),
  defineScalar({
    name: 'crc32',
    ...SPARK,
    doc: 'The CRC-32 checksum of bytes.',
    overloads: [{ params: [BINARY], returns: BIGINT, prepare: prepareCrc32, ...TOTAL }],
    examples: [{ sql: "crc32('123456789')", result: '3421780262' }],
  }),
];
