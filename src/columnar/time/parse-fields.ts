// PostgreSQL's free-form dates and times: the text is cut into fields, and each is known by its shape and by what
// came before it.
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import type { Wide } from '../wide.js';
import { civilOf, DAY_NAMES, daysFromCivil, isValidCivil, JULIAN_EPOCH, MONTH_NAMES } from './calendar.js';
import {
  clockMicros,
  dateOf,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_SECOND,
  roundHalfEven,
  timeOf,
} from './micros.js';
import { findZoneOrAbbreviation, fixedZone, UTC, unknownZone, type Zone } from './zone.js';

/** What 'now' and 'today' stand for. */
export interface Clock {
  readonly now: Wide;
  readonly zone: Zone;
}

interface DateTime {
  readonly days?: number;
  readonly time?: number;
  readonly zone?: Zone;
}

interface Fields {
  year?: number;
  month?: number;
  day?: number;
  time?: number;
  zone?: Zone;
  era?: string;
  meridiem?: string;
}

const shortAndLong = (name: string): string[] => [name.toLowerCase(), name.slice(0, 3).toLowerCase()];
const MONTHS = new Map(MONTH_NAMES.flatMap((name, index) => shortAndLong(name).map((word) => [word, index + 1])));
MONTHS.set('sept', 9);
const IGNORED_WORDS = new Set([...DAY_NAMES.flatMap(shortAndLong), 'tues', 'weds', 'thur', 'thurs', 'at', 'on']);
const RELATIVE_DAYS = new Map([
  ['yesterday', -1],
  ['today', 0],
  ['tomorrow', 1],
]);

