// Sorts a table's files by the folders named key=value that they lie in.
import { SqlError, SqlState } from '../../common/errors.js';
import { filePacer, mapConcurrently } from './concurrently.js';
import { type Found, fileOf, type Lister } from './list.js';
import type { FileSelection } from './selection.js';
import type { ListedFile } from './systems/file-system.js';

export interface PartitionKey {
  readonly name: string;
  readonly text: string | null;
}

/** A table that is not partitioned is one partition without keys. */
export interface Partition {
  readonly keys: readonly PartitionKey[];
  /** Lists them on the first call, so a partition that a query rules out need never be listed. */
  files(): Promise<readonly ListedFile[]>;
}

/** What Hive and Spark write for NULL. */
export const NULL_TEXT = '__HIVE_DEFAULT_PARTITION__';

/** All have keys of the same names. */
export async function findPartitions(path: string, lister: Lister, selection: FileSelection): Promise<Partition[]> {
  const { start, matches } = await lister.find(path);
  const above = namesBelow(selection.basePath ?? start, start);
  const countsOwnNames = selection.basePath !== undefined || selection.globsHaveKeys;
  const tops = matches.map((match) => ({ ...match, names: countsOwnNames ? [...above, ...match.names] : [] }));
  const finder = new PartitionFinder(lister, selection);
  const partitions = await finder.among(tops, true);
  if (finder.isPartitioned) return partitions;
  const files = (await Promise.all(partitions.map((partition) => partition.files()))).flat();
  return [{ keys: [], files: async () => files }];
}

function namesBelow(base: string, path: string): string[] {
  if (path === base) return [];
  const prefix = base.endsWith('/') ? base : `${base}/`;
  if (path.startsWith(prefix)) return path.slice(prefix.length).split('/');
  throw new SqlError(SqlState.invalidParameterValue, `the basePath "${base}" is not a folder above "${path}"`);
}

class PartitionFinder {
  /** The first file, whose keys all others must have too. */
  private model?: { readonly path: string; readonly keys: readonly PartitionKey[] };

  constructor(
    private readonly lister: Lister,
    private readonly selection: FileSelection,
  ) {}

  get isPartitioned(): boolean {
    return (this.model?.keys.length ?? 0) > 0;
  }

  /** `areNamed` says that the path itself stands for them, rather than a folder that holds them. */
  async among(siblings: readonly Found[], areNamed: boolean): Promise<Partition[]> {
    const partitions = await this.groupFiles(siblings.filter(({ entry }) => entry.kind !== 'folder'));
    const folders = siblings.filter((found) => found.entry.kind === 'folder' && (areNamed || this.enters(found)));
    // Until the first file shows how deep the partitions lie, folders are entered one at a time.
    while (folders.length > 0 && !this.model) partitions.push(...(await this.under(folders.shift() as Found)));
    return partitions.concat((await mapConcurrently(folders, (folder) => this.under(folder))).flat());
  }

  private async under(folder: Found): Promise<Partition[]> {
    const keys = this.keysOf(folder.names);
    if (!this.isPartitioned || !this.fitsModel(keys)) return this.among(await this.lister.childrenOf(folder), false);
    let files: Promise<ListedFile[]> | undefined;
    const list = async (): Promise<ListedFile[]> => {
      const found = (await this.lister.filesUnder(folder)).filter((file) => this.selection.isWanted(file));
      for (const file of found) this.checkedKeysOf(file);
      return mapConcurrently(found, async (file) => fileOf(file));
    };
    return [{ keys, files: () => (files ??= list()) }];
  }

  private enters({ names }: Found): boolean {
    return this.selection.entersFolders || names.some((name) => keyOf(name) !== undefined);
  }

  private async groupFiles(found: readonly Found[]): Promise<Partition[]> {
    const groups = new Map<string, { keys: PartitionKey[]; files: ListedFile[] }>();
    for (const file of found.filter((each) => this.selection.isWanted(each))) {
      const keys = this.checkedKeysOf(file);
      const identity = JSON.stringify(keys);
      const group = groups.get(identity) ?? { keys, files: [] };
      group.files.push(fileOf(file));
      groups.set(identity, group);
      if (found.length > 1 && filePacer?.isDue) await filePacer.pause();
    }
    return [...groups.values()].map(({ keys, files }) => ({ keys, files: async () => files }));
  }

  /** Spark passes over a file that lies beside the partitions. Here it is an error, since its rows would be lost. */
  private checkedKeysOf({ entry, names }: Found): PartitionKey[] {
    const keys = this.keysOf(names.slice(0, -1));
    this.model ??= { path: entry.path, keys };
    if (this.fitsModel(keys)) return keys;
    const message = `the files "${this.model.path}" and "${entry.path}" do not have the same partition columns`;
    throw new SqlError(SqlState.badFileFormat, message, {
      hint: "Name one of the tables, or set recursiveFileLookup to 'true' to read all files without such columns.",
    });
  }

  private fitsModel(keys: readonly PartitionKey[]): boolean {
    const wanted = this.model?.keys ?? [];
    const isSame = ({ name }: PartitionKey, at: number): boolean => name.toLowerCase() === keys[at].name.toLowerCase();
    return keys.length === wanted.length && wanted.every(isSame);
  }

  private keysOf(names: readonly string[]): PartitionKey[] {
    return this.selection.hasKeys ? names.flatMap((name) => keyOf(name) ?? []) : [];
  }
}

export function keyOf(folderName: string): PartitionKey | undefined {
  const at = folderName.indexOf('=');
  if (at < 1) return undefined;
  const text = folderName.slice(at + 1);
  return { name: unescaped(folderName.slice(0, at)), text: text === NULL_TEXT ? null : unescaped(text) };
}

/** Spark escapes only some of ASCII. Arrow and DuckDB also escape each byte of other characters. */
function unescaped(text: string): string {
  return text.replace(/(?:%[0-9a-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return Buffer.from(escapes.replaceAll('%', ''), 'hex').toString('latin1');
    }
  });
}
