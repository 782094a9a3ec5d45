// The contract between the formats and the places where files are kept.
import { SqlError, SqlState } from '../../../common/errors.js';

/** How to reach a remote file system, from a table's options. */
export interface RemoteAccess {
  readonly endpoint?: string;
  readonly region?: string;
  readonly accessKeyId?: string;
  readonly secretAccessKey?: string;
  readonly sessionToken?: string;
  readonly user?: string;
  readonly delegationToken?: string;
}

/** A file as it was when it was listed. It is plain data, and all that a worker needs to read it. */
export interface ListedFile {
  /** Real and absolute, or a URL. */
  readonly path: string;
  readonly size: number;
  /** Milliseconds since 1970. */
  readonly modified: number;
  /** Tells it from another file that takes its place: an inode, or an ETag. */
  readonly identity?: string;
  /** Of a local file that may still be growing: its last bytes, which tell rows added to it from a rewrite. */
  readonly ending?: string;
  /** Present just when the file is remote. */
  readonly access?: RemoteAccess;
}

export interface Entry extends ListedFile {
  /** Only `list` gives links. Whoever follows one must check its target against the roots. */
  readonly kind: 'file' | 'folder' | 'link' | 'other';
}

/** Paths are those that `SourceContext.resolvePath` returns. Every failure is a SqlError that names the path. */
export interface FileSystem {
  stat(path: string): Promise<Entry | undefined>;
  /** What lies directly in a folder, in any order. */
  list(folder: string): Promise<Entry[]>;
  /** Fills all of `target`. Fails if the file is no longer the one that was listed. */
  read(file: ListedFile, position: number, target: Uint8Array): Promise<void>;
  /**
   * Creates or replaces a file, and the folders above it. A chunk must not change once it is handed over. After a
   * failure a part of the file may be left, so write under a hidden name and rename.
   */
  put(path: string, chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<void>;
  /** Moves a file, over any that is at `to`, or a folder, to a free name. On S3 it copies one file after another. */
  rename(from: string, to: string): Promise<void>;
  /** Removes a file, or a folder with all in it, if there is one. */
  delete(path: string): Promise<void>;
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function childOf(folder: string, name: string): string {
  return folder === '/' ? `/${name}` : `${folder}/${name}`;
}

export function changedFile(path: string): SqlError {
  return new SqlError(SqlState.ioError, `file "${path}" changed while the query ran`, { hint: 'Run the query again.' });
}
