import { SqlError, SqlState } from '../common/errors.js';
import { type Change, conflictOver, lostEntry, rebased } from './change.js';
import {
  type Address,
  type CatalogEntry,
  GLOBAL_SCHEMA,
  isLasting,
  PUBLIC_SCHEMA,
  schemaAddress,
  TEMPORARY_SCHEMA,
} from './objects.js';
import { CatalogSnapshot } from './snapshot.js';
import type { DataFolder } from './store/data-folder.js';

export const BUILTIN_SCHEMAS: readonly string[] = [GLOBAL_SCHEMA, TEMPORARY_SCHEMA, PUBLIC_SCHEMA];

/** The committed entries that every session sees. */
export class SharedCatalog {
  private committed: CatalogSnapshot;

  /** A stored entry hides a `served` one of its name. */
  constructor(
    readonly dataFolder?: DataFolder,
    served: readonly CatalogEntry[] = [],
  ) {
    const schemas = BUILTIN_SCHEMAS.map((name): CatalogEntry => ({ kind: 'schema', address: schemaAddress(name) }));
    const entries = [...schemas, ...served, ...(dataFolder?.load() ?? [])];
    this.committed = CatalogSnapshot.EMPTY.with(entries.map((after) => ({ address: after.address, after })));
  }

  get snapshot(): CatalogSnapshot {
    return this.committed;
  }

  /** Whether what is at this address is kept in the data folder. */
  stores(address: Address): boolean {
    return this.dataFolder !== undefined && isLasting(address);
  }

  requireDataFolder(): DataFolder {
    if (this.dataFolder) return this.dataFolder;
    throw new SqlError(SqlState.objectNotInPrerequisiteState, 'there is no data folder to keep lasting objects in', {
      hint: 'Name one with --data-dir, or make the object TEMPORARY.',
    });
  }

  /** Stores and publishes all the changes or none. Of two transactions in conflict, the first to commit wins. */
  commit(planned: readonly Change[]): void {
    const changes = planned.map((change) => {
      const current = rebased(change, this.committed);
      if (!current) throw conflictOver(change.address);
      return current;
    });
    const next = this.committed.with(changes);
    for (const change of changes) {
      const lost = lostEntry(change, this.committed, next);
      if (lost) throw conflictOver(lost);
    }
    this.dataFolder?.commit(changes.filter(({ address, before, after }) => isLasting(address) && before !== after));
    this.committed = next;
  }
}
