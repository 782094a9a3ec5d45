// The writes to a managed table that can go on beside those of other transactions.
import { CONFLICT, type Edit } from '../change.js';
import type { ManagedTable, TableFile } from '../objects.js';

/** By name, the files that take each one's place. */
export type Replacements = ReadonlyMap<string, readonly TableFile[]>;

/** A file under both of these is worth merging with its neighbours. */
const SMALL_FILE_ROWS = 65_536;
const SMALL_FILE_BYTES = 4 * 2 ** 20;
const FILES_PER_MERGE = 8;
/** A file is merged only with others that together have a fair share of its rows, so each row is copied few times. */
const MERGE_RATIO = 4;

/** `change` gives undefined for a conflict. */
function editFiles(
  table: ManagedTable,
  change: (files: readonly TableFile[]) => readonly TableFile[] | undefined,
): Edit {
  return (current) => {
    if (current?.kind !== 'managed' || current.id !== table.id) return CONFLICT;
    const files = change(current.files);
    return files ? { ...current, files } : CONFLICT;
  };
}

function replaced(files: readonly TableFile[], replacements: Replacements): TableFile[] | undefined {
  if (files.filter(({ name }) => replacements.has(name)).length < replacements.size) return undefined;
  return files.flatMap((file) => replacements.get(file.name) ?? file);
}

export function appendFiles(table: ManagedTable, added: readonly TableFile[]): Edit {
  return editFiles(table, (files) => [...files, ...added]);
}

export function replaceFiles(table: ManagedTable, replacements: Replacements): Edit {
  return editFiles(table, (files) => replaced(files, replacements));
}

/** A merge changes no row, so it simply lapses if another transaction has replaced one of its files. */
export function mergeFiles(table: ManagedTable, parts: readonly TableFile[], merged: readonly TableFile[]): Edit {
  const replacements = new Map(parts.map(({ name }, index) => [name, index === 0 ? merged : []]));
  return editFiles(table, (files) => replaced(files, replacements) ?? files);
}

/** The small files at the table's end, once there are enough of them. */
export function filesToMerge({ files }: ManagedTable): TableFile[] {
  const run: TableFile[] = [];
  let rows = 0;
  for (const file of files.toReversed()) {
    const isSmall = file.rows < SMALL_FILE_ROWS && file.bytes < SMALL_FILE_BYTES;
    if (!isSmall || (run.length > 0 && file.rows > MERGE_RATIO * rows)) break;
    run.unshift(file);
    rows += file.rows;
  }
  return run.length >= FILES_PER_MERGE ? run : [];
}
