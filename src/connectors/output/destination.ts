// Puts output in its place. Files are written under a hidden name, and are moved only when all of them are complete.
// So a failure leaves the place as it was, and a query may overwrite what it reads.
import { randomUUID } from 'node:crypto';
import { SqlError, SqlState } from '../../common/errors.js';
import { childOf, type Entry, type FileSystem, nameOf } from '../files/systems/file-system.js';
import type { SourceContext } from '../source.js';
import { checkAppendable, replaceableFiles, STAGING_PREFIX, SUCCESS_MARKER } from './existing.js';
import { type Move, moveAll } from './moves.js';
import { type FileContent, putAll } from './puts.js';

export const SAVE_MODES = ['errorIfExists', 'append', 'overwrite', 'ignore'] as const;

export type SaveMode = (typeof SAVE_MODES)[number];

export interface OutputFile {
  /** Below the output's own. */
  readonly folder: string;
  readonly bytes: AsyncIterable<Uint8Array>;
}

export interface FolderPlan {
  readonly format: string;
  readonly extension: string;
  readonly keyNames: readonly string[];
  /** Whether every file of the format in it belongs to one table, whatever its name. */
  readonly isTable: boolean;
  /** Whether overwriting keeps the partitions that get no new rows. */
  readonly keepsOtherPartitions: boolean;
}

const parentOf = (path: string): string => path.slice(0, path.lastIndexOf('/'));

/** The outputs that are being moved into place, or wait to be, with their paths. Those that overlap take turns. */
const turns = new Map<Promise<unknown>, string>();

export class Destination {
  private readonly id = randomUUID();
  private readonly hiddenName = STAGING_PREFIX + this.id;
  /** S3 renames by copying each object. */
  private readonly hasRenames: boolean;

  /** `path` has been through `resolvePath`. */
  constructor(
    private readonly system: FileSystem,
    private readonly path: string,
    private readonly mode: SaveMode,
    private readonly guard: Pick<SourceContext, 'resolvePath' | 'signal'>,
  ) {
    this.hasRenames = !path.startsWith('s3://');
  }

  /** False if the mode says to leave what is there. The bytes are then not asked for, unless it came meanwhile. */
  async writeFile(bytes: AsyncIterable<Uint8Array>): Promise<boolean> {
    const { system, path } = this;
    if (!this.admits(await system.stat(path), 'file')) return false;
    if (!this.hasRenames) {
      // An object appears only when its upload is complete.
      await system.put(path, bytes);
      return true;
    }
    const staged = this.sibling(this.hiddenName);
    if (staged === undefined) {
      throw new SqlError(SqlState.insufficientPrivilege, `permission denied to write "${path}"`, {
        detail: 'Its folder is outside the roots.',
      });
    }
    return this.staging(staged, async () => {
      await system.put(staged, bytes);
      return this.inTurn('file', () => system.rename(staged, path));
    });
  }

  async writeFolder(files: AsyncIterable<OutputFile>, plan: FolderPlan): Promise<boolean> {
    const { system, path } = this;
    const before = await system.stat(path);
    if (!this.admits(before, 'folder')) return false;
    // This is checked again at the end. Here it spares running a query whose rows would be refused.
    if (before) await this.filesToReplace(plan, []);
    // A folder that is there may be a mount point, or have a parent that cannot be written to.
    const beside = before || !this.hasRenames ? undefined : this.sibling(this.hiddenName);
    const staged = beside ?? childOf(path, this.hiddenName);
    return this.staging(staged, async () => {
      const names: string[] = [];
      // Written first, so that its loss shows that others may be lost too.
      await system.put(`${staged}/${SUCCESS_MARKER}`, []);
      await putAll(system, this.named(files, staged, plan.extension, names));
      const isMadeByStaging = !before && beside === undefined;
      const publish = async (now?: Entry): Promise<void> => {
        if (!(await system.stat(`${staged}/${SUCCESS_MARKER}`))) {
          throw new SqlError(SqlState.serializationFailure, `"${path}" was replaced while it was being written to`);
        }
        return now || beside === undefined ? this.merge(staged, names, plan) : system.rename(staged, path);
      };
      return this.inTurn('folder', publish, isMadeByStaging);
    });
  }

  /** Notes in `names` the path of each below `staged`. */
  private async *named(
    files: AsyncIterable<OutputFile>,
    staged: string,
    extension: string,
    names: string[],
  ): AsyncGenerator<FileContent> {
    for await (const { folder, bytes } of files) {
      const name = `part-${String(names.length).padStart(5, '0')}-${this.id}${extension}`;
      names.push(folder === '' ? name : `${folder}/${name}`);
      yield { path: `${staged}/${names.at(-1)}`, bytes };
    }
  }

