// Spark's text forms of intervals.
import { SqlError, SqlState } from '../../common/errors.js';
import type { DataType, IntervalUnit } from '../types.js';
import type { Interval } from '../values.js';
import { addWide, multiplyWide, negateWide, type Wide, wide } from '../wide.js';
import { formatFraction, truncatedFraction, twoDigits } from './digits.js';
import {
  dayTimeMicros,
  dayTimeOf,
  INTERVAL_UNITS,
  type IntervalUnits,
  intervalOf,
  isMonthUnit,
  UNIT_LENGTH,
  unitsOf,
} from './interval.js';
import {
  floorDivide,
  floorRemainder,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  truncatedDivide,
  truncatedRemainder,
} from './micros.js';
import { type TimeUnit, UNIT_DAYS, UNIT_MICROS, UNIT_MONTHS } from './units.js';

/** What stands before each unit that is not the first, as in '1-2' and '1 02:03:04'. */
const SEPARATORS: Readonly<Record<IntervalUnit, string>> = {
  year: '',
  month: '-',
  day: '',
  hour: ' ',
  minute: ':',
  second: ':',
};
const COUNT_AND_UNIT =
  /\s*([-+]?)\s*(\d+\.?|\d*\.\d{1,9})\s+(year|month|week|day|hour|minute|(?:milli|micro)?second)s?(?=\s|$)/y;

const unitsBetween = ({ from, to }: IntervalUnits): IntervalUnit[] =>
  INTERVAL_UNITS.slice(INTERVAL_UNITS.indexOf(from), INTERVAL_UNITS.indexOf(to) + 1);
const qualifierOf = ({ from, to }: IntervalUnits): string => (from === to ? from : `${from} to ${to}`).toUpperCase();

export function formatSparkInterval(value: Interval, type: DataType): string {
  const units = unitsOf(type);
  if (units === undefined) return formatCalendarInterval(value);
  const total = isMonthUnit(units.from) ? value.months : dayTimeMicros(value);
  let text = total < 0 ? '-' : '';
  let rest = total < 0 ? negateWide(total) : total;
  for (const unit of unitsBetween(units)) {
    const count = Number(floorDivide(rest, UNIT_LENGTH[unit]));
    rest = floorRemainder(rest, UNIT_LENGTH[unit]);
    if (unit !== units.from) text += SEPARATORS[unit];
    text += isMonthUnit(unit) || unit === 'day' ? count : twoDigits(count);
    if (unit === 'second') text += formatFraction(rest);
  }
  return `INTERVAL '${text}' ${qualifierOf(units)}`;
}

function formatCalendarInterval({ months, days, micros }: Interval): string {
  const counts = {
    years: Math.trunc(months / 12),
    months: months % 12,
    days,
    hours: Number(truncatedDivide(micros, MICROS_PER_HOUR)),
    minutes: Math.trunc(truncatedRemainder(micros, MICROS_PER_HOUR) / MICROS_PER_MINUTE),
    seconds: truncatedRemainder(micros, MICROS_PER_MINUTE) / MICROS_PER_SECOND,
  };
  const parts = Object.entries(counts).filter(([, count]) => count !== 0);
  return parts.map(([unit, count]) => `${count} ${unit}`).join(' ') || '0 seconds';
}

export function invalidInterval(text: string): SqlError {
  return new SqlError(SqlState.invalidIntervalFormat, `invalid interval: '${text}'`);
}

/** The text of INTERVAL '1 02:03' DAY TO MINUTE, alone or within that whole literal. */
export function readQualifiedInterval(text: string, units: IntervalUnits): Interval | undefined {
  const literal = /^interval\s+([-+]?)\s*'(.*)'\s+(.*)$/i.exec(text.trim());
  if (literal !== null && literal[3].replace(/\s+/g, ' ').toUpperCase() !== qualifierOf(units)) return undefined;
  const all = unitsBetween(units);
  const fields = all.map((unit, index) => (index === 0 ? '(\\d+)' : `${SEPARATORS[unit]}(\\d\\d?)`)).join('');
  const pattern = new RegExp(`^([-+]?)${fields}${units.to === 'second' ? '(?:\\.(\\d{1,9}))?' : ''}$`);
  const match = pattern.exec((literal?.[2] ?? text).trim());
  if (match === null) return undefined;
  let total: Wide = truncatedFraction(match[all.length + 2]);
  for (const [index, unit] of all.entries()) {
    const length = multiplyWide(wide(BigInt(match[index + 2])), UNIT_LENGTH[unit]);
    if (index > 0 && length >= UNIT_LENGTH[all[index - 1]]) return undefined;
    total = addWide(total, length);
  }
  if ((match[1] === '-') !== (literal?.[1] === '-')) total = negateWide(total);
  return isMonthUnit(units.from) ? intervalOf(Number(total), 0, 0) : dayTimeOf(total);
}

/** Counts with their units, as in '1 week -2 hours'. */
export function readUnitList(text: string): { value: Interval; units: TimeUnit[] } | undefined {
  const list = text
    .trim()
    .toLowerCase()
    .replace(/^interval\s/, '');
  const units: TimeUnit[] = [];
  let [months, days] = [0, 0];
  let micros: Wide = 0;
  for (COUNT_AND_UNIT.lastIndex = 0; COUNT_AND_UNIT.lastIndex < list.length; ) {
    const match = COUNT_AND_UNIT.exec(list);
    if (match === null) return undefined;
    const [digits, decimals] = match[2].split('.');
    const unit = match[3] as TimeUnit;
    if (decimals && unit !== 'second') return undefined;
    const sign = match[1] === '-' ? -1 : 1;
    months += sign * Number(digits) * (UNIT_MONTHS[unit] ?? 0);
    days += sign * Number(digits) * (UNIT_DAYS[unit] ?? 0);
    const length = addWide(multiplyWide(wide(BigInt(digits)), UNIT_MICROS[unit] ?? 0), truncatedFraction(decimals));
    micros = addWide(micros, multiplyWide(length, sign));
    units.push(unit);
  }
  return units.length === 0 ? undefined : { value: intervalOf(months, days, micros), units };
}