const FIELD = new RegExp(
  [
    /(?<clock>\d+:[\d:.]*)/,
    /(?<date>\d+(?<mark>[-/])(?:\d+|[a-z]+)(?:\k<mark>(?:\d+|[a-z]{3,}))?|\d+\.\w+\.\d+)/,
    /(?<number>\d+(?:\.\d*)?)/,
    /(?<offset>[-+]\s*\d[\d:]*)/,
    /(?<marker>[tj](?=\d))/,
    /(?<word>[a-z]+(?:[-/.+_][\w/.+:-]*|\d[a-z]{3}\b)?)/,
    /[\s,;()"'@]+/,
  ]
    .map((part) => part.source)
    .join('|'),
  'y',
);

export function invalidSyntax(typeName: string, text: string): SqlError {
  return new SqlError(SqlState.invalidDatetimeFormat, `invalid input syntax for type ${typeName}: "${text}"`);
}

export function fieldOutOfRange(text: string): SqlError {
  return new SqlError(SqlState.datetimeFieldOverflow, `date/time field value out of range: "${text}"`);
}

export function readDateTime(text: string, typeName: string, clock: Clock | undefined): DateTime {
  if (typeName !== 'time' && /^\s*-?infinity\s*$/i.test(text)) throw unsupported(`an infinite ${typeName}`);
  return new FieldReader(text, typeName, clock).read();
}

class FieldReader {
  private readonly fields: Fields = {};
  private hasTextMonth = false;
  private hasShortYear = false;
  /** Set when the day came whole, so that its year may be 0 or less. */
  private hasSignedYear = false;
  private dayOfYear: number | undefined;
  /** The T before a time, or the J before a Julian day. */
  private marker: string | undefined;

  constructor(
    private readonly text: string,
    private readonly typeName: string,
    private readonly clock: Clock | undefined,
  ) {}

  read(): DateTime {
    const lower = this.text.toLowerCase();
    for (let at = 0; at < lower.length; ) {
      FIELD.lastIndex = at;
      const match = FIELD.exec(lower) ?? this.fail();
      at += match[0].length;
      const { clock, date, number, offset, marker, word } = match.groups as Partial<Record<string, string>>;
      if (clock) this.readClock(clock);
      else if (date) this.readDate(date);
      else if (number) this.readNumber(number);
      else if (offset) this.readOffset(offset);
      else if (word) this.readWord(word);
      this.marker = marker;
    }
    return { days: this.finishDays(), time: this.finishTime(), zone: this.fields.zone };
  }

  private fail(): never {
    throw invalidSyntax(this.typeName, this.text);
  }

  private set<Name extends keyof Fields>(name: Name, value: Fields[Name]): void {
    if (this.fields[name] !== undefined) this.fail();
    this.fields[name] = value;
  }

  private setDays(days: number): void {
    const { year, month, day } = civilOf(days);
    this.set('year', year);
    this.set('month', month);
    this.set('day', day);
    this.hasSignedYear = true;
  }

  private setTime(hour: string, minute: string, second = '0', fraction = ''): void {
    const micros = Number(second) * MICROS_PER_SECOND + roundHalfEven(Number(`0${fraction}`) * MICROS_PER_SECOND);
    const time = clockMicros(Number(hour), Number(minute), micros);
    if (Number(minute) > 59 || Number(second) > 60 || time > MICROS_PER_DAY) throw fieldOutOfRange(this.text);
    this.set('time', time);
  }

  private hasDate(): boolean {
    const { year, month, day } = this.fields;
    return year !== undefined && (this.dayOfYear !== undefined || (month !== undefined && day !== undefined));
  }

  private readClock(field: string): void {
    const [, first, second, third, fraction] = /^(\d+):(\d*)(?::(\d*))?(\.\d*)?$/.exec(field) ?? this.fail();
    if (third === undefined && fraction !== undefined) this.setTime('0', first, second, fraction);
    else this.setTime(first, second, third, fraction);
  }

  private readDate(field: string): void {
    const parts = field.split(/[-/.]/);
    const isTimeWithOffset = this.hasDate() || (this.typeName === 'time' && parts.length === 2);
    if (isTimeWithOffset) {
      const [, time, offset] = /^(\d+)(-\d+)$/.exec(field) ?? this.fail();
      this.readNumber(time);
      this.readOffset(offset);
      return;
    }
    const isNumber = (part: string): boolean => /^\d+$/.test(part);
    for (const word of parts.filter((part) => !isNumber(part))) {
      this.set('month', MONTHS.get(word) ?? this.fail());
      this.hasTextMonth = true;
    }
    for (const digits of parts.filter(isNumber)) this.readDatePart(digits);
    if (!this.hasDate()) this.fail();
  }

  private readNumber(field: string): void {
    const [digits, decimals] = field.split('.');
    const fraction = decimals === undefined ? '' : `.${decimals}`;
    const hasNoDate = (this.fields.year ?? this.fields.month ?? this.fields.day) === undefined;
    if (this.marker === 'j') {
      this.setDays(Number(digits) - JULIAN_EPOCH);
      if (fraction) this.set('time', Math.trunc(Number(`0${fraction}`) * MICROS_PER_DAY));
    } else if (this.marker === 't' || this.typeName === 'time' || this.hasDate()) {
      if (digits.length !== 4 && digits.length !== 6) this.fail();
      this.setTime(digits.slice(0, 2), digits.slice(2, 4), digits.slice(4), fraction);
    } else if (fraction) {
      if (!hasNoDate) this.fail();
      this.readDate(field);
    } else if (digits.length >= 6 && hasNoDate) {
      this.setYear(digits.slice(0, -4));
      this.set('month', Number(digits.slice(-4, -2)));
      this.set('day', Number(digits.slice(-2)));
    } else {
      this.readDatePart(digits);
    }
  }

  private setYear(digits: string): void {
    this.set('year', Number(digits));
    this.hasShortYear = digits.length <= 2;
  }

  /** Three digits or more are a year. Otherwise the month comes first, then the day. */
  private readDatePart(digits: string): void {
    const { year, month, day } = this.fields;
    const value = Number(digits);
    const isLong = digits.length >= 3;
    if (year !== undefined && month === undefined) {
      if (digits.length === 3 && value >= 1 && value <= 366) this.dayOfYear = value;
      else this.set('month', value);
    } else if (month === undefined) {
      if (isLong) this.setYear(digits);
      else this.set('month', value);
    } else if (day !== undefined || (year === undefined && this.hasTextMonth && isLong)) {
      this.setYear(digits);
    } else {
      this.set('day', value);
    }
  }

  private readOffset(field: string): void {
    const parts = field.slice(1).trim().split(':');
    if (parts.length > 3) this.fail();
    const isRunTogether = parts.length === 1 && parts[0].length > 2;
    const [hours, minutes = 0, seconds = 0] = (isRunTogether ? [parts[0].slice(0, -2), parts[0].slice(-2)] : parts).map(
      Number,
    );
    if (hours > 15 || minutes > 59 || seconds > 59) {
      throw new SqlError(SqlState.invalidTimeZoneDisplacement, `time zone displacement out of range: "${this.text}"`);
    }
    const east = hours * 3600 + minutes * 60 + seconds;
    this.set('zone', fixedZone(field[0] === '+' ? east : 0 - east));
  }

  private readWord(word: string): void {
    const head = /^[a-z]+/.exec(word)?.[0] ?? word;
    if (IGNORED_WORDS.has(word) || word === 't') return;
    if (MONTHS.has(head)) {
      if (word.length > head.length + 1) this.readDate(word);
      else this.readMonthName(MONTHS.get(head) as number);
    } else if (word === 'am' || word === 'pm') {
      this.set('meridiem', word);
    } else if (word === 'ad' || word === 'bc') {
      this.set('era', word);
    } else if (word === 'epoch' || word === 'allballs') {
      if (word === 'epoch') this.setDays(0);
      if (word === 'allballs' || this.typeName !== 'time') this.set('time', 0);
      this.set('zone', UTC);
    } else if (word === 'now' || RELATIVE_DAYS.has(word)) {
      this.readRelative(word);
    } else {
      this.set('zone', findZoneOrAbbreviation(word) ?? (word.includes('/') ? unknownZone(word) : this.fail()));
    }
  }

  private readMonthName(month: number): void {
    const { fields } = this;
    // In "8 January", the number that was taken for the month turns out to be the day.
    if (fields.month !== undefined && !this.hasTextMonth) {
      this.set('day', fields.month);
      fields.month = undefined;
    }
    this.set('month', month);
    this.hasTextMonth = true;
  }

  private readRelative(word: string): void {
    if (this.clock === undefined) throw unsupported(`'${word}' as a ${this.typeName} in this place`);
    const { now, zone } = this.clock;
    const wall = zone.toWall(now);
    this.setDays(dateOf(wall) + (RELATIVE_DAYS.get(word) ?? 0));
    if (word !== 'now') return;
    this.set('time', timeOf(wall));
    this.set('zone', fixedZone(zone.offsetAt(now)));
  }

  private finishDays(): number | undefined {
    const { year: written, month, day, era } = this.fields;
    if (written === undefined && month === undefined) return undefined;
    if (written === undefined || !this.hasDate()) this.fail();
    let year = written;
    if (this.hasShortYear && era !== 'bc') year += year < 70 ? 2000 : 1900;
    else if (year <= 0 && !this.hasSignedYear) throw fieldOutOfRange(this.text);
    if (year >= 2 ** 31) throw fieldOutOfRange(this.text);
    if (era === 'bc') year = 1 - year;
    if (this.dayOfYear !== undefined) return daysFromCivil(year, 1, this.dayOfYear);
    if (!isValidCivil(year, month as number, day as number)) throw fieldOutOfRange(this.text);
    return daysFromCivil(year, month as number, day as number);
  }

  private finishTime(): number | undefined {
    const { time, meridiem } = this.fields;
    if (time === undefined || meridiem === undefined) return time;
    if (time >= 13 * MICROS_PER_HOUR) throw fieldOutOfRange(this.text);
    return (time % (12 * MICROS_PER_HOUR)) + (meridiem === 'pm' ? 12 * MICROS_PER_HOUR : 0);
  }
}
