// The scalar functions that Spark can compute as the engine does. To add one, add a line to WRITERS, and a query that
// would show a difference to test/cluster/expressions.ts.
import { isFloating, isIntegral } from '../../../columnar/types.js';
import { MAX_INT } from '../../../connectors/spark/sql.js';
import { functionsNamed } from '../../../functions/registry.js';
import type { Call } from '../../plan/expression.js';
import { decline, type Term } from '../target.js';
import { writeArithmetic } from './arithmetic.js';
import { callOf, castTo, isBetween, isExact, isPlainText } from './terms.js';

/** Undefined for arguments with which the answer could differ. */
type Writer = (call: Call, args: readonly Term[]) => string | undefined;

/** Spark's function of this name, if the arguments pass the test. */
const plain =
  (name: string, test: (args: readonly Term[]) => boolean): Writer =>
  (_, args) =>
    test(args) ? callOf(name, args) : undefined;

const typed =
  (write: Writer): Writer =>
  (call, args) => {
    const sql = write(call, args);
    return sql && castTo(sql, call.type);
  };

const byDialect =
  (spark: Writer, postgres?: Writer): Writer =>
  (call, args) =>
    (call.overload.dialect === 'spark' ? spark : postgres)?.(call, args);

const infix =
  (operator: string, test: (args: readonly Term[]) => boolean): Writer =>
  (_, args) =>
    args.length === 2 && test(args) ? `(${args[0].sql} ${operator} ${args[1].sql})` : undefined;

const allText = (args: readonly Term[]): boolean => args.every(isPlainText);
const oneText = (args: readonly Term[]): boolean => args.length === 1 && allText(args);
const firstText = ([text]: readonly Term[]): boolean => isPlainText(text);
const allIntegers = (args: readonly Term[]): boolean => args.every(({ type }) => isIntegral(type));
const allExact = (args: readonly Term[]): boolean => args.every(({ type }) => isExact(type));
const oneDate = (args: readonly Term[]): boolean => args.length === 1 && args[0].type.kind === 'date';
const oneDecimal = (args: readonly Term[]): boolean => args.length === 1 && args[0].type.kind === 'decimal';
const countsForward = ([text, count]: readonly Term[]): boolean => isPlainText(text) && isBetween(count, 0, MAX_INT);

/** Of equal doubles, 0 and -0, each engine may pick another. */
const comparable = (args: readonly Term[]): boolean => args.length > 1 && !args.some(({ type }) => isFloating(type));

function startsInside([text, start, length]: readonly Term[]): boolean {
  return isPlainText(text) && isBetween(start, 1, 2 ** 30) && (length === undefined || isBetween(length, 0, 2 ** 30));
}

/** The dialects read escapes differently. */
function hasPlainPattern([text, pattern]: readonly Term[]): boolean {
  return isPlainText(text) && typeof pattern.constant === 'string' && !pattern.constant.includes('\\');
}

function roundsToPlaces([value, places]: readonly Term[]): boolean {
  return value.type.kind === 'decimal' && (places === undefined || isBetween(places, 0, value.type.scale));
}

const FIELDS = new Map([
  ['year', 'year'],
  ['quarter', 'quarter'],
  ['month', 'month'],
  ['week', 'weekofyear'],
  ['day', 'day'],
  ['doy', 'dayofyear'],
  ['hour', 'hour'],
  ['minute', 'minute'],
]);

/** An instant's fields depend on the zone, so it has to be cast to a wall-clock time first. */
const extract: Writer = ({ overload }, [field, { sql, type }]) => {
  const name = FIELDS.get(String(field.constant).toLowerCase());
  const isOfTime = name === 'hour' || name === 'minute';
  if (name === undefined || (type.kind !== 'timestamp' && (type.kind !== 'date' || isOfTime))) return undefined;
  // PostgreSQL has no year 0.
  if (name === 'year' && overload.dialect !== 'spark') return `year(${sql}) - IF(year(${sql}) > 0, 0, 1)`;
  return `${name}(${sql})`;
};

const WRITERS = new Map<string, Writer>([
  ...['+', '-', '*', '/', '%'].map((operator): [string, Writer] => [operator, writeArithmetic]),
  ['div', byDialect(infix('DIV', allIntegers))],
  ['&', typed(infix('&', allIntegers))],
  ['|', typed(infix('|', allIntegers))],
  ['abs', plain('abs', ([value]) => isExact(value.type) || isFloating(value.type))],
  ['round', typed(plain('round', roundsToPlaces))],
  ['ceil', typed(plain('ceil', oneDecimal))],
  ['floor', typed(plain('floor', oneDecimal))],
  ['sqrt', byDialect(plain('sqrt', (args) => !allExact(args)))],
  ['greatest', plain('greatest', comparable)],
  ['least', plain('least', comparable)],

  ['||', infix('||', allText)],
  ['like', infix('LIKE', hasPlainPattern)],
  [
    'concat',
    byDialect(plain('concat', allText), (_, args) =>
      allText(args) ? `concat_ws('', ${callOf('array', args)})` : undefined,
    ),
  ],
  ['length', plain('length', oneText)],
  ['octet_length', plain('octet_length', oneText)],
  ['substring', byDialect(plain('substring', firstText), plain('substring', startsInside))],
  ['left', plain('left', countsForward)],
  ['right', plain('right', countsForward)],
  ['btrim', plain('trim', oneText)],
  ['ltrim', plain('ltrim', oneText)],
  ['rtrim', plain('rtrim', oneText)],
  ['replace', plain('replace', allText)],
  ['strpos', plain('instr', allText)],
  ['starts_with', plain('startswith', allText)],
  ['reverse', plain('reverse', oneText)],
  ['md5', plain('md5', oneText)],
  // PostgreSQL changes one character at a time, and Spark makes SS of ß.
  ['upper', byDialect(plain('upper', oneText))],
  ['lower', byDialect(plain('lower', oneText))],

  ['extract', typed(extract)],
  ['date_part', typed(extract)],
  ['year', plain('year', oneDate)],
  ['quarter', plain('quarter', oneDate)],
  ['month', plain('month', oneDate)],
  ['day', plain('day', oneDate)],
  ['datediff', plain('datediff', (args) => args.every(({ type }) => type.kind === 'date'))],
]);

/** The name of the built-in function, whichever alias was used. Undefined for a user's function, even of such a name. */
export function builtInNameOf(call: { readonly name: string; readonly overload: unknown }): string | undefined {
  const hasIt = ({ overloads }: { overloads: readonly unknown[] }): boolean => overloads.includes(call.overload);
  return functionsNamed(call.name).find(hasIt)?.name;
}

export function writeCall(call: Call, args: readonly Term[]): string {
  return WRITERS.get(builtInNameOf(call) ?? '')?.(call, args) ?? decline(`the function ${call.name}`);
}
