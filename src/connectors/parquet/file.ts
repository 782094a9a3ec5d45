import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { SqlError, SqlState } from '../../common/errors.js';
import { corrupt } from './errors.js';

/** A file as it was when the query was planned. */
export interface FileVersion {
  readonly path: string;
  readonly size: number;
  readonly modified: number;
}

export class OpenFile {
  private readonly descriptor: number;

  /** Refuses a file that has changed, since the offsets in its old footer would lead to other bytes. */
  constructor({ path, size, modified }: FileVersion) {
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

  read(position: number, length: number): Buffer {
    const bytes = Buffer.alloc(length);
    this.readInto(bytes, 0, length, position);
    return bytes;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
