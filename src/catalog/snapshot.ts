import {
  type Address,
  type CatalogEntry,
  type CatalogObject,
  dependenciesOf,
  isObject,
  keyOf,
  PUBLIC_SCHEMA,
  type Role,
  roleAddress,
  type SchemaEntry,
  schemaAddress,
  TEMPORARY_SCHEMA,
} from './objects.js';

/** An entry that is made, replaced or, without `after`, dropped. */
export interface Placement {
  readonly address: Address;
  readonly after?: CatalogEntry;
}

/** Spark's name for the one, and pg_catalog's for the other. */
const SCHEMA_ALIASES = new Map([
  ['default', PUBLIC_SCHEMA],
  ['pg_temp_1', TEMPORARY_SCHEMA],
]);

/** A catalog at one moment. It never changes, so undoing a change is keeping the snapshot from before it. */
export class CatalogSnapshot {
  static readonly EMPTY = new CatalogSnapshot(new Map());

  private constructor(private readonly entries: ReadonlyMap<string, CatalogEntry>) {}

  entry(address: Address): CatalogEntry | undefined {
    return this.entries.get(keyOf(address));
  }

  get(address: Address): CatalogObject | undefined {
    const entry = this.entry(address);
    return entry && isObject(entry) ? entry : undefined;
  }

  /** The relations and functions. */
  all(): CatalogObject[] {
    return [...this.entries.values()].filter(isObject);
  }

  /** `schema` is spelt as the schema's own entry has it. */
  objectsIn(schema: string): CatalogObject[] {
    return this.all().filter(({ address }) => address.schema === schema);
  }

  schemas(): SchemaEntry[] {
    return [...this.entries.values()].filter((entry) => entry.kind === 'schema');
  }

  schemaNamed(name: string): SchemaEntry | undefined {
    return this.entry(schemaAddress(SCHEMA_ALIASES.get(name.toLowerCase()) ?? name)) as SchemaEntry | undefined;
  }

  roles(): Role[] {
    return [...this.entries.values()].filter((entry) => entry.kind === 'role');
  }

  role(name: string): Role | undefined {
    return this.entry(roleAddress(name)) as Role | undefined;
  }

  with(changes: readonly Placement[]): CatalogSnapshot {
    if (changes.length === 0) return this;
    const entries = new Map(this.entries);
    for (const { address, after } of changes) {
      if (after) entries.set(keyOf(address), after);
      else entries.delete(keyOf(address));
    }
    return new CatalogSnapshot(entries);
  }

  union(other: CatalogSnapshot): CatalogSnapshot {
    return other.entries.size === 0 ? this : new CatalogSnapshot(new Map([...this.entries, ...other.entries]));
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
