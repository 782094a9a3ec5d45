// Spark Connect's connection string: sc://HOST:PORT/;key=value;key=value
import { readFileSync } from 'node:fs';
import { isIPv4 } from 'node:net';
import { SqlError, SqlState } from '../../common/errors.js';

export interface SparkAddress {
  /** HOST:PORT */
  readonly endpoint: string;
  readonly isLoopback: boolean;
  readonly usesTls: boolean;
  /** The certificates to trust, in PEM, in place of Node's. */
  readonly authorities?: Buffer;
  readonly token?: string;
  readonly user: string;
  readonly userAgent: string;
  readonly keepAliveMs: number;
  /** For a gateway in front of the server. */
  readonly headers: readonly (readonly [name: string, value: string])[];
}

const URL_PARTS = /^sc:\/\/([\w.-]+|\[[\da-f:]+\])(?::(\d{1,5}))?(?:\/(;.*)?)?$/is;
const DEFAULT_PORT = 15_002;
/** Older servers hang up on a client that pings more often than every five minutes. */
const DEFAULT_KEEPALIVE_MS = 330_000;
const PARAMETERS = ['token', 'use_ssl', 'ca_file', 'user_id', 'user_agent', 'grpc_keepalive_time_ms'];
/** Spark's clients send any other parameter as a header. Asking for a hyphen still catches a misspelt token. */
const HEADER_NAME = /^(?!grpc-)\w+(-\w+)+(?<!-bin)$/i;
const PRINTABLE = /^[ -~]+$/;
/** Where Spark's own clients look. */
const TOKEN_VARIABLE = 'SPARK_CONNECT_AUTHENTICATE_TOKEN';

export function parseSparkUrl(url: string): SparkAddress {
  const [, host, port = DEFAULT_PORT, rest = ''] = URL_PARTS.exec(url) ?? [];
  if (host === undefined || Number(port) > 65_535) throw invalid('must look like sc://HOST:PORT/;key=value');
  const parameters = new Map(rest.split(';').filter(Boolean).map(parseParameter));
  const token = parameters.get('token') || process.env[TOKEN_VARIABLE] || undefined;
  const tls = parameters.get('use_ssl')?.toLowerCase();
  const caFile = parameters.get('ca_file');
  const isLoopback = /^(localhost|\[::1\])$/i.test(host) || (isIPv4(host) && host.startsWith('127.'));
  const needsTls = caFile !== undefined || (token !== undefined && !isLoopback);
  if (tls !== undefined && tls !== 'true' && tls !== 'false') throw invalid('needs true or false for use_ssl');
  if (tls === 'false' && needsTls) throw invalid('needs TLS for a ca_file, or for a token that leaves this machine');
  if (token !== undefined && !PRINTABLE.test(token)) throw invalid('needs a token of printable ASCII');
  const headers = [...parameters].filter(([key]) => HEADER_NAME.test(key));
  if (!headers.every(([, value]) => PRINTABLE.test(value))) throw invalid('needs headers of printable ASCII');
  const keepAlive = parameters.get('grpc_keepalive_time_ms') ?? `${DEFAULT_KEEPALIVE_MS}`;
  if (!/^[1-9]\d{0,8}$/.test(keepAlive)) throw invalid('needs a positive integer for grpc_keepalive_time_ms');
  return {
    endpoint: `${host}:${port}`,
    isLoopback,
    usesTls: needsTls || tls === 'true',
    authorities: caFile === undefined ? undefined : readAuthorities(caFile),
    token,
    user: parameters.get('user_id') ?? 'firesteel',
    userAgent: parameters.get('user_agent') ?? 'firesteel',
    keepAliveMs: Number(keepAlive),
    headers,
  };
}

/** No error quotes the text, which may be a token. */
function parseParameter(text: string): [key: string, value: string] {
  const [, key = '', value] = /^([\w-]+)=(.*)$/s.exec(text) ?? [];
  if (!PARAMETERS.includes(key) && !HEADER_NAME.test(key)) {
    throw invalid(`takes only the parameters ${PARAMETERS.join(', ')}, and headers such as x-cluster-id`);
  }
  try {
    return [key, decodeURIComponent(value)];
  } catch {
    throw invalid(`has a malformed % escape in ${key}`);
  }
}

function readAuthorities(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch {
    throw invalid(`names the ca_file "${path}", which cannot be read`);
  }
}

const invalid = (fault: string): SqlError =>
  new SqlError(SqlState.invalidParameterValue, `the URL of a Spark cluster ${fault}`);
