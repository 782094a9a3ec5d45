// One line of CSV to and from a struct.
import type { Formatter } from '../../../columnar/text/format.js';
import { type DataType, INT, STRING, type StructType, structType } from '../../../columnar/types.js';
import type { MapValue, Row, Value } from '../../../columnar/values.js';
import { SqlError, SqlState } from '../../../common/errors.js';
import { isNested } from '../../cast/rules.js';
import { type CallSite, defineScalar, type FunctionContext, preparedOverload } from '../../define.js';
import { ANY, type Argument, anyOf } from '../../signature.js';
import { malformedHandlerOf, OPTIONS, type Options, optionsOf, TIME_OPTIONS, type TimeOption } from './options.js';
import { scalarInferrerOf, scalarReaderOf, scalarWriterOf } from './scalars.js';
import { ddlOf } from './schema.js';

const SYNTAX_OPTIONS = [
  'sep',
  'delimiter',
  'quote',
  'escape',
  'nullValue',
  'ignoreLeadingWhiteSpace',
  'ignoreTrailingWhiteSpace',
] as const;
const READ_OPTIONS = [...SYNTAX_OPTIONS, ...TIME_OPTIONS, 'mode'] as const;
const WRITE_OPTIONS = [...SYNTAX_OPTIONS, ...TIME_OPTIONS, 'quoteAll'] as const;

interface Syntax {
  readonly separator: string;
  readonly quote: string;
  readonly escaper: string;
  readonly nullText: string;
  trim(text: string): string;
}

function syntaxOf(options: Options<(typeof SYNTAX_OPTIONS)[number]>, trimsByDefault: boolean): Syntax {
  const separator = (options.text('sep') ?? options.text('delimiter') ?? ',').replaceAll('\\t', '\t');
  const quote = options.text('quote') ?? '"';
  const escaper = options.text('escape') ?? '\\';
  if (separator === '' || quote.length > 1 || escaper.length > 1) {
    throw new SqlError(
      SqlState.invalidParameterValue,
      'CSV needs a separator, and a quote and an escape of one character',
    );
  }
  const trimsStart = options.flag('ignoreLeadingWhiteSpace', trimsByDefault);
  const trimsEnd = options.flag('ignoreTrailingWhiteSpace', trimsByDefault);
  const trim = (text: string): string => {
    const rest = trimsStart ? text.trimStart() : text;
    return trimsEnd ? rest.trimEnd() : rest;
  };
  // An empty quote or escape turns it off.
  return { separator, quote: quote || '\0', escaper: escaper || '\0', nullText: options.text('nullValue') ?? '', trim };
}

/** The text between the quotes, and the position after the closing one. */
function readQuoted(line: string, opening: number, { quote, escaper }: Syntax): [text: string, end: number] {
  let text = '';
  for (let at = opening + 1; at < line.length; at++) {
    if (line[at] === escaper && (line[at + 1] === quote || line[at + 1] === escaper)) at++;
    else if (line[at] === quote) return [text, at + 1];
    text += line[at];
  }
  return [text, line.length];
}

/** A field with more after its closing quote is taken as it is written. */
function splitLine(line: string, syntax: Syntax): string[] {
  const fields: string[] = [];
  const endFrom = (from: number): number => (line + syntax.separator).indexOf(syntax.separator, from);
  for (let start = 0; start <= line.length; ) {
    let end = endFrom(start);
    let field = syntax.trim(line.slice(start, end));
    if (field[0] === syntax.quote) {
      const [text, closed] = readQuoted(line, line.indexOf(syntax.quote, start), syntax);
      end = endFrom(closed);
      field = line.slice(closed, end).trim() === '' ? text : syntax.trim(line.slice(start, end));
    }
    fields.push(field);
    start = end + syntax.separator.length;
  }
  return fields;
}

function resultType([, { type }, options]: readonly Argument[]): DataType {
  malformedHandlerOf(optionsOf(options, READ_OPTIONS));
  if (type.kind === 'struct' && !type.fields.some((field) => isNested(field.type))) return type;
  throw new SqlError(SqlState.featureNotSupported, 'from_csv gives a struct without arrays, maps or structs in it');
}

