// Reads a server's JDBC URL.
import { readFileSync } from 'node:fs';
import type { ConnectionOptions } from 'node:tls';
import { SqlError, SqlState, unsupported } from '../../../common/errors.js';
import { onFile } from '../../files/errors.js';
import { Options } from '../../options.js';
import type { SourceContext } from '../../source.js';
import type { JdbcOptions } from '../options.js';

type TlsMode = 'disable' | 'prefer' | 'require' | 'verify-ca' | 'verify-full';

/** Plain data, which goes to workers in a split. */
export interface Address {
  readonly dialect: 'postgresql' | 'mysql';
  readonly host: string;
  readonly port: number;
  readonly database: string;
  readonly user: string;
  readonly password: string;
  readonly tls: TlsMode;
  /** The certificates to trust, in place of the system's. */
  readonly authorities?: string;
  readonly connectTimeoutMs: number;
  readonly searchPath?: string;
  readonly applicationName: string;
  readonly tinyIntIsBoolean: boolean;
}

const URL_PARTS =
  /^\/\/(?:([^:@/?]*)(?::([^/?]*))?@)?([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?(?:\/([^?]*))?(?:\?(.*))?$/is;
const DEFAULT_PORTS = { postgresql: 5432, mysql: 3306 };
const DEFAULT_CONNECT_TIMEOUT_MS = 10_000;

const PARAMETERS = {
  postgresql: ['ssl', 'sslrootcert', 'currentSchema', 'ApplicationName'],
  mysql: ['useSSL', 'serverSslCert', 'tinyInt1isBit'],
};
/** They tune a Java driver, and change no value that is read or written here. */
const HARMLESS_PARAMETERS = {
  postgresql: ['reWriteBatchedInserts', 'stringtype', 'tcpKeepAlive'],
  mysql: ['allowPublicKeyRetrieval', 'characterEncoding', 'rewriteBatchedStatements', 'useCursorFetch', 'useUnicode'],
};

/** In the spellings of the PostgreSQL, MySQL and MariaDB drivers. */
const TLS_MODES: Readonly<Record<string, TlsMode>> = {
  disable: 'disable',
  disabled: 'disable',
  prefer: 'prefer',
  preferred: 'prefer',
  require: 'require',
  required: 'require',
  trust: 'require',
  'verify-ca': 'verify-ca',
  verify_ca: 'verify-ca',
  'verify-full': 'verify-full',
  verify_identity: 'verify-full',
};

export function addressOf(options: JdbcOptions, context: SourceContext): Address {
  const dialect = options.dialect as Address['dialect'];
  const [, urlUser, urlPassword, host, port, database = '', query = ''] = URL_PARTS.exec(options.target) ?? [];
  if (/^\/\/[^/?@]*,[^@]*$/.test(options.target)) throw unsupported('a JDBC URL with several hosts');
  if (host === undefined || Number(port) > 65_535) throw malformed();
  const given = Object.fromEntries([...new URLSearchParams(query)].map(([key, value]) => [key.toLowerCase(), value]));
  const known = ['user', 'password', 'sslmode', 'connectTimeout', ...PARAMETERS[dialect]];
  const parameters = new Options({ format: 'JDBC URL', options: given }, [...known, ...HARMLESS_PARAMETERS[dialect]]);
  const user = options.text('user') ?? parameters.text('user') ?? decode(urlUser ?? '');
  const certificates = parameters.text('sslrootcert') ?? parameters.text('serverSslCert');
  const timeout = parameters.integer('connectTimeout', 0);
  return {
    dialect,
    host: host.replace(/^\[|\]$/g, ''),
    port: port === undefined ? DEFAULT_PORTS[dialect] : Number(port),
    database: decode(database),
    user: user || options.required('user'),
    password: options.text('password') ?? parameters.text('password') ?? decode(urlPassword ?? ''),
    tls: tlsModeOf(parameters),
    authorities: certificates && onFile(certificates, () => readFileSync(context.resolvePath(certificates), 'utf8')),
    // PostgreSQL's driver counts in seconds, and MySQL's in milliseconds.
    connectTimeoutMs: timeout === undefined ? DEFAULT_CONNECT_TIMEOUT_MS : timeout * (dialect === 'mysql' ? 1 : 1000),
    searchPath: parameters.text('currentSchema'),
    applicationName: parameters.text('ApplicationName') ?? 'firesteel',
    tinyIntIsBoolean: parameters.boolean('tinyInt1isBit') ?? true,
  };
}

function tlsModeOf(parameters: Options): TlsMode {
  const mode = parameters.choice('sslmode', Object.keys(TLS_MODES));
  if (mode !== undefined) return TLS_MODES[mode];
  if (parameters.text('ssl') === '' || parameters.boolean('ssl')) return 'verify-full';
  const usesSsl = parameters.boolean('useSSL');
  if (usesSsl === undefined) return 'prefer';
  return usesSsl ? 'require' : 'disable';
}

export function tlsOptionsOf({ tls, authorities, host }: Address): ConnectionOptions {
  // Without `host`, a certificate for localhost would do for any IP address.
  if (tls === 'verify-full') return { host, ca: authorities, rejectUnauthorized: true };
  if (tls === 'verify-ca') return { ca: authorities, rejectUnauthorized: true, checkServerIdentity: () => undefined };
  return { rejectUnauthorized: false };
}

/** Without credentials, for plans and errors. */
export function showAddress({ dialect, host, port, database }: Address): string {
  return `jdbc:${dialect}://${host.includes(':') ? `[${host}]` : host}:${port}/${database}`;
}

function decode(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    throw malformed();
  }
}

function malformed(): SqlError {
  const hint = 'The form is jdbc:postgresql://HOST[:PORT]/DATABASE[?NAME=VALUE&...], and the same for mysql.';
  return new SqlError(SqlState.invalidParameterValue, 'the jdbc option "url" is malformed', { hint });
}
