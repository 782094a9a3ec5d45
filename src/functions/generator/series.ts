import { addNumerics, numericOf, subtractNumerics } from '../../columnar/number/numeric.js';
import { addToInstant } from '../../columnar/time/arithmetic.js';
import { MICROS_PER_DAY } from '../../columnar/time/micros.js';
import { UTC, type Zone, zoneOf } from '../../columnar/time/zone.js';
import { BIGINT, type DataType, INT, INTERVAL, NUMERIC, TIMESTAMP, TIMESTAMPTZ } from '../../columnar/types.js';
import type { Interval, Numeric, Row } from '../../columnar/values.js';
import { addWide, multiplyWide, type Wide } from '../../columnar/wide.js';
import { invalidParameter } from '../../common/errors.js';
import { defineGenerator, type GeneratorOverload } from '../define.js';

const DAYS_PER_MONTH = 30;

function isAscending(step: Wide): boolean {
  if (step === 0) throw invalidParameter('step size cannot equal zero');
  return step > 0;
}

function* integers(start: Wide, stop: Wide, step: Wide = 1): Generator<Row> {
  const ascends = isAscending(step);
  for (let value = start; ascends ? value <= stop : value >= stop; value = addWide(value, step)) yield [value];
}

function* numerics(start: Numeric, stop: Numeric, step = numericOf(1)): Generator<Row> {
  const ascends = isAscending(step.unscaled);
  for (let value = start; ; value = addNumerics(value, step)) {
    const ahead = subtractNumerics(stop, value).unscaled;
    if (ascends ? ahead < 0 : ahead > 0) return;
    yield [value];
  }
}

/** Each step starts from the last value, so a series of months that is cut short by February stays so. */
function* instants(start: Wide, stop: Wide, { months, days, micros }: Interval, zone: Zone): Generator<Row> {
  const ascends = isAscending(addWide(multiplyWide(months * DAYS_PER_MONTH + days, MICROS_PER_DAY), micros));
  let value = start;
  while (ascends ? value <= stop : value >= stop) {
    yield [value];
    value = addToInstant(value, months, days, micros, zone, 'postgres');
  }
}

function series(type: DataType, step: DataType, prepare: GeneratorOverload['prepare']): GeneratorOverload {
  const optional = step.kind === 'interval' ? 0 : 1;
  return { params: [type, type, step], optional, columns: () => [{ name: 'generate_series', type }], prepare };
}

const inZone = (zone: Zone) => (start: Wide, stop: Wide, step: Interval) => instants(start, stop, step, zone);

export const generateSeries = defineGenerator({
  name: 'generate_series',
  doc: 'The values from a start up to and including a stop, by a step that is 1 for numbers unless it is given. Dates become timestamps with time zone.',
  overloads: [
    series(INT, INT, () => integers),
    series(BIGINT, BIGINT, () => integers),
    series(NUMERIC, NUMERIC, () => numerics),
    series(TIMESTAMP, INTERVAL, () => inZone(UTC)),
    series(TIMESTAMPTZ, INTERVAL, ({ context }) => inZone(zoneOf(context.timeZone))),
  ],
  examples: [
    { sql: 'generate_series(5, 1, -2)', result: '5\n3\n1' },
    {
      sql: "generate_series(timestamp '2024-01-31', '2024-03-01', '1 month')",
      result: '2024-01-31 00:00:00\n2024-02-29 00:00:00',
    },
  ],
});
