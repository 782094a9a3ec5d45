import { type Schema, STRING } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { mapConcurrently } from '../files/concurrently.js';
import { type FileTable, splitBytesFor } from '../files/format.js';
import type { ListedFile } from '../files/systems/file-system.js';
import { isPlainFile } from './input.js';
import { textBytesOf } from './sample.js';
import type { TextSettings } from './settings.js';
import { estimateStatistics } from './statistics.js';
import type { TextFormat, TextSplit, TextTable } from './table.js';

export async function textFileTable<Syntax>(
  format: TextFormat<Syntax>,
  table: TextTable<Syntax>,
  files: readonly ListedFile[],
): Promise<FileTable> {
  const { rows, columns } = await estimateStatistics(format, table, files);
  const at = table.corruptColumn;
  const rowsPerByte = rows / Math.max(textBytesOf(files), 1);
  return {
    schema: schemaOf(table),
    statistics: { rows, columns: at === undefined ? columns : columns.toSpliced(at, 0, {}) },
    appliesRowFilter: true,
    // Text has no index to skip by. Filters reach it compiled instead, as the row filter.
    usesFilters: false,
    splits: (wanted) => splitsOf(format, table, wanted, rowsPerByte),
  };
}

async function splitsOf<Syntax>(
  format: TextFormat<Syntax>,
  table: TextTable<Syntax>,
  files: readonly ListedFile[],
  rowsPerByte: number,
): Promise<TextSplit<Syntax>[]> {
  const { encoding, splitBytes } = table.settings;
  const bytes = splitBytes ?? splitBytesFor(textBytesOf(files));
  const splits = await mapConcurrently(files, async (file): Promise<TextSplit<Syntax>[]> => {
    const count = Math.ceil(file.size / bytes);
    const textBytes = textBytesOf([file]);
    const rows = rowsPerByte * textBytes;
    if (count === 0) return [];
    const isCut = count > 1 && (await isPlainFile(file, encoding)) && (await format.isSplittable(table, file));
    if (!isCut) return [{ rows, bytes: textBytes, table, file }];
    const starts = new BigInt64Array(new SharedArrayBuffer(8 * count));
    const share = { rows: rows / count, bytes: textBytes / count };
    return Array.from(starts, (_, index) => ({ ...share, table, file, part: { index, bytes, starts } }));
  });
  return splits.flat();
}

type Columns = Pick<TextTable, 'fields' | 'isInferred' | 'corruptColumn'>;

export function schemaOf({ fields, corruptColumn, settings }: TextTable): Schema {
  if (corruptColumn === undefined) return fields;
  return fields.toSpliced(corruptColumn, 0, { name: settings.corruptName, type: STRING });
}

export function declaredColumns(schema: Schema, { corruptName }: TextSettings): Columns {
  const corruptColumn = schema.findIndex(({ name }) => name === corruptName);
  if (corruptColumn < 0) return { fields: schema, isInferred: false };
  if (schema[corruptColumn].type.kind !== 'string') {
    throw new SqlError(SqlState.datatypeMismatch, `the column "${corruptName}" must be a string`);
  }
  return { fields: schema.toSpliced(corruptColumn, 1), isInferred: false, corruptColumn };
}

/** `needsCorruptColumn` asks for that column where PERMISSIVE is only the default, or the dialect is Spark's. */
export function inferredColumns(
  fields: Schema,
  settings: TextSettings,
  location: string,
  needsCorruptColumn: boolean,
): Columns {
  const isWanted = needsCorruptColumn || (settings.isModeGiven && settings.dialect === 'postgres');
  if (isWanted && settings.mode === 'PERMISSIVE' && !fields.some(({ name }) => name === settings.corruptName)) {
    return { fields, isInferred: true, corruptColumn: fields.length };
  }
  if (fields.length > 0) return { fields, isInferred: true };
  throw new SqlError(SqlState.badFileFormat, `cannot infer the columns of "${location}", since it holds no data`, {
    hint: 'Give a schema.',
  });
}
