// A file's bytes, for decoders that cannot wait. What they need of a remote file is fetched beforehand.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { SqlError, SqlState } from '../../common/errors.js';
import { fileBytes } from '../files/bytes.js';
import { mapConcurrently } from '../files/concurrently.js';
import type { ListedFile } from '../files/systems/file-system.js';
import { corrupt } from './errors.js';

/** A file as it was when the query was planned. */
export type FileVersion = ListedFile;

export abstract class OpenFile {
  abstract readInto(target: Uint8Array, offset: number, length: number, position: number): void;

  read(position: number, length: number): Buffer {
    const bytes = Buffer.alloc(length);
    this.readInto(bytes, 0, length, position);
    return bytes;
  }

  close(): void {}
}

export class LocalFile extends OpenFile {
  private readonly descriptor: number;

  /** Refuses a file that has changed, since the offsets in its old footer would lead to other bytes. */
  constructor({ path, size, modified }: FileVersion) {
    super();
    this.descriptor = openSync(path, 'r');
    const now = fstatSync(this.descriptor);
    if (now.size === size && now.mtimeMs === modified) return;
    this.close();
    throw new SqlError(SqlState.ioError, 'it changed while the query ran', { hint: 'Run the query again.' });
  }

  readInto(target: Uint8Array, offset: number, length: number, position: number): void {
    for (let done = 0; done < length; ) {
      const read = readSync(this.descriptor, target, offset + done, length - done, position + done);
      if (read === 0) throw corrupt('it ends too soon');
      done += read;
    }
  }

  override close(): void {
    closeSync(this.descriptor);
  }
}

interface Span {
  readonly start: number;
  readonly length: number;
}

/** Fetching a gap this small costs less than another request. */
const MAX_GAP_BYTES = 128 * 1024;

export class FetchedFile extends OpenFile {
  private constructor(private readonly pieces: readonly { readonly start: number; readonly bytes: Buffer }[]) {
    super();
  }

  static async fetch(file: FileVersion, spans: readonly Span[]): Promise<FetchedFile> {
    const merged: { start: number; end: number }[] = [];
    for (const { start, length } of spans.toSorted((a, b) => a.start - b.start)) {
      const last = merged.at(-1);
      if (last && start <= last.end + MAX_GAP_BYTES) last.end = Math.max(last.end, start + length);
      else merged.push({ start, end: start + length });
    }
    const pieces = await mapConcurrently(merged, async ({ start, end }) => ({
      start,
      bytes: await fileBytes(file, start, end - start),
    }));
    return new FetchedFile(pieces);
  }

  readInto(target: Uint8Array, offset: number, length: number, position: number): void {
    const piece = this.pieces.findLast(({ start }) => start <= position);
    const bytes = piece?.bytes.subarray(position - piece.start, position - piece.start + length);
    if (bytes?.length !== length) throw corrupt('it ends too soon');
    target.set(bytes, offset);
  }
}
