import { S3Client, type S3ClientConfig } from '@aws-sdk/client-s3';
import { SqlError, SqlState } from '../../../common/errors.js';
import { RecentCache } from '../../recent-cache.js';
import { Turns } from '../concurrently.js';
import type { RemoteAccess } from './file-system.js';
import { IDLE_TIMEOUT_MS } from './transfer.js';

const CONNECT_TIMEOUT_MS = 5000;
/** The library's own number. */
const MAX_SOCKETS = 50;

interface Connection {
  /** It keeps its sockets open for the next request. */
  readonly client: S3Client;
  /** Requests wait here, since the library would count their wait for a socket as a failure to connect. */
  readonly turns: Turns;
}

const connections = new RecentCache<Connection>();

/** Everything is set here, so that the library never searches the network for a region or credentials. */
export function connectionFor(access: RemoteAccess): Promise<Connection> {
  const { env } = process;
  const endpoint = access.endpoint ?? env.AWS_ENDPOINT_URL_S3 ?? env.AWS_ENDPOINT_URL;
  const region = access.region ?? env.AWS_REGION ?? env.AWS_DEFAULT_REGION ?? 'us-east-1';
  if (!/^[a-z0-9][a-z0-9-]*$/i.test(region)) {
    throw new SqlError(SqlState.invalidParameterValue, `"${region}" is not the name of a region`);
  }
  const identity = identityOf(access);
  return connections.get(JSON.stringify([endpoint, region, identity]), '', async () => {
    // The library would warn on standard error of the Node versions that its later releases need.
    env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
    const client = new S3Client({
      ...identity,
      endpoint,
      region,
      forcePathStyle: endpoint !== undefined,
      followRegionRedirects: true,
      defaultsMode: 'standard',
      // Our own retries also cover a body that breaks off.
      maxAttempts: 1,
      // Many stores that speak S3 know none of the newer checksums.
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
      requestHandler: { connectionTimeout: CONNECT_TIMEOUT_MS, socketTimeout: IDLE_TIMEOUT_MS },
    });
    return { client, turns: new Turns(MAX_SOCKETS) };
  });
}

/** The options' keys, or else the environment's. Without any, requests go unsigned, as public buckets allow. */
function identityOf(access: RemoteAccess): Pick<S3ClientConfig, 'credentials' | 'signer'> {
  const { env } = process;
  const isGiven = (access.accessKeyId ?? access.secretAccessKey ?? access.sessionToken) !== undefined;
  const [accessKeyId, secretAccessKey, sessionToken] = isGiven
    ? [access.accessKeyId, access.secretAccessKey, access.sessionToken]
    : [env.AWS_ACCESS_KEY_ID, env.AWS_SECRET_ACCESS_KEY, env.AWS_SESSION_TOKEN];
  if (accessKeyId && secretAccessKey) return { credentials: { accessKeyId, secretAccessKey, sessionToken } };
  if (isGiven) throw new SqlError(SqlState.invalidParameterValue, 'S3 needs both accessKeyId and secretAccessKey');
  return { credentials: { accessKeyId: '', secretAccessKey: '' }, signer: { sign: async (request) => request } };
}
