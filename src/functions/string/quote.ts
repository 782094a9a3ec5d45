// Writes and reads pieces of SQL.

import { parserOf } from '../../columnar/text/parse.js';
import { arrayType, BOOLEAN, INT, STRING } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { invalidParameter, SqlError, SqlState } from '../../common/errors.js';
import { quoteIdentifier } from '../../common/identifiers.js';
import { type CallSite, defineScalar, overload, preparedOverload } from '../define.js';
import { ANY } from '../signature.js';
import { SPARK, TOTAL } from '../traits.js';
import { printersOf } from './concat.js';
import { padToWidth } from './padding.js';

const AS_STRING = { ...TOTAL, coerce: () => [STRING] };

function quoteLiteral(text: string): string {
  return `${text.includes('\\') ? 'E' : ''}'${text.replace(/['\\]/g, '$&$&')}'`;
}

const quoteNullable = (text: string | null): string => (text === null ? 'NULL' : quoteLiteral(text));

function parseIdentifier(text: string, isStrict = true): string[] {
  const part = /\s*(?:"((?:[^"]|"")+)"(?!")|([a-zA-Z_\P{ASCII}][\w$\P{ASCII}]*))\s*(\.?)/uy;
  const names: string[] = [];
  for (let found = part.exec(text); found; found = part.exec(text)) {
    const [, quoted, plain, dot] = found;
    names.push(quoted?.replaceAll('""', '"') ?? plain.replace(/[A-Z]/g, (letter) => letter.toLowerCase()));
    if (dot) continue;
    if (!isStrict || part.lastIndex === text.length) return names;
    break;
  }
  throw invalidParameter(`string is not a valid identifier: "${text}"`);
}

const SPECIFIER = /%%|%(?:(\d+)\$)?(-*)(?:(\d+)|(\*)(?:(\d+)\$)?)?(.?)/gsu;

function convert(type: string, text: string | null): string {
  if (type === 's') return text ?? '';
  if (type === 'L') return quoteNullable(text);
  if (text !== null) return quoteIdentifier(text);
  throw new SqlError(SqlState.nullValueNotAllowed, 'null values cannot be formatted as an SQL identifier');
}

function prepareFormat(site: CallSite): (template: string | null, ...values: Value[]) => string | null {
  const printers = printersOf(site).slice(1);
  const parseWidth = parserOf(INT, site.context.timeZone);
  return (template, ...values) => {
    let next = 0;
    const take = (position: string | undefined): string | null => {
      if (position !== undefined) next = Number(position) - 1;
      if (next < 0) throw invalidParameter('format specifies argument 0, but arguments are numbered from 1');
      if (next >= values.length) throw invalidParameter('too few arguments for format()');
      const at = next++;
      return values[at] === null ? null : printers[at](values[at]);
    };
    const expand = (whole: string, ...[position, minus, digits, star, widthPosition, type]: string[]): string => {
      if (whole === '%%') return '%';
      if (!/^[sIL]$/.test(type)) {
        const message =
          type === '' ? 'unterminated format() type specifier' : `unrecognized format() type specifier "${type}"`;
        throw new SqlError(SqlState.invalidParameterValue, message, { hint: 'For a single "%" use "%%".' });
      }
      const width = parseWidth((star ? take(widthPosition) : digits) ?? '0') as number;
      return padToWidth(convert(type, take(position)), Math.abs(width), minus !== '' || width < 0);
    };
    return template === null ? null : template.replace(SPECIFIER, expand);
  };
}

export const quoteFunctions = [
  defineScalar({
    name: 'quote_ident',
    doc: 'A name as SQL has to write it, in double quotes if it needs them.',
    overloads: [overload([STRING], STRING, quoteIdentifier, TOTAL)],
    examples: [{ sql: "quote_ident('ash'), quote_ident('order')", result: 'ash | "order"' }],
  }),
  defineScalar({
    name: 'quote_literal',
    doc: 'A value as a string literal of the postgres dialect.',
    overloads: [overload([ANY], STRING, (text) => quoteLiteral(text as string), AS_STRING)],
    examples: [{ sql: "quote_literal('it''s'), quote_literal(5)", result: "'it''s' | '5'" }],
  }),
  defineScalar({
    name: 'quote_nullable',
    doc: 'Like quote_literal, but a NULL gives the word NULL.',
    overloads: [
      overload([ANY], STRING, (text) => quoteNullable(text as string | null), { ...AS_STRING, acceptsNulls: true }),
    ],
    examples: [{ sql: "'x = ' || quote_nullable(NULL)", result: 'x = NULL' }],
  }),
  defineScalar({
    name: 'quote',
    ...SPARK,
    doc: 'A string in single quotes, with a backslash before each one within it.',
    overloads: [overload([STRING], STRING, (text) => `'${text.replaceAll("'", "\\'")}'`, TOTAL)],
    examples: [{ sql: `quote("it's")`, result: "'it\\'s'" }],
  }),
  defineScalar({
    name: 'parse_ident',
    doc: 'The parts of a qualified name. With false as a second argument, whatever follows the name is allowed.',
    overloads: [
      overload([STRING, BOOLEAN], arrayType(STRING), parseIdentifier, { optional: 1, paramNames: ['str', 'strict'] }),
    ],
    examples: [{ sql: `parse_ident('Sales."Q1"')`, result: '{sales,Q1}' }],
  }),
  defineScalar({
    name: 'format',
    doc: 'Fills a template: %s is a value, %I a quoted name and %L a literal. A position and a width may come between, as in %2$-8s.',
    overloads: [preparedOverload([STRING, ANY], STRING, prepareFormat, { repeats: 1, acceptsNulls: true })],
    examples: [{ sql: "format('%I = %L -- %1$s', 'Size', 5)", result: `"Size" = '5' -- Size` }],
  }),
];
