// The present moment. It is fixed for a transaction, except in clock_timestamp().
import { dateOf, floorRemainder, MICROS_PER_MILLI, timeOf } from '../../columnar/time/micros.js';
import { DATE, type DataType, INT, STRING, TIME, TIMESTAMP, TIMESTAMPTZ } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { addWide, subtractWide, type Wide } from '../../columnar/wide.js';
import {
  type CallSite,
  defineScalar,
  type FunctionDefinition,
  overload,
  preparedOverload,
  type ScalarOverload,
} from '../define.js';
import { POSTGRES, SPARK } from '../traits.js';
import { secondStepOf, sessionZone } from './site.js';

const wallNow = (site: CallSite): Wide => sessionZone(site).toWall(site.context.now);

function fixed(type: DataType, read: (site: CallSite) => Value): ScalarOverload {
  const prepare = (site: CallSite) => {
    const value = read(site);
    return () => value;
  };
  return preparedOverload([], type, prepare, { infallible: true });
}

/** Without an argument, and with one for the digits after the point. PostgreSQL rounds to them, and Spark cuts. */
function withPrecision(type: DataType, read: (site: CallSite) => Wide): ScalarOverload[] {
  const prepare = (rounding: number) => (site: CallSite) => (digits: number) => {
    const step = secondStepOf(digits);
    const value = addWide(read(site), Math.floor(step * rounding));
    return subtractWide(value, floorRemainder(value, step));
  };
  return [
    fixed(type, read),
    preparedOverload([INT], type, prepare(0.5), POSTGRES),
    preparedOverload([INT], type, prepare(0), SPARK),
  ];
}

export const currentFunctions: readonly FunctionDefinition[] = [
  defineScalar({
    name: 'current_date',
    aliases: ['curdate'],
    doc: "Today's date in the session's time zone.",
    overloads: [fixed(DATE, (site) => dateOf(wallNow(site)))],
    examples: [{ sql: 'current_date = now()::date', result: 't' }],
  }),
  defineScalar({
    name: 'current_timestamp',
    aliases: ['now', 'transaction_timestamp', 'statement_timestamp'],
    doc: 'The instant at which the transaction began.',
    overloads: withPrecision(TIMESTAMPTZ, ({ context }) => context.now),
    examples: [{ sql: 'current_timestamp = now()', result: 't' }],
  }),
  defineScalar({
    name: 'localtimestamp',
    doc: "What the clocks of the session's time zone showed when the transaction began.",
    overloads: withPrecision(TIMESTAMP, wallNow),
    examples: [{ sql: 'localtimestamp = now()::timestamp', result: 't' }],
  }),
  defineScalar({
    name: 'localtime',
    aliases: ['current_time'],
    doc: "The time of day in the session's time zone when the transaction began. It carries no zone.",
    overloads: withPrecision(TIME, (site) => timeOf(wallNow(site))),
    examples: [{ sql: 'localtime = now()::time', result: 't' }],
  }),
  defineScalar({
    name: 'clock_timestamp',
    doc: 'The present instant, to the millisecond. It changes while a statement runs.',
    overloads: [overload([], TIMESTAMPTZ, () => Date.now() * MICROS_PER_MILLI, { volatile: true })],
    examples: [{ sql: "clock_timestamp() > now() - interval '1 second'", result: 't' }],
  }),
  defineScalar({
    name: 'current_timezone',
    doc: "The name of the session's time zone.",
    overloads: [fixed(STRING, ({ context }) => context.timeZone)],
    examples: [{ sql: 'current_timezone()', result: 'UTC' }],
  }),
];