  private admits(existing: Entry | undefined, kind: 'file' | 'folder'): boolean {
    const { path, mode } = this;
    if (!existing) return true;
    if (mode === 'ignore') return false;
    if (mode === 'errorIfExists') {
      throw new SqlError(SqlState.duplicateFile, `"${path}" already exists`, {
        hint: "Set the mode to 'overwrite', 'append' or 'ignore'.",
      });
    }
    if (existing.kind !== kind) throw new SqlError(SqlState.wrongObjectType, `"${path}" is not a ${kind}`);
    if (kind === 'folder' || mode === 'overwrite') return true;
    throw new SqlError(SqlState.featureNotSupported, `adding rows to the single file "${path}" is not supported`, {
      hint: 'Rows can be added to a folder of files.',
    });
  }

  /** `names` are those of the new files, below the folder. */
  private async filesToReplace(plan: FolderPlan, names: readonly string[]): Promise<string[]> {
    const { system, path, mode } = this;
    const isWhole = mode === 'overwrite' && !plan.keepsOtherPartitions;
    if (!isWhole) await checkAppendable(system, path, plan.format, plan.keyNames);
    if (mode !== 'overwrite') return [];
    const files = await replaceableFiles(system, path, plan.isTable ? plan.format : undefined);
    const folders = new Set(names.map((name) => parentOf(childOf(path, name))));
    return isWhole ? files : files.filter((file) => folders.has(parentOf(file)));
  }

  /** Brings staged files into a folder that is there. */
  private async merge(staged: string, names: readonly string[], plan: FolderPlan): Promise<void> {
    const { system, path, mode, guard } = this;
    const old = await this.filesToReplace(plan, names);
    if (mode === 'overwrite' && !plan.keepsOtherPartitions && (await this.swap(staged))) return;
    // A partition's folder may be a link.
    const targetOf = (name: string): string => guard.resolvePath(childOf(path, name));
    const aside = childOf(path, `${this.hiddenName}-old`);
    const outs = old.map((from, index): Move => ({ from, to: `${aside}/${index}-${nameOf(from)}` }));
    const ins = names.map((name): Move => ({ from: `${staged}/${name}`, to: targetOf(name) }));
    const marker = { from: `${staged}/${SUCCESS_MARKER}`, to: childOf(path, SUCCESS_MARKER) };
    const isMarked = !old.includes(marker.to) && (await system.stat(marker.to)) !== undefined;
    await moveAll(system, [outs, ins, isMarked ? [] : [marker]], aside);
  }

  /** Replaces the whole folder in two renames. False if it cannot be moved, in which case nothing has changed. */
  private async swap(staged: string): Promise<boolean> {
    const { system, path } = this;
    const aside = this.hasRenames ? this.sibling(`${this.hiddenName}-old`) : undefined;
    if (aside === undefined) return false;
    const moves = [[{ from: path, to: aside }], [{ from: staged.replace(`${path}/`, () => `${aside}/`), to: path }]];
    try {
      await moveAll(system, moves, aside);
      return true;
    } catch (error) {
      if (await system.stat(staged)) return false;
      throw error;
    }
  }

  /**
   * Looks at the place again, since another write may have finished first. A folder that is there only because the
   * files were staged in it counts as taken once it has a marker.
   */
  private inTurn(
    kind: 'file' | 'folder',
    publish: (existing?: Entry) => Promise<void>,
    isMadeByStaging = false,
  ): Promise<boolean> {
    const { system, path } = this;
    const overlaps = (other: string): boolean => `${other}/`.startsWith(`${path}/`) || path.startsWith(`${other}/`);
    const earlier = [...turns].filter(([, other]) => overlaps(other)).map(([turn]) => turn);
    const turn = Promise.allSettled(earlier).then(async () => {
      this.guard.signal?.throwIfAborted();
      const existing = await system.stat(isMadeByStaging ? childOf(path, SUCCESS_MARKER) : path);
      if (!this.admits(existing && isMadeByStaging ? { ...existing, kind } : existing, kind)) return false;
      await publish(existing);
      return true;
    });
    turns.set(turn, path);
    return turn.finally(() => turns.delete(turn));
  }

  private async staging<T>(staged: string, write: () => Promise<T>): Promise<T> {
    try {
      return await write();
    } finally {
      // What cannot be removed stays hidden, and changes nothing about the outcome.
      await this.system.delete(staged).catch(() => {});
    }
  }

  /** Undefined if the output is itself a root. */
  private sibling(name: string): string | undefined {
    try {
      return this.guard.resolvePath(`${parentOf(this.path)}/${name}`);
    } catch (error) {
      if (error instanceof SqlError) return undefined;
      throw error;
    }
  }
}
