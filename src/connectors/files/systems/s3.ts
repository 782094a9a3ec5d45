// Amazon S3, and the stores that speak its protocol. A folder is a prefix that some key has.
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
import { clientFor } from './s3-client.js';
import { isPassingStatus, partsOf, receive, withRetries } from './transfer.js';
import { parseUrl } from './url.js';

/** An upload has at most 10,000 parts. */
const PART_BYTES = 16 * 1024 * 1024;

interface Address {
  readonly Bucket: string;
  readonly Key: string;
}

export class S3 implements FileSystem {
  constructor(private readonly access: RemoteAccess) {}

  async stat(path: string): Promise<Entry | undefined> {
    if (addressOf(path).Key === '') return this.folderEntry(path);
    try {
      const head = await this.call(path, (client, address) => client.send(new HeadObjectCommand(address)));
      return this.fileEntry(path, head.ContentLength, head.LastModified, head.ETag);
    } catch (error) {
      if ((error as SqlError).code !== SqlState.undefinedFile) throw error;
    }
    const { Contents = [] } = await this.call(path, (client, { Bucket, Key }) =>
      client.send(new ListObjectsV2Command({ Bucket, Prefix: `${Key}/`, MaxKeys: 1 })),
    );
    return Contents.length > 0 ? this.folderEntry(path) : undefined;
  }

  async list(folder: string): Promise<Entry[]> {
    // Consoles and Hadoop mark a folder with an empty object.
    return (await this.listPrefix(folder, '/')).filter(
      ({ kind, path }) => kind === 'folder' || !(path.endsWith('/') || path.endsWith('_$folder$')),
    );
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

  /** Without a delimiter, it gives the objects at every depth. */
  private async listPrefix(folder: string, delimiter: '/' | undefined): Promise<Entry[]> {
    const { Bucket, Key } = addressOf(folder);
    const query = { Bucket, Prefix: Key === '' ? '' : `${Key}/`, Delimiter: delimiter };
    const entries: Entry[] = [];
    let token: string | undefined;
    do {
      const command = new ListObjectsV2Command({ ...query, ContinuationToken: token });
      const page = await this.call(folder, (client) => client.send(command));
      for (const { Prefix = '' } of page.CommonPrefixes ?? []) {
        entries.push(this.folderEntry(`s3://${Bucket}/${Prefix.slice(0, -1)}`));
      }
      for (const object of page.Contents ?? []) {
        entries.push(this.fileEntry(`s3://${Bucket}/${object.Key}`, object.Size, object.LastModified, object.ETag));
      }
      token = page.NextContinuationToken;
      if (page.IsTruncated && !token) throw new SqlError(SqlState.ioError, `the listing of "${folder}" broke off`);
    } while (token);
    return entries;
  }

  private fileEntry(path: string, size = 0, modified?: Date, identity?: string): Entry {
    return { kind: 'file', path, size, modified: modified?.getTime() ?? 0, identity, access: this.access };
  }

  private folderEntry(path: string): Entry {
    return { kind: 'folder', path, size: 0, modified: 0, access: this.access };
  }

  private async call<T>(path: string, send: (client: S3Client, address: Address) => Promise<T>): Promise<T> {
    const client = await clientFor(this.access);
    return withRetries(path, () =>
      send(client, addressOf(path)).catch((error: S3ServiceException) => {
        throw finalErrorOf(error, path) ?? error;
      }),
    );
  }
}

function addressOf(path: string): Address {
  const { authority, key } = parseUrl(path);
  return { Bucket: authority, Key: key };
}

function finalErrorOf({ $metadata, name, message }: S3ServiceException, path: string): SqlError | undefined {
  const status = $metadata?.httpStatusCode ?? 0;
  if (status < 300 || isPassingStatus(status) || name === 'RequestTimeout') return undefined;
  const detail = `S3 answered ${status} ${name}: ${message}`;
  if (status === 404) return missingFile(path, detail);
  if (status === 401 || status === 403) return deniedFile(path, detail);
  if (status === 412 || status === 416) return changedFile(path);
  return new SqlError(SqlState.ioError, `S3 refused a request for "${path}"`, { detail });
}
