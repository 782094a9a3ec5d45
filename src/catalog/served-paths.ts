// Turns the paths given to `firesteel serve` into tables.
import { readdirSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { SqlError, SqlState, toSqlError, unsupported } from '../common/errors.js';
import { formatOfPath } from '../connectors/registry.js';
import type { SourceDefinition } from '../connectors/source.js';

export interface ServedTable {
  readonly name: string;
  readonly definition: SourceDefinition;
}

interface Candidate extends ServedTable {
  /** Tells it from others of its name: the format, or the SQLite database. */
  readonly origin: string;
}

/** What is wrong with a path itself is an error. What cannot be served from inside a folder goes to `skip`. */
export async function findTables(paths: readonly string[], skip: (reason: string) => void): Promise<ServedTable[]> {
  const candidates: Candidate[] = [];
  for (const path of new Set(paths.map((given) => resolve(given)))) candidates.push(...(await tablesAt(path, skip)));
  const isShared = (name: string): boolean => candidates.filter((other) => sameName(other.name, name)).length > 1;
  const tables: ServedTable[] = [];
  for (const { name, origin, definition } of candidates) {
    const wanted = isShared(name) ? `${name}_${origin}` : name;
    let free = wanted;
    for (let count = 2; tables.some((table) => sameName(table.name, free)); count++) free = `${wanted}_${count}`;
    tables.push({ name: free, definition });
  }
  return tables;
}

const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

async function tablesAt(path: string, skip: (reason: string) => void): Promise<Candidate[]> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new SqlError(SqlState.undefinedFile, `"${path}" does not exist`);
  if (stats.isDirectory()) return tablesInFolder(path, skip);
  const format = formatOfPath(path);
  if (format) return [fileTable(path, format)];
  const { isSqliteFile, listSqliteTables } = await import('../connectors/jdbc/sqlite.js');
  if (!stats.isFile() || !isSqliteFile(path)) throw unsupported(`the format of "${path}"`);
  return listSqliteTables(path).map((name) => {
    const options = { url: `jdbc:sqlite:${path}`, dbtable: `"${name.replaceAll('"', '""')}"` };
    return { name, origin: tableNameOf(path), definition: { format: 'jdbc', options } };
  });
}

async function tablesInFolder(folder: string, skip: (reason: string) => void): Promise<Candidate[]> {
  const names = readdirSync(folder)
    .filter((name) => !/^[._]/.test(name) && name !== 'node_modules')
    .sort();
  if (names.some((name) => name.includes('=') && statSync(join(folder, name)).isDirectory())) {
    throw unsupported(`the partitioned folder "${folder}"`);
  }
  const format = formatOfParts(names);
  if (format) return [fileTable(folder, format)];
  const tables: Candidate[] = [];
  for (const name of names) {
    try {
      tables.push(...(await tablesAt(join(folder, name), skip)));
    } catch (error) {
      skip(toSqlError(error).message);
    }
  }
  return tables;
}

/** Files are parts of one table if they have one format, and are all named `part-...` or differ only in digits. */
function formatOfParts(names: readonly string[]): string | undefined {
  const formats = new Set(names.map(formatOfPath));
  if (formats.size !== 1) return undefined;
  const shapes = new Set(names.map((name) => name.replace(/\d+/g, '0')));
  const areParts = names.every((name) => name.startsWith('part-')) || (names.length > 1 && shapes.size === 1);
  return areParts ? [...formats][0] : undefined;
}

function fileTable(path: string, format: string): Candidate {
  return { name: tableNameOf(path), origin: format, definition: { format, options: { path } } };
}

/** "Sales 2024.csv.gz" gives Sales_2024. */
function tableNameOf(path: string): string {
  const stem = basename(path).replace(/(?<=.)\.[a-z]\w*(\.gz)?$/i, '');
  return stem.replace(/[^\p{L}\p{N}_]+/gu, '_');
}
