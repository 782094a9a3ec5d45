// URLs of remote files. As in Hadoop, the path is taken as it is written: % and ? have no special meaning.
import { SqlError, SqlState, unsupported } from '../../../common/errors.js';

export interface RemoteUrl {
  readonly scheme: string;
  /** A bucket, or a host and port. */
  readonly authority: string;
  /** Without the first slash. */
  readonly key: string;
}

/** By each way to write it. http and https name the endpoints of S3. */
const SCHEMES = new Map([
  ['s3', 's3'],
  ['s3a', 's3'],
  ['s3n', 's3'],
  ['webhdfs', 'webhdfs'],
  ['swebhdfs', 'swebhdfs'],
  ['http', 'http'],
  ['https', 'https'],
]);

const URL_PARTS = /^([a-z][a-z0-9+.-]+):\/\/([^/]*)\/?(.*)$/is;
const AUTHORITY = /^(?:[\w.-]+|\[[\da-f:]+\])(?::\d{1,5})?$/i;

export function isUrl(path: string): boolean {
  return URL_PARTS.test(path) && !/^file:\/\/\//i.test(path);
}

export function parseUrl(url: string): RemoteUrl {
  const [, scheme, authority, key] = URL_PARTS.exec(url) as RegExpExecArray;
  return { scheme, authority, key };
}

/** One spelling for each place, so that a URL can be compared with the roots as text. */
export function normalUrl(url: string): string {
  const { scheme: written, authority, key } = parseUrl(url);
  const scheme = SCHEMES.get(written.toLowerCase());
  if (scheme === undefined) throw unknownFileSystem(written);
  if (!AUTHORITY.test(authority)) {
    throw new SqlError(SqlState.invalidName, `a URL of ${scheme} must name just a bucket, or a host and port`, {
      hint: 'Give credentials as options.',
    });
  }
  const names = key.split('/').filter((name) => name !== '');
  if (names.some((name) => name === '.' || name === '..')) {
    throw new SqlError(SqlState.invalidName, `the URL "${url}" cannot hold "." or ".."`);
  }
  return [`${scheme}://${scheme === 's3' ? authority : authority.toLowerCase()}`, ...names].join('/');
}

export function unknownFileSystem(scheme: string): SqlError {
  return unsupported(`the file system "${scheme}"`, { hint: 'URLs start with s3://, webhdfs:// or swebhdfs://.' });
}
