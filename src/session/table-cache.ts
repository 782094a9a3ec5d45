import type { CatalogObject, Relation } from '../catalog/objects.js';
import type { CatalogSnapshot } from '../catalog/snapshot.js';
import { childTypesOf } from '../columnar/column.js';
import type { DataType } from '../columnar/types.js';
import type { MemorySource } from '../connectors/memory/source.js';

interface CachedRows {
  readonly source: MemorySource;
  /** The definitions and tables that the rows came from. */
  readonly inputs: ReadonlySet<CatalogObject>;
  /** Absent if the rows are the same in every zone. */
  readonly timeZone?: string;
  readonly storedAt: number;
}

/**
 * The relations that CACHE TABLE named, and their rows. Rows are used only while everything they came from is still
 * the same object in the reader's catalog, so no redefinition, write or rollback has to find them to drop them.
 */
export class TableCache {
  /** Another object whenever an answer of `has` or `find` may change. */
  revision: object = {};
  private entries = new WeakMap<Relation, readonly CachedRows[]>();
  private readonly refreshedAt = new WeakMap<CatalogObject, number>();
  private clock = 0;

  has(relation: Relation): boolean {
    return this.entries.has(relation);
  }

  add(relation: Relation): void {
    if (!this.has(relation)) this.entries.set(relation, []);
    this.revision = {};
  }

  remove(relation: Relation): void {
    this.entries.delete(relation);
    this.revision = {};
  }

  clear(): void {
    this.entries = new WeakMap();
    this.revision = {};
  }

  /** All rows that came from any of these are read again when next needed, in every session. */
  invalidate(objects: Iterable<CatalogObject>): void {
    for (const object of objects) this.refreshedAt.set(object, ++this.clock);
    this.revision = {};
  }

  find(relation: Relation, snapshot: CatalogSnapshot, timeZone: string): MemorySource | undefined {
    return this.current(relation, snapshot).find((rows) => (rows.timeZone ?? timeZone) === timeZone)?.source;
  }

  /** Its rows, once for each time zone that they were computed for. */
  sourcesOf(relation: Relation): MemorySource[] {
    return (this.entries.get(relation) ?? []).map((rows) => rows.source);
  }

  store(relation: Relation, snapshot: CatalogSnapshot, timeZone: string, source: MemorySource): void {
    if (!this.has(relation)) return;
    const dependsOnZone = relation.kind === 'view' || source.schema.some((field) => holdsInstants(field.type));
    const rows = {
      source,
      inputs: snapshot.inputsOf(relation),
      timeZone: dependsOnZone ? timeZone : undefined,
      storedAt: this.clock,
    };
    const others = this.current(relation, snapshot).filter((other) => other.timeZone !== rows.timeZone);
    this.entries.set(relation, [...others, rows]);
    this.revision = {};
  }

  private current(relation: Relation, snapshot: CatalogSnapshot): CachedRows[] {
    const inputs = [...snapshot.inputsOf(relation)];
    const isUnchanged = (rows: CachedRows, input: CatalogObject): boolean =>
      rows.inputs.has(input) && (this.refreshedAt.get(input) ?? 0) <= rows.storedAt;
    return (this.entries.get(relation) ?? []).filter(
      (rows) => rows.inputs.size === inputs.length && inputs.every((input) => isUnchanged(rows, input)),
    );
  }
}

function holdsInstants(type: DataType): boolean {
  return type.kind === 'timestamptz' || childTypesOf(type).some(holdsInstants);
}
