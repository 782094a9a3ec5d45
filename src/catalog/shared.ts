import { SqlError, SqlState } from '../common/errors.js';
import { CatalogSnapshot, type Change } from './snapshot.js';

/** The committed objects that every session sees. */
export class SharedCatalog {
  private committed = CatalogSnapshot.EMPTY;

  get snapshot(): CatalogSnapshot {
    return this.committed;
  }

  /** Publishes all the changes or none. Of two transactions that change one object, the first to commit wins. */
  commit(changes: readonly Change[]): void {
    const conflict = changes.find(({ address, before }) => this.committed.get(address) !== before);
    if (conflict) {
      const { schema, name } = conflict.address;
      throw new SqlError(SqlState.serializationFailure, `"${schema}.${name}" was changed by another transaction`, {
        hint: 'Run the transaction again.',
      });
    }
    this.committed = this.committed.with(changes);
  }
}
