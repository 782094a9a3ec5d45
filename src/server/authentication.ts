// Finds out who a client is.
import { randomBytes } from 'node:crypto';
import { ByteReader } from '../columnar/wire/byte-reader.js';
import { SqlError, SqlState } from '../common/errors.js';
import type { Verifier } from '../session/access/verifier.js';
import {
  hmac,
  ITERATIONS,
  isPasswordOf,
  KEY_BYTES,
  makeVerifier,
  parseVerifier,
  SALT_BYTES,
} from '../session/access/verifier.js';
import type { Administrator, Instance } from '../session/instance.js';
import type { Connection } from './connection.js';
import { mechanismsFor, ScramExchange } from './scram.js';

type RoleKind = 'administrator' | 'reader';
type Outcome = 'right' | 'wrong' | 'gone';

const MAX_MESSAGE_BYTES = 4096;

const saltFor = (user: string, saltKey: Buffer): Buffer => hmac(saltKey, user).subarray(0, SALT_BYTES);

/** A `saltKey` that outlasts the server keeps every name's salt the same, whether or not there is such a role. */
export async function administratorOf(
  name: string,
  password: string,
  saltKey: Buffer = randomBytes(KEY_BYTES),
): Promise<Administrator> {
  return { name, verifier: await makeVerifier(password, saltFor(name, saltKey)), saltKey };
}

/** Gives undefined if the client leaves, as psql does to ask its user for a password. */
export function authenticate(user: string, connection: Connection, instance: Instance): Promise<RoleKind | undefined> {
  return logIn(user, instance, (verifier) => exchangeProofs(verifier, connection));
}

/** For the web page, since browsers do not speak SCRAM. */
export function authenticateByPassword(
  user: string,
  password: string,
  instance: Instance,
): Promise<RoleKind | undefined> {
  return logIn(user, instance, async (verifier) => ((await isPasswordOf(verifier, password)) ? 'right' : 'wrong'));
}

async function logIn(
  user: string,
  instance: Instance,
  check: (verifier: Verifier) => Promise<Outcome>,
): Promise<RoleKind | undefined> {
  const { administrator } = instance;
  if (!administrator) return 'administrator';
  const isAdministrator = user === administrator.name;
  const findRole = (): { verifier?: string; canLogin: boolean } | undefined =>
    isAdministrator ? { verifier: administrator.verifier, canLogin: true } : instance.catalog.snapshot.role(user);

  const stored = findRole()?.verifier;
  const decoy = decoyFor(user, administrator.saltKey);
  const outcome = await check(parseVerifier(stored ?? '') ?? decoy);
  if (outcome === 'gone') return undefined;
  // The role may have been dropped or given another password meanwhile.
  const role = findRole();
  if (outcome === 'wrong' || !role || role.verifier !== stored) {
    throw new SqlError(SqlState.invalidPassword, `password authentication failed for user "${user}"`);
  }
  if (!role.canLogin) throw new SqlError(SqlState.invalidAuthorization, `role "${user}" is not permitted to log in`);
  return isAdministrator ? 'administrator' : 'reader';
}

/** A name without a password goes through the same exchange, so that names cannot be probed for. */
function decoyFor(user: string, saltKey: Buffer): Verifier {
  const key = randomBytes(KEY_BYTES);
  return { iterations: ITERATIONS, salt: saltFor(user, saltKey), storedKey: key, serverKey: key };
}

async function exchangeProofs(verifier: Verifier, connection: Connection): Promise<Outcome> {
  const { writer, channelBinding } = connection;
  writer.authentication('sasl', `${mechanismsFor(channelBinding).join('\0')}\0\0`);
  const first = await response(connection);
  if (!first) return 'gone';
  const input = new ByteReader(first, SqlState.protocolViolation);
  const mechanism = input.cstring();
  const initial = input.field();
  input.expectEnd();
  // SASL lets a client hold back its first message until it is asked for it.
  const message = initial ?? (await answerTo('', connection));
  if (!message) return 'gone';
  const exchange = new ScramExchange(verifier, mechanism, message.toString(), channelBinding);

  const final = await answerTo(exchange.challenge, connection);
  if (!final) return 'gone';
  const signature = exchange.finish(final.toString());
  if (signature === undefined) return 'wrong';
  writer.authentication('saslFinal', signature);
  return 'right';
}

function answerTo(challenge: string, connection: Connection): Promise<Buffer | undefined> {
  connection.writer.authentication('saslContinue', challenge);
  return response(connection);
}

async function response({ reader, writer }: Connection): Promise<Buffer | undefined> {
  writer.flush();
  const message = await reader.next(MAX_MESSAGE_BYTES);
  if (!message || message.type === 'X') return undefined;
  if (message.type === 'p') return message.body;
  throw new SqlError(
    SqlState.protocolViolation,
    `expected SASL response, got message type ${message.type.charCodeAt(0)}`,
  );
}
