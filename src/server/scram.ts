// The server's half of one SCRAM-SHA-256 exchange (RFC 5802 and 7677).
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { SqlError, SqlState, unsupported } from '../common/errors.js';
import { hmac, KEY_BYTES, sha256, type Verifier } from '../session/access/verifier.js';

const PLAIN = 'SCRAM-SHA-256';
const BOUND = 'SCRAM-SHA-256-PLUS';
const BINDING_FLAG = 'p=tls-server-end-point';
const NONCE_BYTES = 18;

/** The user name in it is passed over, as in PostgreSQL: the start-up packet has given one. */
const CLIENT_FIRST = /^(([ny]|p=[^,]+),([^,]*),)(n=[^,]*,r=([\x21-\x2b\x2d-\x7e]+)(?:,.*)?)$/s;
const CLIENT_FINAL = /^(c=([^,]*),r=([^,]*)(?:,.*)?),p=([A-Za-z0-9+/]{43}=)$/s;

const malformed = (detail: string): SqlError =>
  new SqlError(SqlState.protocolViolation, 'malformed SCRAM message', { detail });

/** `binding` is the hash of the server's certificate, if the connection has one that a proof can be tied to. */
export const mechanismsFor = (binding?: Buffer): string[] => (binding ? [BOUND, PLAIN] : [PLAIN]);

export class ScramExchange {
  /** The answer to the client's first message. */
  readonly challenge: string;
  private readonly nonce: string;
  private readonly clientFirst: string;
  private readonly expectedBinding: string;

  constructor(
    private readonly verifier: Verifier,
    mechanism: string,
    message: string,
    binding?: Buffer,
  ) {
    if (!mechanismsFor(binding).includes(mechanism)) {
      throw new SqlError(SqlState.protocolViolation, 'client selected an invalid SASL authentication mechanism');
    }
    const [, header, flag, identity, bare, clientNonce] = CLIENT_FIRST.exec(message) ?? [];
    if (header === undefined) throw malformed('The first message has no user name or no nonce.');
    if (identity !== '') throw unsupported('a SCRAM authorization identity');
    if (mechanism === BOUND ? flag !== BINDING_FLAG : flag.startsWith('p')) {
      throw malformed('Its channel binding does not fit the mechanism that was selected.');
    }
    // The client could bind and believes that the server cannot, so someone in between has hidden the offer.
    if (flag === 'y' && binding) {
      throw new SqlError(SqlState.invalidAuthorization, 'SCRAM channel binding negotiation error');
    }
    const bound = mechanism === BOUND && binding ? [binding] : [];
    this.expectedBinding = Buffer.concat([Buffer.from(header), ...bound]).toString('base64');
    this.clientFirst = bare;
    this.nonce = clientNonce + randomBytes(NONCE_BYTES).toString('base64');
    this.challenge = `r=${this.nonce},s=${verifier.salt.toString('base64')},i=${verifier.iterations}`;
  }

  /** Gives the server's own proof, or undefined if the client does not know the password. */
  finish(message: string): string | undefined {
    const [, withoutProof, binding, nonce, proof] = CLIENT_FINAL.exec(message) ?? [];
    if (withoutProof === undefined) throw malformed('The final message has no binding, nonce or proof.');
    if (nonce !== this.nonce) throw malformed('The nonce does not match.');
    if (binding !== this.expectedBinding) {
      throw new SqlError(SqlState.invalidAuthorization, 'SCRAM channel binding check failed');
    }
    const { storedKey, serverKey } = this.verifier;
    const transcript = `${this.clientFirst},${this.challenge},${withoutProof}`;
    const signature = hmac(storedKey, transcript);
    const clientKey = Buffer.from(proof, 'base64');
    for (let at = 0; at < KEY_BYTES; at++) clientKey[at] ^= signature[at];
    if (!timingSafeEqual(sha256(clientKey), storedKey)) return undefined;
    return `v=${hmac(serverKey, transcript).toString('base64')}`;
  }
}
