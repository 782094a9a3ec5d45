// The machine's own disks. Reads are synchronous: from the page cache, that is several times faster.
import { closeSync, fstatSync, lstatSync, openSync, readdirSync, readSync, type Stats, statSync } from 'node:fs';
import { mkdir, open, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { filePacer } from '../concurrently.js';
import { fileError, onFile } from '../errors.js';
import { changedFile, childOf, type Entry, type FileSystem, type ListedFile } from './file-system.js';

const ENDING_BYTES = 256;
/** A file that was written to this lately may be a log. Others are spared the reading of their ending. */
const RECENT_MS = 3_600_000;

export const LOCAL: FileSystem = {
  async stat(path) {
    try {
      return entryOf(path, statSync(path));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
      throw fileError(error, path);
    }
  },

  async list(folder) {
    const entries: Entry[] = [];
    for (const name of onFile(folder, () => readdirSync(folder))) {
      if (entries.length > 0 && filePacer?.isDue) await filePacer.pause();
      const path = childOf(folder, name);
      const stats = onFile(folder, () => lstatSync(path, { throwIfNoEntry: false }));
      if (stats) entries.push(entryOf(path, stats));
    }
    return entries;
  },

  async read(file, position, target) {
    onFile(file.path, () => {
      const descriptor = openSync(file.path, 'r');
      try {
        for (let filled = 0; filled < target.length; ) {
          const count = readSync(descriptor, target, filled, target.length - filled, position + filled);
          if (count === 0) throw changedFile(file.path);
          filled += count;
        }
        // Afterwards, so that a write during the read is noticed too.
        if (!hasSameBytes(file, descriptor)) throw changedFile(file.path);
      } finally {
        closeSync(descriptor);
      }
    });
  },

  put: (path, chunks) =>
    writing(path, async () => {
      await mkdir(dirname(path), { recursive: true });
      const handle = await open(path, 'w');
      try {
        await writeFile(handle, chunks);
        await handle.sync();
      } finally {
        await handle.close();
      }
    }),

  rename: (from, to) =>
    writing(to, async () => {
      await mkdir(dirname(to), { recursive: true });
      await rename(from, to);
    }),

  delete: (path) => writing(path, () => rm(path, { recursive: true, force: true })),
};

function entryOf(path: string, stats: Stats): Entry {
  return { kind: kindOf(stats), path, size: stats.size, modified: stats.mtimeMs, identity: String(stats.ino) };
}

function kindOf(stats: Stats): Entry['kind'] {
  if (stats.isFile()) return 'file';
  if (stats.isDirectory()) return 'folder';
  return stats.isSymbolicLink() ? 'link' : 'other';
}

export function withEnding(file: ListedFile): ListedFile {
  if (Date.now() - file.modified > RECENT_MS) return file;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file.path, 'r');
    return { ...file, ending: endingAt(file.size, descriptor) };
  } catch {
    // The query may never read this file. If it does, it meets the same error.
    return file;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function endingAt(size: number, descriptor: number): string {
  const bytes = Buffer.alloc(Math.min(size, ENDING_BYTES));
  readSync(descriptor, bytes, 0, bytes.length, size - bytes.length);
  return bytes.toString('latin1');
}

/** A file that has grown past its old ending is taken for a log, which can still be read as far as it was listed. */
function hasSameBytes({ identity, size, modified, ending }: ListedFile, descriptor: number): boolean {
  const now = fstatSync(descriptor);
  if (identity !== undefined && identity !== String(now.ino)) return false;
  if (now.size > size) return ending === endingAt(size, descriptor);
  return now.size === size && now.mtimeMs === modified;
}

async function writing(path: string, write: () => Promise<void>): Promise<void> {
  try {
    await write();
  } catch (error) {
    throw fileError(error, path, 'write');
  }
}
