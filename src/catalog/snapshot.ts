import { type Address, type CatalogObject, dependenciesOf, keyOf } from './objects.js';

/** An object that is made, replaced or, without `after`, dropped. */
export interface Change {
  readonly address: Address;
  readonly before?: CatalogObject;
  readonly after?: CatalogObject;
}

/** A catalog at one moment. It never changes, so undoing a change is keeping the snapshot from before it. */
export class CatalogSnapshot {
  static readonly EMPTY = new CatalogSnapshot(new Map());

  private constructor(private readonly objects: ReadonlyMap<string, CatalogObject>) {}

  get(address: Address): CatalogObject | undefined {
    return this.objects.get(keyOf(address));
  }

  all(): CatalogObject[] {
    return [...this.objects.values()];
  }

  with(changes: readonly Change[]): CatalogSnapshot {
    if (changes.length === 0) return this;
    const objects = new Map(this.objects);
    for (const { address, after } of changes) {
      if (after) objects.set(keyOf(address), after);
      else objects.delete(keyOf(address));
    }
    return new CatalogSnapshot(objects);
  }

  union(other: CatalogSnapshot): CatalogSnapshot {
    return other.objects.size === 0 ? this : new CatalogSnapshot(new Map([...this.objects, ...other.objects]));
  }

  /** The objects whose definitions name this one. */
  dependentsOf(address: Address): CatalogObject[] {
    const key = keyOf(address);
    return this.all().filter((object) => dependenciesOf(object).some((used) => keyOf(used) === key));
  }

  /** The object and all that it is made from, at any depth. */
  inputsOf(object: CatalogObject): Set<CatalogObject> {
    const inputs = new Set([object]);
    for (const input of inputs) {
      for (const address of dependenciesOf(input)) {
        const used = this.get(address);
        if (used) inputs.add(used);
      }
    }
    return inputs;
  }
}
