// PostgreSQL's to_char() for timestamps and intervals.
import { SqlError, SqlState } from '../../common/errors.js';
import type { Interval } from '../values.js';
import type { Wide } from '../wide.js';
import {
  DAY_NAMES,
  dayOfWeek,
  dayOfYear,
  daysFromCivil,
  floorMod,
  isoDayOfWeek,
  isoWeekOf,
  isoYearOf,
  JULIAN_EPOCH,
  MONTH_NAMES,
} from './calendar.js';
import { formatOffset, padded, twoDigits } from './digits.js';
import {
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  truncatedDivide,
  truncatedRemainder,
} from './micros.js';
import { type Moment, momentOf, offsetOf, type Printer, printAll, yearOfEra } from './moment.js';
import { type Keyword, ROMAN_MONTHS, type TemplateField, tokenizeTemplate } from './template-tokens.js';
import type { Zone } from './zone.js';
import { zoneAbbreviation } from './zone-labels.js';

type NumberFields = Partial<Record<Keyword, readonly [width: number, read: (moment: Moment) => number]>>;

const NOT_IN_INTERVALS: readonly Keyword[] = [
  ...(['AD', 'BC', 'A.D.', 'B.C.', 'MONTH', 'MON', 'DAY', 'DY', 'D', 'ID'] as const),
  ...(['TZ', 'TZH', 'TZM', 'OF'] as const),
];

/** `zone` is undefined for a timestamp without one. */
export function timestampTemplate(template: string): (micros: Wide, zone: Zone | undefined) => string {
  const printers = printersOf(template, false);
  return (micros, zone) => printAll(printers, momentOf(micros, zone));
}

export function intervalTemplate(template: string): (value: Interval) => string {
  const printers = printersOf(template, true);
  return ({ months, days, micros }) => {
    const [year, month] = [Math.trunc(months / 12), months % 12];
    return printAll(printers, {
      year,
      month,
      day: days,
      days: daysFromCivil(year, month, days),
      hour: Number(truncatedDivide(micros, MICROS_PER_HOUR)),
      minute: Math.trunc(truncatedRemainder(micros, MICROS_PER_HOUR) / MICROS_PER_MINUTE),
      second: Math.trunc(truncatedRemainder(micros, MICROS_PER_MINUTE) / MICROS_PER_SECOND),
      micros: truncatedRemainder(micros, MICROS_PER_SECOND),
      instant: 0,
      zone: undefined,
    });
  };
}

function printersOf(template: string, isInterval: boolean): Printer[] {
  const numbers = numberFields(isInterval);
  return tokenizeTemplate(template).map((token): Printer => {
    if (token.kind !== 'field') return () => token.text;
    if (isInterval && NOT_IN_INTERVALS.includes(token.keyword)) {
      throw new SqlError(SqlState.invalidDatetimeFormat, 'invalid format specification for an interval value');
    }
    const number = numbers[token.keyword];
    return number ? numberPrinter(token, ...number) : inCaseOf(token, wordPrinter(token));
  });
}

function numberFields(isInterval: boolean): NumberFields {
  const shown = (year: number): number => (isInterval ? year : yearOfEra(year));
  const year = (moment: Moment): number => shown(moment.year);
  const isoYear = ({ days }: Moment): number => shown(isoYearOf(days));
  const dayInYear = (moment: Moment): number =>
    isInterval ? (moment.year * 12 + moment.month) * 30 + moment.day : dayOfYear(moment.days);
  const clockHour = ({ hour }: Moment): number => hour % 12 || 12;
  const secondOfDay = ({ hour, minute, second }: Moment): number => hour * 3600 + minute * 60 + second;
  const fraction = (digits: number) =>
    [digits, ({ micros }: Moment) => Math.trunc(micros / 10 ** (6 - digits))] as const;
  const century = (moment: Moment): number => {
    if (isInterval) return Math.trunc(moment.year / 100);
    return moment.year > 0 ? Math.ceil(moment.year / 100) : Math.trunc(moment.year / 100) - 1;
  };
  return {
    HH: [2, clockHour],
    HH12: [2, clockHour],
    HH24: [2, ({ hour }) => hour],
    MI: [2, ({ minute }) => minute],
    SS: [2, ({ second }) => second],
    SSSS: [0, secondOfDay],
    SSSSS: [0, secondOfDay],
    MS: fraction(3),
    US: fraction(6),
    ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((digits) => [`FF${digits}`, fraction(digits)])),
    MM: [2, ({ month }) => month],
    DDD: [3, dayInYear],
    IDDD: [3, ({ days }) => (isoWeekOf(days) - 1) * 7 + isoDayOfWeek(days)],
    DD: [2, ({ day }) => day],
    D: [0, ({ days }) => dayOfWeek(days) + 1],
    ID: [0, ({ days }) => isoDayOfWeek(days)],
    WW: [2, (moment) => Math.trunc((dayInYear(moment) - 1) / 7) + 1],
    IW: [2, ({ days }) => isoWeekOf(days)],
    W: [0, ({ day }) => Math.trunc((day - 1) / 7) + 1],
    Q: [0, ({ month }) => Math.trunc((month - 1) / 3) + 1],
    CC: [2, century],
    'Y,YYY': [4, year],
    YYYY: [4, year],
    YYY: [3, (moment) => year(moment) % 1000],
    YY: [2, (moment) => year(moment) % 100],
    Y: [1, (moment) => year(moment) % 10],
    IYYY: [4, isoYear],
    IYY: [3, (moment) => isoYear(moment) % 1000],
    IY: [2, (moment) => isoYear(moment) % 100],
    I: [1, (moment) => isoYear(moment) % 10],
    J: [0, ({ days }) => days + JULIAN_EPOCH],
  };
}

