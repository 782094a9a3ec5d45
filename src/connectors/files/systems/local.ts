// The machine's own disks. Reads are synchronous: from the page cache, that is several times faster.
import { closeSync, fstatSync, lstatSync, openSync, readdirSync, readSync, type Stats, statSync } from 'node:fs';
import { mkdir, open, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { fileError, onFile } from '../errors.js';
import { changedFile, childOf, type Entry, type FileSystem, type ListedFile } from './file-system.js';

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
    return onFile(folder, () =>
      readdirSync(folder).flatMap((name) => {
        const path = childOf(folder, name);
        const stats = lstatSync(path, { throwIfNoEntry: false });
        return stats ? [entryOf(path, stats)] : [];
      }),
    );
  },

  async read(file, position, target) {
    onFile(file.path, () => {
      const descriptor = openSync(file.path, 'r');
      try {
        if (!hasSameBytes(file, fstatSync(descriptor))) throw changedFile(file.path);
        for (let filled = 0; filled < target.length; ) {
          const count = readSync(descriptor, target, filled, target.length - filled, position + filled);
          if (count === 0) throw changedFile(file.path);
          filled += count;
        }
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

/** A file that has only grown is taken for a log, which can still be read as far as it was listed. */
function hasSameBytes({ identity, size, modified }: ListedFile, now: Stats): boolean {
  if (identity !== undefined && identity !== String(now.ino)) return false;
  return now.size > size || (now.size === size && now.mtimeMs === modified);
}

async function writing(path: string, write: () => Promise<void>): Promise<void> {
  try {
    await write();
  } catch (error) {
    throw fileError(error, path, 'write');
  }
}
