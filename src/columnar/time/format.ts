// PostgreSQL's text output, with DateStyle ISO and IntervalStyle postgres.
import type { Interval } from '../values.js';
import { addWide, negateWide, type Wide } from '../wide.js';
import { civilOf, daysFromCivil } from './calendar.js';
import { formatClock, formatOffset, formatWithinHour, padded, twoDigits } from './digits.js';
import { dateOf, floorDivide, floorRemainder, MICROS_PER_HOUR, MICROS_PER_SECOND, timeOf } from './micros.js';
import type { Zone } from './zone.js';

const FIRST_DAY_AD = daysFromCivil(1, 1, 1);

const eraSuffix = (days: number): string => (days < FIRST_DAY_AD ? ' BC' : '');

function formatDay(days: number): string {
  const { year, month, day } = civilOf(days);
  return `${year >= 1000 ? year : padded(year > 0 ? year : 1 - year, 4)}-${twoDigits(month)}-${twoDigits(day)}`;
}

export function formatDate(days: number): string {
  return formatDay(days) + eraSuffix(days);
}

export function formatTime(micros: number): string {
  return formatClock(micros);
}

export function formatTimestamp(micros: Wide): string {
  return formatWall(micros, '');
}

export function formatTimestampTz(micros: Wide, zone: Zone): string {
  const offset = zone.offsetAt(micros);
  return formatWall(addWide(micros, offset * MICROS_PER_SECOND), offset === 0 ? '+00' : formatOffset(offset));
}

function formatWall(wall: Wide, offset: string): string {
  const days = dateOf(wall);
  return `${formatDay(days)} ${formatClock(timeOf(wall))}${offset}${eraSuffix(days)}`;
}

export function formatInterval({ months, days, micros }: Interval): string {
  const parts: string[] = [];
  // A positive part shows its sign after a negative one.
  let plus = '';
  const counts = [
    [Math.trunc(months / 12), 'year'],
    [months % 12, 'mon'],
    [days, 'day'],
  ] as const;
  for (const [count, unit] of counts) {
    if (count === 0) continue;
    parts.push(`${count > 0 ? plus : ''}${count} ${unit}${count === 1 ? '' : 's'}`);
    plus = count < 0 ? '+' : '';
  }
  if (micros !== 0 || parts.length === 0) {
    const length = micros < 0 ? negateWide(micros) : micros;
    const hours = twoDigits(Number(floorDivide(length, MICROS_PER_HOUR)));
    parts.push((micros < 0 ? '-' : plus) + hours + formatWithinHour(floorRemainder(length, MICROS_PER_HOUR)));
  }
  return parts.join(' ');
}
