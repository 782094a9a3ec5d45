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
const MONTHS_PER_ERA = 4800;
/** The era from 1800 holds nearly every date in use. Those are looked up with no division. */
const TABLE_FIRST_MONTH = 1800 * 12;
const TABLE_FIRST_DAY = -62_091;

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

/** The first day of each month of that era, and of the month after it. */
const MONTH_STARTS = new Int32Array(MONTHS_PER_ERA + 1).fill(TABLE_FIRST_DAY);
for (let month = 0; month < MONTHS_PER_ERA; month++) {
  const year = Math.floor((TABLE_FIRST_MONTH + month) / 12);
  MONTH_STARTS[month + 1] = MONTH_STARTS[month] + daysInMonth(year, (month % 12) + 1);
}

/** Months since January of year 0. Year, month and day all follow from it, so hot paths need no object. */
export function monthIndexOf(days: number): number {
  const sinceFirst = days - TABLE_FIRST_DAY;
  const era = sinceFirst >= 0 && sinceFirst < DAYS_PER_ERA ? 0 : Math.floor(sinceFirst / DAYS_PER_ERA);
  const day = days - era * DAYS_PER_ERA;
  // Months stray from their mean length by a few days in all, so this is the right month or the one after.
  const guess = ((day - TABLE_FIRST_DAY + 15) * (MONTHS_PER_ERA / DAYS_PER_ERA)) | 0;
  return TABLE_FIRST_MONTH + era * MONTHS_PER_ERA + guess - Number(day < MONTH_STARTS[guess]);
}

export function firstDayOfMonthIndex(monthIndex: number): number {
  const month = monthIndex - TABLE_FIRST_MONTH;
  if (month >= 0 && month < MONTHS_PER_ERA) return MONTH_STARTS[month];
  return MONTH_STARTS[floorMod(month, MONTHS_PER_ERA)] + Math.floor(month / MONTHS_PER_ERA) * DAYS_PER_ERA;
}

/** `month` and `day` may run past their ends. */
export function daysFromCivil(year: number, month: number, day: number): number {
  return firstDayOfMonthIndex(year * 12 + month - 1) + day - 1;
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
