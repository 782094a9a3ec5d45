// Finds the file system that a path lies on. The remote ones are loaded on first use.
import { SqlError, SqlState } from '../../../common/errors.js';
import { isSecretKey, withoutSecrets } from '../../../common/secrets.js';
import type { Options } from '../../options.js';
import type { SourceContext } from '../../source.js';
import type { FileSystem, ListedFile, RemoteAccess } from './file-system.js';
import { LOCAL } from './local.js';
import { isUrl, parseUrl, unknownFileSystem } from './url.js';

const S3_OPTIONS = ['endpoint', 'region', 'accessKeyId', 'secretAccessKey', 'sessionToken'] as const;
const WEBHDFS_OPTIONS = ['user', 'delegationToken'] as const;

export const ACCESS_OPTIONS = [...S3_OPTIONS, ...WEBHDFS_OPTIONS];

/** `path` has been through `resolvePath`. `options` must allow ACCESS_OPTIONS. */
export async function openFileSystem(
  path: string,
  options: Options,
  guard: Pick<SourceContext, 'resolvePath'>,
): Promise<FileSystem> {
  const given = ACCESS_OPTIONS.filter((name) => options.text(name) !== undefined);
  const stray = given.find((name) => !optionsFor(path).includes(name));
  if (stray) throw new SqlError(SqlState.invalidParameterValue, `the option "${stray}" does not apply to "${path}"`);
  if (!isUrl(path)) return LOCAL;
  const access: RemoteAccess = Object.fromEntries(given.map((name) => [name, options.text(name)]));
  if (access.endpoint === undefined) return fileSystemOf({ path, access });
  if (!/^https?:\/\//i.test(access.endpoint)) throw options.invalid('endpoint', 'a URL of http or https');
  // Otherwise SQL could send the server, and its credentials, to any host.
  return fileSystemOf({ path, access: { ...access, endpoint: guard.resolvePath(access.endpoint) } });
}

export async function fileSystemOf({ path, access }: Pick<ListedFile, 'path' | 'access'>): Promise<FileSystem> {
  if (!access) return LOCAL;
  const { scheme } = parseUrl(path);
  if (scheme === 's3') return discreet(new (await import('./s3.js')).S3(access), access);
  if (scheme.endsWith('webhdfs')) return discreet(new (await import('./webhdfs.js')).WebHdfs(access), access);
  throw unknownFileSystem(scheme);
}

/** A server's refusal may quote a token, and any reader of the table would see it. */
function discreet(system: FileSystem, access: RemoteAccess): FileSystem {
  const secrets = Object.entries(access).flatMap(([name, value]) => (isSecretKey(name) && value ? [value] : []));
  if (secrets.length === 0) return system;
  const hide = (error: unknown): never => {
    throw error instanceof SqlError ? withoutSecrets(secrets, error) : error;
  };
  return {
    stat: (...args) => system.stat(...args).catch(hide),
    list: (...args) => system.list(...args).catch(hide),
    read: (...args) => system.read(...args).catch(hide),
    put: (...args) => system.put(...args).catch(hide),
    rename: (...args) => system.rename(...args).catch(hide),
    delete: (...args) => system.delete(...args).catch(hide),
  };
}

function optionsFor(path: string): readonly string[] {
  if (!isUrl(path)) return [];
  return parseUrl(path).scheme === 's3' ? S3_OPTIONS : WEBHDFS_OPTIONS;
}
