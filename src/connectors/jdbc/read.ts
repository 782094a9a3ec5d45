import { createBuilder } from '../../columnar/builder.js';
import type { Batch } from '../../columnar/column.js';
import { SqlError } from '../../common/errors.js';
import type { ReadContext, ScanRequest, Split } from '../source.js';
import type { SqliteColumn, SqliteTable } from './describe.js';
import { type Condition, conditionOf } from './pushdown.js';
import { openDatabase, quoteName, type Stored, translateError } from './sqlite.js';
import { converterOf } from './types.js';

export interface SqliteSplit extends Split {
  readonly table: SqliteTable;
  /** Bounds on the rowid. The first and the last split are open, for rows added since the table was described. */
  readonly from?: bigint;
  readonly below?: bigint;
}

export function* readJdbc(split: SqliteSplit, request: ScanRequest, { batchRows }: ReadContext): Generator<Batch> {
  const { table } = split;
  const columns = request.columns.map((column) => table.columns[column]);
  const conditions = [...request.filters.flatMap((filter) => conditionOf(filter, table) ?? []), ...boundsOf(split)];
  const sql = [
    `SELECT ${columns.map(({ remoteName }) => quoteName(remoteName)).join(', ') || 'NULL'} FROM ${table.from}`,
    conditions.length > 0 ? `WHERE ${conditions.map((condition) => condition.sql).join(' AND ')}` : '',
    Number.isSafeInteger(request.limit) ? `LIMIT ${request.limit}` : '',
  ].join(' ');
  const database = openDatabase(table.path);
  try {
    const parameters = conditions.flatMap((condition) => condition.parameters);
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

function boundsOf({ table, from, below }: SqliteSplit): Condition[] {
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
