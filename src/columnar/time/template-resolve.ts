// From the fields that a PostgreSQL template read, to a date and a time.
import { SqlError, SqlState } from '../../common/errors.js';
import {
  type Civil,
  civilOf,
  daysFromCivil,
  firstDayOfIsoYear,
  isLeapYear,
  isValidCivil,
  JULIAN_EPOCH,
} from './calendar.js';
import { clockMicros, isDateInRange, MICROS_PER_MILLI, MICROS_PER_SECOND } from './micros.js';
import { fieldOutOfRange } from './parse-fields.js';

/** As in PostgreSQL, a field of a date that is 0 counts as not given. */
export interface TemplateFields {
  isBc?: number;
  century?: number;
  year?: number;
  yearDigits?: number;
  month?: number;
  day?: number;
  dayOfYear?: number;
  week?: number;
  weekOfMonth?: number;
  /** Sunday is 1. */
  weekday?: number;
  julian?: number;
  /** Set whenever the clock has 12 hours. */
  isPm?: number;
  hour?: number;
  minute?: number;
  second?: number;
  secondOfDay?: number;
  millis?: number;
  micros?: number;
  /** The digits of a second to round to. */
  precision?: number;
  offsetSign?: number;
  offsetHours?: number;
  offsetMinutes?: number;
}

export interface TemplateValue {
  readonly days: number;
  readonly time: number;
  /** Seconds east of Greenwich, if the text had them. */
  readonly offset: number | undefined;
}

export function resolveFields(fields: TemplateFields, isIso: boolean, text: string): TemplateValue {
  const time = timeOf(fields, text);
  const { year, month, day } = civilOfFields(fields, isIso, text);
  const days = daysFromCivil(year, month, day);
  if (!isValidCivil(year, month, day) || !isDateInRange(days)) throw fieldOutOfRange(text);
  return { days, time, offset: offsetOf(fields, text) };
}

/** Year 0 is 1 BC, which is also the default. */
function yearOf({ isBc, century: writtenCentury, year, yearDigits = 4 }: TemplateFields): number {
  const sign = isBc ? -1 : 1;
  const century = sign * (writtenCentury ?? 0);
  if (century === 0 || (year && yearDigits > 2)) {
    const signed = sign * (year ?? 0);
    return signed < 0 ? signed + 1 : signed + 0;
  }
  if (!year) return century > 0 ? (century - 1) * 100 + 1 : century * 100 + 1;
  if (year % 100 === 0) return century * 100 + (century > 0 ? 0 : 1);
  return century > 0 ? (century - 1) * 100 + (year % 100) : (century + 1) * 100 - (year % 100) + 1;
}

function civilOfFields(fields: TemplateFields, isIso: boolean, text: string): Civil {
  const { julian, week, weekday, weekOfMonth } = fields;
  let whole = julian ? civilOf(julian - JULIAN_EPOCH) : undefined;
  if (week && isIso) {
    const sinceMonday = weekday ? (weekday + 5) % 7 : 0;
    whole = civilOf(firstDayOfIsoYear(whole?.year ?? yearOf(fields)) + (week - 1) * 7 + sinceMonday);
  }
  const year = whole?.year ?? yearOf(fields);
  const month = fields.month || whole?.month || 1;
  const day = weekOfMonth ? (weekOfMonth - 1) * 7 + 1 : fields.day || whole?.day || 1;
  const dayOfYear = week && !isIso ? (week - 1) * 7 + 1 : fields.dayOfYear;
  if (!dayOfYear || (month > 1 && day > 1)) return { year, month, day };

  if (year === 0 && !fields.isBc) {
    throw new SqlError(SqlState.invalidDatetimeFormat, 'cannot calculate day of year without year information');
  }
  if (isIso) return civilOf(firstDayOfIsoYear(year) + dayOfYear - 1);
  if (dayOfYear < 1 || dayOfYear > (isLeapYear(year) ? 366 : 365)) throw fieldOutOfRange(text);
  const counted = civilOf(daysFromCivil(year, 1, dayOfYear));
  return { year, month: month > 1 ? month : counted.month, day: day > 1 ? day : counted.day };
}

function timeOf(fields: TemplateFields, text: string): number {
  const { secondOfDay = 0, isPm, millis = 0, micros = 0, precision = 6 } = fields;
  let hour = fields.hour || Math.trunc(secondOfDay / 3600);
  const minute = fields.minute || Math.trunc(secondOfDay / 60) % 60;
  const second = fields.second || secondOfDay % 60;
  if (isPm !== undefined) {
    if (hour < 1 || hour > 12)
      throw new SqlError(SqlState.invalidDatetimeFormat, `hour "${hour}" is invalid for the 12-hour clock`);
    hour = (hour % 12) + 12 * isPm;
  }
  const fraction = millis * MICROS_PER_MILLI + micros;
  if (
    Math.min(hour, minute, second, fraction) < 0 ||
    hour > 23 ||
    minute > 59 ||
    second > 59 ||
    fraction >= MICROS_PER_SECOND
  ) {
    throw fieldOutOfRange(text);
  }
  const step = 10 ** (6 - precision);
  return clockMicros(hour, minute, second * MICROS_PER_SECOND + Math.round(fraction / step) * step);
}

function offsetOf({ offsetSign = 1, offsetHours, offsetMinutes }: TemplateFields, text: string): number | undefined {
  if (offsetHours === undefined && offsetMinutes === undefined) return undefined;
  const [hours, minutes] = [offsetHours ?? 0, offsetMinutes ?? 0];
  if (hours < 0 || hours > 15 || minutes < 0 || minutes > 59) {
    throw new SqlError(SqlState.invalidTimeZoneDisplacement, `time zone displacement out of range: "${text}"`);
  }
  return offsetSign * (hours * 3600 + minutes * 60) + 0;
}
