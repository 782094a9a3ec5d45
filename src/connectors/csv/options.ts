import type { Dialect } from '../../common/dialect.js';
import type { Options } from '../options.js';
import { TEXT_OPTIONS } from '../text/settings.js';
import type { Spelling } from '../text/spelling.js';
import type { CsvSyntax } from './syntax.js';

/** Spark's options of which only these values are supported. */
const LIMITED_OPTIONS: Readonly<Record<string, readonly string[]>> = {
  emptyValue: [''],
  locale: ['en', 'en-us'],
  maxCharsPerColumn: ['-1'],
  unescapedQuoteHandling: ['stop_at_delimiter'],
  charToEscapeQuoteEscaping: ['\\'],
};

export const CSV_OPTIONS = [
  ...TEXT_OPTIONS,
  'sep',
  'delimiter',
  'quote',
  'escape',
  'comment',
  'header',
  'headerRows',
  'skipRows',
  'skipEmptyRows',
  'preferDate',
  'maxColumns',
  'inferSchema',
  'enforceSchema',
  'ignoreLeadingWhiteSpace',
  'ignoreTrailingWhiteSpace',
  'nullValue',
  'nanValue',
  'positiveInf',
  'negativeInf',
  'decimalSeparator',
  'thousandsSeparator',
  ...Object.keys(LIMITED_OPTIONS),
];

/** What the options say of the syntax. The rest is left undefined, for detection. */
export function readCsvSyntax(options: Options, dialect: Dialect): Partial<CsvSyntax> {
  for (const [name, supported] of Object.entries(LIMITED_OPTIONS)) options.only(name, supported);
  const isSpark = dialect === 'spark';
  const quote = readMark(options, 'quote') ?? '"';
  const comment = readMark(options, 'comment');
  if (comment && comment === quote) throw options.invalid('comment', 'different from the quote');
  return {
    delimiter: readDelimiter(options, [quote, comment ?? '']) ?? (isSpark ? ',' : undefined),
    quote,
    escape: readMark(options, 'escape') ?? (isSpark ? '\\' : undefined),
    comment,
    isMultiLine: options.boolean('multiLine') ?? !isSpark,
    trimsStart: options.boolean('ignoreLeadingWhiteSpace') ?? (isSpark ? false : undefined),
    trimsEnd: options.boolean('ignoreTrailingWhiteSpace'),
    nullValue: options.text('nullValue'),
    skipRows: options.integer('skipRows', 0) ?? (isSpark ? 0 : undefined),
    hasHeader: readHasHeader(options) ?? (isSpark ? false : undefined),
    emptyRecords: options.boolean('skipEmptyRows') ? 'skip' : undefined,
  };
}

function readHasHeader(options: Options): boolean | undefined {
  const hasHeader = options.boolean('header');
  if (options.integer('headerRows', 1) === undefined) return hasHeader;
  if (hasHeader === false) throw options.invalid('header', 'true if headerRows is set');
  return true;
}

/** The options overrule what was detected. */
export function readSpelling(options: Options, detected: Spelling): Spelling {
  const thousands = options.choice('thousandsSeparator', [',', '.', ' ', '']);
  const implied = thousands === ',' || thousands === '.' ? { ',': '.', '.': ',' }[thousands] : undefined;
  const decimalSeparator = options.choice('decimalSeparator', ['.', ',']) ?? implied ?? detected.decimalSeparator;
  if (thousands === decimalSeparator) throw options.invalid('thousandsSeparator', 'other than the decimal separator');
  const detectedThousands = decimalSeparator === detected.decimalSeparator ? detected.thousandsSeparator : '';
  return { ...detected, decimalSeparator, thousandsSeparator: thousands ?? detectedThousands };
}

export function readSpecialNumbers(options: Options): Map<string, number> {
  const meanings = { nanValue: Number.NaN, positiveInf: Infinity, negativeInf: -Infinity };
  const numbers = new Map<string, number>();
  for (const [name, value] of Object.entries(meanings)) {
    const text = options.text(name);
    if (text === undefined) continue;
    if (!Number.isNaN(Number(text)) && Number(text) !== value) throw options.invalid(name, 'a word, such as NA');
    numbers.set(text, value);
  }
  return numbers;
}

function readMark(options: Options, name: string): string | undefined {
  const mark = options.text(name);
  if (mark === '\0') return '';
  if (mark === undefined || /^[!-~]?$/.test(mark)) return mark;
  throw options.invalid(name, 'one ASCII character');
}

function readDelimiter(options: Options, marks: readonly string[]): string | undefined {
  const name = options.text('sep') === undefined ? 'delimiter' : 'sep';
  const delimiter = options.text(name)?.replace(/\\(t|\\|u[0-9a-f]{4})/gi, (_, code: string) => {
    if (code.length > 1) return String.fromCharCode(Number.parseInt(code.slice(1), 16));
    return code === '\\' ? code : '\t';
  });
  if (delimiter === undefined) return undefined;
  if (/^[^\0\r\n]{1,16}$/.test(delimiter) && !marks.some((mark) => mark && delimiter.includes(mark))) return delimiter;
  throw options.invalid(name, 'one to 16 characters, other than line ends and the marks for quotes and comments');
}
