// PostgreSQL's input for intervals: '1 day 2 hours ago', '1-2 3 04:05:06' and ISO 8601's 'P1Y2M3DT4H'.
import { SqlError, SqlState } from '../../common/errors.js';
import type { Interval } from '../values.js';
import { addWide, multiplyWide, negateWide, type Wide, wide } from '../wide.js';
import { fitsInt64, type IntervalUnits, intervalOf, truncateInterval } from './interval.js';
import { MICROS_PER_DAY, roundHalfEven } from './micros.js';
import { invalidSyntax } from './parse-fields.js';
import { type TimeUnit, timeUnitNamed, UNIT_DAYS, UNIT_MICROS, UNIT_MONTHS } from './units.js';

const FIELD = /((?:[-+]\s*)?(?:\d+:[\d:.]*|\d+-\d+|\d+\.?\d*|\.\d+)|[a-z]+)|[\s,@]+/y;
const CLOCK = /^([-+]?)(\d+):(\d*)(?::(\d*))?(\.\d*)?$/;
const YEAR_MONTH = /^([-+]?)(\d+)-(\d+)$/;
const ISO_FULL = /^P(?:(\d{4})-?(\d\d)-?(\d\d))?(?:T(\d\d):?(\d\d):?(\d\d(?:\.\d+)?))?$/;
const ISO_FULL_UNITS: readonly TimeUnit[] = ['year', 'month', 'day', 'hour', 'minute', 'second'];
const ISO_DATE_UNITS: Partial<Record<string, TimeUnit>> = { Y: 'year', M: 'month', W: 'week', D: 'day' };
const ISO_TIME_UNITS: Partial<Record<string, TimeUnit>> = { H: 'hour', M: 'minute', S: 'second' };

/** `units` is the qualifier of INTERVAL '1' DAY: it names a bare number's unit, and cuts off shorter ones. */
export function parseInterval(text: string, units?: IntervalUnits): Interval {
  const reader = new IntervalReader(text);
  if (text.startsWith('P')) reader.readIso();
  else reader.readFields(units);
  const value = reader.finish();
  return units === undefined ? value : truncateInterval(value, units.to);
}

class IntervalReader {
  private months = 0;
  private days = 0;
  private micros: Wide = 0;
  private isAgo = false;
  private readonly seen = new Set<TimeUnit>();

  constructor(private readonly text: string) {}

  /** From the right, since a unit follows its number. */
  readFields(units: IntervalUnits | undefined): void {
    let unit: TimeUnit | undefined = units?.to ?? 'second';
    for (const field of this.split().reverse()) {
      if (field === 'ago') {
        this.isAgo = true;
        unit = undefined;
      } else if (/^[a-z]/.test(field)) {
        unit = timeUnitNamed(field) ?? this.fail();
      } else if (field.includes(':')) {
        this.readClock(field, units?.from === 'minute' && units.to === 'second');
        unit = 'day';
      } else if (YEAR_MONTH.test(field)) {
        this.readYearMonth(field);
        unit = 'month';
      } else {
        this.claim(unit ?? this.fail());
        this.add(field, unit as TimeUnit);
        if (unit === 'hour') unit = 'day';
      }
    }
    if (this.seen.size === 0) this.fail();
  }

  readIso(): void {
    if (this.text === 'P') this.fail();
    const full = ISO_FULL.exec(this.text);
    if (full !== null) {
      for (const [index, unit] of ISO_FULL_UNITS.entries()) this.add(full[index + 1] ?? '0', unit);
      return;
    }
    let units = ISO_DATE_UNITS;
    const rest = this.text.slice(1).replace(/T|(-?(?:\d+\.?\d*|\.\d+))([A-Z])/gy, (_, count?: string, letter = '') => {
      if (count === undefined) units = ISO_TIME_UNITS;
      else this.add(count, units[letter] ?? this.fail());
      return '';
    });
    if (rest !== '') this.fail();
  }

  finish(): Interval {
    if (Math.abs(this.days) > 2 ** 31 || !fitsInt64(this.micros)) this.overflow();
    if (this.isAgo) return intervalOf(0 - this.months, 0 - this.days, negateWide(this.micros));
    return intervalOf(this.months, this.days, this.micros);
  }

  private split(): string[] {
    const lower = this.text.toLowerCase();
    const fields: string[] = [];
    for (FIELD.lastIndex = 0; FIELD.lastIndex < lower.length; ) {
      const [, field] = FIELD.exec(lower) ?? this.fail();
      if (field !== undefined) fields.push(field.replace(/\s/g, ''));
    }
    return fields;
  }

  private readClock(field: string, startsAtMinutes: boolean): void {
    const [, sign, first, middle, last, fraction = ''] = CLOCK.exec(field) ?? this.fail();
    const lacksHours = last === undefined && (startsAtMinutes || fraction !== '');
    const [hours, minutes, seconds] = lacksHours ? ['0', first, middle] : [first, middle, last ?? '0'];
    if (Number(minutes) > 59 || Number(seconds) > 60) this.overflow();
    for (const unit of ['hour', 'minute', 'second', 'millisecond', 'microsecond'] as const) this.claim(unit);
    this.add(sign + hours, 'hour');
    this.add(sign + minutes, 'minute');
    this.add(sign + seconds + fraction, 'second');
  }

  private readYearMonth(field: string): void {
    const [, sign, years, months] = YEAR_MONTH.exec(field) as RegExpExecArray;
    if (Number(months) > 11) this.overflow();
    this.claim('month');
    this.add(sign + years, 'year');
    this.add(sign + months, 'month');
  }

  private claim(unit: TimeUnit): void {
    if (this.seen.has(unit)) this.fail();
    this.seen.add(unit);
  }

  /** A fraction spills into shorter units, at 30 days a month, except that a fraction of years stops at months. */
  private add(count: string, unit: TimeUnit): void {
    const [, minus, digits, decimals] = /^\+?(-?)(\d*)\.?(\d*)$/.exec(count) ?? this.fail();
    const whole = wide(BigInt(`${minus}0${digits}`));
    const fraction = Number(`${minus}0.${decimals}`);
    const [months, days, micros] = [UNIT_MONTHS[unit], UNIT_DAYS[unit], UNIT_MICROS[unit]];
    if (micros !== undefined) {
      this.micros = addWide(this.micros, addWide(multiplyWide(whole, micros), roundHalfEven(fraction * micros)));
      return;
    }
    if (whole >= 2 ** 31 || whole < -(2 ** 31)) this.overflow();
    if (days !== undefined) {
      this.days += Number(whole) * days;
      this.addDays(fraction * days);
    } else if (months === undefined || unit === 'quarter') {
      this.fail();
    } else if (unit === 'month') {
      this.months += Number(whole);
      this.addDays(fraction * 30);
    } else {
      this.months += Number(whole) * months + roundHalfEven(fraction * months);
    }
  }

  private addDays(days: number): void {
    this.days += Math.trunc(days);
    this.micros = addWide(this.micros, roundHalfEven((days - Math.trunc(days)) * MICROS_PER_DAY));
  }

  private fail(): never {
    throw invalidSyntax('interval', this.text);
  }

  private overflow(): never {
    throw new SqlError(SqlState.intervalFieldOverflow, `interval field value out of range: "${this.text}"`);
  }
}
