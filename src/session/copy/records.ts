// Cuts the data of COPY FROM into records and fields.
import { ByteReader } from '../../columnar/wire/byte-reader.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { BINARY_SIGNATURE, type CopyOptions } from './options.js';

export type Fields = readonly (Buffer | null)[];

export interface CopyRecord {
  /** 'header' holds no row, and 'end' marks the end of the data. */
  readonly fields: Fields | 'header' | 'end';
  /** Where the next record starts. */
  readonly end: number;
}

/** Reads the record at `start`. Undefined means that more data is needed, which is an error if `isLast`. */
export type RecordReader = (data: Buffer, start: number, isLast: boolean) => CopyRecord | undefined;

const NEWLINE = 0x0a;
const RETURN = 0x0d;
const BACKSLASH = 0x5c;
const UNESCAPED: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

export const badFormat = (message: string): SqlError => new SqlError(SqlState.badFileFormat, message);

export function recordReaderOf(options: CopyOptions, names: readonly string[]): RecordReader {
  const read = options.format === 'binary' ? readBinaryRecord : delimitedReaderOf(options);
  const readHeader = options.format === 'binary' ? readBinaryHeader : delimitedReaderOf({ ...options, forceNull: [] });
  let expectsHeader = options.header !== false || options.format === 'binary';
  return (data, start, isLast) => {
    if (!expectsHeader) return read(data, start, isLast);
    const header = readHeader(data, start, isLast);
    if (!header) return undefined;
    expectsHeader = false;
    if (options.header === 'match' && typeof header.fields !== 'string') checkHeader(header.fields, names);
    return header.fields === 'end' ? header : { fields: 'header', end: header.end };
  };
}

function checkHeader(fields: Fields, names: readonly string[]): void {
  if (fields.length !== names.length) {
    throw badFormat(`wrong number of fields in header line: got ${fields.length}, expected ${names.length}`);
  }
  const index = names.findIndex((name, at) => fields[at]?.toString() !== name);
  if (index < 0) return;
  const got = fields[index] === null ? 'null value' : `"${fields[index]}"`;
  throw badFormat(`column name mismatch in header line field ${index + 1}: got ${got}, expected "${names[index]}"`);
}

function delimitedReaderOf(options: CopyOptions): RecordReader {
  const isCsv = options.format === 'csv';
  const [delimiter, quote, quoteEscape] = Buffer.from(options.delimiter + options.quote + options.escape);
  const nullBytes = Buffer.from(options.nullText);
  const decode = isCsv ? (raw: Buffer) => unquote(raw, quote, quoteEscape) : removeEscapes;
  const fieldOf = (raw: Buffer, column: number): Buffer | null => {
    if (raw.equals(nullBytes)) return options.forceNotNull?.includes(column) ? raw : null;
    const field = decode(raw);
    return options.forceNull?.includes(column) && field.equals(nullBytes) ? null : field;
  };

  return (data, start, isLast) => {
    const raws: Buffer[] = [];
    let fieldStart = start;
    let isQuoted = false;
    let at = start;
    for (; at < data.length; at++) {
      const byte = data[at];
      if (isQuoted) {
        if (byte === quoteEscape && (data[at + 1] === quote || data[at + 1] === quoteEscape)) at++;
        else if (byte === quote) isQuoted = false;
      } else if (byte === NEWLINE || byte === RETURN) {
        break;
      } else if (byte === delimiter) {
        raws.push(data.subarray(fieldStart, at));
        fieldStart = at + 1;
      } else if (isCsv) {
        isQuoted = byte === quote;
      } else if (byte === BACKSLASH) {
        at++;
      }
    }
    const end = at + (data[at] === RETURN ? 2 : 1);
    if (end > data.length && !isLast) return undefined;
    if (isQuoted) throw badFormat('unterminated CSV quoted field');
    if (data[at] === RETURN && data[at + 1] !== NEWLINE) {
      throw badFormat('a bare carriage return was found in the data');
    }
    raws.push(data.subarray(fieldStart, at));
    if (at - start === 2 && data.toString('latin1', start, at) === '\\.') return { fields: 'end', end };
    return { fields: raws.map(fieldOf), end };
  };
}

function unquote(raw: Buffer, quote: number, quoteEscape: number): Buffer {
  if (!raw.includes(quote)) return raw;
  const plain = Buffer.allocUnsafe(raw.length);
  let length = 0;
  let isQuoted = false;
  for (let at = 0; at < raw.length; at++) {
    const isEscape = isQuoted && raw[at] === quoteEscape && (raw[at + 1] === quote || raw[at + 1] === quoteEscape);
    if (isEscape) plain[length++] = raw[++at];
    else if (raw[at] === quote) isQuoted = !isQuoted;
    else plain[length++] = raw[at];
  }
  return plain.subarray(0, length);
}

/** Escapes stand for bytes, so the text is handled as Latin-1, where each byte is a character. */
function removeEscapes(raw: Buffer): Buffer {
  if (!raw.includes(BACKSLASH)) return raw;
  const text = raw
    .toString('latin1')
    .replace(/\\(?:([0-7]{1,3})|x([0-9a-fA-F]{1,2})|(.))/gs, (_, octal?: string, hex?: string, other: string = '') => {
      if (other === '.') throw badFormat('end-of-copy marker is not alone on its line');
      if (octal) return String.fromCharCode(Number.parseInt(octal, 8) & 0xff);
      return hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (UNESCAPED[other] ?? other);
    });
  return Buffer.from(text, 'latin1');
}

function needMore(isLast: boolean): undefined {
  if (isLast) throw badFormat('unexpected end of COPY data');
  return undefined;
}

const readBinaryHeader: RecordReader = (data, start, isLast) => {
  const input = new ByteReader(data.subarray(start), SqlState.badFileFormat);
  if (input.remaining < BINARY_SIGNATURE.length + 8) return needMore(isLast);
  if (!input.bytes(BINARY_SIGNATURE.length).equals(BINARY_SIGNATURE)) {
    throw badFormat('COPY file signature not recognized');
  }
  if (input.int32() >>> 16 !== 0) throw badFormat('unrecognized critical flags in COPY file header');
  const extension = input.uint32();
  if (input.remaining < extension) return needMore(isLast);
  return { fields: 'header', end: data.length - input.remaining + extension };
};

const readBinaryRecord: RecordReader = (data, start, isLast) => {
  if (start + 2 > data.length) return needMore(isLast);
  const count = data.readInt16BE(start);
  let at = start + 2;
  if (count === -1) return { fields: 'end', end: at };
  const fields: (Buffer | null)[] = [];
  while (fields.length < count) {
    if (at + 4 > data.length) return needMore(isLast);
    const length = data.readInt32BE(at);
    if (length < -1) throw badFormat('invalid field size');
    const end = at + 4 + Math.max(length, 0);
    if (end > data.length) return needMore(isLast);
    fields.push(length === -1 ? null : data.subarray(at + 4, end));
    at = end;
  }
  return { fields, end: at };
};
