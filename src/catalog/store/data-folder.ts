import { existsSync, mkdirSync, realpathSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { SqlError, SqlState } from '../../common/errors.js';
import type { CatalogEntry } from '../objects.js';
import { TableFiles } from '../tables/files.js';
import { CatalogDatabase, type StoredChange } from './database.js';
import { storageError } from './errors.js';
import { checkFormat, isDataFolder, syncPath, writeFormat } from './format.js';

const CATALOG_FILE = 'catalog.sqlite';
const TABLES_FOLDER = 'tables';
/** After these, a commit's last page is known not to have been written. */
const FAILED_FOR_SURE = new Set(['SQLITE_FULL', 'SQLITE_IOERR_WRITE']);

/** Where lasting definitions and the rows of managed tables are kept. One process has it at a time. */
export class DataFolder {
  readonly files: TableFiles;

  private constructor(
    /** Real and absolute. */
    readonly path: string,
    private readonly database: CatalogDatabase,
  ) {
    this.files = new TableFiles(join(path, TABLES_FOLDER));
  }

  /** Makes the folder if there is none. */
  static open(given: string): DataFolder {
    try {
      if (mkdirSync(given, { recursive: true, mode: 0o700 })) syncPath(dirname(given));
      const path = realpathSync.native(given);
      if (isDataFolder(path)) checkFormat(path);
      return new DataFolder(path, openCatalog(path));
    } catch (error) {
      const hint = 'Name another folder with --data-dir.';
      if ((error as NodeJS.ErrnoException).code?.startsWith('SQLITE_BUSY')) {
        throw new SqlError(SqlState.objectInUse, `the data folder "${given}" is in use by another process`, { hint });
      }
      throw storageError(error, `open the data folder "${given}"`, hint);
    }
  }

  /** Gives every entry, and deletes the files that an earlier run wrote but did not commit. */
  load(): CatalogEntry[] {
    try {
      const entries = this.database.read();
      this.files.removeAllBut(new Set(entries.flatMap(filesOf)));
      return entries;
    } catch (error) {
      this.close();
      throw storageError(error, `read the data folder "${this.path}"`);
    }
  }

  commit(changes: readonly StoredChange[]): void {
    if (changes.length === 0) return;
    const before = changes.flatMap((change) => filesOf(change.before));
    const after = new Set(changes.flatMap((change) => filesOf(change.after)));
    try {
      this.database.write(changes);
    } catch (error) {
      // The next start may yet find this commit in the log, and then needs its files.
      const isInDoubt =
        !(error instanceof SqlError) && !FAILED_FOR_SURE.has((error as NodeJS.ErrnoException).code ?? '');
      if (isInDoubt) this.files.publish(after, []);
      throw storageError(error, 'write the catalog');
    }
    this.files.publish(
      after,
      before.filter((name) => !after.has(name)),
    );
  }

  holds(realPath: string): boolean {
    return realPath === this.path || realPath.startsWith(this.path + sep);
  }

  close(): void {
    this.database.close();
  }
}

const filesOf = (entry?: CatalogEntry): string[] =>
  entry?.kind === 'managed' ? entry.files.map(({ name }) => name) : [];

/** The format's file is written last, so a folder that has it must also have its catalog. */
function openCatalog(folder: string): CatalogDatabase {
  const path = join(folder, CATALOG_FILE);
  // Going on with an empty catalog would take the files of every table for orphans.
  const missing = new SqlError(SqlState.dataCorrupted, `the catalog "${path}" is missing or empty`, {
    hint: 'Restore the data folder from a backup.',
  });
  if (isDataFolder(folder) && !existsSync(path)) throw missing;
  const database = new CatalogDatabase(path);
  try {
    if (database.isBlank) {
      if (isDataFolder(folder) || TableFiles.namesIn(join(folder, TABLES_FOLDER)).length > 0) throw missing;
      database.initialize();
    }
    if (mkdirSync(join(folder, TABLES_FOLDER), { recursive: true, mode: 0o700 })) syncPath(folder);
    if (!isDataFolder(folder)) writeFormat(folder);
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}
