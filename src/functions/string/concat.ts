import { formatterOf } from '../../columnar/text/format.js';
import { arrayType, BINARY, type DataType, INT, STRING } from '../../columnar/types.js';
import type { Row, Value } from '../../columnar/values.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { isNested } from '../cast/rules.js';
import { textOf } from '../cast/text.js';
import { type CallSite, defineScalar, overload, preparedOverload } from '../define.js';
import { ANY, type Argument } from '../signature.js';
import { POSTGRES_TOTAL, SPARK, SPARK_TOTAL, TOTAL } from '../traits.js';
import { joinBytes } from './buffers.js';
import { allBinary } from './support.js';

/** Each argument's text as PostgreSQL prints it, which unlike a cast gives t for true and fills a char(n). */
export function printersOf({ args, context }: CallSite): ((value: Value) => string)[] {
  return args.map(({ type }) =>
    isNested(type) ? textOf(type, 'postgres', context) : formatterOf(type, context.timeZone),
  );
}

/** An array beside a string belongs to the || of arrays. */
function asStrings(args: readonly Argument[]): DataType[] | undefined {
  return args.some(({ type }) => type.kind === 'array') ? undefined : [STRING, STRING];
}

const append = (a: Value, b: Value): string => (a as string) + (b as string);
const appendBytes = (...parts: Value[]): Uint8Array => joinBytes(parts as Uint8Array[]);

function concatPrinted(site: CallSite): (...values: Value[]) => string {
  const printers = printersOf(site);
  return (...values) => {
    let text = '';
    for (let at = 0; at < values.length; at++) if (values[at] !== null) text += printers[at](values[at]);
    return text;
  };
}

function concatStrings(...texts: string[]): string {
  let joined = '';
  for (const text of texts) joined += text;
  return joined;
}

function joinPrinted(site: CallSite): (separator: string | null, ...values: Value[]) => string | null {
  const printers = printersOf(site).slice(1);
  return (separator, ...values) =>
    separator === null
      ? null
      : values.flatMap((value, at) => (value === null ? [] : printers[at](value))).join(separator);
}

function joinFlattened(separator: string | null, ...values: Value[]): string | null {
  if (separator === null) return null;
  return (values as (string | null | Row)[])
    .flat()
    .filter((text) => text !== null)
    .join(separator);
}

function asStringsOrArrays(args: readonly Argument[]): DataType[] | undefined {
  if (args.some(({ type }) => isNested(type.kind === 'array' ? type.element : type))) return undefined;
  return args.map(({ type }) => (type.kind === 'array' ? arrayType(STRING) : STRING));
}

function choose(index: number | null, ...choices: Value[]): Value {
  if (index === null) return null;
  if (index >= 1 && index <= choices.length) return choices[index - 1];
  throw new SqlError(SqlState.numericValueOutOfRange, `the index ${index} is not between 1 and ${choices.length}`);
}

export const concatFunctions = [
  defineScalar({
    name: '||',
    doc: 'Joins two strings, or two binary values. A value of another type is cast to a string.',
    overloads: [
      overload([STRING, STRING], STRING, append, TOTAL),
      overload([STRING, ANY], STRING, append, { ...POSTGRES_TOTAL, coerce: asStrings }),
      overload([ANY, STRING], STRING, append, { ...POSTGRES_TOTAL, coerce: asStrings }),
      overload([BINARY, BINARY], BINARY, appendBytes, POSTGRES_TOTAL),
      overload([ANY, ANY], BINARY, appendBytes, { ...SPARK_TOTAL, coerce: allBinary }),
    ],
    examples: [{ sql: "'fire' || 'steel', 'no. ' || 5, 'a' || NULL", result: 'firesteel | no. 5 | NULL' }],
  }),
  defineScalar({
    name: 'concat',
    doc: 'Joins its arguments as text. A NULL is skipped, or in the spark dialect makes the result NULL.',
    overloads: [
      preparedOverload([ANY, ANY], STRING, concatPrinted, { ...POSTGRES_TOTAL, repeats: 1, acceptsNulls: true }),
      overload([STRING], STRING, concatStrings, { ...SPARK_TOTAL, repeats: 1 }),
      overload([ANY, ANY], BINARY, appendBytes, { ...SPARK_TOTAL, repeats: 1, coerce: allBinary }),
    ],
    examples: [
      { sql: "concat('a', NULL, 1, true)", result: 'a1t' },
      { sql: "concat('a', 1, true), concat('a', NULL)", result: 'a1true | NULL', dialect: 'spark' },
    ],
  }),
  defineScalar({
    name: 'concat_ws',
    doc: 'Joins the later arguments with the first between them, skipping NULLs. In the spark dialect an array gives its elements.',
    overloads: [
      preparedOverload([STRING, ANY, ANY], STRING, joinPrinted, { ...POSTGRES_TOTAL, repeats: 1, acceptsNulls: true }),
      overload([STRING, ANY], STRING, joinFlattened, {
        ...SPARK_TOTAL,
        repeats: 1,
        acceptsNulls: true,
        coerce: asStringsOrArrays,
      }),
    ],
    examples: [{ sql: "concat_ws('-', 2024, NULL, 'Q1')", result: '2024-Q1' }],
  }),
  defineScalar({
    name: 'elt',
    ...SPARK,
    doc: 'The nth of the later arguments, counted from 1.',
    overloads: [
      overload([INT, STRING, STRING], STRING, choose, { repeats: 1, acceptsNulls: true }),
      overload([INT, ANY, ANY], BINARY, choose, {
        repeats: 1,
        acceptsNulls: true,
        coerce: (args) => allBinary(args.slice(1)) && [INT, ...args.slice(1).map(() => BINARY)],
      }),
    ],
    examples: [{ sql: "elt(2, 'oak', 'ash', 'elm')", result: 'ash' }],
  }),
];
