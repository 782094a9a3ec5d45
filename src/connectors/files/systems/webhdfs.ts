// HDFS through its REST interface. The name node answers for names, and redirects reads and writes to a data node.
import { type IncomingMessage, request as requestHttp } from 'node:http';
import { request as requestHttps } from 'node:https';
import { text } from 'node:stream/consumers';
import { SqlError, SqlState } from '../../../common/errors.js';
import { deniedFile, missingFile } from '../errors.js';
import {
  changedFile,
  childOf,
  type Entry,
  type FileSystem,
  type ListedFile,
  type RemoteAccess,
} from './file-system.js';
import { IDLE_TIMEOUT_MS, isPassingStatus, partsOf, receive, withRetries } from './transfer.js';
import { parseUrl } from './url.js';

const PART_BYTES = 32 * 1024 * 1024;
const DEFAULT_PORTS: Readonly<Record<string, number>> = { webhdfs: 9870, swebhdfs: 9871 };

type Method = 'GET' | 'PUT' | 'POST' | 'DELETE';
type Query = Readonly<Record<string, string | number | boolean | undefined>>;

interface FileStatus {
  readonly pathSuffix: string;
  readonly type: 'FILE' | 'DIRECTORY' | 'SYMLINK';
  readonly length: number;
  readonly modificationTime: number;
  readonly fileId?: number;
}

interface Listing {
  readonly partialListing: { readonly FileStatuses: { readonly FileStatus: readonly FileStatus[] } };
  readonly remainingEntries: number;
}

const KINDS = { FILE: 'file', DIRECTORY: 'folder', SYMLINK: 'other' } as const;
const DENIALS = ['AccessControlException', 'AuthorizationException', 'SecurityException', 'InvalidToken'];

export class WebHdfs implements FileSystem {
  constructor(private readonly access: RemoteAccess) {}

  async stat(path: string): Promise<Entry | undefined> {
    try {
      return this.entryOf(path, await this.ask<FileStatus>(path, { op: 'GETFILESTATUS' }, 'FileStatus'));
    } catch (error) {
      if ((error as SqlError).code === SqlState.undefinedFile) return undefined;
      throw error;
    }
  }

  async list(folder: string): Promise<Entry[]> {
    const statuses: FileStatus[] = [];
    for (;;) {
      const query = { op: 'LISTSTATUS_BATCH', startAfter: statuses.at(-1)?.pathSuffix };
      const { partialListing, remainingEntries } = await this.ask<Listing>(folder, query, 'DirectoryListing');
      const page = partialListing.FileStatuses.FileStatus;
      statuses.push(...page);
      if (remainingEntries === 0) break;
      if (page.length === 0) throw new SqlError(SqlState.ioError, `the listing of "${folder}" broke off`);
    }
    return statuses.map((status) => this.entryOf(childOf(folder, status.pathSuffix), status));
  }

  async read(file: ListedFile, position: number, target: Uint8Array): Promise<void> {
    if (target.length === 0) return;
    const { path } = file;
    try {
      await withRetries(path, async () => {
        const response = await this.call('GET', path, { op: 'OPEN', offset: position, length: target.length });
        await receive(path, response, target);
      });
    } finally {
      await this.checkUnchanged(file);
    }
  }

