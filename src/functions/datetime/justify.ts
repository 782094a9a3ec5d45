// Carrying an interval's hours into days and its days into months.
import { intervalOf } from '../../columnar/time/interval.js';
import { MICROS_PER_DAY, truncatedDivide, truncatedRemainder } from '../../columnar/time/micros.js';
import { INTERVAL } from '../../columnar/types.js';
import type { Interval } from '../../columnar/values.js';
import { addWide, multiplyWide, type Wide } from '../../columnar/wide.js';
import { defineScalar, type FunctionDefinition, overload } from '../define.js';

/** Splits a total anew, so that both parts have its sign. */
function carry(large: Wide, small: Wide, ratio: number): [large: number, small: number] {
  const total = addWide(multiplyWide(large, ratio), small);
  return [Number(truncatedDivide(total, ratio)), truncatedRemainder(total, ratio)];
}

function justifyInterval(value: Interval): Interval {
  const [days, micros] = carry(value.months * 30 + value.days, value.micros, MICROS_PER_DAY);
  return intervalOf(...carry(0, days, 30), micros);
}

export const justifyFunctions: readonly FunctionDefinition[] = [
  defineScalar({
    name: 'justify_hours',
    doc: 'Turns each 24 hours of an interval into a day.',
    overloads: [
      overload([INTERVAL], INTERVAL, ({ months, days, micros }) =>
        intervalOf(months, ...carry(days, micros, MICROS_PER_DAY)),
      ),
    ],
    examples: [{ sql: "justify_hours(interval '27 hours')", result: '1 day 03:00:00' }],
  }),
  defineScalar({
    name: 'justify_days',
    doc: 'Turns each 30 days of an interval into a month.',
    overloads: [
      overload([INTERVAL], INTERVAL, ({ months, days, micros }) => intervalOf(...carry(months, days, 30), micros)),
    ],
    examples: [{ sql: "justify_days(interval '35 days')", result: '1 mon 5 days' }],
  }),
  defineScalar({
    name: 'justify_interval',
    doc: 'Does both justify_hours and justify_days, and gives every part one sign.',
    overloads: [overload([INTERVAL], INTERVAL, justifyInterval)],
    examples: [{ sql: "justify_interval(interval '1 month -1 hour')", result: '29 days 23:00:00' }],
  }),
];
