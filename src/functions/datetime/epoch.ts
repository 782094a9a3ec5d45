// Dates, times and instants as plain counts since 1970 or since midnight.
import { rescale } from '../../columnar/number/scaled.js';
import { POSTGRES_EPOCH } from '../../columnar/time/calendar.js';
import {
  checkedDate,
  checkedTimestamp,
  floorDivide,
  MICROS_PER_DAY,
  MICROS_PER_SECOND,
  outOfRange,
  roundHalfEven,
  SECONDS_PER_DAY,
  timestampOf,
  wideOfDouble,
} from '../../columnar/time/micros.js';
import { BIGINT, BOOLEAN, DATE, DOUBLE, decimalType, INT, TIME, TIMESTAMPTZ } from '../../columnar/types.js';
import { multiplyWide, type Wide } from '../../columnar/wide.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { defineScalar, type FunctionDefinition, overload, preparedOverload, type ScalarOverload } from '../define.js';
import { anyOf } from '../signature.js';
import { TOTAL } from '../traits.js';

interface Unit {
  readonly suffix: string;
  readonly words: string;
  readonly micros: number;
}

const UNITS: readonly Unit[] = [
  { suffix: 'seconds', words: 'seconds', micros: MICROS_PER_SECOND },
  { suffix: 'millis', words: 'milliseconds', micros: 1000 },
  { suffix: 'micros', words: 'microseconds', micros: 1 },
];

/** PostgreSQL counts from 2000 before it rounds, which decides the last digit. */
function instantOfSeconds(seconds: number): Wide {
  if (Math.abs(seconds) === Number.POSITIVE_INFINITY) throw unsupported('an infinite timestamp');
  const micros = roundHalfEven((seconds - POSTGRES_EPOCH * SECONDS_PER_DAY) * MICROS_PER_SECOND);
  return timestampOf(POSTGRES_EPOCH, wideOfDouble(micros, 'timestamp'));
}

function checkedTime(micros: Wide): Wide {
  if (micros < 0 || micros >= MICROS_PER_DAY) throw outOfRange('time');
  return micros;
}

/** Only seconds may have a fraction. */
function fromCount({ micros }: Unit, type: typeof TIME | typeof TIMESTAMPTZ): ScalarOverload[] {
  const checked = type === TIME ? checkedTime : checkedTimestamp;
  const whole = overload([BIGINT], type, (count) => checked(multiplyWide(count, micros)));
  if (micros !== MICROS_PER_SECOND) return [whole];
  const fromDecimal = preparedOverload([anyOf('decimal')], type, ({ args: [{ type: from }] }) => {
    const scale = from.kind === 'decimal' ? from.scale : 0;
    return (seconds) => {
      const result = rescale(seconds, scale, 6, 'down');
      if (type === TIME || rescale(result, 6, scale) === seconds) return checked(result);
      throw new SqlError(SqlState.numericValueOutOfRange, 'a timestamp holds no more than six digits of a second');
    };
  });
  const fromDouble = overload([DOUBLE], type, (seconds) =>
    Number.isFinite(seconds) ? checked(wideOfDouble(Math.trunc(seconds * micros), type.kind)) : null,
  );
  return [whole, fromDecimal, fromDouble];
}

function functionsOf(unit: Unit): FunctionDefinition[] {
  const { suffix, words, micros } = unit;
  const inMinute = 60_000_000 / micros;
  const isSeconds = micros === MICROS_PER_SECOND;
  return [
    defineScalar({
      name: `unix_${suffix}`,
      dialect: 'spark',
      doc: `The whole ${words} from 1970-01-01 00:00 UTC to an instant.`,
      overloads: [overload([TIMESTAMPTZ], BIGINT, (instant) => floorDivide(instant, micros), TOTAL)],
      examples: [{ sql: `unix_${suffix}(timestamp '1970-01-01 00:01:00Z')`, result: `${inMinute}` }],
    }),
    defineScalar({
      name: `timestamp_${suffix}`,
      dialect: 'spark',
      doc: `The instant that many ${words} after 1970-01-01 00:00 UTC.`,
      overloads: fromCount(unit, TIMESTAMPTZ),
      examples: [{ sql: `timestamp_${suffix}(${inMinute})`, result: '1970-01-01 00:01:00+00' }],
    }),
    defineScalar({
      name: `time_to_${suffix}`,
      dialect: 'spark',
      doc: `The ${words} from midnight to a time.`,
      overloads: [
        overload(
          [TIME],
          isSeconds ? decimalType(14, 6) : BIGINT,
          (time) => (isSeconds ? time : Math.floor(time / micros)),
          TOTAL,
        ),
      ],
      examples: [{ sql: `time_to_${suffix}(time '00:01:00')`, result: isSeconds ? '60.000000' : `${inMinute}` }],
    }),
    defineScalar({
      name: `time_from_${suffix}`,
      dialect: 'spark',
      doc: `The time that many ${words} after midnight.`,
      overloads: fromCount(unit, TIME),
      examples: [{ sql: `time_from_${suffix}(${inMinute})`, result: '00:01:00' }],
    }),
  ];
}

export const epochFunctions: readonly FunctionDefinition[] = [
  ...UNITS.flatMap(functionsOf),
  defineScalar({
    name: 'unix_date',
    dialect: 'spark',
    doc: 'The days from 1970-01-01 to a date.',
    overloads: [overload([DATE], INT, (days) => days, TOTAL)],
    examples: [{ sql: "unix_date(date '1970-02-01')", result: '31' }],
  }),
  defineScalar({
    name: 'date_from_unix_date',
    dialect: 'spark',
    doc: 'The date that many days after 1970-01-01.',
    overloads: [overload([INT], DATE, checkedDate)],
    examples: [{ sql: 'date_from_unix_date(31)', result: '1970-02-01' }],
  }),
  defineScalar({
    name: 'to_timestamp',
    dialect: 'postgres',
    doc: 'to_timestamp(seconds) is the instant that many seconds after 1970-01-01 00:00 UTC.',
    overloads: [overload([DOUBLE], TIMESTAMPTZ, instantOfSeconds)],
    examples: [{ sql: 'to_timestamp(86400.5)', result: '1970-01-02 00:00:00.5+00' }],
  }),
  defineScalar({
    name: 'isfinite',
    doc: 'True for every date, timestamp and interval, since none can be infinite here.',
    overloads: [overload([anyOf('timestamptz', 'timestamp', 'date', 'interval')], BOOLEAN, () => true, TOTAL)],
    examples: [{ sql: "isfinite(date '2024-03-02')", result: 't' }],
  }),
];
