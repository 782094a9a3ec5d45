import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import type { SourceContext } from '../source.js';
import { onFile } from './errors.js';
import { globMatcher, isGlob } from './glob.js';

export interface ListedFile {
  /** Real and absolute. */
  readonly path: string;
  readonly size: number;
  /** Milliseconds since 1970. */
  readonly modified: number;
}

type Guard = Pick<SourceContext, 'resolvePath'>;

/**
 * The files that a path stands for, in order of name: one file, all under a folder, or those that match a glob.
 * Only an empty folder gives none. Every file and folder on the way is checked against the roots.
 */
export function listFiles(path: string, context: Guard): ListedFile[] {
  const real = context.resolvePath(path);
  if (!isGlob(path) || existsSync(real)) return filesUnder(real, context, []);
  const files = expandGlob(path, context).flatMap((match) => filesUnder(match, context, []));
  if (files.length === 0) throw new SqlError(SqlState.undefinedFile, `no file matches "${path}"`);
  return files;
}

function filesUnder(path: string, context: Guard, ancestors: readonly string[]): ListedFile[] {
  const stats = onFile(path, () => statSync(path));
  if (stats.isFile()) return [{ path, size: stats.size, modified: stats.mtimeMs }];
  if (!stats.isDirectory()) throw new SqlError(SqlState.wrongObjectType, `"${path}" is not a regular file`);
  if (ancestors.includes(path)) return [];
  return visibleNames(path).flatMap((name) => {
    const entry = context.resolvePath(join(path, name));
    // Reading on would lose the column that the folder's name holds.
    if (name.includes('=') && isFolder(entry)) {
      throw unsupported(`the partitioned folder "${path}"`, {
        hint: `To read its files without the partition columns, name them with a glob: ${join(path, '*')}`,
      });
    }
    return filesUnder(entry, context, [...ancestors, path]);
  });
}

function expandGlob(glob: string, context: Guard): string[] {
  const parts = glob.split('/');
  const first = parts.findIndex(isGlob);
  let paths = [context.resolvePath(first === 0 ? '.' : `${parts.slice(0, first).join('/')}/`)];
  for (const part of parts.slice(first)) {
    const isMatch = globMatcher(part);
    const namesIn = (folder: string): string[] => (isGlob(part) ? visibleNames(folder).filter(isMatch) : [part]);
    paths = paths
      .filter(isFolder)
      .flatMap((folder) => namesIn(folder).map((name) => context.resolvePath(join(folder, name))))
      .filter((match) => existsSync(match));
  }
  return paths;
}

/** Like Spark, this leaves out markers such as _SUCCESS and checksums such as .part-0.crc. */
function visibleNames(folder: string): string[] {
  return onFile(folder, () => readdirSync(folder))
    .filter((name) => !name.startsWith('_') && !name.startsWith('.'))
    .sort();
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}
