// The options and the spellings of values that CSV and JSON files share. They are ones that Spark and DuckDB read too.
import { gzipSync } from 'node:zlib';
import type { NumberColumn } from '../../columnar/column.js';
import { valueAt } from '../../columnar/read.js';
import { type Formatter, formatterOf } from '../../columnar/text/format.js';
import { MICROS_PER_DAY } from '../../columnar/time/micros.js';
import { compileSparkPattern } from '../../columnar/time/pattern.js';
import { formatSparkInterval } from '../../columnar/time/spark-interval.js';
import { zoneOf } from '../../columnar/time/zone.js';
import { type DataType, isFloating } from '../../columnar/types.js';
import type { Interval } from '../../columnar/values.js';
import { multiplyWide, type Wide } from '../../columnar/wide.js';
import { type FieldWriter, fieldWriterOf } from '../../columnar/wire/fields.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { Options } from '../options.js';
import type { TextContext } from './format.js';

export interface TextStyle {
  readonly dialect: Dialect;
  readonly timeZone: string;
  readonly lineEnd: string;
  readonly isGzipped: boolean;
  /** Spark's patterns, by the kind of type. */
  readonly patterns: Readonly<Partial<Record<DataType['kind'], string>>>;
}

const END_OF_BC = 'C'.charCodeAt(0);

export const TEXT_OUTPUT_OPTIONS = [
  'compression',
  'encoding',
  'charset',
  'lineSep',
  'dateFormat',
  'timestampFormat',
  'timestampNTZFormat',
];

export function readTextStyle(options: Options, { dialect, timeZone }: TextContext): TextStyle {
  options.only('compression', ['none', 'uncompressed', 'gzip']);
  for (const name of ['encoding', 'charset']) options.only(name, ['utf-8', 'utf8']);
  options.only('lineSep', ['\n', '\r\n', '\\n', '\\r\\n']);
  const patterns = {
    date: options.text('dateFormat'),
    timestamptz: options.text('timestampFormat'),
    timestamp: options.text('timestampNTZFormat') ?? options.text('timestampFormat'),
  };
  for (const pattern of Object.values(patterns)) {
    if (pattern !== undefined) compileSparkPattern(pattern);
  }
  return {
    dialect,
    timeZone,
    lineEnd: options.text('lineSep')?.replace('\\r', '\r').replace('\\n', '\n') ?? '\n',
    isGzipped: options.text('compression')?.toLowerCase() === 'gzip',
    patterns,
  };
}

/** Members of gzip may follow one another in a file, so each chunk is compressed by itself. */
export function compressed(bytes: Uint8Array, { isGzipped }: TextStyle): Uint8Array {
  return isGzipped ? gzipSync(bytes) : bytes;
}

export const textExtension = (format: string, { isGzipped }: TextStyle): string =>
  `.${format}${isGzipped ? '.gz' : ''}`;

/** Writes a value that is not NULL, without quotes. */
export function plainWriterOf(type: DataType, style: TextStyle): FieldWriter {
  const write = spelledWriterOf(type, style);
  const hasEra = type.kind in style.patterns && style.patterns[type.kind] === undefined;
  if (!hasEra || style.dialect !== 'spark') return write;
  return (column, row, out) => {
    write(column, row, out);
    if (out.data[out.length - 1] !== END_OF_BC) return;
    throw new SqlError(SqlState.datetimeFieldOverflow, 'cannot write a year before 1 as text', {
      detail: 'Spark would pass over its "BC".',
    });
  };
}

function spelledWriterOf(type: DataType, { timeZone, patterns }: TextStyle): FieldWriter {
  if (type.kind === 'boolean') {
    return (column, row, out) => out.text((column as NumberColumn).values[row] ? 'true' : 'false');
  }
  const pattern = patterns[type.kind];
  const format = pattern === undefined ? ownFormatterOf(type, timeZone) : patternFormatterOf(type, pattern, timeZone);
  if (!format) return fieldWriterOf(type, 'text', timeZone);
  return (column, row, out) => out.text(format(valueAt(column, type, row)));
}

export function partitionFormatterOf(type: DataType, timeZone: string): Formatter {
  if (type.kind === 'boolean' || type.kind === 'string') return String;
  return (isFloating(type) && ownFormatterOf(type, timeZone)) || formatterOf(type, timeZone);
}

/** Undefined where the text that a client gets will do. */
function ownFormatterOf(type: DataType, timeZone: string): Formatter | undefined {
  const format = formatterOf(type, timeZone);
  switch (type.kind) {
    case 'float':
    case 'double':
      // Without the point, a reader would infer an integer.
      return (value) => format(value).replace(/^-?\d+$/, '$&.0');
    case 'timestamp':
    case 'timestamptz':
      return (value) =>
        format(value)
          .replace(' ', 'T')
          .replace(/:[\d.]+[+-]\d\d(?!:)/, '$&:00');
    case 'interval':
      return type.units && ((value) => formatSparkInterval(value as Interval, type));
    default:
      return undefined;
  }
}

function patternFormatterOf({ kind }: DataType, pattern: string, timeZone: string): Formatter {
  const { format } = compileSparkPattern(pattern);
  if (kind === 'date') return (days) => format(multiplyWide(days as number, MICROS_PER_DAY), undefined);
  const zone = kind === 'timestamptz' ? zoneOf(timeZone) : undefined;
  return (micros) => format(micros as Wide, zone);
}
