// Amazon S3, and the stores that speak its protocol. A folder is a prefix that some key has.
import { unescape as unescapeQuery } from 'node:querystring';
import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CopyObjectCommand,
  CreateMultipartUploadCommand,
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  type S3Client,
  type S3ServiceException,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { SqlError, SqlState } from '../../../common/errors.js';
import { mapConcurrently } from '../concurrently.js';
import { deniedFile, missingFile } from '../errors.js';
import { changedFile, type Entry, type FileSystem, type ListedFile, type RemoteAccess } from './file-system.js';
import { connectionFor } from './s3-client.js';
import { isPassingStatus, partsOf, receive, withRetries } from './transfer.js';
import { parseUrl } from './url.js';

/** An upload has at most 10,000 parts. */
const PART_BYTES = 16 * 1024 * 1024;
const PASSING_ERRORS = ['RequestTimeout', 'OperationAborted'];

interface Address {
  readonly Bucket: string;
  readonly Key: string;
}

export class S3 implements FileSystem {
  constructor(private readonly access: RemoteAccess) {}

  async stat(path: string): Promise<Entry | undefined> {
    if (addressOf(path).Key === '') return this.folderEntry(path);
    const denials: SqlError[] = [];
    // A policy may grant an object without any listing, or what lies under a prefix without the prefix's own name.
    const noteDenial = (error: SqlError): undefined => {
      if (error.code !== SqlState.insufficientPrivilege) throw error;
      denials.push(error);
    };
    const object = await this.head(path).catch(noteDenial);
    // Some tools mark a folder with an empty object of its name.
    if (object && object.size > 0) return object;
    if (await this.hasKeysUnder(path).catch(noteDenial)) return this.folderEntry(path);
    if (!object && denials.length > 0) throw denials[0];
    return object;
  }

  async list(folder: string): Promise<Entry[]> {
    const entries = await this.listPrefix(folder, '/');
    const folders = new Set(entries.filter(({ kind }) => kind === 'folder').map(({ path }) => path));
    const isMarker = ({ path, size }: Entry): boolean =>
      path.endsWith('/') || path.endsWith('_$folder$') || (size === 0 && folders.has(path));
    return entries.filter((entry) => entry.kind === 'folder' || !isMarker(entry));
  }

  async read({ path, identity }: ListedFile, position: number, target: Uint8Array): Promise<void> {
    if (target.length === 0) return;
    await this.call(path, async (client, address) => {
      const range = `bytes=${position}-${position + target.length - 1}`;
      const { Body } = await client.send(new GetObjectCommand({ ...address, Range: range, IfMatch: identity }));
      await receive(path, Body as AsyncIterable<Uint8Array>, target);
    });
  }

