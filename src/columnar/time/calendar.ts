// The proleptic Gregorian calendar in integer arithmetic. Days count from 1970-01-01, and year 0 is 1 BC.

export const MONTH_NAMES = [
  'January',
  'February',
  'March',
  'April',
  'May',
  'June',
  'July',
  'August',
  'September',
  'October',
  'November',
  'December',
];
export const DAY_NAMES = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];

/** The Julian day number of 1970-01-01. */
export const JULIAN_EPOCH = 2_440_588;
/** 2000-01-01, from which PostgreSQL counts. */
export const POSTGRES_EPOCH = 10_957;
/** The calendar repeats itself, weekdays too, after each era of 400 years. */
export const DAYS_PER_ERA = 146_097;
/** Counting from 0000-03-01 puts the leap day at the end of the year. */
const DAYS_FROM_MARCH_0000 = 719_468;

export interface Civil {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/** The remainder that is never negative. */
export function floorMod(value: number, divisor: number): number {
  return value - Math.floor(value / divisor) * divisor;
}

export function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return isLeapYear(year) ? 29 : 28;
  return 30 + ((month + (month >> 3)) & 1);
}

export function isValidCivil(year: number, month: number, day: number): boolean {
  return month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
}

export function daysFromCivil(year: number, month: number, day: number): number {
  const marchYear = month <= 2 ? year - 1 : year;
  const era = Math.floor(marchYear / 400);
  const yearOfEra = (marchYear - era * 400) | 0;
  const dayOfYear = (((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5) | 0) + day - 1;
  const dayOfEra = yearOfEra * 365 + (yearOfEra >> 2) - ((yearOfEra / 100) | 0) + dayOfYear;
  return era * DAYS_PER_ERA + dayOfEra - DAYS_FROM_MARCH_0000;
}

/** Months since January of year 0. Year, month and day all follow from it, so hot paths need no object. */
export function monthIndexOf(days: number): number {
  const shifted = days + DAYS_FROM_MARCH_0000;
  const era = Math.floor(shifted / DAYS_PER_ERA);
  const dayOfEra = (shifted - era * DAYS_PER_ERA) | 0;
  const century = ((4 * dayOfEra + 3) / DAYS_PER_ERA) | 0;
  const quarterDays = 4 * (dayOfEra - century * 36_524) + 3;
  const yearOfCentury = (quarterDays / 1461) | 0;
  const dayOfYear = (quarterDays - yearOfCentury * 1461) >> 2;
  return (era * 400 + century * 100 + yearOfCentury) * 12 + (((5 * dayOfYear + 2) / 153) | 0) + 2;
}

export function firstDayOfMonthIndex(monthIndex: number): number {
  const year = Math.floor(monthIndex / 12);
  return daysFromCivil(year, monthIndex - year * 12 + 1, 1);
}

export const yearOf = (days: number): number => Math.floor(monthIndexOf(days) / 12);
export const monthOf = (days: number): number => floorMod(monthIndexOf(days), 12) + 1;
export const quarterOf = (days: number): number => ((monthOf(days) + 2) / 3) | 0;
export const dayOfMonth = (days: number): number => days - firstDayOfMonthIndex(monthIndexOf(days)) + 1;
export const dayOfYear = (days: number): number => days - daysFromCivil(yearOf(days), 1, 1) + 1;
export const lastDayOfMonth = (days: number): number => firstDayOfMonthIndex(monthIndexOf(days) + 1) - 1;

/** Sunday is 0. */
export const dayOfWeek = (days: number): number => floorMod(days + 4, 7);
/** Monday is 1. */
export const isoDayOfWeek = (days: number): number => floorMod(days + 3, 7) + 1;
export const mondayOf = (days: number): number => days - floorMod(days + 3, 7);

// An ISO week belongs to the year of its Thursday.
export const isoYearOf = (days: number): number => yearOf(mondayOf(days) + 3);
export const isoWeekOf = (days: number): number => ((dayOfYear(mondayOf(days) + 3) + 6) / 7) | 0;
export const firstDayOfIsoYear = (year: number): number => mondayOf(daysFromCivil(year, 1, 4));

export function civilOf(days: number): Civil {
  const monthIndex = monthIndexOf(days);
  const year = Math.floor(monthIndex / 12);
  const month = monthIndex - year * 12 + 1;
  return { year, month, day: days - daysFromCivil(year, month, 1) + 1 };
}

/** The same day of a later month, or that month's last day if it is too short. */
export function addMonths(days: number, months: number): number {
  const monthIndex = monthIndexOf(days);
  const sameDay = firstDayOfMonthIndex(monthIndex + months) + days - firstDayOfMonthIndex(monthIndex);
  return Math.min(sameDay, firstDayOfMonthIndex(monthIndex + months + 1) - 1);
}
