import type { CatalogSnapshot } from '../../catalog/snapshot.js';
import type { Session } from '../session.js';

/** All that the plan of a query on tables in memory follows from. A change to any part makes it another object. */
export interface Premises {
  readonly snapshot: CatalogSnapshot;
  readonly cachedTables: object;
  readonly settings: object;
}

export function premisesOf({ catalog, instance, settings }: Session): Premises {
  return { snapshot: catalog.snapshot(), cachedTables: instance.cache.revision, settings: settings.revision };
}

/** A value that is found only under the premises that it was made with. It keeps no dropped table in memory. */
export class Contingent<T> {
  private readonly values = new WeakMap<object, WeakMap<object, { readonly settings: object; readonly value: T }>>();

  get({ snapshot, cachedTables, settings }: Premises): T | undefined {
    const found = this.values.get(snapshot)?.get(cachedTables);
    return found?.settings === settings ? found.value : undefined;
  }

  set({ snapshot, cachedTables, settings }: Premises, value: T): void {
    this.values.set(snapshot, new WeakMap().set(cachedTables, { settings, value }));
  }
}
