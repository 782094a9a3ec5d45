// Finds the files that a path stands for: one file, those under a folder, or those that match a glob.
import { SqlError, SqlState } from '../../common/errors.js';
import type { SourceContext } from '../source.js';
import { mapConcurrently } from './concurrently.js';
import { missingFile } from './errors.js';
import { globMatcher, isGlob } from './glob.js';
import { childOf, type Entry, type FileSystem, type ListedFile, nameOf } from './systems/file-system.js';
import { withEnding } from './systems/local.js';

type Guard = Pick<SourceContext, 'resolvePath'>;

/** A file or folder, with the way that led to it. Behind a link, its path says nothing of that. */
export interface Found {
  readonly entry: Entry;
  /** From the start of the search, its own name last. */
  readonly names: readonly string[];
  /** The paths of the folders above it, by which a link that leads back is known. */
  readonly ancestors: readonly string[];
}

/** Hidden folders that say which files belong to a table. None is understood. */
const LOGS = new Map([
  ['_delta_log', 'Delta Lake'],
  ['.hoodie', 'Hudi'],
  ['_spark_metadata', 'Spark streaming'],
]);

/** Every link on the way is checked against the roots. */
export class Lister {
  /** The kind of the first log that it has come across. */
  log: string | undefined;

  constructor(
    private readonly system: FileSystem,
    private readonly guard: Guard,
  ) {}

  /** The file or folder itself, or the matches of a glob, with `names` from the folder above its first wildcard. */
  async find(path: string): Promise<{ readonly start: string; readonly matches: readonly Found[] }> {
    const real = this.guard.resolvePath(path);
    const entry = await this.system.stat(real);
    if (entry) return { start: real, matches: [{ entry, names: [], ancestors: [] }] };
    if (!isGlob(path)) throw missingFile(real);
    const parts = path.split('/');
    const first = parts.findIndex(isGlob);
    const start = this.guard.resolvePath(first === 0 ? '.' : `${parts.slice(0, first).join('/')}/`);
    const top = await this.system.stat(start);
    let matches: Found[] = top ? [{ entry: top, names: [], ancestors: [] }] : [];
    for (const part of parts.slice(first).filter((name) => name !== '')) {
      const folders = matches.filter((match) => match.entry.kind === 'folder');
      matches = (await mapConcurrently(folders, (folder) => this.matchesIn(folder, part))).flat();
    }
    if (matches.length === 0) throw new SqlError(SqlState.undefinedFile, `no file matches "${path}"`);
    return { start, matches };
  }

  /** In order of name. */
  async childrenOf(folder: Found, isWanted: (name: string) => boolean = () => true): Promise<Found[]> {
    const ancestors = [...folder.ancestors, folder.entry.path];
    const listed = (await this.system.list(folder.entry.path)).sort((a, b) => (a.path < b.path ? -1 : 1));
    const children: Found[] = [];
    for (const child of listed) {
      const name = nameOf(child.path);
      this.log ??= LOGS.get(name);
      if (isHidden(name) || !isWanted(name)) continue;
      const entry = child.kind === 'link' ? await this.system.stat(this.guard.resolvePath(child.path)) : child;
      if (!entry) throw missingFile(child.path);
      const leadsBack = child.kind === 'link' && ancestors.includes(entry.path);
      if (!leadsBack) children.push({ entry, names: [...folder.names, name], ancestors });
    }
    return children;
  }

  /** The files at every depth. */
  async filesUnder(found: Found): Promise<Found[]> {
    if (found.entry.kind !== 'folder') return [found];
    return (await mapConcurrently(await this.childrenOf(found), (child) => this.filesUnder(child))).flat();
  }

  private async matchesIn(folder: Found, part: string): Promise<Found[]> {
    if (isGlob(part)) return this.childrenOf(folder, globMatcher(part));
    const entry = await this.system.stat(this.guard.resolvePath(childOf(folder.entry.path, part)));
    return entry ? [{ entry, names: [...folder.names, part], ancestors: [] }] : [];
  }
}

export function fileOf({ entry }: Found): ListedFile {
  if (entry.kind === 'file') return entry.access ? entry : withEnding(entry);
  throw new SqlError(SqlState.wrongObjectType, `"${entry.path}" is not a regular file`);
}

/** Like Spark, this leaves out markers such as _SUCCESS, checksums such as .part-0.crc, and copies under way. */
export function isHidden(name: string): boolean {
  return name.startsWith('.') || (name.startsWith('_') && !name.includes('=')) || name.endsWith('._COPYING_');
}
