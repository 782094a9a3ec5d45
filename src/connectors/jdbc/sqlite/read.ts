import { createBuilder } from '../../../columnar/builder.js';
import type { Batch } from '../../../columnar/column.js';
import { SqlError } from '../../../common/errors.js';
import type { ReadContext, ScanRequest, Split } from '../../source.js';
import { scanSql } from '../sql.js';
import { openDatabase, quoteName, type Stored, translateError } from './database.js';
import type { SqliteColumn, SqliteTable } from './describe.js';
import { type Condition, conditionOf } from './pushdown.js';
import { converterOf } from './types.js';

/** A table, with what the planner has asked of it. */
export interface SqliteScan {
  readonly table: SqliteTable;
  readonly conditions: readonly string[];
  readonly takesLimit: boolean;
  /** What the planner wrote, when the table is only that in parentheses. */
  readonly statement?: string;
}

export interface SqliteSplit extends Split, SqliteScan {
  /** Bounds on the rowid. The first and the last split are open, for rows added since the table was described. */
  readonly from?: bigint;
  readonly below?: bigint;
}

export function statementOf(split: Omit<SqliteSplit, 'rows'>, request: ScanRequest): Omit<Condition, 'isExact'> {
  const { table, statement } = split;
  const bound = [...request.filters.flatMap((filter) => conditionOf(filter, table) ?? []), ...boundsOf(split)];
  const conditions = [...bound.map((condition) => condition.sql), ...split.conditions];
  const readsAll = request.columns.join() === [...table.columns.keys()].join();
  if (statement !== undefined && readsAll && conditions.length === 0) return { sql: statement, parameters: [] };
  const items = request.columns.map((column) => quoteName(table.columns[column].remoteName));
  const sql = scanSql(items, table.from, conditions, split.takesLimit ? request.limit : undefined);
  return { sql, parameters: bound.flatMap((condition) => condition.parameters) };
}

export function* readSqlite(split: SqliteSplit, request: ScanRequest, { batchRows }: ReadContext): Generator<Batch> {
  const { table } = split;
  const columns = request.columns.map((column) => table.columns[column]);
  const { sql, parameters } = statementOf(split, request);
  const database = openDatabase(table.path);
  try {
    if (columns.length === 0) {
      const count = Number(database.prepare(`SELECT count(*) FROM (${sql})`).pluck().get(parameters));
      for (let left = count; left > 0; left -= batchRows) yield { length: Math.min(left, batchRows), columns: [] };
      return;
    }
    let rows: Stored[][] = [];
    for (const row of database.prepare(sql).raw().iterate(parameters)) {
      if (rows.push(row as Stored[]) < batchRows) continue;
      yield toBatch(rows, columns, table);
      rows = [];
    }
    if (rows.length > 0) yield toBatch(rows, columns, table);
  } catch (error) {
    throw translateError(error, table.path);
  } finally {
    database.close();
  }
}

function boundsOf({ table, from, below }: Omit<SqliteSplit, 'rows'>): Condition[] {
  const bound = (operator: string, rowid: bigint | undefined): Condition[] =>
    rowid === undefined ? [] : [{ sql: `${table.rowid} ${operator} ?`, parameters: [rowid], isExact: true }];
  return [...bound('>=', from), ...bound('<', below)];
}

function toBatch(rows: readonly Stored[][], wanted: readonly SqliteColumn[], table: SqliteTable): Batch {
  const columns = wanted.map(({ type, remoteName }, index) => {
    const builder = createBuilder(type, rows.length);
    const convert = converterOf(type, table.timeZone, table.isInferred);
    try {
      for (let row = 0; row < rows.length; row++) {
        const stored = rows[row][index];
        builder.set(row, stored === null ? null : convert(stored));
      }
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      throw new SqlError(error.code, `cannot read "${table.path}": in column "${remoteName}", ${error.message}`, {
        hint: 'SQLite lets a column hold values of any type. Give a schema in which this one is a string.',
      });
    }
    return builder.finish();
  });
  return { length: rows.length, columns };
}
