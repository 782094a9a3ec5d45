// Decides when a file of a managed table can be deleted.
import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/** Nothing of another name is ever deleted. */
const FILE_NAME = /^[0-9a-f-]{36}\.parquet$/;

/** Keeps the files that were committed at any time since it was taken, and those written under it. */
export interface FileLease {
  /** The name for a new file, which goes when the lease ends unless a commit has published it. */
  newFile(): string;
  /** Makes it last until the function that it gives has been called too. */
  extend(): () => void;
  release(): void;
}

export class TableFiles {
  private commits = 0;
  private readonly leases = new Set<{ readonly since: number }>();
  private readonly unpublished = new Set<string>();
  /** Files that no table has any more, with the commit that removed each. */
  private readonly retired: { readonly name: string; readonly commit: number }[] = [];

  constructor(readonly folder: string) {}

  static namesIn(folder: string): string[] {
    return existsSync(folder) ? readdirSync(folder).filter((name) => FILE_NAME.test(name)) : [];
  }

  pathOf(name: string): string {
    return join(this.folder, name);
  }

  lease(): FileLease {
    const lease = { since: this.commits };
    const written: string[] = [];
    let holders = 0;
    const extend = (): (() => void) => {
      let isHeld = true;
      holders++;
      return () => {
        if (!isHeld) return;
        isHeld = false;
        if (--holders === 0) this.end(lease, written);
      };
    };
    const newFile = (): string => {
      const name = `${randomUUID()}.parquet`;
      written.push(name);
      this.unpublished.add(name);
      return name;
    };
    this.leases.add(lease);
    return { newFile, extend, release: extend() };
  }

  /** Call after each commit, with the files that its tables have and those that they no longer have. */
  publish(present: Iterable<string>, removed: readonly string[]): void {
    const commit = ++this.commits;
    for (const name of present) this.unpublished.delete(name);
    for (const name of removed) this.retired.push({ name, commit });
  }

  removeAllBut(kept: ReadonlySet<string>): void {
    for (const name of TableFiles.namesIn(this.folder)) {
      if (!kept.has(name)) this.remove(name);
    }
  }

  private end(lease: { readonly since: number }, written: readonly string[]): void {
    this.leases.delete(lease);
    for (const name of written) {
      if (this.unpublished.delete(name)) this.remove(name);
    }
    if (this.retired.length === 0) return;
    // Leases are in the order of their age.
    const [oldest] = this.leases;
    const needed = this.retired.findIndex(({ commit }) => oldest !== undefined && commit > oldest.since);
    for (const { name } of this.retired.splice(0, needed < 0 ? Infinity : needed)) this.remove(name);
  }

  private remove(name: string): void {
    try {
      rmSync(this.pathOf(name), { force: true });
    } catch {
      // It is an orphan now, and the next start tries again.
    }
  }
}
