// Finds the columns in which every value is stored as the column's type says. Only with those may SQLite compute: it
// would sum the text 'two' as 0, and keep 7 apart from '7'.
import { type Database, quoteName } from './database.js';
import type { SqliteColumn } from './describe.js';

const SMALL = 0;
const LARGE = 1;
const MISFIT = 2;

/** Reads the whole table. */
export function checkColumns(
  database: Database,
  from: string,
  columns: readonly SqliteColumn[],
  isUtf8: boolean,
): SqliteColumn[] {
  const grades = columns.map((column) => `max(${gradeOf(column, isUtf8)})`);
  const worst = database
    .prepare(`SELECT ${grades.join(', ')} FROM ${from}`)
    .raw()
    .get() as (bigint | null)[];
  return columns.map((column, index) => {
    const grade = Number(worst[index] ?? MISFIT);
    return { ...column, isOpaque: grade === MISFIT, isSmall: grade === SMALL };
  });
}

/** SQL that grades one value. */
function gradeOf({ remoteName, type, hasTextAffinity }: SqliteColumn, isUtf8: boolean): string {
  const name = quoteName(remoteName);
  const storedAs = (storage: string, grade: string | number): string =>
    `CASE typeof(${name}) WHEN '${storage}' THEN ${grade} WHEN 'null' THEN ${SMALL} ELSE ${MISFIT} END`;
  if (type.kind === 'bigint') {
    return storedAs('integer', `iif(${name} BETWEEN ${-(2 ** 31)} AND ${2 ** 31}, ${SMALL}, ${LARGE})`);
  }
  if (type.kind === 'boolean') return storedAs('integer', `iif(${name} IN (0, 1), ${LARGE}, ${MISFIT})`);
  if (type.kind === 'double') return storedAs('real', LARGE);
  // Under another affinity, the text '5' that a column is compared with becomes a number.
  return type.kind === 'string' && hasTextAffinity && isUtf8 ? storedAs('text', LARGE) : String(MISFIT);
}
