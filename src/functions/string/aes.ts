// AES in Spark's layout: the initialization vector, the ciphertext, and for GCM the tag.
import type { CipherGCM, DecipherGCM } from 'node:crypto';
import { BINARY, STRING } from '../../columnar/types.js';
import { invalidParameter, unsupported } from '../../common/errors.js';
import { defineScalar, overload } from '../define.js';
import { loadCrypto } from '../libraries.js';
import { orNull, SPARK } from '../traits.js';
import { joinBytes } from './buffers.js';

const MODES: ReadonlyMap<string, { readonly padding: string; readonly vectorLength: number }> = new Map([
  ['ecb', { padding: 'pkcs', vectorLength: 0 }],
  ['cbc', { padding: 'pkcs', vectorLength: 16 }],
  ['gcm', { padding: 'none', vectorLength: 12 }],
]);
const TAG_LENGTH = 16;
const EMPTY: Uint8Array = new Uint8Array(0);

interface Cipher {
  readonly algorithm: string;
  readonly vectorLength: number;
  readonly isAuthenticated: boolean;
}

function cipherOf(key: Uint8Array, modeName: string, padding: string, associated: Uint8Array): Cipher {
  if (![16, 24, 32].includes(key.length)) {
    throw invalidParameter(`an AES key has 16, 24 or 32 bytes, not ${key.length}`);
  }
  const name = modeName.toLowerCase();
  const mode = MODES.get(name);
  if (!mode || !['default', mode.padding].includes(padding.toLowerCase())) {
    throw unsupported(`AES-${modeName} with the padding ${padding}`);
  }
  if (name !== 'gcm' && associated.length > 0) throw unsupported(`AES-${modeName} with additional authenticated data`);
  return {
    algorithm: `aes-${key.length * 8}-${name}`,
    vectorLength: mode.vectorLength,
    isAuthenticated: name === 'gcm',
  };
}

function encrypt(
  plain: Uint8Array,
  key: Uint8Array,
  mode = 'GCM',
  padding = 'DEFAULT',
  given = EMPTY,
  associated = EMPTY,
): Uint8Array {
  const { algorithm, vectorLength, isAuthenticated } = cipherOf(key, mode, padding, associated);
  if (given.length > 0 && vectorLength === 0) throw unsupported(`AES-${mode} with an initialization vector`);
  if (given.length > 0 && given.length !== vectorLength) {
    throw invalidParameter(`the initialization vector for AES-${mode} has ${vectorLength} bytes, not ${given.length}`);
  }
  const vector = given.length > 0 ? given : loadCrypto().randomBytes(vectorLength);
  const cipher = loadCrypto().createCipheriv(algorithm, key, vector) as CipherGCM;
  if (isAuthenticated) cipher.setAAD(associated);
  return joinBytes([vector, cipher.update(plain), cipher.final(), isAuthenticated ? cipher.getAuthTag() : EMPTY]);
}

function decrypt(
  sealed: Uint8Array,
  key: Uint8Array,
  mode = 'GCM',
  padding = 'DEFAULT',
  associated = EMPTY,
): Uint8Array {
  const { algorithm, vectorLength, isAuthenticated } = cipherOf(key, mode, padding, associated);
  const end = sealed.length - (isAuthenticated ? TAG_LENGTH : 0);
  if (end < vectorLength) throw invalidParameter('the value is too short to be AES ciphertext');
  const decipher = loadCrypto().createDecipheriv(algorithm, key, sealed.subarray(0, vectorLength)) as DecipherGCM;
  if (isAuthenticated) decipher.setAAD(associated).setAuthTag(sealed.subarray(end));
  try {
    return joinBytes([decipher.update(sealed.subarray(vectorLength, end)), decipher.final()]);
  } catch {
    throw invalidParameter('the value cannot be decrypted with this key');
  }
}

const decryption = overload([BINARY, BINARY, STRING, STRING, BINARY], BINARY, decrypt, { optional: 3 });

export const aesFunctions = [
  defineScalar({
    name: 'aes_encrypt',
    ...SPARK,
    doc: 'Encrypts bytes with a key of 16, 24 or 32 bytes. A mode (GCM, CBC or ECB), a padding, an initialization vector (random by default) and authenticated data may follow.',
    overloads: [
      overload([BINARY, BINARY, STRING, STRING, BINARY, BINARY], BINARY, encrypt, { optional: 4, volatile: true }),
    ],
    examples: [{ sql: "length(aes_encrypt('ash', 'sixteen byte key'))", result: '31' }],
  }),
  defineScalar({
    name: 'aes_decrypt',
    ...SPARK,
    doc: 'The reverse of aes_encrypt. A mode, a padding and authenticated data may follow the key.',
    overloads: [decryption],
    examples: [
      { sql: "string(aes_decrypt(aes_encrypt('ash', 'sixteen byte key'), 'sixteen byte key'))", result: 'ash' },
    ],
  }),
  defineScalar({
    name: 'try_aes_decrypt',
    ...SPARK,
    doc: 'Like aes_decrypt, but NULL for what cannot be decrypted.',
    overloads: [orNull(decryption)],
    examples: [{ sql: "try_aes_decrypt('ash', 'sixteen byte key')", result: 'NULL' }],
  }),
];
