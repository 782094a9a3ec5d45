// Units of time, by every name that PostgreSQL has for them.
import { MICROS_PER_HOUR, MICROS_PER_MILLI, MICROS_PER_MINUTE, MICROS_PER_SECOND } from './micros.js';

const SPELLINGS = {
  microsecond: 'microseconds microsecon us usec usecs usecond useconds',
  millisecond: 'milliseconds millisecon ms msec msecs msecond mseconds',
  second: 'seconds s sec secs',
  minute: 'minutes m min mins',
  hour: 'hours h hr hrs',
  day: 'days d',
  week: 'weeks w',
  month: 'months mon mons',
  quarter: 'qtr',
  year: 'years y yr yrs',
  decade: 'decades dec decs',
  century: 'centuries c cent',
  millennium: 'millenniums millennia mil mils',
};

export type TimeUnit = keyof typeof SPELLINGS;
type Lengths = Readonly<Partial<Record<TimeUnit, number>>>;

// Each unit is in exactly one of these three, which are the parts of an interval.
export const UNIT_MONTHS: Lengths = { month: 1, quarter: 3, year: 12, decade: 120, century: 1200, millennium: 12_000 };
export const UNIT_DAYS: Lengths = { day: 1, week: 7 };
export const UNIT_MICROS: Lengths = {
  microsecond: 1,
  millisecond: MICROS_PER_MILLI,
  second: MICROS_PER_SECOND,
  minute: MICROS_PER_MINUTE,
  hour: MICROS_PER_HOUR,
};

/** From a table of things and their other spellings, a look-up that ignores case. */
export function lookupOf<Name extends string>(
  spellings: Readonly<Partial<Record<Name, string>>>,
): (name: string) => Name | undefined {
  const names = new Map<string, Name>();
  for (const name of Object.keys(spellings) as Name[]) {
    for (const spelling of `${name} ${spellings[name]}`.trim().split(' ')) names.set(spelling, name);
  }
  return (name) => names.get(name.toLowerCase());
}

export const timeUnitNamed = lookupOf<TimeUnit>(SPELLINGS);
