import { invalidParameter, SqlError, SqlState, unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { boolean, encoding, oneOf } from '../settings/values.js';

/** The delimiter, quote and escape are single ASCII characters. */
export interface CopyOptions {
  readonly format: 'text' | 'csv' | 'binary';
  /** With 'match', the names in the data must be those of the columns. */
  readonly header: boolean | 'match';
  readonly delimiter: string;
  readonly nullText: string;
  readonly quote: string;
  readonly escape: string;
  /** Each of these three holds indexes among the copied columns. */
  readonly forceQuote?: readonly number[];
  readonly forceNull?: readonly number[];
  readonly forceNotNull?: readonly number[];
}

export const CSV_OPTIONS: CopyOptions = {
  format: 'csv',
  header: false,
  delimiter: ',',
  nullText: '',
  quote: '"',
  escape: '"',
};

type Direction = Syntax.Copy['direction'];

const KEYS_BY_FORMAT: Readonly<Record<CopyOptions['format'], readonly string[]>> = {
  text: ['delimiter', 'null'],
  csv: ['delimiter', 'null', 'quote', 'escape', 'force_quote', 'force_null', 'force_not_null'],
  binary: [],
};

const COMMON_KEYS = ['format', 'encoding', 'header', 'freeze'];

export const BINARY_SIGNATURE = Buffer.from('PGCOPY\n\xff\r\n\0', 'latin1');

/** `find` gives the indexes among the copied columns of those that an option names, or of all. */
export function copyOptionsOf(
  { options: given, direction }: Syntax.Copy,
  find: (columns: Syntax.CopyOption['columns']) => number[],
): CopyOptions {
  const values = new Map(given.map(({ key, value }) => [key, value]));
  if (values.size < given.length) throw new SqlError(SqlState.syntaxError, 'conflicting or redundant options');
  const format = oneOf('text', 'csv', 'binary')(values.get('format') ?? 'text', 'format') as CopyOptions['format'];
  for (const option of given) checkApplies(option, format, direction);
  // FREEZE only spares PostgreSQL a later vacuum.
  boolean(values.get('freeze') ?? 'off', 'freeze');
  encoding(values.get('encoding') ?? 'UTF8', 'encoding');

  const character = (key: string, fallback: string): string => {
    const value = values.get(key) ?? fallback;
    if (Buffer.byteLength(value) === 1 && !'\r\n'.includes(value)) return value;
    throw invalidParameter(`COPY ${key} must be a single one-byte character, and no line break`);
  };
  const isCsv = format === 'csv';
  const delimiter = character('delimiter', isCsv ? ',' : '\t');
  const quote = character('quote', '"');
  const nullText = values.get('null') ?? (isCsv ? '' : '\\N');
  if (isCsv ? delimiter === quote : /[\\.a-z0-9]/.test(delimiter)) {
    throw invalidParameter(`COPY delimiter cannot be "${delimiter}"`);
  }
  if ([delimiter, '\r', '\n', ...(isCsv ? [quote] : [])].some((special) => nullText.includes(special))) {
    throw invalidParameter('COPY null cannot hold the delimiter, the quote or a line break');
  }
  const forced = (key: string): number[] | undefined => {
    const option = given.find((other) => other.key === key);
    if (option && !option.columns && option.value !== '*')
      throw invalidParameter(`COPY ${key} takes a list of columns`);
    return option && find(option.columns);
  };
  return {
    format,
    header: headerOf(values.get('header') ?? 'off', format, direction),
    delimiter,
    nullText,
    quote,
    escape: character('escape', quote),
    forceQuote: forced('force_quote'),
    forceNull: forced('force_null'),
    forceNotNull: forced('force_not_null'),
  };
}

function checkApplies({ key, position }: Syntax.Option, format: CopyOptions['format'], direction: Direction): void {
  if (COMMON_KEYS.includes(key)) return;
  if (!KEYS_BY_FORMAT.csv.includes(key)) {
    throw new SqlError(SqlState.syntaxError, `option "${key}" not recognized`, { position });
  }
  if (!KEYS_BY_FORMAT[format].includes(key)) throw unsupported(`COPY ${key} in ${format} format`, { position });
  if (key.startsWith('force_') && direction !== (key === 'force_quote' ? 'to' : 'from')) {
    throw unsupported(`${key} in COPY ${direction.toUpperCase()}`, { position });
  }
}

function headerOf(value: string, format: CopyOptions['format'], direction: Direction): CopyOptions['header'] {
  const header = value.toLowerCase() === 'match' ? 'match' : boolean(value, 'header') === 'on';
  if (header && format === 'binary') throw unsupported('COPY header in binary format');
  if (header === 'match' && direction === 'to') throw unsupported('HEADER MATCH in COPY TO');
  return header;
}
