// What `dbtable` or `query` names, as something that can follow FROM.
import { SqlError, SqlState } from '../../../common/errors.js';
import type { RelationText } from '../options.js';
import { subquery } from '../sql.js';
import { type Database, quoteName } from './database.js';

export interface Relation {
  /** A quoted name, or a query in parentheses. */
  readonly from: string;
  /** An ordinary table, whose columns' affinities decide what they store. */
  readonly isTable: boolean;
  /** A name for its rowid that no column hides. */
  readonly rowid?: string;
}

export function findRelation(database: Database, text: RelationText): Relation {
  if ('query' in text) return queryRelation(database, text.query);
  if (text.table.trimStart().startsWith('(')) return queryRelation(database, `SELECT * FROM ${text.table}`);
  const lookUp = database.prepare(`SELECT name, type, wr FROM pragma_table_list WHERE name = ? COLLATE NOCASE`);
  const found = (lookUp.get(text.table) ?? lookUp.get(unquoted(text.table))) as
    | { name: string; type: string; wr: bigint }
    | undefined;
  if (!found) {
    throw new SqlError(SqlState.undefinedTable, `SQLite database "${database.name}" has no table ${text.table}`);
  }
  const from = quoteName(found.name);
  if (found.type !== 'table' || found.wr !== 0n) return { from, isTable: found.type === 'table' };
  const columns = database.prepare(`SELECT * FROM ${from}`).columns();
  const isFree = (alias: string): boolean => columns.every(({ name }) => name.toLowerCase() !== alias);
  return { from, isTable: true, rowid: ['rowid', '_rowid_', 'oid'].find(isFree) };
}

/** Only ever run as a subquery, where ATTACH, VACUUM INTO and PRAGMA cannot stand. */
function queryRelation(database: Database, query: string): Relation {
  const from = subquery(query);
  try {
    database.prepare(`SELECT * FROM ${from}`);
    database.prepare(query).bind();
  } catch (error) {
    if (!(error instanceof RangeError || error instanceof TypeError)) throw error;
    throw new SqlError(SqlState.syntaxError, 'a SQLite query must be one SELECT, without parameters');
  }
  return { from, isTable: false };
}

export function unquoted(name: string): string {
  const bare = name.trim().replace(/^(main|"main")\./i, '');
  if (/^".*"$/s.test(bare)) return bare.slice(1, -1).replaceAll('""', '"');
  return /^(`.*`|\[.*\])$/s.test(bare) ? bare.slice(1, -1) : bare;
}
