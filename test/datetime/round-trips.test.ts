// Whatever is printed reads back as the same value.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { daysFromCivil } from '../../dist/columnar/time/calendar.js';
import {
  formatDate,
  formatInterval,
  formatTime,
  formatTimestamp,
  formatTimestampTz,
} from '../../dist/columnar/time/format.js';
import { DAY_TIME, dayTimeOf, type IntervalUnits, YEAR_MONTH } from '../../dist/columnar/time/interval.js';
import { dateOf, timestampOf } from '../../dist/columnar/time/micros.js';
import {
  parseDate,
  parseInterval,
  parseTime,
  parseTimestamp,
  parseTimestampTz,
} from '../../dist/columnar/time/parse.js';
import { compileSparkPattern } from '../../dist/columnar/time/pattern.js';
import { formatSparkInterval, readQualifiedInterval } from '../../dist/columnar/time/spark-interval.js';
import {
  formatSparkDate,
  formatSparkTimestamp,
  readSparkDate,
  readSparkTimestamp,
} from '../../dist/columnar/time/spark-text.js';
import { timestampTemplate } from '../../dist/columnar/time/template-format.js';
import { templateParser } from '../../dist/columnar/time/template-parse.js';
import { UTC, zoneOf } from '../../dist/columnar/time/zone.js';
import { wide } from '../../dist/columnar/wide.js';

const daysIn = (from: number, to: number) =>
  fc.integer({ min: daysFromCivil(from, 1, 1), max: daysFromCivil(to, 12, 31) });
const dates = fc.oneof(daysIn(1900, 2100), daysIn(-4700, 9999), daysIn(1, 290_000));
const times = fc.integer({ min: 0, max: 86_399_999_999 });
const timestamps = fc.tuple(dates, times).map(([days, time]) => timestampOf(days, time));
const lengths = fc.oneof(fc.integer(), fc.bigInt({ min: 1n - 2n ** 63n, max: 2n ** 63n - 1n }).map(wide));

function roundTrips<T>(
  values: fc.Arbitrary<T>,
  print: (value: T) => string,
  read: (text: string) => T | undefined,
): void {
  const property = fc.property(values, (value) => {
    expect(read(print(value)), print(value)).toEqual(value);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
}

test("PostgreSQL's dates, times and timestamps", () => {
  roundTrips(dates, formatDate, parseDate);
  roundTrips(times, formatTime, parseTime);
  roundTrips(timestamps, formatTimestamp, parseTimestamp);
});

test.for(['UTC', 'America/St_Johns', 'GMT+3'])('instants printed in %s', (name) => {
  roundTrips(
    timestamps,
    (instant) => formatTimestampTz(instant, zoneOf(name)),
    (text) => parseTimestampTz(text, UTC),
  );
});

test("PostgreSQL's intervals", () => {
  roundTrips(fc.record({ months: fc.integer(), days: fc.integer(), micros: lengths }), formatInterval, parseInterval);
});

test("Spark's dates and timestamps", () => {
  roundTrips(dates, formatSparkDate, readSparkDate);
  roundTrips(timestamps, formatSparkTimestamp, (text) => readSparkTimestamp(text, undefined));
});

test.for([
  [YEAR_MONTH, fc.integer().map((months) => ({ months, days: 0, micros: 0 }))],
  [DAY_TIME, lengths.map(dayTimeOf)],
] as const)("Spark's intervals of type %j", ([type, values]) => {
  roundTrips(
    values,
    (value) => formatSparkInterval(value, type),
    (text) => readQualifiedInterval(text, type.units as IntervalUnits),
  );
});

test.for(["yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXXXX", 'G y DDD h:m:s a SSSSSS OOOO'])("Spark's pattern %s", (text) => {
  const pattern = compileSparkPattern(text);
  const zone = zoneOf('Asia/Kolkata');
  roundTrips(
    timestamps,
    (instant) => pattern.format(instant, zone),
    (printed) => pattern.parse(printed, UTC),
  );
});

test.for(['FMDDth Month YYYY BC HH12:MI:SS.US pm', 'J SSSSS US', 'BC IYYY-IW-ID HH24MISSFF6'])(
  "PostgreSQL's template %s",
  (template) => {
    const read = (text: string) => {
      const { days, time } = templateParser(template)(text);
      return timestampOf(days, time);
    };
    // Near the turn of the era, the ISO year and the BC of a day may disagree.
    const values = timestamps.filter((wall) => Math.abs(dateOf(wall) - daysFromCivil(1, 1, 1)) > 7);
    roundTrips(values, (wall) => timestampTemplate(template)(wall, undefined), read);
  },
);
