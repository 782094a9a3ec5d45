// Rows that do not fit the memory limit wait in files: one for each query and thread, in a folder for each query.
import fs from 'node:fs';
import path from 'node:path';
import { deserialize } from 'node:v8';
import { threadId } from 'node:worker_threads';
import type { Batch } from '../../columnar/column.js';
import { SqlError, SqlState } from '../../common/errors.js';

export interface SpilledBatch {
  readonly file: string;
  readonly offset: number;
  readonly byteLength: number;
}

export class SpillFile {
  /** The folder may have been made. */
  isUsed = false;
  private descriptor?: number;
  private size = 0;

  constructor(private readonly folder: string) {}

  private get file(): string {
    return path.join(this.folder, `thread-${threadId}`);
  }

  /** Takes a serialized batch. */
  append(bytes: Uint8Array): SpilledBatch {
    this.isUsed = true;
    try {
      if (this.descriptor === undefined) {
        fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
        this.descriptor = fs.openSync(this.file, 'wx', 0o600);
      }
      fs.writeFileSync(this.descriptor, bytes);
    } catch (error) {
      throw spillError(error);
    }
    this.size += bytes.length;
    return { file: this.file, offset: this.size - bytes.length, byteLength: bytes.length };
  }

  close(): void {
    if (this.descriptor !== undefined) fs.closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}

export function readSpilled({ file, offset, byteLength }: SpilledBatch): Batch {
  const bytes = Buffer.allocUnsafeSlow(byteLength);
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(file, 'r');
    for (let done = 0; done < byteLength; ) {
      const count = fs.readSync(descriptor, bytes, done, byteLength - done, offset + done);
      if (count === 0) throw new Error('it is shorter than what was written');
      done += count;
    }
  } catch (error) {
    throw spillError(error);
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
  return deserialize(bytes);
}

function spillError(error: unknown): SqlError {
  const { code, message } = error as NodeJS.ErrnoException;
  const state = code === 'ENOSPC' || code === 'EDQUOT' ? SqlState.diskFull : SqlState.ioError;
  return new SqlError(state, `could not use a spill file: ${message}`);
}

const FOLDER_NAME = /^firesteel-spill-(\d+)-[0-9a-f-]+$/;

/** A name that nobody can foresee, since the parent may be the machine's folder for temporary files. */
export function newSpillFolder(parent: string): string {
  return path.join(parent, `firesteel-spill-${process.pid}-${crypto.randomUUID()}`);
}

/** Removes what processes that have died left behind. */
export function removeOrphanedSpills(parent: string): void {
  if (!fs.existsSync(parent)) return;
  for (const name of fs.readdirSync(parent)) {
    const owner = FOLDER_NAME.exec(name)?.[1];
    if (owner && !isRunning(Number(owner))) fs.rm(path.join(parent, name), { recursive: true }, () => {});
  }
}

function isRunning(processId: number): boolean {
  try {
    return process.kill(processId, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
