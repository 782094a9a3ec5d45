import { createHash, createPrivateKey, X509Certificate } from 'node:crypto';
import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { SqlError, SqlState } from '../common/errors.js';

/** What the server proves itself with over TLS. */
export interface Certificate {
  /** Its `tls-server-end-point` (RFC 5929). Absent if its signature names no single hash. */
  readonly channelBinding?: Buffer;
  /** For the web page's server. */
  readonly pem: { readonly cert: Buffer; readonly key: Buffer };
  secure(socket: Socket): TLSSocket;
  isFor(hostName: string): boolean;
}

/** By the object identifier of a signature algorithm, in DER. SHA-256 stands in for SHA-1. */
const SIGNATURE_HASHES: Readonly<Record<string, string>> = {
  '2a864886f70d010105': 'sha256', // RSA
  '2a864886f70d01010b': 'sha256',
  '2a864886f70d01010c': 'sha384',
  '2a864886f70d01010d': 'sha512',
  '2a8648ce3d0401': 'sha256', // ECDSA
  '2a8648ce3d040302': 'sha256',
  '2a8648ce3d040303': 'sha384',
  '2a8648ce3d040304': 'sha512',
};

/** Both are PEM. `chain` starts with the server's own certificate. */
export async function loadCertificate(chain: Buffer, key: Buffer): Promise<Certificate> {
  const tls = await import('node:tls');
  try {
    const secureContext = tls.createSecureContext({ cert: chain, key, minVersion: 'TLSv1.2' });
    const own = new X509Certificate(chain);
    // OpenSSL takes a key of another kind than the certificate's, and then fails each handshake.
    if (!own.checkPrivateKey(createPrivateKey(key))) throw new Error('the key does not belong to the certificate');
    const hash = SIGNATURE_HASHES[signatureAlgorithmOf(own.raw)];
    return {
      channelBinding: hash ? createHash(hash).update(own.raw).digest() : undefined,
      pem: { cert: chain, key },
      isFor: (hostName) => own.checkHost(hostName) !== undefined,
      secure: (socket) => new tls.TLSSocket(socket, { isServer: true, secureContext }),
    };
  } catch (error) {
    throw new SqlError(
      SqlState.configFileError,
      `the TLS certificate and key cannot be used: ${(error as Error).message}`,
    );
  }
}

/** Node does not tell it. A certificate is a sequence of its content, that algorithm, and the signature. */
function signatureAlgorithmOf(der: Buffer): string {
  const certificate = valueAt(der, 0);
  const content = valueAt(der, certificate.start);
  const algorithm = valueAt(der, content.end);
  const identifier = valueAt(der, algorithm.start);
  return der.toString('hex', identifier.start, identifier.end);
}

/** A DER value follows a tag and a length. From 128 up, the length says how many bytes hold the real one. */
function valueAt(der: Buffer, offset: number): { start: number; end: number } {
  const lengthBytes = Math.max(der[offset + 1] - 128, 0);
  const start = offset + 2 + lengthBytes;
  return { start, end: start + (lengthBytes > 0 ? der.readUIntBE(offset + 2, lengthBytes) : der[offset + 1]) };
}
