// A table or query of a PostgreSQL or MySQL server, as the planner sees it.
import { isIntegral, type Schema, sameType } from '../../../columnar/types.js';
import { SqlError, SqlState } from '../../../common/errors.js';
import { type RemoteTable, type RemoteWork, SCAN_ALIAS } from '../../remote.js';
import type { Predicate, ScanRequest, SourceContext, TableSource, TableStatistics } from '../../source.js';
import type { JdbcOptions, RelationText } from '../options.js';
import { indexOfColumn, quoteName, scanSql, subquery } from '../sql.js';
import { type Address, addressOf, showAddress } from './address.js';
import type { Description, ServerColumn } from './connection.js';
import { withCatalog } from './lookups.js';
import { partitionsOf } from './partitions.js';
import type { ServerSplit } from './read.js';

interface ServerTable extends Description {
  readonly address: Address;
  readonly from: string;
  readonly allows: RemoteWork;
  readonly fetchRows?: number;
  readonly conditions: readonly string[];
  readonly partitions: readonly (readonly string[])[];
  /** What the planner wrote, when `from` is only that in parentheses. */
  readonly statement?: string;
}

const NAME_PART = /[\p{L}_][\p{L}\p{N}_$]*|"(?:[^"]|"")+"|`(?:[^`]|``)+`/u.source;
const TABLE_NAME = new RegExp(`^(?:${NAME_PART})(?:\\.(?:${NAME_PART})){0,2}$`, 'u');

export const isTableName = (text: string): boolean => TABLE_NAME.test(text);

export async function openServerTable(
  options: JdbcOptions,
  schema: Schema | undefined,
  context: SourceContext,
): Promise<TableSource> {
  const address = addressOf(options, context);
  const { allows } = options;
  const from = fromOf(options.relation);
  const { columns, rows } = await withCatalog(address, context.signal, (catalog) => catalog.describe(from));
  const repeated = columns.find(({ name }, index) => indexOfColumn(columns, name) !== index);
  if (repeated) throw new SqlError(SqlState.duplicateColumn, `the query has two columns named "${repeated.name}"`);
  return new ServerSource({
    address,
    from,
    allows,
    rows,
    columns: schema ? declaredColumns(columns, schema) : columns,
    fetchRows: options.integer('fetchsize', 0),
    conditions: [],
    partitions: partitionsOf(options, columns, context.timeZone),
  });
}

/** As in Spark, `dbtable` is anything that can follow FROM. */
function fromOf(text: RelationText): string {
  if ('query' in text) return subquery(text.query);
  return isTableName(text.table) ? text.table : subquery(`SELECT * FROM ${text.table}`);
}

/** A schema picks columns by name, and reads their text as its own types. */
function declaredColumns(columns: readonly ServerColumn[], schema: Schema): ServerColumn[] {
  return schema.map(({ name, type }) => {
    const column = columns[indexOfColumn(columns, name)];
    return sameType(type, column.type) ? { ...column, name } : { ...column, name, type, isOpaque: true };
  });
}

class ServerSource implements TableSource {
  readonly format = 'jdbc';
  readonly isFiles = false;
  readonly appliesRowFilter = false;
  readonly location: string;
  readonly schema: Schema;
  readonly statistics: TableStatistics;
  readonly remote: RemoteTable;

  constructor(private readonly table: ServerTable) {
    const { address, from, columns, allows, conditions, rows } = table;
    this.location = showAddress(address);
    this.schema = columns.map(({ name, type }) => ({ name, type }));
    this.statistics = { rows, columns: columns.map((column) => column.statistics) };
    this.remote = {
      dialect: address.dialect,
      database: JSON.stringify(address),
      from,
      columns,
      allows,
      where: (condition) => new ServerSource({ ...table, conditions: [...conditions, condition] }),
      query: (sql, schema, statistics) => new ServerSource(statementTable(table, sql, schema, statistics.rows)),
    };
  }

  /** A query's own conditions come by `remote.where`. This takes the ranges that a join's keys give as it runs. */
  pushdown(filter: Predicate): 'exact' | 'none' {
    return this.conditionOf(filter) === undefined ? 'none' : 'exact';
  }

  remoteSql(request: ScanRequest): string {
    return this.sqlOf(request, []);
  }

  async splits(request: ScanRequest): Promise<ServerSplit[]> {
    const { address, partitions, fetchRows } = this.table;
    const columns = request.columns.map((column) => this.schema[column]);
    const rows = Math.min(this.table.rows / partitions.length, request.limit ?? Infinity);
    return partitions.map((bounds) => ({ address, sql: this.sqlOf(request, bounds), columns, fetchRows, rows }));
  }

  private conditionOf(filter: Predicate): string | undefined {
    if (filter.kind !== 'compare' || !this.table.allows.filters) return undefined;
    const { type, isOpaque, sql } = this.table.columns[filter.column];
    return isIntegral(type) && !isOpaque ? `(${sql(SCAN_ALIAS)} ${filter.operator} ${filter.value})` : undefined;
  }

  private sqlOf(request: ScanRequest, bounds: readonly string[]): string {
    const { columns, from, statement, allows } = this.table;
    const filters = request.filters.flatMap((filter) => this.conditionOf(filter) ?? []);
    const conditions = [...this.table.conditions, ...filters, ...bounds];
    const readsAll = request.columns.join() === [...columns.keys()].join();
    if (statement !== undefined && readsAll && conditions.length === 0) return statement;
    const items = request.columns.map((column) => columns[column].sql(SCAN_ALIAS));
    return scanSql(items, from, conditions, allows.limits ? request.limit : undefined);
  }
}

/** The planner has put into the statement all that it could, so nothing more is computed with its columns. */
function statementTable(table: ServerTable, statement: string, schema: Schema, rows: number): ServerTable {
  const columns = schema.map((field) => ({
    ...field,
    sql: (alias: string) => `${alias}.${quoteName(field.name, table.address.dialect)}`,
    isOpaque: true,
    statistics: {},
  }));
  return { ...table, statement, from: `(${statement})`, columns, rows, conditions: [], partitions: [[]] };
}
