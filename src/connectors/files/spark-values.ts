// What Spark stores in Parquet and Avro as plain numbers, with a note in the file of what they mean.
import { dayTimeOf, INTERVAL_UNITS, isMonthUnit, sparkIntervalType } from '../../columnar/time/interval.js';
import { MICROS_PER_DAY } from '../../columnar/time/micros.js';
import { BIGINT, type DataType, INT, type IntervalType } from '../../columnar/types.js';
import type { Interval } from '../../columnar/values.js';
import type { Wide } from '../../columnar/wide.js';
import { unsupported } from '../../common/errors.js';

/** From 1582-10-15 and 1900-01-01 on, Spark's legacy calendar and time zones agree with today's. */
const FIRST_SHARED_DAY = -141_427;
const FIRST_SHARED_MICROS = -25_567 * MICROS_PER_DAY;

/** Looks a key up in a file's metadata. */
export type NoteOf = (key: string) => string | undefined;

/** Which kinds of value Spark wrote in its legacy calendar. */
export interface LegacyCalendar {
  readonly int96: boolean;
  readonly others: boolean;
}

export function legacyCalendarOf(noteOf: NoteOf): LegacyCalendar {
  const version = Number.parseFloat(noteOf('org.apache.spark.version') ?? '');
  return {
    int96: version < 3.1 || noteOf('org.apache.spark.legacyINT96') !== undefined,
    others: version < 3 || noteOf('org.apache.spark.legacyDateTime') !== undefined,
  };
}

export function dependsOnCalendar({ kind }: DataType): boolean {
  return kind === 'date' || kind === 'timestamptz';
}

/** For a value that was written in the legacy calendar. */
export function checkSharedCalendar(type: DataType, value: Wide): void {
  if (value >= (type.kind === 'date' ? FIRST_SHARED_DAY : FIRST_SHARED_MICROS)) return;
  throw unsupported("a date before 1582 or a timestamp before 1900 in Spark's legacy calendar", {
    hint: "Write the file again with Spark's rebase modes set to CORRECTED.",
  });
}

/** The interval that Spark calls `name`, if it is one that Spark would store as this type. */
export function storedIntervalType(name: unknown, stored: DataType): IntervalType | undefined {
  const words = typeof name === 'string' ? /^interval (\w+)(?: to (\w+))?$/.exec(name) : null;
  const [from, to] = [words?.[1], words?.[2]].map((word) => INTERVAL_UNITS.find((unit) => unit === word));
  return from && stored.kind === (isMonthUnit(from) ? INT : BIGINT).kind ? sparkIntervalType(from, to) : undefined;
}

/** `count` is of months or of microseconds. */
export function storedInterval({ units }: IntervalType, count: Wide): Interval {
  return units && isMonthUnit(units.from) ? { months: Number(count), days: 0, micros: 0 } : dayTimeOf(count);
}
