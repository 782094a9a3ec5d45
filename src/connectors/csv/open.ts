import { type Schema, STRING } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { type FileSubject, remembering } from '../files/format.js';
import { fileOpener } from '../files/open.js';
import type { ListedFile } from '../files/systems/file-system.js';
import type { Options } from '../options.js';
import { shorten } from '../text/errors.js';
import { readTextSettings, samplesAllFiles, type TextSettings } from '../text/settings.js';
import { declaredColumns, inferredColumns, textFileTable } from '../text/source.js';
import { detectSpelling } from '../text/spelling.js';
import { detectSyntax, plainSyntax, type Reading, type Texts, titleRows } from './detect.js';
import { CSV } from './format.js';
import {
  columnNames,
  comparableNames,
  hasSameNames,
  hasSecondHeaderRow,
  isHeaderOf,
  joinedHeader,
  looksLikeHeader,
} from './header.js';
import { inferTypes } from './infer.js';
import { csvInsertOptions } from './insertion.js';
import { CSV_OPTIONS, readCsvSyntax, readSpecialNumbers, readSpelling } from './options.js';
import { remarkOn } from './remarks.js';
import type { CsvSyntax, CsvTable } from './syntax.js';

export const openCsv = fileOpener({
  name: CSV.name,
  options: CSV_OPTIONS,
  infersFromAll: (options, context) => infersTypes(options, context) && samplesAllFiles(options, context),
  describe: remembering(async (subject) => {
    const table = await describeCsv(subject);
    return {
      ...(await textFileTable(CSV, table, subject.files)),
      insertOptions: () => csvInsertOptions(table, subject),
    };
  }),
});

async function describeCsv({ location, files, options, schema, context }: FileSubject): Promise<CsvTable> {
  const common = { ...readTextSettings(options, context), specialNumbers: readSpecialNumbers(options) };
  const given = readCsvSyntax(options, context.dialect);
  const reading = await readFirstRows(files, given, common, (options.integer('headerRows', 1) ?? 1) > 1);
  // Between tabs or bars, 3,12 is as likely to be a list as a number.
  const mayHaveDecimalCommas = reading.syntax.delimiter === ';';
  const detected =
    context.dialect === 'spark' ? common.spelling : detectSpelling(reading.rows.flat(), mayHaveDecimalCommas);
  const settings = { ...common, spelling: readSpelling(options, detected) };
  const maxColumns = options.integer('maxColumns', 1) ?? Number.POSITIVE_INFINITY;
  if (reading.rows.some((row) => row.length > maxColumns)) {
    throw new SqlError(SqlState.programLimitExceeded, `"${location}" has more columns than maxColumns allows`);
  }
  const head = withHeaderRows({ location, options, reading, given, settings, above: [] });
  return schema ? declaredTable(head, schema) : inferredTable(head, files);
}

function infersTypes(options: Options, { dialect }: Pick<TextSettings, 'dialect'>): boolean {
  return options.boolean('inferSchema') ?? dialect === 'postgres';
}

interface Head {
  readonly location: string;
  readonly options: Options;
  readonly settings: TextSettings;
  readonly given: Partial<CsvSyntax>;
  readonly reading: Reading;
  /** The rows of the header before its last, which `reading` skips. */
  readonly above: readonly Texts[];
}

function withHeaderRows(head: Head): Head {
  const { syntax, rows } = head.reading;
  const count = (head.options.integer('headerRows', 1) ?? 1) - 1;
  const skipping = { ...syntax, skipRows: syntax.skipRows + count, emptyRecords: head.given.emptyRecords };
  return {
    ...head,
    above: rows.slice(0, count),
    reading: { ...head.reading, syntax: skipping, rows: rows.slice(count) },
  };
}

