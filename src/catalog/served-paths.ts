// Turns the paths given to `firesteel serve` into tables.

import { lstatSync, readdirSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { SqlError, SqlState, unsupported } from '../common/errors.js';
import { COMPRESSED_NAME } from '../connectors/files/compression.js';
import { pathResolver } from '../connectors/files/roots.js';
import { formatOfFolder, formatOfPath, openSource } from '../connectors/registry.js';
import type { SourceDefinition } from '../connectors/source.js';
import { uniqueNamer } from './names.js';
import { isDataFolder } from './store/format.js';

export interface ServedTable {
  readonly name: string;
  readonly definition: SourceDefinition;
}

interface Candidate extends ServedTable {
  /** Tells it from others of its name: the format, or the SQLite database. */
  readonly origin: string;
}

const UNGUARDED = { dialect: 'postgres', timeZone: 'UTC', resolvePath: pathResolver('anywhere') } as const;

/** What is wrong with a path itself is an error. What cannot be served from inside a folder goes to `skip`. */
export async function findTables(paths: readonly string[], skip: (reason: string) => void): Promise<ServedTable[]> {
  const candidates: Candidate[] = [];
  for (const path of new Set(paths.map((given) => resolve(given)))) candidates.push(...(await tablesAt(path, skip)));
  const isShared = (name: string): boolean =>
    candidates.filter((other) => other.name.toLowerCase() === name.toLowerCase()).length > 1;
  const uniqueName = uniqueNamer();
  return candidates.map(({ name, origin, definition }) => ({
    name: uniqueName(isShared(name) ? `${name}_${origin}` : name),
    definition,
  }));
}

async function tablesAt(path: string, skip: (reason: string) => void): Promise<Candidate[]> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new SqlError(SqlState.undefinedFile, `"${path}" does not exist`);
  if (stats.isDirectory()) return tablesInFolder(path, skip);
  const format = formatOfPath(path);
  if (format) return [fileTable(path, format)];
  const { isSqliteFile, listSqliteTables, quoteName } = await import('../connectors/jdbc/sqlite/database.js');
  if (!stats.isFile() || !isSqliteFile(path)) throw unsupported(`the format of "${path}"`);
  return listSqliteTables(path).map((name) => {
    const options = { url: `jdbc:sqlite:${path}`, dbtable: quoteName(name) };
    return { name, origin: tableNameOf(path), definition: { format: 'jdbc', options } };
  });
}

async function tablesInFolder(folder: string, skip: (reason: string) => void): Promise<Candidate[]> {
  if (isDataFolder(folder)) throw unsupported(`serving the data folder "${folder}" as files`);
  const names = readdirSync(folder)
    .filter((name) => !/^[._]/.test(name) && name !== 'node_modules')
    .sort();
  if (names.some((name) => name.includes('=') && statSync(join(folder, name)).isDirectory())) {
    const format = await formatOfFolder(folder, {}, UNGUARDED);
    if (format) return [fileTable(folder, format)];
    throw unsupported(`the partitioned folder "${folder}", whose files are not of one known format,`);
  }
  const format = await formatOfParts(folder, names);
  if (format) return [fileTable(folder, format)];
  const tables: Candidate[] = [];
  for (const name of names) {
    try {
      const path = join(folder, name);
      // A link may lead back up, or out of the folder, where SQL may not read.
      if (lstatSync(path).isSymbolicLink()) skip(`"${path}" is a link, which is served only as a PATH of its own`);
      else tables.push(...(await tablesAt(path, skip)));
    } catch (error) {
      skip((error as Error).message);
    }
  }
  return tables;
}

/** Files of one format are parts of one table if all are named `part-...`, or if they are numbered and alike. */
async function formatOfParts(folder: string, names: readonly string[]): Promise<string | undefined> {
  const [format, ...otherFormats] = new Set(names.map(formatOfPath));
  if (format === undefined || otherFormats.length > 0) return undefined;
  if (names.every((name) => name.startsWith('part-'))) return format;
  const shapes = new Set(names.map((name) => name.replace(/\d+/g, '0')));
  if (names.length === 1 || shapes.size > 1) return undefined;
  const first = await columnNamesOf(join(folder, names[0]), format);
  return first !== undefined && first === (await columnNamesOf(join(folder, names[names.length - 1]), format))
    ? format
    : undefined;
}

/** Undefined for a file that cannot be read. It is then served by itself, and its own queries say what is wrong. */
async function columnNamesOf(path: string, format: string): Promise<string | undefined> {
  const source = await openSource({ format, options: { path } }, UNGUARDED).catch(() => undefined);
  return source && JSON.stringify(source.schema.map((field) => field.name).sort());
}

function fileTable(path: string, format: string): Candidate {
  return { name: tableNameOf(path), origin: format, definition: { format, options: { path } } };
}

/** "Sales 2024.csv.gz" gives Sales_2024. */
function tableNameOf(path: string): string {
  const stem = basename(path)
    .replace(COMPRESSED_NAME, '')
    .replace(/(?<=.)\.[a-z]\w*$/i, '');
  return stem.replace(/[^\p{L}\p{N}_]+/gu, '_');
}
