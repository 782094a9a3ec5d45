// What is kept of a password: enough to check a SCRAM-SHA-256 proof (RFC 5802 and 7677), and too little to make one.
import { createHash, createHmac, pbkdf2, randomBytes, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';

/** PostgreSQL's figures, which clients also use when they make a verifier themselves. */
export const ITERATIONS = 4096;
export const SALT_BYTES = 16;
export const KEY_BYTES = 32;

export interface Verifier {
  readonly iterations: number;
  readonly salt: Buffer;
  readonly storedKey: Buffer;
  readonly serverKey: Buffer;
}

export const hmac = (key: Buffer, text: string): Buffer => createHmac('sha256', key).update(text).digest();
export const sha256 = (bytes: Buffer): Buffer => createHash('sha256').update(bytes).digest();

/** In PostgreSQL's notation. */
export async function makeVerifier(password: string, salt: Buffer = randomBytes(SALT_BYTES)): Promise<string> {
  const salted = await saltedPassword(password, salt, ITERATIONS);
  const storedKey = sha256(hmac(salted, 'Client Key')).toString('base64');
  const serverKey = hmac(salted, 'Server Key').toString('base64');
  return `SCRAM-SHA-256$${ITERATIONS}:${salt.toString('base64')}$${storedKey}:${serverKey}`;
}

export async function isPasswordOf(verifier: Verifier, password: string): Promise<boolean> {
  const salted = await saltedPassword(password, verifier.salt, verifier.iterations);
  return timingSafeEqual(sha256(hmac(salted, 'Client Key')), verifier.storedKey);
}

async function saltedPassword(password: string, salt: Buffer, iterations: number): Promise<Buffer> {
  return promisify(pbkdf2)(await normalized(password), salt, iterations, KEY_BYTES, 'sha256');
}

const NOTATION = /^SCRAM-SHA-256\$([1-9]\d{0,8}):([A-Za-z0-9+/]+={0,2})\$([A-Za-z0-9+/]{43}=):([A-Za-z0-9+/]{43}=)$/;

export function parseVerifier(text: string): Verifier | undefined {
  const [, iterations, ...parts] = NOTATION.exec(text) ?? [];
  if (iterations === undefined) return undefined;
  const [salt, storedKey, serverKey] = parts.map((part) => Buffer.from(part, 'base64'));
  return { iterations: Number(iterations), salt, storedKey, serverKey };
}

/** As in PostgreSQL and libpq, a password that SASLprep (RFC 4013) refuses is used as it is. */
async function normalized(password: string): Promise<string> {
  if (Buffer.byteLength(password) === password.length) return password;
  const { saslprep } = (await import('@mongodb-js/saslprep')).default;
  try {
    return saslprep(password) || password;
  } catch {
    return password;
  }
}
