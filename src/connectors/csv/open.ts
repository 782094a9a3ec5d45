import { type Schema, STRING } from '../../columnar/types.js';
import { type FileSubject, remembering } from '../files/format.js';
import { fileOpener } from '../files/open.js';
import type { ListedFile } from '../files/systems/file-system.js';
import type { Options } from '../options.js';
import { readTextSettings, samplesAllFiles, type TextSettings } from '../text/settings.js';
import { declaredColumns, inferredColumns, textFileTable } from '../text/source.js';
import { detectSpelling } from '../text/spelling.js';
import { detectSyntax, plainSyntax, type Reading, titleRows } from './detect.js';
import { CSV } from './format.js';
import { columnNames, comparableNames, hasSameNames, isHeaderOf, looksLikeHeader } from './header.js';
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
  const reading = await readFirstRows(files, given, common);
  // Between tabs or bars, 3,12 is as likely to be a list as a number.
  const mayHaveDecimalCommas = reading.syntax.delimiter === ';';
  const detected =
    context.dialect === 'spark' ? common.spelling : detectSpelling(reading.rows.flat(), mayHaveDecimalCommas);
  const settings = { ...common, spelling: readSpelling(options, detected) };
  const head: Head = { location, options, reading, given, settings };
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
}

/** From the first file that has any. */
async function readFirstRows(
  files: readonly ListedFile[],
  given: Partial<CsvSyntax>,
  settings: TextSettings,
): Promise<Reading> {
  for (const file of files) {
    const { syntax, rows, badQuotes } = await detectSyntax(file, given, settings);
    if (rows.length === 0) continue;
    const titles = given.skipRows === undefined && given.hasHeader !== false ? titleRows(rows) : 0;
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
  const { location, options, settings, given, reading } = head;
  const first = reading.rows.at(0) ?? [];
  const hasHeader = given.hasHeader ?? (first.length > 0 && looksLikeHeader(reading.rows, settings));
  const expectedHeader = options.boolean('enforceSchema') ? undefined : comparableNames(first);
  const syntax = { ...reading.syntax, hasHeader, expectedHeader };
  const names = columnNames(hasHeader ? first : first.map(() => ''), settings.dialect);
  const untyped = names.map((name) => ({ name, type: STRING }));
  const table = { location, settings, syntax, ...inferredColumns(untyped, settings, location, false) };
  if (!infersTypes(options, settings)) return table;
  const { types, sawMalformed } = await inferTypes(table, files);
  const fields = names.map((name, field) => ({ name, type: types[field] }));
  const body = reading.rows.slice(hasHeader ? 1 : 0).filter((row) => row.length === first.length);
  const valuesOf = (field: number): string[] =>
    body.map((row) => row[field]).filter((text) => text !== syntax.nullValue);
  const remarks = types.map((type, field) => (type === STRING ? remarkOn(valuesOf(field), settings) : undefined));
  return { ...table, remarks, ...inferredColumns(fields, settings, location, sawMalformed && settings.isModeGiven) };
}
