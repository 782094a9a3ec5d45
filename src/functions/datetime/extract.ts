// extract() and date_part(), in both dialects.
import { scaledToDouble } from '../../columnar/number/scaled.js';
import {
  dayOfMonth,
  dayOfWeek,
  dayOfYear,
  isoDayOfWeek,
  isoWeekOf,
  isoYearOf,
  monthOf,
  quarterOf,
  yearOf,
} from '../../columnar/time/calendar.js';
import { dayTimeMicros, INTERVAL_UNITS, unitsOf } from '../../columnar/time/interval.js';
import { MICROS_PER_DAY, MICROS_PER_HOUR, truncatedDivide, truncatedRemainder } from '../../columnar/time/micros.js';
import { lookupOf } from '../../columnar/time/units.js';
import {
  type DataType,
  DOUBLE,
  decimalType,
  INT,
  type IntervalUnit,
  NUMERIC,
  STRING,
  TINYINT,
  typeName,
} from '../../columnar/types.js';
import type { Interval, Value } from '../../columnar/values.js';
import { multiplyWide, type Wide } from '../../columnar/wide.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { type Body, type CallSite, defineScalar, type FunctionDefinition, preparedOverload } from '../define.js';
import { type Argument, anyOf } from '../signature.js';
import { POSTGRES, SPARK } from '../traits.js';
import {
  fieldNamed,
  fieldReader,
  hourOf,
  intervalMinutes,
  intervalSeconds,
  microsInMinute,
  minuteOf,
  scaleOfField,
} from './fields.js';
import { compiledArgument, dayReader, hasConstantUnit, wallReader } from './site.js';

const SOURCE = anyOf('timestamptz', 'timestamp', 'date', 'time', 'interval');

/** A known field has one scale, so its numeric can be a decimal, which is much faster. */
function postgresExtractType([{ constant }, { type }]: readonly Argument[]): DataType {
  if (typeof constant !== 'string') return NUMERIC;
  const field = fieldNamed(constant);
  const scale = scaleOfField(field, type.kind);
  if (field === 'julian' && scale > 0) return NUMERIC;
  return decimalType(field === 'epoch' ? 18 + scale : 18, scale);
}

function preparePostgresExtract(site: CallSite): (name: string, value: Value) => Value {
  const readerOf = compiledArgument(site, 0, (name): Body => {
    const read = fieldReader(name, site);
    const scale = scaleOfField(fieldNamed(name), site.args[1].type.kind);
    if (site.type.kind === 'decimal') return read;
    if (site.type.kind === 'double') return (value: Value) => scaledToDouble(read(value), scale);
    return (value: Value) => ({ unscaled: read(value), scale });
  });
  return (name, value) => readerOf(name)(value);
}

/** Unlike extract(), it takes a date as its midnight. */
function preparePostgresDatePart(site: CallSite): (name: string, value: Value) => Value {
  if (site.args[1].type.kind !== 'date') return preparePostgresExtract(site);
  const ofTimestamp = preparePostgresExtract({ ...site, args: [site.args[0], { type: { kind: 'timestamp' } }] });
  return (name, days) => ofTimestamp(name, multiplyWide(days as number, MICROS_PER_DAY));
}

const sparkFieldNamed = lookupOf({
  year: 'y years yr yrs',
  yearofweek: '',
  quarter: 'qtr',
  month: 'mon mons months',
  week: 'w weeks',
  day: 'd days',
  dayofweek: 'dow',
  dayofweek_iso: 'dow_iso',
  doy: '',
  hour: 'h hours hr hrs',
  minute: 'm min mins minutes',
  second: 's sec seconds secs',
});

type SparkField = NonNullable<ReturnType<typeof sparkFieldNamed>>;
type SparkReaders<Input> = Partial<Record<SparkField, (value: Input) => Wide>>;

const SPARK_DAY_FIELDS: SparkReaders<number> = {
  year: yearOf,
  yearofweek: isoYearOf,
  quarter: quarterOf,
  month: monthOf,
  week: isoWeekOf,
  day: dayOfMonth,
  dayofweek: (days) => dayOfWeek(days) + 1,
  dayofweek_iso: isoDayOfWeek,
  doy: dayOfYear,
};

