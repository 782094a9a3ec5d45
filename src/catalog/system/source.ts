// A system relation as a table that the engine scans like any other.
import { batchOf } from '../../columnar/builder.js';
import type { DataType, Field, Schema } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import type { MemorySplit } from '../../connectors/memory/source.js';
import type { Predicate, ScanRequest, TableSource, TableStatistics } from '../../connectors/source.js';
import type { CatalogTable } from '../../planner/analyzer/catalog.js';
import type { Inventory } from './inventory.js';
import type { SystemRelation } from './relations.js';
import { ROWS } from './rows/index.js';
import type { Scan } from './rows/scan.js';

/** The transaction that wrote a row. Tools read it to find what changed since they last looked. */
const XMIN: Field = { name: 'xmin', type: { kind: 'oid', alias: 'xid' } };
/** The OID of the table that holds a row. */
const TABLEOID: Field = { name: 'tableoid', type: { kind: 'oid' } };
const ESTIMATED_ROWS = 200;
const ESTIMATED_COLUMNS = 5000;

export function systemTable(relation: SystemRelation, inventory: Inventory): CatalogTable {
  const hidden = relation.kind === 'table' ? [XMIN, TABLEOID] : [];
  const source = new SystemSource(relation, [...relation.columns, ...hidden], inventory);
  return { kind: 'table', name: relation.name, source, hiddenColumns: hidden.map((field) => field.name) };
}

/** Rows are built only when the scan starts, so describing or explaining a statement opens no source. */
class SystemSource implements TableSource {
  readonly format = 'memory';
  readonly isFiles = false;
  readonly appliesRowFilter = false;
  readonly location: string;
  readonly statistics: TableStatistics;

  constructor(
    private readonly relation: SystemRelation,
    readonly schema: Schema,
    private readonly inventory: Inventory,
  ) {
    this.location = `${relation.schema}.${relation.name}`;
    const estimate = relation.name === 'pg_attribute' ? ESTIMATED_COLUMNS : ESTIMATED_ROWS;
    const rows = this.location in ROWS ? estimate : 0;
    const columns = schema.map(({ type }) => (type.kind === 'oid' ? { distinct: Math.min(rows, ESTIMATED_ROWS) } : {}));
    this.statistics = { rows, columns };
  }

  pushdown(filter: Predicate): 'inexact' | 'none' {
    return conditionOf(filter) ? 'inexact' : 'none';
  }

  async splits({ columns, filters }: ScanRequest): Promise<MemorySplit[]> {
    const fields = columns.map((index) => this.schema[index]);
    const conditions = filters.flatMap((filter) => conditionOf(filter) ?? []);
    const scan: Scan = {
      reads: (name) => fields.some((field) => field.name === name),
      allows: (name, value) =>
        conditions.every(({ column, holds }) => this.schema[column].name !== name || holds(value)),
    };
    const records = (await ROWS[this.location]?.(this.inventory, scan)) ?? [];
    if (records.length === 0) return [];
    this.checkNames(Object.keys(records[0]));
    const fallbacks = fields.map((field) => this.fallbackOf(field));
    const rows = records.map((record) => fields.map(({ name }, index) => record[name] ?? fallbacks[index]));
    const types = fields.map((field) => field.type);
    return [{ rows: rows.length, batches: [batchOf(types, rows)] }];
  }

  private fallbackOf(field: Field): Value {
    if (field === XMIN) return this.inventory.standpoint.transactionId;
    if (field === TABLEOID) return this.relation.oid;
    return this.relation.kind === 'table' ? zeroOf(field.type) : null;
  }

  /** A misspelt name would otherwise pass as a column that was left out. */
  private checkNames(names: readonly string[]): void {
    const unknown = names.find((name) => !this.schema.some((field) => field.name === name));
    if (unknown) throw new Error(`${this.location} has no column ${unknown}`);
  }
}

interface Condition {
  readonly column: number;
  holds(value: Value): boolean;
}

/** Bounds come from joins, so that asking for one table's columns by its name opens no other table. */
function conditionOf(filter: Predicate): Condition | undefined {
  if (filter.kind === 'in') return { column: filter.column, holds: (value) => filter.values.includes(value) };
  if (filter.kind !== 'compare') return undefined;
  const { column, operator, value: bound } = filter;
  if (operator === '=') return { column, holds: (value) => value === bound };
  if (typeof bound !== 'number' || (operator !== '>=' && operator !== '<=')) return undefined;
  return { column, holds: (value) => (operator === '>=' ? Number(value) >= bound : Number(value) <= bound) };
}

/** In PostgreSQL's own tables, a column of fixed size is never NULL. */
function zeroOf(type: DataType): Value {
  switch (type.kind) {
    case 'boolean':
      return false;
    case 'oid':
    case 'smallint':
    case 'int':
    case 'float':
      return 0;
    case 'string':
      return type.flavor === 'singleByteChar' ? '' : null;
    default:
      return null;
  }
}
