import { MemorySource } from '../connectors/memory/source.js';
import { type Change, CONFLICT, conflictOver, type Edit, rebased } from './change.js';
import { type Address, type CatalogEntry, keyOf, type MemoryTable, TEMPORARY_SCHEMA } from './objects.js';
import type { SharedCatalog } from './shared.js';
import { CatalogSnapshot, type Placement } from './snapshot.js';
import type { FileLease } from './tables/files.js';

const NO_CHANGES: ReadonlyMap<string, Change> = new Map();

/** What one session sees: the shared entries, its temporary ones, and its transaction's changes to both. */
export class SessionCatalog {
  /** Keeps the files that the transaction may read or has written. */
  lease?: FileLease;
  private temporary = CatalogSnapshot.EMPTY;
  private changes = NO_CHANGES;
  private pinned?: CatalogSnapshot;
  /** What a serializable transaction has read. */
  private reads?: Set<Address>;
  /** By the shared snapshot under each, so that an idle session keeps no dropped table in memory. */
  private snapshots = new WeakMap<CatalogSnapshot, CatalogSnapshot>();

  /** `checkChange` throws if the user may not change what is at an address. */
  constructor(
    private readonly shared: SharedCatalog,
    private readonly checkChange: (address: Address) => void,
  ) {}

  /** The same object for as long as nothing changes. */
  snapshot(): CatalogSnapshot {
    const shared = this.pinned ?? this.shared.snapshot;
    const known = this.snapshots.get(shared);
    if (known) return known;
    const committed = shared.union(this.temporary);
    // A change that is in conflict stays as it is, and fails the commit.
    const snapshot = committed.with([...this.changes.values()].map((change) => rebased(change, committed) ?? change));
    this.snapshots.set(shared, snapshot);
    return snapshot;
  }

  /** The committed ones. */
  get temporaryObjects(): CatalogSnapshot {
    return this.temporary;
  }

  /** Hides what others commit from now until the transaction ends. */
  pin(isSerializable: boolean): void {
    this.pinned ??= this.shared.snapshot;
    if (isSerializable) this.reads ??= new Set();
  }

  noteRead({ address }: CatalogEntry): void {
    this.reads?.add(address);
  }

  /** `before` is what the statement saw at the address. The commit fails if another transaction has changed that. */
  change(address: Address, before: CatalogEntry | undefined, after: CatalogEntry | undefined): void {
    this.record(address, before, after);
  }

  /** A change that the commit makes again if another transaction has changed the entry. Gives the new entry. */
  edit(before: CatalogEntry, edit: Edit): CatalogEntry | undefined {
    const after = edit(before);
    if (after === CONFLICT) throw conflictOver(before.address);
    this.record(before.address, before, after, edit);
    return after;
  }

  begin(): void {
    this.lease = this.shared.dataFolder?.files.lease();
  }

  checkpoint(): () => void {
    const { changes, pinned } = this;
    return () => {
      this.setChanges(changes);
      this.pinned = pinned;
    };
  }

  commit(): void {
    if (this.changes.size > 0) this.commitChanges();
    this.pinned = undefined;
  }

  private commitChanges(): void {
    const changes = [...this.changes.values()];
    const isTemporary = ({ address }: Change): boolean => address.schema === TEMPORARY_SCHEMA;
    const shared = changes.filter((change) => !isTemporary(change));
    if (shared.length > 0) {
      this.checkReads();
      this.shared.commit(shared);
    }
    this.temporary = this.temporary.with(changes.filter(isTemporary).map(applyOnCommit));
    this.setChanges(NO_CHANGES);
  }

  end(): void {
    this.lease?.release();
    this.lease = undefined;
    this.reads = undefined;
  }

  private record(
    address: Address,
    before: CatalogEntry | undefined,
    after: CatalogEntry | undefined,
    edit?: Edit,
  ): void {
    this.checkChange(address);
    const key = keyOf(address);
    const earlier = this.changes.get(key) ?? { before, edits: [], seen: this.pinned ?? this.shared.snapshot };
    const edits = edit && earlier.edits && [...earlier.edits, edit];
    this.setChanges(new Map(this.changes).set(key, { ...earlier, address, after, edits }));
  }

  /** Temporary objects change only by a commit of these. */
  private setChanges(changes: ReadonlyMap<string, Change>): void {
    if (changes !== this.changes) this.snapshots = new WeakMap();
    this.changes = changes;
  }

  /** If nothing that it read has changed, the transaction could as well have run whole at its commit. */
  private checkReads(): void {
    for (const address of this.reads ?? []) {
      if (this.pinned?.entry(address) !== this.shared.snapshot.entry(address)) throw conflictOver(address);
    }
  }
}

export function emptied(table: MemoryTable): MemoryTable {
  return { ...table, source: new MemorySource(table.address.name, table.source.schema, []) };
}

function applyOnCommit(change: Change): Placement {
  const { address, after } = change;
  if (after?.kind !== 'memory') return change;
  if (after.onCommit === 'drop') return { address };
  return after.onCommit === 'delete rows' ? { address, after: emptied(after) } : change;
}
