import { type Schema, STRING } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { type ListedFile, listFiles } from '../files/list.js';
import { RecentCache } from '../recent-cache.js';
import type { SourceContext, SourceDefinition, TableSource, TableStatistics } from '../source.js';
import { isPlainFile } from './input.js';
import { textBytesOf } from './sample.js';
import type { TextSettings } from './settings.js';
import { estimateStatistics } from './statistics.js';
import type { TextFormat, TextSplit, TextTable } from './table.js';

const MIN_SPLIT_BYTES = 1024 * 1024;
const MAX_SPLIT_BYTES = 16 * 1024 * 1024;
const WANTED_SPLITS = 32;

const sources = new RecentCache<TableSource>();

/** Lists the files, and describes them anew only if they or the definition have changed since the last time. */
export async function openTextSource<Syntax>(
  format: TextFormat<Syntax>,
  definition: SourceDefinition,
  context: SourceContext,
  describe: (location: string, files: readonly ListedFile[]) => Promise<TextTable<Syntax>>,
): Promise<TableSource> {
  const files = listFiles(definition.options.path, context);
  const location = context.resolvePath(definition.options.path);
  const key = JSON.stringify([format.name, location, definition, context.dialect, context.timeZone]);
  return sources.get(key, JSON.stringify(files), async () => {
    const table = await describe(location, files);
    return new TextSource(format, table, files, await estimateStatistics(format, table, files));
  });
}

type Columns = Pick<TextTable, 'fields' | 'isInferred' | 'corruptColumn'>;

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

class TextSource<Syntax> implements TableSource {
  readonly format: string;
  readonly location: string;
  readonly isFiles = true;
  readonly appliesRowFilter = true;
  readonly schema: Schema;
  readonly statistics: TableStatistics;

  constructor(
    private readonly textFormat: TextFormat<Syntax>,
    private readonly table: TextTable<Syntax>,
    private readonly files: readonly ListedFile[],
    { rows, columns }: TableStatistics,
  ) {
    const { fields, corruptColumn: at, settings } = table;
    this.format = textFormat.name;
    this.location = table.location;
    this.schema = at === undefined ? fields : fields.toSpliced(at, 0, { name: settings.corruptName, type: STRING });
    this.statistics = { rows, columns: at === undefined ? columns : columns.toSpliced(at, 0, {}) };
  }

  /** Text has no index to skip by. Filters reach it compiled instead, as the row filter. */
  pushdown(): 'none' {
    return 'none';
  }

  async splits(): Promise<TextSplit<Syntax>[]> {
    const { table, textFormat } = this;
    const total = textBytesOf(this.files);
    const rowsPerByte = this.statistics.rows / Math.max(total, 1);
    const bytes =
      table.settings.splitBytes ??
      Math.min(Math.max(Math.ceil(total / WANTED_SPLITS), MIN_SPLIT_BYTES), MAX_SPLIT_BYTES);
    const splits: TextSplit<Syntax>[] = [];
    for (const file of this.files) {
      const count = Math.ceil(file.size / bytes);
      const rows = rowsPerByte * textBytesOf([file]);
      if (count > 1 && isPlainFile(file, table.settings.encoding) && (await textFormat.isSplittable(table, file))) {
        const starts = new BigInt64Array(new SharedArrayBuffer(8 * count));
        for (let index = 0; index < count; index++) {
          splits.push({ rows: rows / count, table, file, part: { index, bytes, starts } });
        }
      } else if (count > 0) {
        splits.push({ rows, table, file });
      }
    }
    return splits;
  }
}
