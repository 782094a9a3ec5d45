import { type Batch, isNullAt } from '../../columnar/column.js';
import { isSentAsJsonb } from '../../columnar/text/format.js';
import { isText, type Schema, typeName } from '../../columnar/types.js';
import { ByteWriter } from '../../columnar/wire/byte-writer.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import type { Options } from '../options.js';
import type { Chunk, OutputFormat } from '../output/format.js';
import {
  compressed,
  plainWriterOf,
  readTextStyle,
  TEXT_OUTPUT_OPTIONS,
  type TextStyle,
  textExtension,
} from '../output/text-values.js';
import { readCsvSyntax } from './options.js';
import type { CsvSyntax } from './syntax.js';

interface CsvLayout extends Omit<CsvSyntax, 'trimsStart' | 'trimsEnd' | 'skipRows'> {
  readonly schema: Schema;
  readonly style: TextStyle;
  readonly quotesAll: boolean;
  readonly escapesFormulas: boolean;
  /** What stands for NULL. */
  readonly nullField: string;
}

const SPACE = 0x20;
/** A field that starts with the first byte of U+FEFF might be taken for a byte-order mark. */
const BYTE_ORDER_MARK = 0xef;
/** What makes a spreadsheet take a cell for a formula. */
const FORMULA_STARTS = new Set(Buffer.from('=+-@\t\r\n'));

export const CSV_OUTPUT: OutputFormat<CsvLayout> = {
  options: [
    ...TEXT_OUTPUT_OPTIONS,
    ...['header', 'sep', 'delimiter', 'quote', 'escape', 'comment', 'nullValue', 'multiLine'],
    ...['quoteAll', 'escapeFormulas'],
  ],
  prepare(schema, options, context) {
    const nested = schema.find(({ type }) => isSentAsJsonb(type));
    if (nested) {
      throw unsupported(`writing the column "${nested.name}" of type ${typeName(nested.type)} to CSV`, {
        hint: 'Turn it into text with to_json().',
      });
    }
    const style = readTextStyle(options, context);
    return {
      layout: { ...readLayout(schema, options, context.dialect), style },
      extension: textExtension('csv', style),
    };
  },
  encode,
  async *frame(layout, chunks) {
    yield compressed(layout.hasHeader ? headerOf(layout) : new Uint8Array(), layout.style);
    for await (const { bytes } of chunks) yield bytes;
  },
};

function readLayout(schema: Schema, options: Options, dialect: Dialect): Omit<CsvLayout, 'style'> {
  const given = readCsvSyntax(options, dialect);
  const { delimiter = ',', quote = '"', comment = '', nullValue = '', hasHeader = true } = given;
  if (quote === '') throw options.invalid('quote', 'one ASCII character');
  if ([delimiter, quote, '\r', '\n'].some((mark) => nullValue.includes(mark))) {
    throw options.invalid('nullValue', 'free of the delimiter, the quote and line ends');
  }
  // Spark skips a blank line, and reads "" as NULL.
  const isBlank = dialect === 'spark' && schema.length === 1 && nullValue === '';
  return {
    schema,
    delimiter,
    quote,
    escape: given.escape || quote,
    comment,
    nullValue,
    hasHeader,
    nullField: isBlank ? quote + quote : nullValue,
    isMultiLine: options.boolean('multiLine') ?? true,
    quotesAll: options.boolean('quoteAll') ?? false,
    escapesFormulas: options.boolean('escapeFormulas') ?? false,
  };
}

function headerOf(layout: CsvLayout): Uint8Array {
  const out = new ByteWriter();
  const protect = protectorOf(layout, true);
  for (const [index, { name }] of layout.schema.entries()) {
    if (index > 0) out.text(layout.delimiter);
    const start = out.length;
    out.text(name);
    protect(out, start);
  }
  out.text(layout.style.lineEnd);
  return out.take();
}

function encode(layout: CsvLayout, batches: readonly Batch[]): Chunk {
  const { schema, style } = layout;
  const writers = schema.map(({ type }) => plainWriterOf(type, style));
  const protectors = schema.map(({ type }) => protectorOf(layout, isText(type)));
  const endings = schema.map((_, index) => Buffer.from(index < schema.length - 1 ? layout.delimiter : style.lineEnd));
  const out = new ByteWriter();
  for (const { length, columns } of batches) {
    for (let row = 0; row < length; row++) {
      for (let index = 0; index < columns.length; index++) {
        const start = out.length;
        if (isNullAt(columns[index], row)) {
          out.text(layout.nullField);
        } else {
          writers[index](columns[index], row, out);
          protectors[index](out, start);
        }
        out.bytes(endings[index]);
      }
    }
  }
  return { bytes: compressed(out.take(), style) };
}

/** Makes what quotes the field that was just written from `start` on, if it would be misread as it is. */
function protectorOf(layout: CsvLayout, holdsText: boolean): (out: ByteWriter, start: number) => void {
  const { delimiter, quote, comment, quotesAll, schema } = layout;
  // With one column, a reader that detects the delimiter has only the fields to go by. A line of \. ends a COPY.
  const marks = `${delimiter}${quote}\r\n${schema.length === 1 ? ',;|\t\\' : ''}`;
  const isMark = new Uint8Array(256);
  for (const byte of Buffer.from(marks)) isMark[byte] = 1;
  const commentByte = comment.charCodeAt(0);
  const nullBytes = Buffer.from(layout.nullValue);
  const guardsFormulas = layout.escapesFormulas && holdsText;
  const quoted = quoterOf(layout);

  const needsQuotes = (data: Buffer, start: number, end: number): boolean => {
    const first = data[start];
    if (start === end || first <= SPACE || data[end - 1] <= SPACE) return true;
    if (first === commentByte || first === BYTE_ORDER_MARK) return true;
    for (let at = start; at < end; at++) {
      if (isMark[data[at]]) return true;
    }
    return end - start === nullBytes.length && nullBytes.compare(data, start, end) === 0;
  };
  return (out, start) => {
    const { data, length } = out;
    const isFormula = guardsFormulas && length > start && FORMULA_STARTS.has(data[start]);
    if (!isFormula && !quotesAll && !needsQuotes(data, start, length)) return;
    const text = data.toString('utf8', start, length);
    out.length = start;
    out.text(quoted(isFormula ? `'${text}` : text));
  };
}

function quoterOf({ quote, escape: escapeMark, isMultiLine }: CsvLayout): (text: string) => string {
  const special = new RegExp(
    `[${Buffer.from(quote + escapeMark)
      .toString('hex')
      .replace(/../g, '\\x$&')}]`,
    'g',
  );
  return (text) => {
    if (!isMultiLine && /[\r\n]/.test(text)) {
      throw new SqlError(SqlState.dataException, 'a value holds a line end, which these CSV files cannot', {
        hint: "Set the option multiLine to 'true'.",
      });
    }
    return quote + text.replace(special, (mark) => escapeMark + mark) + quote;
  };
}
