// COPY ... TO 'path'.
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { COMPRESSED_NAME } from '../../connectors/files/compression.js';
import { Options } from '../../connectors/options.js';
import { SAVE_MODES } from '../../connectors/output/destination.js';
import { formatOfPath } from '../../connectors/registry.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { QueryExecution } from '../query-execution.js';
import { boolean } from '../settings/values.js';
import type { StatementContext } from '../statement-context.js';
import { saveToFiles } from './save.js';

/** PostgreSQL's and DuckDB's names for options, and Spark's. */
const SYNONYMS = new Map([
  ['null', 'nullvalue'],
  ['force_quote', 'quoteall'],
  ['partition_by', 'partitionby'],
]);

export function copyToFiles(
  path: string,
  statement: Syntax.Copy,
  rows: QueryExecution,
  context: StatementContext,
): Promise<number> {
  const given = statement.options.map(inSparksTerms);
  const values = Object.fromEntries(given.map(({ key, value }) => [key, value]));
  if (Object.keys(values).length < given.length || 'path' in values) {
    throw new SqlError(SqlState.syntaxError, 'conflicting or redundant options');
  }
  const { format: named, mode = 'errorIfExists', partitionby, ...options } = values;
  const format = named?.toLowerCase() ?? formatOfName(path);
  if (format === 'text' || format === 'binary') {
    throw unsupported(`COPY to a file in PostgreSQL's ${format} format`, { hint: "Use FORMAT csv, or psql's \\copy." });
  }
  // As in PostgreSQL, FORMAT csv alone writes no header.
  if (format === 'csv' && named !== undefined) options.header ??= 'false';
  if (format === 'csv' && isTabSeparated(path) && !named) options.delimiter ??= '\t';
  const columns = given.find(({ key }) => key === 'partitionby')?.columns?.map(({ name }) => name);
  const partitionBy = columns ?? partitionby?.split(',').map((name) => name.trim()) ?? [];
  const request = { mode: saveModeOf(mode), partitionBy, target: 'any' } as const;
  return saveToFiles({ format, options: { ...options, path } }, rows, request, context);
}

export const isTabSeparated = (path: string): boolean => /\.tsv$/i.test(path.replace(COMPRESSED_NAME, ''));

function formatOfName(path: string): string {
  const format = formatOfPath(path);
  if (format) return format;
  throw new SqlError(SqlState.invalidParameterValue, `the format of "${path}" cannot be told from its name`, {
    hint: 'Name it, as in (FORMAT parquet).',
  });
}

function inSparksTerms(option: Syntax.CopyOption): Syntax.CopyOption {
  const { key, value, position } = option;
  if (key === 'header') return { ...option, value: String(boolean(value, key) === 'on') };
  if (key === 'force_quote' && value !== '*') throw unsupported('FORCE_QUOTE of some columns in a file', { position });
  return { ...option, key: SYNONYMS.get(key) ?? key, value: key === 'force_quote' ? 'true' : value };
}

export function saveModeOf(text: string): (typeof SAVE_MODES)[number] {
  const mode = text.toLowerCase() === 'error' ? 'errorIfExists' : text;
  return new Options({ format: 'write', options: { mode } }, ['mode']).choice('mode', SAVE_MODES) ?? 'errorIfExists';
}