const SPARK_CLOCK_FIELDS: SparkReaders<Wide> = { hour: hourOf, minute: minuteOf, second: microsInMinute };

const SPARK_INTERVAL_FIELDS: SparkReaders<Interval> = {
  year: ({ months }) => truncatedDivide(months, 12),
  month: ({ months }) => truncatedRemainder(months, 12),
  day: (value) => truncatedDivide(dayTimeMicros(value), MICROS_PER_DAY),
  hour: ({ micros }) => truncatedDivide(truncatedRemainder(micros, MICROS_PER_DAY), MICROS_PER_HOUR),
  minute: intervalMinutes,
  second: intervalSeconds,
};

function hasSparkField(type: DataType, field: SparkField): boolean {
  if (type.kind === 'time') return field in SPARK_CLOCK_FIELDS;
  if (type.kind !== 'interval') return true;
  const { from, to } = unitsOf(type) ?? { from: 'year', to: 'second' };
  const rank = INTERVAL_UNITS.indexOf(field as IntervalUnit);
  return rank >= INTERVAL_UNITS.indexOf(from) && rank <= INTERVAL_UNITS.indexOf(to);
}

function sparkFieldOf([{ constant }, { type }]: readonly Argument[]): SparkField {
  if (typeof constant !== 'string') throw new SqlError(SqlState.syntaxError, 'the field to extract must be a constant');
  const field = sparkFieldNamed(constant);
  if (field !== undefined && hasSparkField(type, field)) return field;
  throw new SqlError(SqlState.syntaxError, `cannot extract ${constant} from ${typeName(type)}`);
}

function sparkExtractType(args: readonly Argument[]): DataType {
  if (args[0].constant === null) return DOUBLE;
  const field = sparkFieldOf(args);
  if (field === 'second') return decimalType(8, 6);
  return args[1].type.kind === 'interval' && field !== 'year' && field !== 'day' ? TINYINT : INT;
}

function prepareSparkExtract(site: CallSite): Body {
  if (site.args[0].constant === null) return () => null;
  const field = sparkFieldOf(site.args);
  if (site.args[1].type.kind === 'interval') {
    const read = SPARK_INTERVAL_FIELDS[field] as Body;
    return (_, value: Interval) => read(value);
  }
  const isOfDay = field in SPARK_DAY_FIELDS;
  const read = (isOfDay ? SPARK_DAY_FIELDS[field] : SPARK_CLOCK_FIELDS[field]) as Body;
  const convert = isOfDay ? dayReader(site, 1) : wallReader(site, 1);
  return (_, value: Wide) => read(convert(value));
}

const POSTGRES_OPTIONS = { ...POSTGRES, infallibleWith: hasConstantUnit };
const sparkExtract = () =>
  preparedOverload([STRING, SOURCE], sparkExtractType, prepareSparkExtract, { ...SPARK, infallible: true });

export const extractFunctions: readonly FunctionDefinition[] = [
  defineScalar({
    name: 'extract',
    doc: 'extract(field FROM x) gives one field of a date, time, timestamp or interval: year, quarter, month, week, day, dow, doy, hour, minute or second. The postgres dialect also has epoch, isoyear, isodow, decade, century, millennium, julian, milliseconds, microseconds and timezone. Sunday is dow 0 there, and 1 in Spark.',
    overloads: [
      preparedOverload([STRING, SOURCE], postgresExtractType, preparePostgresExtract, POSTGRES_OPTIONS),
      sparkExtract(),
    ],
    examples: [
      { sql: "extract(year FROM date '2024-03-10')", result: '2024' },
      { sql: "extract(epoch FROM interval '1 hour')", result: '3600.000000' },
      { sql: "extract(dow FROM date '2024-03-10')", result: '1', dialect: 'spark' },
    ],
  }),
  defineScalar({
    name: 'date_part',
    aliases: ['datepart'],
    doc: 'Like extract, with the field as a string. In the postgres dialect it gives a double.',
    overloads: [preparedOverload([STRING, SOURCE], DOUBLE, preparePostgresDatePart, POSTGRES_OPTIONS), sparkExtract()],
    examples: [{ sql: "date_part('second', time '10:20:30.5')", result: '30.5' }],
  }),
];
