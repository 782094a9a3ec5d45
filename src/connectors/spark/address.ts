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
}

const URL_PARTS = /^sc:\/\/([\w.-]+|\[[\da-f:]+\])(?::(\d{1,5}))?(?:\/(;.*)?)?$/is;
const DEFAULT_PORT = 15_002;
const PARAMETERS = ['token', 'use_ssl', 'ca_file', 'user_id'];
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
  if (token !== undefined && !/^[ -~]+$/.test(token)) throw invalid('needs a token of printable ASCII');
  return {
    endpoint: `${host}:${port}`,
    isLoopback,
    usesTls: needsTls || tls === 'true',
    authorities: caFile === undefined ? undefined : readAuthorities(caFile),
    token,
    user: parameters.get('user_id') ?? 'firesteel',
  };
}

/** No error quotes the text, which may be a token. */
function parseParameter(text: string): [key: string, value: string] {
  const [, key, value] = /^(\w+)=(.*)$/s.exec(text) ?? [];
  if (!PARAMETERS.includes(key)) throw invalid(`takes only the parameters ${PARAMETERS.join(', ')}`);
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
