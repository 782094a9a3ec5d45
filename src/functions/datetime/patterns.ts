// To and from text by Spark's patterns.
import {
  checkedTimestamp,
  dateOf,
  floorDivide,
  MICROS_PER_SECOND,
  timeOf,
  timestampOf,
} from '../../columnar/time/micros.js';
import { compileSparkPattern } from '../../columnar/time/pattern.js';
import { readSparkTime } from '../../columnar/time/spark-text.js';
import type { Zone } from '../../columnar/time/zone.js';
import { BIGINT, DATE, type DataType, STRING, TIME, TIMESTAMP, TIMESTAMPTZ } from '../../columnar/types.js';
import { multiplyWide, type Wide } from '../../columnar/wide.js';
import { SqlError, SqlState } from '../../common/errors.js';
import {
  type CallSite,
  defineMacro,
  defineScalar,
  type Example,
  type FunctionDefinition,
  overload,
  preparedOverload,
  type ScalarOverload,
} from '../define.js';
import { anyOf } from '../signature.js';
import { orNull } from '../traits.js';
import { ANY_DATETIME, compiledArgument, sessionZone } from './site.js';

const DEFAULT_PATTERN = 'yyyy-MM-dd HH:mm:ss';

/** A timestamp without a zone is taken in the session's, as Spark casts it. */
function prepareFormat(site: CallSite): (value: Wide, pattern: string) => string {
  const zone = site.args[0].type.kind === 'time' ? undefined : sessionZone(site);
  const patternOf = compiledArgument(site, 1, compileSparkPattern);
  return (value, pattern) => patternOf(pattern).format(value, zone);
}

function prepareFromUnixtime(site: CallSite): (seconds: Wide, pattern?: string) => string {
  const format = prepareFormat(site);
  return (seconds, pattern = DEFAULT_PATTERN) =>
    format(checkedTimestamp(multiplyWide(seconds, MICROS_PER_SECOND)), pattern);
}

function cannotParse(text: string, pattern: string): never {
  throw new SqlError(SqlState.invalidDatetimeFormat, `text '${text}' could not be parsed by the pattern '${pattern}'`);
}

/** Brings microseconds to the result's type. They are an instant, unless that type is a timestamp or a time. */
type Finish = (micros: Wide, zone: Zone) => Wide;

function parser(
  returns: DataType,
  finish: Finish,
  onMismatch: (text: string, pattern: string) => null,
): ScalarOverload {
  return preparedOverload([STRING, STRING], returns, (site) => {
    const zone = sessionZone(site);
    const parseZone = returns.kind === 'timestamp' || returns.kind === 'time' ? undefined : zone;
    const patternOf = compiledArgument(site, 1, compileSparkPattern);
    return (text, pattern = DEFAULT_PATTERN) => {
      const micros = patternOf(pattern).parse(text, parseZone);
      return micros === undefined ? onMismatch(text, pattern) : finish(micros, zone);
    };
  });
}

interface Conversion {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly type: DataType;
  readonly typeName: string;
  readonly finish: Finish;
  readonly example: readonly [text: string, pattern: string, result: string];
}

/** With a pattern it parses, and without one it casts. A value that is no string ignores the pattern. */
function conversionFunctions(conversion: Conversion, isTry: boolean): FunctionDefinition[] {
  const { aliases, type, typeName, finish } = conversion;
  const [text, pattern, result] = conversion.example;
  const name = isTry ? `try_${conversion.name}` : conversion.name;
  const names = { name, aliases: isTry ? [] : aliases, dialect: 'spark' } as const;
  const onError = isTry ? ' Text that does not fit gives NULL.' : '';
  const examples = (call: string): Example[] => [{ sql: `${name}(${call})`, result: isTry ? 'NULL' : result }];
  const unchanged = overload([ANY_DATETIME, STRING], type, (value) => value, { coerce: () => [type, STRING] });
  return [
    defineScalar({
      ...names,
      doc: `${name}(text, pattern) reads a ${typeName} by one of Spark's patterns.${onError}`,
      overloads: [parser(type, finish, isTry ? () => null : cannotParse), unchanged],
      examples: examples(`'${isTry ? 'soon' : text}', '${pattern}'`),
    }),
    defineMacro({
      ...names,
      doc: `${name}(x) casts to ${typeName}.${onError}`,
      overloads: [{ params: ['x'], sql: `${isTry ? 'TRY_CAST' : 'CAST'}(x AS ${typeName})` }],
      examples: examples(`'${isTry ? 'soon' : result}'`),
    }),
  ];
}