/** Read as data, such a row would turn the columns into text. Dropped on a guess, it might be a record lost. */
function refuseSecondHeaderRow({ location, given, reading, settings }: Head): void {
  if (given.hasHeader !== undefined || !hasSecondHeaderRow(reading.rows, settings)) return;
  throw new SqlError(SqlState.badFileFormat, `the header of "${location}" seems to have two rows`, {
    detail: `The second is: ${shorten(reading.rows[1].join(reading.syntax.delimiter))}`,
    hint: "Set headerRows to '2' to join them into names, or to '1' to read the second as data.",
  });
}

/** From the first file that has any. */
async function readFirstRows(
  files: readonly ListedFile[],
  given: Partial<CsvSyntax>,
  settings: TextSettings,
  hasHeaderRows: boolean,
): Promise<Reading> {
  for (const file of files) {
    const { syntax, rows, badQuotes } = await detectSyntax(file, given, settings);
    if (rows.length === 0) continue;
    const titles = given.skipRows === undefined && given.hasHeader !== false && !hasHeaderRows ? titleRows(rows) : 0;
    const settled = { ...syntax, nullValue: given.nullValue ?? '', skipRows: syntax.skipRows + titles };
    return { syntax: settled, rows: rows.slice(titles), badQuotes };
  }
  return { syntax: plainSyntax(given), rows: [], badQuotes: 0 };
}

function declaredTable({ location, options, settings, given, reading }: Head, schema: Schema): CsvTable {
  const columns = declaredColumns(schema, settings);
  const first = reading.rows.at(0) ?? [];
  const hasHeader = given.hasHeader ?? isHeaderOf(first, columns.fields, settings, reading.syntax.nullValue);
  // The schema's names in another order are almost surely a mistake. Other names are a renaming.
  const isRenaming = settings.dialect === 'spark' || !hasSameNames(first, columns.fields);
  const isByPosition = options.boolean('enforceSchema') ?? isRenaming;
  const expectedHeader = isByPosition ? undefined : comparableNames(columns.fields.map((field) => field.name));
  return { location, settings, syntax: { ...reading.syntax, hasHeader, expectedHeader }, ...columns };
}

async function inferredTable(head: Head, files: readonly ListedFile[]): Promise<CsvTable> {
  const { location, options, settings, given, reading, above } = head;
  refuseSecondHeaderRow(head);
  const first = reading.rows.at(0) ?? [];
  const hasHeader = given.hasHeader ?? (first.length > 0 && looksLikeHeader(reading.rows, settings));
  const expectedHeader = options.boolean('enforceSchema') ? undefined : comparableNames(first);
  const syntax = { ...reading.syntax, hasHeader, expectedHeader };
  const names = columnNames(hasHeader ? joinedHeader([...above, first]) : first.map(() => ''), settings.dialect);
  const untyped = names.map((name) => ({ name, type: STRING }));
  const table = { location, settings, syntax, ...inferredColumns(untyped, settings, location, false) };
  if (!infersTypes(options, settings)) return table;
  // Spreadsheets write a blank row as delimiters alone, just as PostgreSQL writes a row of NULLs. So the user is told.
  const watchesEmpty =
    settings.dialect === 'postgres' && names.length > 1 && options.text('skipEmptyRows') === undefined;
  const watching: CsvTable = watchesEmpty ? { ...table, syntax: { ...syntax, emptyRecords: 'count' } } : table;
  const { types, sawMalformed, sawEmpty } = await inferTypes(watching, files, options.boolean('preferDate') ?? true);
  const fields = names.map((name, field) => ({ name, type: types[field] }));
  const body = reading.rows.slice(hasHeader ? 1 : 0).filter((row) => row.length === first.length);
  const valuesOf = (field: number): string[] =>
    body.map((row) => row[field]).filter((text) => text !== syntax.nullValue);
  const remarks = fields.map((field, index) => remarkOn(field, valuesOf(index), settings));
  return {
    ...(sawEmpty ? watching : table),
    remarks,
    ...inferredColumns(fields, settings, location, sawMalformed && settings.isModeGiven),
  };
}
