import { batchOf } from '../../columnar/builder.js';
import type { Batch } from '../../columnar/column.js';
import type { Row, Value } from '../../columnar/values.js';
import { SqlError } from '../../common/errors.js';
import type { ListedFile } from '../files/systems/file-system.js';
import type { ReadContext, ScanRequest, Split } from '../source.js';
import { errorAt, INFERENCE_HINT, MODE_HINT } from '../text/errors.js';
import { tallyMalformed } from '../text/read.js';
import { schemaOf } from '../text/source.js';
import { membersOf, toXml } from './element.js';
import { stretchesOf, type XmlRow, type XmlTable } from './rows.js';
import { fieldReader, namesChecker } from './values.js';

/** A whole file, since only a parser that starts at the top can tell tags from text. */
export interface XmlSplit extends Split {
  readonly table: XmlTable;
  readonly file: ListedFile;
}

export async function* readXml(split: XmlSplit, request: ScanRequest, context: ReadContext): AsyncGenerator<Batch> {
  const schema = schemaOf(split.table);
  const types = request.columns.map((column) => schema[column].type);
  const read = rowReader(split, request.columns, context);
  for await (const stretch of stretchesOf(split.table, split.file)) {
    const rows = stretch.rows.map(read).filter((row) => row !== undefined);
    for (let first = 0; first < rows.length; first += context.batchRows) {
      yield batchOf(types, rows.slice(first, first + context.batchRows));
    }
  }
}

/** The reader gives undefined for a row that is dropped. */
function rowReader(
  { table, file }: XmlSplit,
  columns: readonly number[],
  context: ReadContext,
): (row: XmlRow) => Row | undefined {
  const { corruptColumn = -1, settings, isInferred } = table;
  const schema = schemaOf(table);
  const readers = schema.map((field) => fieldReader(field, table));
  const checkNames = namesChecker(table.fields, table);
  // Whether a row is malformed must not depend on the columns that the query wants.
  const checksAll = settings.mode === 'DROPMALFORMED' || columns.includes(corruptColumn);
  const decoded = (checksAll ? [...schema.keys()] : columns).filter((column) => column !== corruptColumn);
  return (row) => {
    const members = membersOf(row, table.syntax);
    const values: Value[] = [];
    let isMalformed = false;
    const onFault = (error: unknown): void => {
      if (!(error instanceof SqlError)) throw error;
      isMalformed = true;
      if (!isInferred && settings.mode !== 'FAILFAST') return;
      const hint = isInferred ? INFERENCE_HINT : MODE_HINT;
      throw errorAt(file.path, row.line, error.code, error.message, error.details.hint ?? hint);
    };
    try {
      checkNames(members);
    } catch (error) {
      onFault(error);
    }
    for (const column of decoded) {
      try {
        values[column] = readers[column](members);
      } catch (error) {
        onFault(error);
      }
    }
    if (isMalformed) tallyMalformed(context, table, 1);
    if (isMalformed && settings.mode === 'DROPMALFORMED') return undefined;
    return columns.map((column) => (column === corruptColumn && isMalformed ? toXml(row) : (values[column] ?? null)));
  };
}
