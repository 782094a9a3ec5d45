// Numbers to text and back by a pattern. format/ holds the three languages of patterns.
import { BINARY, DOUBLE, decimalType, FLOAT, INT, isFloating, NUMERIC, STRING } from '../../columnar/types.js';
import type { Numeric, Value } from '../../columnar/values.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { casterOf } from '../cast/index.js';
import { defineScalar, overload, preparedOverload, type ScalarOverload } from '../define.js';
import { NUMBER } from '../operators/arithmetic-types.js';
import { type Argument, anyOf } from '../signature.js';
import { compileJavaPattern } from './format/java-pattern.js';
import { formatFloating, formatNumeric } from './format/postgres-format.js';
import { parseNumberPattern } from './format/postgres-pattern.js';
import { readNumber } from './format/postgres-read.js';
import { formatBySparkPattern, parseSparkPattern, readBySparkPattern, typeOfPattern } from './format/spark-pattern.js';
import { POSTGRES } from './powers.js';
import { sparkDecimalFor } from './rounding.js';

/** Applies a pattern that is compiled again only when it changes, which in most calls is never. */
function byPattern<Input, Source, Pattern, Result>(
  compile: (source: Source) => Pattern,
  apply: (input: Input, pattern: Pattern, source: Source) => Result,
): () => (input: Input, source: Source) => Result {
  return () => {
    let last: { readonly source: Source; readonly pattern: Pattern } | undefined;
    return (input, source) => {
      if (last === undefined || last.source !== source) last = { source, pattern: compile(source) };
      return apply(input, last.pattern, source);
    };
  };
}

function postgresFloating(type: typeof FLOAT | typeof DOUBLE, digits: number): ScalarOverload {
  const prepare = byPattern(parseNumberPattern, (value: number, pattern) => formatFloating(value, digits, pattern));
  return preparedOverload([type, STRING], STRING, prepare, POSTGRES);
}

const EXACT = anyOf('tinyint', 'smallint', 'int', 'bigint', 'decimal', 'numeric');

const postgresExact: ScalarOverload = {
  dialect: 'postgres',
  params: [EXACT, STRING],
  coerce: () => [NUMERIC, STRING],
  returns: STRING,
  prepare: byPattern(parseNumberPattern, formatNumeric),
};

const sparkFormatter: ScalarOverload = {
  dialect: 'spark',
  params: [NUMBER, STRING],
  coerce: ([value]) => [isFloating(value.type) ? sparkDecimalFor(value) : value.type, STRING],
  returns: STRING,
  prepare: ({ args, context }) => {
    const toNumeric = casterOf(args[0].type, NUMERIC, 'spark', context);
    return byPattern(parseSparkPattern, (value: Value, pattern) =>
      formatBySparkPattern(toNumeric(value) as Numeric, pattern),
    )();
  },
};

function formatBytes(bytes: Uint8Array, encoding: string): string {
  const name = encoding.toLowerCase();
  if (name === 'hex') return Buffer.from(bytes).toString(name).toUpperCase();
  if (name === 'base64' || name === 'utf-8') return Buffer.from(bytes).toString(name);
  throw new SqlError(
    SqlState.invalidParameterValue,
    `the format of bytes is 'base64', 'hex' or 'utf-8', not '${encoding}'`,
  );
}

function sparkReader(onMismatch: (text: string, pattern: string) => null): ScalarOverload {
  const returns = ([, { constant }]: readonly Argument[]) => {
    if (constant === undefined) throw new SqlError(SqlState.datatypeMismatch, 'the number format must be a constant');
    return constant === null ? decimalType(10, 0) : typeOfPattern(parseSparkPattern(constant as string));
  };
  const prepare = byPattern(
    parseSparkPattern,
    (text: string, pattern, source) => readBySparkPattern(text, pattern) ?? onMismatch(text, source),
  );
  return preparedOverload([STRING, STRING], returns, prepare, { dialect: 'spark' });
}

function mismatch(text: string, pattern: string): never {
  throw new SqlError(SqlState.syntaxError, `'${text}' does not match the number format '${pattern}'`);
}

/** Java shows no more places than this. */
const MAX_PLACES = 340;

function compileFormat(format: number | string): (value: Numeric | number) => string | null {
  if (typeof format === 'string') return compileJavaPattern(format || '#,##0');
  if (format < 0) return () => null;
  return compileJavaPattern(format === 0 ? '#,##0' : `#,##0.${'0'.repeat(Math.min(format, MAX_PLACES))}`);
}

function numberFormatters(format: typeof INT | typeof STRING): ScalarOverload[] {
  const prepare = byPattern(compileFormat, (value: Numeric | number, formatter) => formatter(value));
  return [
    { params: [EXACT, format], coerce: () => [NUMERIC, format], returns: STRING, prepare },
    { params: [DOUBLE, format], returns: STRING, prepare },
  ];
}

export const formattingFunctions = [
  defineScalar({
    name: 'to_char',
    aliases: ['to_varchar'],
    doc: "A number as text, by a pattern of the dialect: 9 and 0 for digits, '.' or D, ',' or G, and S, MI or PR for the sign. PostgreSQL rounds, and also has FM, PL, SG, L, TH, RN, V and EEEE. Spark has $, and writes bytes as 'hex', 'base64' or 'utf-8'.",
    overloads: [
      postgresExact,
      postgresFloating(DOUBLE, 15),
      postgresFloating(FLOAT, 6),
      sparkFormatter,
      overload([BINARY, STRING], STRING, formatBytes, { dialect: 'spark' }),
    ],
    examples: [
      { sql: "to_char(1234.5, 'FM9,999.00'), to_char(14, 'FMRN')", result: '1,234.50 | XIV' },
      { sql: "to_char(-12454.8, '99G999D9S')", result: '12,454.8-', dialect: 'spark' },
    ],
  }),
  defineScalar({
    name: 'to_number',
    doc: 'Reads a number by a pattern like that of to_char.',
    overloads: [
      preparedOverload([STRING, STRING], NUMERIC, byPattern(parseNumberPattern, readNumber), POSTGRES),
      sparkReader(mismatch),
    ],
    examples: [
      { sql: "to_number('12,454.8-', '99G999D9S')", result: '-12454.8' },
      { sql: "to_number('$78.12', '$99.99')", result: '78.12', dialect: 'spark' },
    ],
  }),
  defineScalar({
    name: 'try_to_number',
    doc: "Spark's to_number, or NULL if the text does not match the pattern.",
    overloads: [sparkReader(() => null)],
    examples: [{ sql: "try_to_number('454', '999'), try_to_number('x', '999')", result: '454 | NULL' }],
  }),
  defineScalar({
    name: 'format_number',
    dialect: 'spark',
    doc: "A number with commas between thousands, rounded to n places, or by a pattern of Java's DecimalFormat.",
    overloads: [...numberFormatters(INT), ...numberFormatters(STRING)],
    examples: [{ sql: "format_number(12332.123456, 4), format_number(0.256, '0.0%')", result: '12,332.1235 | 25.6%' }],
  }),
];
