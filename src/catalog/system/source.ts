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
    const rows = this.location in ROWS ? ESTIMATED_ROWS : 0;
    this.statistics = { rows, columns: schema.map(({ name }) => (name === 'oid' ? { distinct: rows } : {})) };
  }

  pushdown(filter: Predicate): 'inexact' | 'none' {
    return allowedValues(filter) ? 'inexact' : 'none';
  }

  async splits({ columns, filters }: ScanRequest): Promise<MemorySplit[]> {
    const fields = columns.map((index) => this.schema[index]);
    const conditions = filters.flatMap((filter) => allowedValues(filter) ?? []);
    const scan: Scan = {
      reads: (name) => fields.some((field) => field.name === name),
      allows: (name, value) =>
        conditions.every(({ column, values }) => this.schema[column].name !== name || values.includes(value)),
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

function allowedValues(filter: Predicate): { column: number; values: readonly Value[] } | undefined {
  if (filter.kind === 'in') return filter;
  if (filter.kind !== 'compare' || filter.operator !== '=') return undefined;
  return { column: filter.column, values: [filter.value] };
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
