// What a table in a SQL database tells the planner, so that the planner can write SQL for that database to run.
import type { Schema } from '../columnar/types.js';
import type { TableSource, TableStatistics } from './source.js';

export type RemoteDialect = 'sqlite' | 'postgresql' | 'mysql';

/** What a scan of one table calls it. */
export const SCAN_ALIAS = 't';

export interface RemoteTable {
  readonly dialect: RemoteDialect;
  /** Tables with the same one can be read by one statement. It may hold a password, so it is never shown. */
  readonly database: string;
  /** A name, or a query in parentheses. */
  readonly from: string;
  /** In the order of the source's schema. */
  readonly columns: readonly RemoteColumn[];
  readonly allows: RemoteWork;
  /** The rows for which a condition holds. It names the table by `SCAN_ALIAS`. */
  where(condition: string): TableSource;
  /** The rows of a statement over this database, whose columns are named as in `schema`. */
  query(sql: string, schema: Schema, statistics: TableStatistics): TableSource;
}

/** What the user lets the database do. */
export interface RemoteWork {
  readonly filters: boolean;
  readonly limits: boolean;
  readonly aggregates: boolean;
  readonly joins: boolean;
}

export interface RemoteColumn extends RemoteTraits {
  /** Reads it from the table with this alias. */
  sql(alias: string): string;
  /** Whether an index can find its rows by it. Only MySQL's connector looks. */
  readonly isIndexed?: boolean;
}

export interface RemoteTraits {
  /** The database sees other values than the engine will, so it may only pass them on and test them for NULL. */
  readonly isOpaque?: boolean;
  /** Its values are known to be small: integers within 32 bits, or text within 255 characters. */
  readonly isSmall?: boolean;
}
