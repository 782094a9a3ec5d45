// The SQLite database that holds the lasting entries, one row each.
import { closeSync, existsSync, openSync } from 'node:fs';
import { createRequire } from 'node:module';
import type Sqlite from 'better-sqlite3';
import type { Address, CatalogEntry } from '../objects.js';
import { entryOf, recordOf } from './records.js';

export interface StoredChange {
  readonly before?: CatalogEntry;
  readonly after?: CatalogEntry;
}

const CREATE_ENTRIES = `CREATE TABLE entries (
  space TEXT NOT NULL,
  schema TEXT NOT NULL,
  name TEXT NOT NULL,
  record TEXT NOT NULL,
  PRIMARY KEY (space, schema, name)
) STRICT`;

/** A short log is soon written over, so that a commit seldom needs more of the disk. */
const LOG_PAGES = 128;

export class CatalogDatabase {
  private readonly database: Sqlite.Database;

  /** Holds the file's lock until it is closed. The system frees that lock when the process ends, however it ends. */
  constructor(path: string) {
    // It holds credentials, and SQLite gives the log the same mode. Closing any descriptor of a file drops the
    // process's lock on it, so one that exists is left alone.
    if (!existsSync(path)) closeSync(openSync(path, 'a', 0o600));
    const Driver = createRequire(import.meta.url)('better-sqlite3') as typeof Sqlite;
    this.database = new Driver(path, { timeout: 0 });
    try {
      this.database.pragma('locking_mode = EXCLUSIVE');
      this.database.pragma('journal_mode = WAL');
      this.database.pragma('synchronous = FULL');
      this.database.pragma('fullfsync = ON');
      this.database.pragma(`wal_autocheckpoint = ${LOG_PAGES}`);
    } catch (error) {
      this.database.close();
      throw error;
    }
  }

  get isBlank(): boolean {
    return this.database.prepare('SELECT 1 FROM sqlite_schema').get() === undefined;
  }

  initialize(): void {
    this.database.exec(CREATE_ENTRIES);
  }

  read(): CatalogEntry[] {
    const rows = this.database.prepare<[], Address & { record: string }>('SELECT * FROM entries ORDER BY rowid').all();
    return rows.map(({ space, schema, name, record }) => entryOf({ space, schema, name }, JSON.parse(record)));
  }

  /** On return, all the changes are on the disk. */
  write(changes: readonly StoredChange[]): void {
    const remove = this.database.prepare(
      'DELETE FROM entries WHERE space = :space AND schema = :schema AND name = :name',
    );
    const add = this.database.prepare('INSERT INTO entries VALUES (:space, :schema, :name, :record)');
    this.database.transaction(() => {
      for (const { before, after } of changes) {
        if (before) remove.run(before.address);
        if (after) add.run({ ...after.address, record: JSON.stringify(recordOf(after)) });
      }
    })();
  }

  close(): void {
    this.database.close();
  }
}
