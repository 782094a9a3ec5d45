// Decides whether a request may be answered, and for whom.
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { SqlError, SqlState } from '../../common/errors.js';
import type { Identity } from '../../session/access/access.js';
import type { Instance } from '../../session/instance.js';
import { authenticateByPassword } from '../authentication.js';
import type { Certificate } from '../certificate.js';
import { isLoopback } from '../server.js';
import { HttpError } from './http.js';

/** Without a password, the page's statements run under this name. */
const DEFAULT_USER = 'firesteel';
const HOST_HEADER = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/;

const forbidden = (message: string): HttpError => new HttpError(403, message, SqlState.insufficientPrivilege);

/** Another site can point a name of its own at this address. The port is not compared, so that tunnels work. */
export function checkHostHeader({ headers, socket }: IncomingMessage, certificate?: Certificate): void {
  const [, bracketed, plain] = HOST_HEADER.exec(headers.host?.toLowerCase() ?? '') ?? [];
  const name = bracketed ?? plain;
  const ownAddress = socket.localAddress?.replace(/^::ffff:/, '');
  if (name && (isLoopback(name) || (isIP(name) ? name === ownAddress : certificate?.isFor(name)))) return;
  throw forbidden('the Host header does not name this server');
}

/** A link from another site may open the page, and that is all that another site may do. */
export function checkOrigin({ headers }: IncomingMessage, scheme: string, isPage: boolean): void {
  const { origin, host, 'sec-fetch-site': site = 'none' } = headers;
  if (origin !== undefined && origin !== `${scheme}://${host}`)
    throw forbidden('the request comes from another origin');
  if (!isPage && site !== 'none' && site !== 'same-origin') throw forbidden('the request comes from another site');
}

/** The password is checked on every request, so a role that is dropped or changed is shut out at once. */
export async function identify({ headers }: IncomingMessage, instance: Instance): Promise<Identity> {
  if (!instance.administrator) return { user: DEFAULT_USER, isAdministrator: true };
  const encoded = /^Basic (\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '';
  const [, user, password] = /^([^:]*):(.*)$/s.exec(Buffer.from(encoded, 'base64').toString()) ?? [];
  if (user === undefined)
    throw new HttpError(401, 'a user name and password are needed', SqlState.invalidAuthorization);
  try {
    return { user, isAdministrator: (await authenticateByPassword(user, password, instance)) === 'administrator' };
  } catch (error) {
    throw error instanceof SqlError ? new HttpError(401, error.message, error.code) : error;
  }
}