const TO_DATE: Conversion = {
  name: 'to_date',
  type: DATE,
  typeName: 'DATE',
  finish: (instant, zone) => dateOf(zone.toWall(instant)),
  example: ['2 Mar 2024', 'd MMM yyyy', '2024-03-02'],
};
const TO_TIMESTAMP: Conversion = {
  name: 'to_timestamp',
  aliases: ['to_timestamp_ltz'],
  type: TIMESTAMPTZ,
  typeName: 'TIMESTAMP',
  finish: (instant) => instant,
  example: ['2024-03-02 12:00 +0100', 'yyyy-MM-dd HH:mm Z', '2024-03-02 11:00:00+00'],
};
const TO_TIMESTAMP_NTZ: Conversion = {
  name: 'to_timestamp_ntz',
  type: TIMESTAMP,
  typeName: 'TIMESTAMP_NTZ',
  finish: (wall) => wall,
  example: ['20240302', 'yyyyMMdd', '2024-03-02 00:00:00'],
};

const secondsOf = (instant: Wide): Wide => floorDivide(instant, MICROS_PER_SECOND);

/** Spark counts a timestamp without a zone as if it were in UTC. */
function prepareSecondsOfValue(site: CallSite): (value: Wide) => Wide {
  if (site.args[0].type.kind !== 'date') return secondsOf;
  const zone = sessionZone(site);
  return (days) => secondsOf(zone.toInstant(timestampOf(days as number, 0), 'spark'));
}

const timeFromText = overload([STRING], TIME, (text) => readSparkTime(text) ?? cannotParse(text, 'HH:mm:ss.SSSSSS'));

export const patternFunctions: readonly FunctionDefinition[] = [
  defineScalar({
    name: 'date_format',
    aliases: ['to_char', 'to_varchar'],
    dialect: 'spark',
    doc: "date_format(x, pattern) prints a date, time or timestamp by one of Spark's patterns, such as 'yyyy-MM-dd HH:mm:ss'. Text in single quotes is kept. Names are in English.",
    overloads: [preparedOverload([anyOf('timestamptz', 'time'), STRING], STRING, prepareFormat)],
    examples: [{ sql: "date_format(date '2024-03-02', 'EEEE, d MMM yyyy')", result: 'Saturday, 2 Mar 2024' }],
  }),
  defineScalar({
    name: 'from_unixtime',
    dialect: 'spark',
    doc: `from_unixtime(seconds [, pattern]) prints seconds since 1970 in the session's zone. The default pattern is '${DEFAULT_PATTERN}'.`,
    overloads: [preparedOverload([BIGINT, STRING], STRING, prepareFromUnixtime, { optional: 1 })],
    examples: [{ sql: 'from_unixtime(86400)', result: '1970-01-02 00:00:00' }],
  }),
  defineScalar({
    name: 'unix_timestamp',
    aliases: ['to_unix_timestamp'],
    dialect: 'spark',
    doc: `unix_timestamp([x [, pattern]]) gives the seconds since 1970 of a text, a date, a timestamp or the present. The default pattern is '${DEFAULT_PATTERN}'.`,
    overloads: [
      { ...parser(BIGINT, secondsOf, cannotParse), optional: 1 },
      preparedOverload([ANY_DATETIME, STRING], BIGINT, prepareSecondsOfValue, { optional: 1 }),
      preparedOverload(
        [],
        BIGINT,
        ({ context }) =>
          () =>
            secondsOf(context.now),
      ),
    ],
    examples: [{ sql: "unix_timestamp('1970-01-02', 'yyyy-MM-dd')", result: '86400' }],
  }),
  ...[TO_DATE, TO_TIMESTAMP, TO_TIMESTAMP_NTZ].flatMap((conversion) => conversionFunctions(conversion, false)),
  ...[TO_DATE, TO_TIMESTAMP].flatMap((conversion) => conversionFunctions(conversion, true)),
  defineScalar({
    name: 'to_time',
    dialect: 'spark',
    doc: "to_time(text [, pattern]) reads a time, by one of Spark's patterns if one is given.",
    overloads: [timeFromText, parser(TIME, timeOf, cannotParse)],
    examples: [{ sql: "to_time('7.05 PM', 'h.mm a')", result: '19:05:00' }],
  }),
  defineScalar({
    name: 'try_to_time',
    dialect: 'spark',
    doc: 'Like to_time, with NULL for text that does not fit.',
    overloads: [orNull(timeFromText), parser(TIME, timeOf, () => null)],
    examples: [{ sql: "try_to_time('25:00')", result: 'NULL' }],
  }),
];
