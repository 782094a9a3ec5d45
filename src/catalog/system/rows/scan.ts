import type { Value } from '../../../columnar/values.js';
import type { ColumnEntry, RelationEntry } from '../entries.js';
import type { Inventory } from '../inventory.js';

/** By column. One that is left out is NULL, or zero where PostgreSQL has no NULL. */
export type SystemRow = Readonly<Record<string, Value | undefined>>;

/** What a query wants of a system relation. Heeding it saves work, and never changes an answer. */
export interface Scan {
  reads(column: string): boolean;
  /** False if the query drops every row that has this value there. */
  allows(column: string, value: Value): boolean;
}

export type RowMaker = (inventory: Inventory, scan: Scan) => readonly SystemRow[] | Promise<readonly SystemRow[]>;
export type RowMakers = Readonly<Record<string, RowMaker>>;

export interface PlacedColumn extends ColumnEntry {
  readonly relation: RelationEntry;
  /** From 1. */
  readonly number: number;
}

/** Opens only the relations that are wanted, one at a time so that a large catalog does not open every file at once. */
export async function columnsOf(
  inventory: Inventory,
  isWanted: (relation: RelationEntry) => boolean | undefined,
): Promise<PlacedColumn[]> {
  const placed: PlacedColumn[] = [];
  for (const relation of [...inventory.relations.values()].filter(isWanted)) {
    for (const [index, column] of (await relation.columns()).entries()) {
      placed.push({ ...column, relation, number: index + 1 });
    }
  }
  return placed;
}
