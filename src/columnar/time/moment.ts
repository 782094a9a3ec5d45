// A timestamp taken apart, for the two pattern languages to print.
import type { Wide } from '../wide.js';
import { type Civil, civilOf } from './calendar.js';
import { dateOf, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND, timeOf } from './micros.js';
import type { Zone } from './zone.js';

export interface Moment extends Civil {
  /** Since 1970. */
  readonly days: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  /** Within the second. */
  readonly micros: number;
  readonly instant: Wide;
  /** undefined for a wall-clock reading. */
  readonly zone: Zone | undefined;
}

export type Printer = (moment: Moment) => string;

export function momentOf(instant: Wide, zone: Zone | undefined): Moment {
  const wall = zone === undefined ? instant : zone.toWall(instant);
  const days = dateOf(wall);
  const time = timeOf(wall);
  const { year, month, day } = civilOf(days);
  const hour = Math.floor(time / MICROS_PER_HOUR);
  const minute = Math.floor(time / MICROS_PER_MINUTE) - hour * 60;
  const seconds = Math.floor(time / MICROS_PER_SECOND);
  return {
    year,
    month,
    day,
    days,
    hour,
    minute,
    second: seconds % 60,
    micros: time - seconds * MICROS_PER_SECOND,
    instant,
    zone,
  };
}

export const offsetOf = ({ zone, instant }: Moment): number => zone?.offsetAt(instant) ?? 0;
export const yearOfEra = (year: number): number => (year > 0 ? year : 1 - year);

export function printAll(printers: readonly Printer[], moment: Moment): string {
  let text = '';
  for (const print of printers) text += print(moment);
  return text;
}
