// How rows are written into a table of CSV files, so that its reader finds them, and the older ones, as they were meant.
import { unsupported } from '../../common/errors.js';
import type { FileSubject } from '../files/format.js';
import { comparableNames } from './header.js';
import type { CsvTable } from './syntax.js';

export function csvInsertOptions(table: CsvTable, subject: FileSubject): Record<string, string> {
  const obstacle = obstacleOf(table, subject);
  if (obstacle) throw unsupported(`writing to a CSV table with ${obstacle}`);
  const { delimiter, hasHeader, isMultiLine } = table.syntax;
  return { sep: delimiter, header: String(hasHeader), multiline: String(isMultiLine) };
}

/** Detection looks at the first file, which a new one may become. So it must give the same answers for both. */
function obstacleOf({ syntax, settings, fields, corruptColumn }: CsvTable, subject: FileSubject): string | undefined {
  const isGuessed = (option: string): boolean =>
    settings.dialect === 'postgres' && subject.options.text(option) === undefined;
  const { decimalSeparator, thousandsSeparator, dateOrder } = settings.spelling;
  if (corruptColumn !== undefined) return 'a column of malformed records';
  if (syntax.skipRows > 0) return 'lines above its header';
  if (decimalSeparator !== '.' || thousandsSeparator !== '') return 'decimal commas or grouped digits';
  if (dateOrder && isGuessed('dateFormat')) return 'local dates and no option "dateFormat"';
  if (syntax.escape === '\\' && isGuessed('escape')) return 'backslashes and no option "escape"';
  if (syntax.trimsStart && isGuessed('ignoreLeadingWhiteSpace')) return 'spaces after its delimiters';
  if (!syntax.hasHeader) return !subject.schema && isGuessed('header') ? 'no header and no option "header"' : undefined;
  const names = comparableNames(fields.map((field) => field.name));
  const isRenamed = syntax.expectedHeader?.some((name, at) => name !== names[at]) ?? isGuessed('enforceSchema');
  return isRenamed ? 'other names than its header has' : undefined;
}
