// What a transaction does to one entry, and whether that still holds after others have committed.
import { SqlError, SqlState } from '../common/errors.js';
import { type Address, type CatalogEntry, dependenciesOf, isObject, keyOf, schemaAddress } from './objects.js';
import type { CatalogSnapshot, Placement } from './snapshot.js';

export const CONFLICT = Symbol('conflict');

/** A change that can be made again on a newer version of its entry, as adding a file to a table can. */
export type Edit = (current: CatalogEntry | undefined) => CatalogEntry | undefined | typeof CONFLICT;

export interface Change extends Placement {
  readonly before?: CatalogEntry;
  /** The steps from `before` to `after`, if all of them can be made again. */
  readonly edits?: readonly Edit[];
  /** What was committed when the entry was first changed. */
  readonly seen: CatalogSnapshot;
}

/** The same change on top of what is committed now. Undefined if another transaction's is in its way. */
export function rebased(change: Change, committed: CatalogSnapshot): Change | undefined {
  const before = committed.entry(change.address);
  if (before === change.before) return change;
  if (!change.edits) return undefined;
  let after = before;
  for (const edit of change.edits) {
    const edited = edit(after);
    if (edited === CONFLICT) return undefined;
    after = edited;
  }
  return { ...change, before, after };
}

/** Finds an entry that one transaction dropped while the other came to need it. `next` has the changes of both. */
export function lostEntry(change: Change, committed: CatalogSnapshot, next: CatalogSnapshot): Address | undefined {
  const { address, after, seen } = change;
  if (after) {
    if (isObject(after) && !next.schemaNamed(address.schema)) return schemaAddress(address.schema);
    return dependenciesOf(after).find((used) => seen.entry(used) && !committed.entry(used) && !next.entry(used));
  }
  if (address.space === 'schema') return next.objectsIn(address.name).length > 0 ? address : undefined;
  const dependentsIn = (snapshot: CatalogSnapshot): string[] =>
    snapshot.dependentsOf(address).map((each) => keyOf(each.address));
  const remaining = dependentsIn(next);
  if (remaining.length === 0) return undefined;
  const earlier = dependentsIn(seen);
  const present = dependentsIn(committed);
  return remaining.some((key) => present.includes(key) && !earlier.includes(key)) ? address : undefined;
}

export function conflictOver({ schema, name }: Address): SqlError {
  const message = `"${schema === '' ? name : `${schema}.${name}`}" was changed by another transaction`;
  return new SqlError(SqlState.serializationFailure, message, { hint: 'Run the transaction again.' });
}
