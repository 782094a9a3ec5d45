import { S3Client, type S3ClientConfig } from '@aws-sdk/client-s3';
import { SqlError, SqlState } from '../../../common/errors.js';
import { RecentCache } from '../../recent-cache.js';
import type { RemoteAccess } from './file-system.js';
import { IDLE_TIMEOUT_MS } from './transfer.js';

const CONNECT_TIMEOUT_MS = 5000;

/** Each keeps its connections open for the next request. */
const clients = new RecentCache<S3Client>();

/** Everything is set here, so that the library never searches the network for a region or credentials. */
export function clientFor(access: RemoteAccess): Promise<S3Client> {
  const { env } = process;
  const endpoint = access.endpoint ?? env.AWS_ENDPOINT_URL_S3 ?? env.AWS_ENDPOINT_URL;
  const region = access.region ?? env.AWS_REGION ?? env.AWS_DEFAULT_REGION ?? 'us-east-1';
  if (!/^[a-z0-9][a-z0-9-]*$/i.test(region)) {
    throw new SqlError(SqlState.invalidParameterValue, `"${region}" is not the name of a region`);
  }
  const identity = identityOf(access);
  return clients.get(JSON.stringify([endpoint, region, identity]), '', async () => {
    // The library would warn on standard error of the Node versions that its later releases need.
    env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
    return new S3Client({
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