  async put(path: string, chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<void> {
    let isCreated = false;
    for await (const { bytes } of partsOf(chunks, PART_BYTES)) {
      if (isCreated) await this.change('POST', path, { op: 'APPEND' }, bytes);
      else await this.change('PUT', path, { op: 'CREATE', overwrite: true }, bytes);
      isCreated = true;
    }
  }

  async rename(from: string, to: string): Promise<void> {
    await this.change('PUT', to.slice(0, to.lastIndexOf('/')), { op: 'MKDIRS' });
    await this.change('PUT', from, { op: 'RENAME', destination: `/${parseUrl(to).key}`, renameoptions: 'OVERWRITE' });
  }

  async delete(path: string): Promise<void> {
    await this.change('DELETE', path, { op: 'DELETE', recursive: true });
  }

  /** A read cannot be made conditional, so the file is looked at after it. */
  private async checkUnchanged({ path, identity, size }: ListedFile): Promise<void> {
    const now = await this.stat(path);
    if (!now || now.identity !== identity || now.size < size) throw changedFile(path);
  }

  private entryOf(path: string, { type, length, modificationTime, fileId }: FileStatus): Entry {
    const identity = String(fileId ?? modificationTime);
    return { kind: KINDS[type], path, size: length, modified: modificationTime, identity, access: this.access };
  }

  private ask<T>(path: string, query: Query, member: string): Promise<T> {
    return withRetries(path, async () => {
      const answer = memberOf<T>(await text(await this.call('GET', path, query)), member);
      if (answer) return answer;
      throw new SqlError(SqlState.ioError, `the server of "${path}" does not answer as WebHDFS does`);
    });
  }

  /** Tried only once, since an append or a move whose answer was lost may have happened. */
  private async change(method: Method, path: string, query: Query, body?: Buffer): Promise<void> {
    try {
      const answer = await text(await this.call(method, path, query, body));
      // A move may fail with the status 200. For DELETE, false says only that nothing was there.
      if (method !== 'DELETE' && memberOf(answer, 'boolean') === false)
        throw new Error(`WebHDFS refused to ${query.op}`);
    } catch (error) {
      if (error instanceof SqlError) throw error;
      throw new SqlError(SqlState.ioError, `could not write "${path}": ${(error as Error).message}`);
    }
  }

  private async call(method: Method, path: string, query: Query, body?: Buffer): Promise<IncomingMessage> {
    const url = this.urlOf(path, query);
    let response = await send(method, url);
    const { location } = response.headers;
    if (response.statusCode === 307 && location) {
      response.resume();
      response = await send(method, new URL(location, url), body);
    } else if (body && (response.statusCode ?? 0) < 300) {
      response.resume();
      throw new Error('the name node named no data node');
    }
    if ((response.statusCode ?? 0) < 300) return response;
    throw errorOf(path, response.statusCode ?? 0, await text(response));
  }

  private urlOf(path: string, query: Query): URL {
    const { scheme, authority, key } = parseUrl(path);
    const host = /:\d+$/.test(authority) ? authority : `${authority}:${DEFAULT_PORTS[scheme]}`;
    const encoded = key.split('/').map(encodeURIComponent).join('/');
    const url = new URL(`${scheme === 'webhdfs' ? 'http' : 'https'}://${host}/webhdfs/v1/${encoded}`);
    const all = { ...query, 'user.name': this.access.user, delegation: this.access.delegationToken };
    for (const [name, value] of Object.entries(all)) {
      if (value !== undefined) url.searchParams.set(name, String(value));
    }
    return url;
  }
}

function send(method: Method, url: URL, body?: Buffer): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const headers = body && { 'content-type': 'application/octet-stream' };
    const start = url.protocol === 'https:' ? requestHttps : requestHttp;
    const request = start(url, { method, headers, timeout: IDLE_TIMEOUT_MS }, resolve);
    request.on('timeout', () => request.destroy(new Error('the server did not answer in time')));
    request.on('error', reject).end(body);
  });
}

function memberOf<T>(json: string, name: string): T | undefined {
  try {
    return JSON.parse(json)[name];
  } catch {
    return undefined;
  }
}

/** Hadoop answers 403 to any IOException, so its name tells more than the status. */
function errorOf(path: string, status: number, body: string): Error {
  const { exception = '', message = '' } = memberOf<Record<string, string>>(body, 'RemoteException') ?? {};
  const detail = `WebHDFS answered ${status} ${exception}: ${message.split('\n')[0]}`;
  if (exception === 'FileNotFoundException') return missingFile(path, detail);
  if (status === 401 || DENIALS.includes(exception)) return deniedFile(path, detail);
  if (isPassingStatus(status) || exception === 'RetriableException') return new Error(detail);
  return new SqlError(SqlState.ioError, `WebHDFS refused a request for "${path}"`, { detail });
}