function numberPrinter(
  { keyword, prefix, ordinal }: TemplateField,
  fullWidth: number,
  read: (moment: Moment) => number,
): Printer {
  const isFraction = /^(MS|US|FF\d)$/.test(keyword);
  const width = prefix === 'FM' && !isFraction && keyword !== 'Y,YYY' ? 0 : fullWidth;
  // In these the minus sign takes the place of a digit.
  const negativeWidth = isFraction || keyword.startsWith('DD') || keyword === 'WW' ? width - 1 : width;
  return (moment) => {
    if (keyword === 'Q' && moment.month === 0) return '';
    const value = read(moment);
    let text = value < 0 ? `-${padded(-value, negativeWidth)}` : padded(value, width);
    if (keyword === 'Y,YYY') text = `${text.slice(0, -3)},${text.slice(-3)}`;
    if (ordinal === undefined) return text;
    const suffix = (text.at(-2) === '1' ? undefined : { 1: 'st', 2: 'nd', 3: 'rd' }[text.slice(-1)]) ?? 'th';
    return text + (ordinal === 'TH' ? suffix.toUpperCase() : suffix);
  };
}

function inCaseOf({ keyword, spelling }: TemplateField, print: Printer): Printer {
  if (spelling === keyword) return (moment) => print(moment).toUpperCase();
  return spelling === keyword.toLowerCase() ? (moment) => print(moment).toLowerCase() : print;
}

function wordPrinter({ keyword, prefix }: TemplateField): Printer {
  const nameWidth = prefix === undefined ? 9 : 0;
  switch (keyword) {
    case 'AM':
    case 'PM':
      return ({ hour }) => (hour % 24 >= 12 ? 'PM' : 'AM');
    case 'A.M.':
    case 'P.M.':
      return ({ hour }) => (hour % 24 >= 12 ? 'P.M.' : 'A.M.');
    case 'AD':
    case 'BC':
      return ({ year }) => (year > 0 ? 'AD' : 'BC');
    case 'A.D.':
    case 'B.C.':
      return ({ year }) => (year > 0 ? 'A.D.' : 'B.C.');
    case 'MONTH':
      return ({ month }) => MONTH_NAMES[month - 1].padEnd(nameWidth);
    case 'MON':
      return ({ month }) => MONTH_NAMES[month - 1].slice(0, 3);
    case 'DAY':
      return ({ days }) => DAY_NAMES[dayOfWeek(days)].padEnd(nameWidth);
    case 'DY':
      return ({ days }) => DAY_NAMES[dayOfWeek(days)].slice(0, 3);
    case 'RM':
      return (moment) =>
        romanMonth(moment).padEnd(prefix === 'FM' || (moment.month === 0 && moment.year === 0) ? 0 : 4);
    case 'TZ':
      return ({ zone, instant }) => (zone === undefined ? '' : zoneAbbreviation(zone, instant));
    case 'TZH':
      return (moment) => formatOffset(offsetOf(moment)).split(':')[0];
    case 'TZM':
      return (moment) => twoDigits(Math.floor(Math.abs(offsetOf(moment)) / 60) % 60);
    case 'OF':
      return (moment) => {
        const text = formatOffset(Math.trunc(offsetOf(moment) / 60) * 60);
        return prefix === 'FM' ? text.replace(/^(.)0/, '$1') : text;
      };
    default:
      return () => '';
  }
}

/** An interval's months may be none, or negative, which count back from December. */
function romanMonth({ year, month }: Moment): string {
  if (month === 0) return year === 0 ? '' : ROMAN_MONTHS[year > 0 ? 11 : 0];
  return ROMAN_MONTHS[month > 0 ? month - 1 : floorMod(month, 12)];
}