  async put(path: string, chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<void> {
    let upload: (Address & { UploadId: string | undefined }) | undefined;
    const uploaded: CompletedPart[] = [];
    try {
      for await (const { bytes, isLast } of partsOf(chunks, PART_BYTES)) {
        if (isLast && !upload) {
          await this.call(path, (client, address) => client.send(new PutObjectCommand({ ...address, Body: bytes })));
          return;
        }
        upload ??= await this.call(path, async (client, address) => {
          const { UploadId } = await client.send(new CreateMultipartUploadCommand(address));
          return { ...address, UploadId };
        });
        const part = { ...upload, PartNumber: uploaded.length + 1, Body: bytes };
        const { ETag } = await this.call(path, (client) => client.send(new UploadPartCommand(part)));
        uploaded.push({ ETag, PartNumber: part.PartNumber });
        if (!isLast) continue;
        const whole = { ...upload, MultipartUpload: { Parts: uploaded } };
        await this.call(path, (client) => client.send(new CompleteMultipartUploadCommand(whole)));
      }
    } catch (error) {
      const abort = upload && new AbortMultipartUploadCommand(upload);
      // The first failure is the one to tell of.
      if (abort) await this.call(path, (client) => client.send(abort)).catch(() => {});
      throw error;
    }
  }

  async rename(from: string, to: string): Promise<void> {
    const objects = await this.objectsAt(from);
    if (objects.length === 0) throw missingFile(from);
    if (from === to) return;
    await mapConcurrently(objects, ({ path }) => {
      const { Bucket, Key } = addressOf(path);
      const source = `${Bucket}/${Key.split('/').map(encodeURIComponent).join('/')}`;
      return this.call(to + path.slice(from.length), (client, address) =>
        client.send(new CopyObjectCommand({ ...address, CopySource: source })),
      );
    });
    await this.deleteObjects(objects);
  }

  async delete(path: string): Promise<void> {
    await this.deleteObjects(await this.objectsAt(path));
  }

  private async deleteObjects(objects: readonly Entry[]): Promise<void> {
    await mapConcurrently(objects, ({ path }) =>
      this.call(path, (client, address) => client.send(new DeleteObjectCommand(address))),
    );
  }

  private async objectsAt(path: string): Promise<Entry[]> {
    const entry = await this.stat(path);
    if (!entry) return [];
    return entry.kind === 'file' ? [entry] : this.listPrefix(path, undefined);
  }

  private async head(path: string): Promise<Entry | undefined> {
    try {
      const head = await this.call(path, (client, address) => client.send(new HeadObjectCommand(address)));
      return this.fileEntry(path, head.ContentLength, head.LastModified, head.ETag);
    } catch (error) {
      if ((error as SqlError).code === SqlState.undefinedFile) return undefined;
      throw error;
    }
  }

  private async hasKeysUnder(folder: string): Promise<boolean> {
    for await (const entries of this.pagesOf(folder, { MaxKeys: 1 })) {
      if (entries.length > 0) return true;
    }
    return false;
  }

  /** Without a delimiter, it gives the objects at every depth. */
  private async listPrefix(folder: string, delimiter: '/' | undefined): Promise<Entry[]> {
    const entries: Entry[] = [];
    for await (const page of this.pagesOf(folder, { Delimiter: delimiter })) entries.push(...page);
    return entries;
  }

  /** Any page may be empty, though others follow. */
  private async *pagesOf(folder: string, more: { Delimiter?: string; MaxKeys?: number }): AsyncGenerator<Entry[]> {
    const { Bucket } = addressOf(folder);
    const root = `s3://${Bucket}/`;
    // XML cannot carry every key as it is.
    const query = { ...more, Bucket, Prefix: `${folder}/`.slice(root.length), EncodingType: 'url' } as const;
    let token: string | undefined;
    do {
      const command = new ListObjectsV2Command({ ...query, ContinuationToken: token });
      const page = await this.call(folder, (client) => client.send(command));
      const pathOf = (key = ''): string => root + (page.EncodingType === 'url' ? decodeKey(key) : key);
      const { CommonPrefixes = [], Contents = [] } = page;
      yield [
        ...CommonPrefixes.map(({ Prefix }) => this.folderEntry(pathOf(Prefix).slice(0, -1))),
        ...Contents.map(({ Key, Size, LastModified, ETag }) => this.fileEntry(pathOf(Key), Size, LastModified, ETag)),
      ];
      token = page.NextContinuationToken;
      if (page.IsTruncated && !token) throw new SqlError(SqlState.ioError, `the listing of "${folder}" broke off`);
    } while (token);
  }

  private fileEntry(path: string, size = 0, modified?: Date, identity?: string): Entry {
    return { kind: 'file', path, size, modified: modified?.getTime() ?? 0, identity, access: this.access };
  }

  private folderEntry(path: string): Entry {
    return { kind: 'folder', path, size: 0, modified: 0, access: this.access };
  }

  private async call<T>(path: string, send: (client: S3Client, address: Address) => Promise<T>): Promise<T> {
    const { client, turns } = await connectionFor(this.access);
    return withRetries(path, () =>
      turns
        .take(() => send(client, addressOf(path)))
        .catch((error: S3ServiceException) => {
          throw finalErrorOf(error, path) ?? error;
        }),
    );
  }
}

function addressOf(path: string): Address {
  const { authority, key } = parseUrl(path);
  return { Bucket: authority, Key: key };
}

function decodeKey(encoded: string): string {
  return unescapeQuery(encoded.replaceAll('+', ' '));
}

function finalErrorOf({ $metadata, name, message }: S3ServiceException, path: string): SqlError | undefined {
  const status = $metadata?.httpStatusCode ?? 0;
  if (status < 300 || isPassingStatus(status) || PASSING_ERRORS.includes(name)) return undefined;
  // The library has set its clock by the server's, so the next signature may be accepted.
  if (status === 403 && 'clockSkewCorrected' in $metadata) return undefined;
  const detail = `S3 answered ${status} ${name}: ${message}`;
  if (status === 404) return missingFile(path, detail);
  if (status === 401 || status === 403) return deniedFile(path, detail);
  if (status === 412 || status === 416) return changedFile(path);
  return new SqlError(SqlState.ioError, `S3 refused a request for "${path}"`, { detail });
}
