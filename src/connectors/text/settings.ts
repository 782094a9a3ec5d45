// The options that CSV, JSON and XML share.
import { compileSparkPattern } from '../../columnar/time/pattern.js';
import type { Dialect } from '../../common/dialect.js';
import type { Options } from '../options.js';
import type { SourceContext } from '../source.js';
import { PLAIN_SPELLING, type Spelling } from './spelling.js';

const MODES = ['FAILFAST', 'PERMISSIVE', 'DROPMALFORMED'] as const;

export const COMPRESSIONS = ['none', 'uncompressed', 'gzip', 'zstd', 'deflate'];

export interface TextSettings {
  readonly dialect: Dialect;
  readonly timeZone: string;
  /** A name that TextDecoder knows. A byte-order mark overrides it. */
  readonly encoding?: string;
  readonly mode: (typeof MODES)[number];
  readonly isModeGiven: boolean;
  readonly corruptName: string;
  readonly dateFormat?: string;
  readonly timestampFormat?: string;
  readonly timestampNtzFormat?: string;
  readonly spelling: Spelling;
  /** Other spellings of NaN and the infinities. */
  readonly specialNumbers: ReadonlyMap<string, number>;
  readonly samplingRatio: number;
  readonly splitBytes?: number;
}

export const TEXT_OPTIONS = [
  'encoding',
  'charset',
  'compression',
  'mode',
  'columnNameOfCorruptRecord',
  'multiLine',
  'lineSep',
  'dateFormat',
  'timestampFormat',
  'timestampNTZFormat',
  'samplingRatio',
  'splitBytes',
];

export function readTextSettings(options: Options, { dialect, timeZone }: SourceContext): TextSettings {
  // Compression and line ends are told from the bytes. These options only have to name one that is.
  options.only('compression', COMPRESSIONS);
  options.only('lineSep', ['\n', '\r\n', '\r', '\\n', '\\r\\n', '\\r']);
  const mode = options.choice('mode', MODES);
  return {
    dialect,
    timeZone,
    encoding: readEncoding(options),
    mode: mode ?? (dialect === 'spark' ? 'PERMISSIVE' : 'FAILFAST'),
    isModeGiven: mode !== undefined,
    corruptName: options.text('columnNameOfCorruptRecord') ?? '_corrupt_record',
    dateFormat: readPattern(options, 'dateFormat'),
    timestampFormat: readPattern(options, 'timestampFormat'),
    timestampNtzFormat: readPattern(options, 'timestampNTZFormat'),
    spelling: PLAIN_SPELLING,
    specialNumbers: new Map(),
    samplingRatio: readRatio(options) ?? (dialect === 'spark' ? 1 : 0),
    splitBytes: options.integer('splitBytes', 1),
  };
}

/** Whether samplingRatio asks for a share of all the data, rather than for a sample of the usual size. */
export function samplesAllFiles(options: Options, context: SourceContext): boolean {
  return readTextSettings(options, context).samplingRatio > 0;
}

function readPattern(options: Options, name: string): string | undefined {
  const pattern = options.text(name);
  if (pattern !== undefined) compileSparkPattern(pattern);
  return pattern;
}

function readRatio(options: Options): number | undefined {
  const text = options.text('samplingRatio');
  if (text === undefined) return undefined;
  if (Number(text) > 0 && Number(text) <= 1) return Number(text);
  throw options.invalid('samplingRatio', 'a number above 0 and at most 1');
}

/** Windows' numbers for code pages that TextDecoder knows by other names. */
const ENCODING_ALIASES = new Map([
  ['cp932', 'shift_jis'],
  ['cp936', 'gbk'],
  ['cp949', 'euc-kr'],
  ['cp950', 'big5'],
  ['latin-1', 'latin1'],
]);

export function readEncoding(options: Options): string | undefined {
  const name = options.text('encoding') === undefined ? 'charset' : 'encoding';
  const label = options.text(name)?.toLowerCase();
  if (label === undefined) return undefined;
  const encoding = encodingNamed(label);
  if (encoding) return encoding;
  throw options.invalid(name, 'an encoding such as UTF-8, UTF-16LE, windows-1252 or Shift_JIS');
}

/** TextDecoder's own name for it, if it has one. */
export function encodingNamed(label: string): string | undefined {
  try {
    return new TextDecoder(ENCODING_ALIASES.get(label.toLowerCase()) ?? label).encoding;
  } catch {
    return undefined;
  }
}
