// Arrays of evenly spaced values.
import { addToInstant } from '../../columnar/time/arithmetic.js';
import { dateOf, MICROS_PER_DAY, timestampOf } from '../../columnar/time/micros.js';
import { UTC, type Zone, zoneOf } from '../../columnar/time/zone.js';
import {
  arrayType,
  BIGINT,
  DATE,
  type DataType,
  INT,
  INTERVAL,
  SMALLINT,
  TIMESTAMP,
  TIMESTAMPTZ,
  TINYINT,
} from '../../columnar/types.js';
import type { Interval } from '../../columnar/values.js';
import { addWide, multiplyWide, subtractWide, type Wide } from '../../columnar/wide.js';
import { invalidParameter } from '../../common/errors.js';
import { defineScalar, type ScalarOverload } from '../define.js';
import { checkSize } from './support.js';

const DAYS_PER_MONTH = 30;

/** `stride` is about how far apart the values are. Each is found from the start, so a short month shifts no later one. */
function spaced(start: Wide, stop: Wide, stride: Wide, nth: (n: number) => Wide): Wide[] {
  if (start === stop) return [start];
  const ascends = start < stop;
  if (stride === 0 || stride > 0 !== ascends) {
    throw invalidParameter('the step of a sequence must lead from its start to its stop');
  }
  checkSize(Number(subtractWide(stop, start)) / Number(stride));
  const values: Wide[] = [];
  for (let value = start; ascends ? value <= stop : value >= stop; value = nth(values.length)) values.push(value);
  return values;
}

function integers(start: Wide, stop: Wide, step: Wide = start <= stop ? 1 : -1): Wide[] {
  return spaced(start, stop, step, (n) => addWide(start, multiplyWide(step, n)));
}

function instants(zone: Zone, start: Wide, stop: Wide, step?: Interval): Wide[] {
  const { months, days, micros } = step ?? { months: 0, days: start <= stop ? 1 : -1, micros: 0 };
  const stride = addWide(multiplyWide(months * DAYS_PER_MONTH + days, MICROS_PER_DAY), micros);
  return spaced(start, stop, stride, (n) =>
    addToInstant(start, months * n, days * n, multiplyWide(micros, n), zone, 'spark'),
  );
}

function dates(start: number, stop: number, step?: Interval): number[] {
  if (step?.months === 0 && step.days === 0 && Math.abs(Number(step.micros)) < MICROS_PER_DAY) {
    throw invalidParameter('the step of a sequence of dates must be at least a day');
  }
  return instants(UTC, timestampOf(start, 0), timestampOf(stop, 0), step).map(dateOf);
}

function sequenceOf(type: DataType, step: DataType, prepare: ScalarOverload['prepare']): ScalarOverload {
  return { params: [type, type, step], optional: 1, returns: arrayType(type), prepare, grows: true };
}

export const sequence = defineScalar({
  name: 'sequence',
  doc: 'The values from a start up to and including a stop. The step is 1 or a day, towards the stop, unless it is given.',
  overloads: [
    ...[TINYINT, SMALLINT, INT, BIGINT].map((type) => sequenceOf(type, type, () => integers)),
    sequenceOf(DATE, INTERVAL, () => dates),
    sequenceOf(TIMESTAMP, INTERVAL, () => instants.bind(null, UTC)),
    sequenceOf(TIMESTAMPTZ, INTERVAL, ({ context }) => instants.bind(null, zoneOf(context.timeZone))),
  ],
  examples: [
    { sql: 'sequence(3, 1), sequence(0, 10, 4)', result: '{3,2,1} | {0,4,8}' },
    {
      sql: "sequence(date '2024-01-31', date '2024-04-01', interval '1 month')",
      result: '{2024-01-31,2024-02-29,2024-03-31}',
    },
  ],
});
