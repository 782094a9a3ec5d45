import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { boolean, encoding, oneOf } from '../settings/values.js';

/** The delimiter, quote and escape are single ASCII characters. */
export interface CopyOptions {
  readonly format: 'text' | 'csv' | 'binary';
  readonly header: boolean;
  readonly delimiter: string;
  readonly nullText: string;
  readonly quote: string;
  readonly escape: string;
}

export const CSV_OPTIONS: CopyOptions = {
  format: 'csv',
  header: false,
  delimiter: ',',
  nullText: '',
  quote: '"',
  escape: '"',
};

const KEYS_BY_FORMAT = {
  text: ['header', 'delimiter', 'null'],
  csv: ['header', 'delimiter', 'null', 'quote', 'escape'],
  binary: [],
};

export const BINARY_SIGNATURE = Buffer.from('PGCOPY\n\xff\r\n\0', 'latin1');

export function copyOptionsOf(given: readonly Syntax.Option[]): CopyOptions {
  const values = new Map(given.map(({ key, value }) => [key, value]));
  if (values.size < given.length) throw new SqlError(SqlState.syntaxError, 'conflicting or redundant options');
  const format = oneOf('text', 'csv', 'binary')(values.get('format') ?? 'text', 'format') as CopyOptions['format'];
  const known = ['format', 'encoding', ...KEYS_BY_FORMAT[format]];
  const unknown = given.find(({ key }) => !known.includes(key));
  if (unknown)
    throw unsupported(`the COPY option "${unknown.key}" in ${format} format`, { position: unknown.position });
  encoding(values.get('encoding') ?? 'UTF8', 'encoding');

  const character = (key: string, fallback: string): string => {
    const value = values.get(key) ?? fallback;
    if (Buffer.byteLength(value) === 1 && !'\r\n'.includes(value)) return value;
    throw invalid(`COPY ${key} must be a single one-byte character, and no line break`);
  };
  const isCsv = format === 'csv';
  const delimiter = character('delimiter', isCsv ? ',' : '\t');
  const quote = character('quote', '"');
  const nullText = values.get('null') ?? (isCsv ? '' : '\\N');
  if (isCsv ? delimiter === quote : /[\\.a-z0-9]/.test(delimiter))
    throw invalid(`COPY delimiter cannot be "${delimiter}"`);
  if ([delimiter, '\r', '\n', ...(isCsv ? [quote] : [])].some((special) => nullText.includes(special))) {
    throw invalid('COPY null cannot hold the delimiter, the quote or a line break');
  }
  const header = boolean(values.get('header') ?? 'off', 'header') === 'on';
  return { format, header, delimiter, nullText, quote, escape: character('escape', quote) };
}

const invalid = (message: string): SqlError => new SqlError(SqlState.invalidParameterValue, message);
