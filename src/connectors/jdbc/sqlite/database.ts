// Opening SQLite databases, and their errors.
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import type Sqlite from 'better-sqlite3';
import { SqlError, SqlState } from '../../../common/errors.js';
import { onFile } from '../../files/errors.js';
import { quoteName as quoteFor } from '../sql.js';

export type Database = Sqlite.Database;
/** A value as SQLite stores it. Integers are always bigints. */
export type Stored = null | bigint | number | string | Uint8Array;

const MAGIC = 'SQLite format 3\0';

export function isSqliteFile(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  const head = Buffer.alloc(MAGIC.length);
  const descriptor = onFile(path, () => openSync(path, 'r'));
  try {
    readSync(descriptor, head);
    return head.toString('latin1') === MAGIC;
  } finally {
    closeSync(descriptor);
  }
}

/** Its tables and views, without SQLite's own. */
export function listSqliteTables(path: string): string[] {
  const sql = `SELECT name FROM pragma_table_list
    WHERE schema = 'main' AND type <> 'shadow' AND name NOT LIKE 'sqlite!_%' ESCAPE '!' ORDER BY name`;
  return withDatabase(path, (database) => database.prepare(sql).pluck().all() as string[]);
}

export function openDatabase(path: string, access: 'read' | 'write' = 'read'): Database {
  // The driver trims the name, and would then open a file that the roots guard has not seen.
  if (path !== path.trim()) throw new SqlError(SqlState.invalidName, "a database's name cannot end with a space");
  const Driver = createRequire(import.meta.url)('better-sqlite3') as typeof Sqlite;
  try {
    return new Driver(path, { readonly: access === 'read', fileMustExist: access === 'read' }).defaultSafeIntegers();
  } catch (error) {
    throw translateError(error, path);
  }
}

export function withDatabase<T>(path: string, use: (database: Database) => T): T {
  const database = openDatabase(path);
  try {
    return use(database);
  } catch (error) {
    throw translateError(error, path);
  } finally {
    database.close();
  }
}

export const quoteName = (name: string): string => quoteFor(name, 'sqlite');

/** Tested against SQLite's code and message together. */
const STATES: readonly (readonly [RegExp, string])[] = [
  [/^SQLITE_(NOTADB|CORRUPT)/, SqlState.dataCorrupted],
  [/^SQLITE_(BUSY|LOCKED)/, SqlState.objectInUse],
  [/^SQLITE_(CANTOPEN|IOERR|READONLY|PERM)/, SqlState.ioError],
  [/^SQLITE_CONSTRAINT_NOTNULL/, SqlState.notNullViolation],
  [/^SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY)/, SqlState.uniqueViolation],
  [/^SQLITE_CONSTRAINT/, SqlState.integrityConstraintViolation],
  [/^SQLITE_FULL/, SqlState.diskFull],
  [/no such table/, SqlState.undefinedTable],
  [/no such column/, SqlState.undefinedColumn],
  [/no such function/, SqlState.undefinedFunction],
  [/syntax error|incomplete input|unrecognized token/, SqlState.syntaxError],
];

export function translateError(error: unknown, path: string): unknown {
  const { code, message } = error as { code?: string; message: string };
  if (!code?.startsWith('SQLITE_')) return error;
  const state = STATES.find(([pattern]) => pattern.test(`${code} ${message}`))?.[1] ?? SqlState.dataException;
  return new SqlError(state, `SQLite database "${path}": ${message}`);
}
