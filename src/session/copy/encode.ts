// Rows as COPY TO writes them.
import { isNullAt } from '../../columnar/column.js';
import type { Schema } from '../../columnar/types.js';
import type { ByteWriter } from '../../columnar/wire/byte-writer.js';
import { fieldWriterOf, writeFields } from '../../columnar/wire/fields.js';
import type { CopyEncoder } from '../result.js';
import { BINARY_SIGNATURE, type CopyOptions } from './options.js';

/** Rewrites the field that was just written from `start` on, if it would be misread as it is. */
type Protect = (out: ByteWriter, start: number) => void;

const NEWLINE = 0x0a;
const ESCAPES: Readonly<Record<string, string>> = { '\b': 'b', '\f': 'f', '\n': 'n', '\r': 'r', '\t': 't', '\v': 'v' };

export function copyEncoderOf(schema: Schema, options: CopyOptions, timeZone: string): CopyEncoder {
  const writers = schema.map(({ type }) =>
    fieldWriterOf(type, options.format === 'binary' ? 'binary' : 'text', timeZone),
  );
  if (options.format === 'binary') {
    return {
      header(out) {
        out.bytes(BINARY_SIGNATURE);
        out.int64(0); // no flags, and no extension
      },
      row: (batch, row, out) => writeFields(batch, row, writers, out),
      trailer: (out) => out.int16(-1),
    };
  }
  const protect = options.format === 'csv' ? quoting(options, schema.length) : escaping(options);
  const protectors = schema.map((_, index) => (options.forceQuote?.includes(index) ? quoterOf(options) : protect));
  const delimiter = options.delimiter.charCodeAt(0);
  const header = (out: ByteWriter): void => {
    for (const [index, { name }] of schema.entries()) {
      if (index > 0) out.byte(delimiter);
      const start = out.length;
      out.text(name);
      protect(out, start);
    }
    out.byte(NEWLINE);
  };
  return {
    header: options.header ? header : undefined,
    row({ columns }, row, out) {
      for (let index = 0; index < columns.length; index++) {
        if (index > 0) out.byte(delimiter);
        const start = out.length;
        if (isNullAt(columns[index], row)) {
          out.text(options.nullText);
        } else {
          writers[index](columns[index], row, out);
          protectors[index](out, start);
        }
      }
      out.byte(NEWLINE);
    },
  };
}

function escaping({ delimiter }: CopyOptions): Protect {
  const special = ['\\', delimiter, ...Object.keys(ESCAPES)];
  const holdsSpecial = detectorOf(special);
  const rewrite = rewriterOf(special, (character) => `\\${ESCAPES[character] ?? character}`, '');
  return (out, start) => {
    if (holdsSpecial(out, start)) rewrite(out, start);
  };
}

function quoting(options: CopyOptions, columnCount: number): Protect {
  const { delimiter, quote, nullText } = options;
  const holdsSpecial = detectorOf([delimiter, quote, '\n', '\r']);
  // A line of just \. would end the data.
  const lookalikes = [nullText, ...(columnCount === 1 ? ['\\.'] : [])].map((text) => Buffer.from(text));
  const isLookalike = ({ data, length }: ByteWriter, start: number): boolean =>
    lookalikes.some((text) => text.length === length - start && text.compare(data, start, length) === 0);
  const rewrite = quoterOf(options);
  return (out, start) => {
    if (holdsSpecial(out, start) || isLookalike(out, start)) rewrite(out, start);
  };
}

function quoterOf(options: CopyOptions): Protect {
  return rewriterOf([options.quote, options.escape], (character) => options.escape + character, options.quote);
}

function detectorOf(characters: readonly string[]): (out: ByteWriter, start: number) => boolean {
  const isSpecial = new Uint8Array(256);
  for (const character of characters) isSpecial[character.charCodeAt(0)] = 1;
  return ({ data, length }, start) => {
    for (let at = start; at < length; at++) {
      if (isSpecial[data[at]]) return true;
    }
    return false;
  };
}

function rewriterOf(characters: readonly string[], replace: (character: string) => string, around: string): Protect {
  const codes = characters.map((character) => `\\x${Buffer.from(character).toString('hex')}`);
  const pattern = new RegExp(`[${codes.join('')}]`, 'g');
  return (out, start) => {
    const text = out.data.toString('utf8', start, out.length);
    out.length = start;
    out.text(around + text.replace(pattern, replace) + around);
  };
}