function prepareFromCsv({ args, type, context }: CallSite): (line: string | null) => Value {
  const options = optionsOf(args[2], READ_OPTIONS);
  const syntax = syntaxOf(options, false);
  const onMalformed = malformedHandlerOf(options);
  const readers = (type as StructType).fields.map((field) => scalarReaderOf(field.type, options, context));
  return (line) => {
    if (line === null) return null;
    const fields = splitLine(line, syntax);
    const values = readers.map((read, at) => (!fields[at] || fields[at] === syntax.nullText ? null : read(fields[at])));
    if (fields.length !== readers.length || values.includes(undefined)) onMalformed(line);
    return values.map((value) => value ?? null);
  };
}

function prepareSchemaOf({ args, context }: CallSite): (line: string) => Value {
  const options = optionsOf(args[1], READ_OPTIONS);
  const syntax = syntaxOf(options, false);
  const infer = scalarInferrerOf(INT, options, context);
  const typeOf = (text: string): DataType => (text === syntax.nullText ? STRING : infer(text));
  return (line) =>
    ddlOf(structType(splitLine(line, syntax).map((text, at) => ({ name: `_c${at}`, type: typeOf(text) })))) ?? null;
}

/** Inside an array, map or struct, a NULL leaves no text. */
function fieldWriterOf(type: DataType, options: Options<TimeOption>, context: FunctionContext): Formatter {
  const partOf = (part: DataType): Formatter => {
    const write = fieldWriterOf(part, options, context);
    return (value) => (value === null ? '' : ` ${write(value)}`);
  };
  const listOf = (parts: readonly string[]): string => parts.join(',').replace(/^ /, '');
  switch (type.kind) {
    case 'array': {
      const element = partOf(type.element);
      return (value) => `[${listOf((value as Row).map(element))}]`;
    }
    case 'struct': {
      const fields = type.fields.map((field) => partOf(field.type));
      return (value) => `{${listOf((value as Row).map((item, at) => fields[at](item)))}}`;
    }
    case 'map': {
      const keyOf = partOf(type.key);
      const itemOf = partOf(type.value);
      return (value) => {
        const { keys, values } = value as MapValue;
        return `{${listOf(keys.map((key, at) => `${keyOf(key)} ->${itemOf(values[at])}`))}}`;
      };
    }
    default:
      return scalarWriterOf(type, options, context);
  }
}

function prepareToCsv({ args, context }: CallSite): (row: Row) => string {
  const options = optionsOf(args[1], WRITE_OPTIONS);
  const { separator, quote, escaper, nullText, trim } = syntaxOf(options, true);
  const quotesAll = options.flag('quoteAll');
  const writers = (args[0].type as StructType).fields.map((field) => fieldWriterOf(field.type, options, context));
  const quoted = (text: string): string => {
    if (!quotesAll && text !== '' && ![separator, quote, '\n', '\r'].some((special) => text.includes(special))) {
      return text;
    }
    return (
      quote + [...text].map((char) => (char === quote || char === escaper ? escaper + char : char)).join('') + quote
    );
  };
  const forNull = quotesAll ? quoted(nullText) : nullText;
  return (row) => row.map((value, at) => (value === null ? forNull : quoted(trim(writers[at](value))))).join(separator);
}

export const csvFunctions = [
  defineScalar({
    name: 'from_csv',
    dialect: 'spark',
    doc: `Reads a line of CSV as a struct, given as DDL. What does not fit is NULL. The options are ${READ_OPTIONS.join(', ')}.`,
    overloads: [
      preparedOverload([STRING, ANY, OPTIONS], resultType, prepareFromCsv, {
        optional: 1,
        acceptsNulls: true,
        schemaParam: 1,
      }),
    ],
    examples: [
      {
        sql: `from_csv('"oak; red";80', 'tree STRING, age INT', map('sep', ';'))`,
        result: '{"tree": "oak; red", "age": 80}',
      },
    ],
  }),
  defineScalar({
    name: 'to_csv',
    dialect: 'spark',
    doc: `A struct as a line of CSV. The options are ${WRITE_OPTIONS.join(', ')}.`,
    overloads: [preparedOverload([anyOf('struct'), OPTIONS], STRING, prepareToCsv, { optional: 1 })],
    examples: [{ sql: "to_csv(struct('oak, red', NULL, 80))", result: '"oak, red",,80' }],
  }),
  defineScalar({
    name: 'schema_of_csv',
    dialect: 'spark',
    doc: 'The type of a line of CSV as DDL, for from_csv.',
    overloads: [preparedOverload([STRING, OPTIONS], STRING, prepareSchemaOf, { optional: 1 })],
    examples: [{ sql: "schema_of_csv('oak,80,2024-05-01')", result: 'STRUCT<_c0: STRING, _c1: INT, _c2: DATE>' }],
  }),
];
