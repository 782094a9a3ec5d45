import { MemorySource } from '../connectors/memory/source.js';
import { type Address, type CatalogObject, keyOf, type MemoryTable, TEMPORARY_SCHEMA } from './objects.js';
import type { SharedCatalog } from './shared.js';
import { CatalogSnapshot, type Change } from './snapshot.js';

/** What one session sees: the shared objects, its temporary ones, and its transaction's changes to both. */
export class SessionCatalog {
  private temporary = CatalogSnapshot.EMPTY;
  private changes: ReadonlyMap<string, Change> = new Map();
  private pinned?: CatalogSnapshot;

  /** `checkChange` throws if the user may not change what is at an address. */
  constructor(
    private readonly shared: SharedCatalog,
    private readonly checkChange: (address: Address) => void,
  ) {}

  snapshot(): CatalogSnapshot {
    return (this.pinned ?? this.shared.snapshot).union(this.temporary).with([...this.changes.values()]);
  }

  /** Hides what others commit from now until the transaction ends. */
  pin(): void {
    this.pinned ??= this.shared.snapshot;
  }

  /** `before` is what the statement saw at the address, against which the commit checks for a conflict. */
  change(address: Address, before: CatalogObject | undefined, after: CatalogObject | undefined): void {
    this.checkChange(address);
    const key = keyOf(address);
    const first = this.changes.get(key) ?? { before };
    this.changes = new Map(this.changes).set(key, { address, before: first.before, after });
  }

  checkpoint(): () => void {
    const { changes, pinned } = this;
    return () => {
      this.changes = changes;
      this.pinned = pinned;
    };
  }

  commit(): void {
    const changes = [...this.changes.values()];
    const isTemporary = ({ address }: Change): boolean => address.schema === TEMPORARY_SCHEMA;
    this.shared.commit(changes.filter((change) => !isTemporary(change)));
    this.temporary = this.temporary.with(changes.filter(isTemporary).map(applyOnCommit));
    this.changes = new Map();
    this.pinned = undefined;
  }
}

export function emptied(table: MemoryTable): MemoryTable {
  return { ...table, source: new MemorySource(table.address.name, table.source.schema, []) };
}

function applyOnCommit(change: Change): Change {
  const { address, after } = change;
  if (after?.kind !== 'memory') return change;
  if (after.onCommit === 'drop') return { address };
  return after.onCommit === 'delete rows' ? { address, after: emptied(after) } : change;
}
