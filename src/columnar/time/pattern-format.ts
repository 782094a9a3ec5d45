// Printing by one of Spark's datetime patterns.
import { SqlError, SqlState } from '../../common/errors.js';
import { DAY_NAMES, dayOfWeek, dayOfYear, MONTH_NAMES } from './calendar.js';
import { formatOffset, padded, twoDigits } from './digits.js';
import { type Moment, offsetOf, type Printer, printAll, yearOfEra } from './moment.js';
import type { PatternToken } from './pattern-tokens.js';
import type { Zone } from './zone.js';
import { zoneAbbreviation, zoneLongName } from './zone-labels.js';

const QUARTERS = ['1st quarter', '2nd quarter', '3rd quarter', '4th quarter'];
const ZONE_LETTERS = 'VzOXxZ';

const quarterOf = ({ month }: Moment): number => Math.ceil(month / 3);

const NUMBERS: Readonly<Record<string, (moment: Moment) => number>> = {
  D: ({ days }) => dayOfYear(days),
  M: ({ month }) => month,
  L: ({ month }) => month,
  d: ({ day }) => day,
  Q: quarterOf,
  q: quarterOf,
  F: ({ day }) => ((day - 1) % 7) + 1,
  H: ({ hour }) => hour,
  k: ({ hour }) => hour || 24,
  K: ({ hour }) => hour % 12,
  h: ({ hour }) => hour % 12 || 12,
  m: ({ minute }) => minute,
  s: ({ second }) => second,
};

function hasLetter(tokens: readonly PatternToken[], letters: string): boolean {
  return tokens.some((token) =>
    token.kind === 'optional'
      ? hasLetter(token.tokens, letters)
      : token.kind === 'field' && letters.includes(token.letter),
  );
}

export function printersOf(tokens: readonly PatternToken[], hasEra = hasLetter(tokens, 'G')): Printer[] {
  return tokens.map((token): Printer => {
    if (token.kind === 'text') return () => token.text;
    if (token.kind === 'field') return fieldPrinter(token.letter, token.count, hasEra);
    const inner = printersOf(token.tokens, hasEra);
    const needsZone = token.tokens.some((each) => each.kind === 'field' && ZONE_LETTERS.includes(each.letter));
    return (moment) => (needsZone && moment.zone === undefined ? '' : printAll(inner, moment));
  });
}

function fieldPrinter(letter: string, count: number, hasEra: boolean): Printer {
  const shortened = (name: string): string => (count < 4 ? name.slice(0, 3) : name);
  if (ZONE_LETTERS.includes(letter)) return zonePrinter(letter, count);
  if (letter === 'y') return ({ year }) => formatYear(hasEra ? yearOfEra(year) : year, count);
  if (letter === 'G')
    return ({ year }) => (count < 4 ? ['BC', 'AD'] : ['Before Christ', 'Anno Domini'])[Number(year > 0)];
  if (letter === 'E') return ({ days }) => shortened(DAY_NAMES[dayOfWeek(days)]);
  if (letter === 'a') return ({ hour }) => (hour < 12 ? 'AM' : 'PM');
  if (letter === 'S') return ({ micros }) => padded(micros, 6).padEnd(count, '0').slice(0, count);
  if (count > 2 && 'ML'.includes(letter)) return ({ month }) => shortened(MONTH_NAMES[month - 1]);
  if (count > 2 && 'Qq'.includes(letter))
    return (moment) => (count === 3 ? `Q${quarterOf(moment)}` : QUARTERS[quarterOf(moment) - 1]);
  const read = NUMBERS[letter];
  return count === 2 ? (moment) => twoDigits(read(moment)) : (moment) => padded(read(moment), count);
}

function formatYear(year: number, count: number): string {
  if (count === 2) return twoDigits(Math.abs(year) % 100);
  const digits = padded(Math.abs(year), count);
  if (year < 0) return `-${digits}`;
  return count >= 4 && digits.length > count ? `+${digits}` : digits;
}

function zonePrinter(letter: string, count: number): Printer {
  return (moment) => {
    const { zone, instant } = moment;
    if (zone === undefined)
      throw new SqlError(SqlState.invalidDatetimeFormat, 'the pattern prints a zone, and the value has none');
    const offset = offsetOf(moment);
    if (letter === 'V' || (letter === 'z' && zone.name.startsWith('<'))) return zoneId(zone, offset);
    if (letter === 'z') return count < 4 ? zoneAbbreviation(zone, instant) : zoneLongName(zone, instant);
    if (letter === 'O' || (letter === 'Z' && count === 4)) {
      if (offset === 0) return 'GMT';
      return `GMT${count === 4 ? offsetText(offset, 5) : formatOffset(offset).replace(/^(.)0/, '$1')}`;
    }
    if (letter === 'Z' && count < 4) return offsetText(offset, 2);
    return offset === 0 && letter !== 'x' ? 'Z' : offsetText(offset, count);
  };
}

/** A fixed zone's own name is in the POSIX form. */
function zoneId({ name }: Zone, offset: number): string {
  if (!name.startsWith('<')) return name;
  return offset === 0 ? 'Z' : offsetText(offset, 5);
}

/** By the number of letters: +01, +0130, +01:30, +013015 and +01:30:15. */
function offsetText(offset: number, count: number): string {
  const [hours, minutes = '00', seconds] = formatOffset(offset).split(':');
  if (count === 1 && minutes === '00') return hours;
  return [hours, minutes, ...(count >= 4 && seconds ? [seconds] : [])].join(count === 3 || count === 5 ? ':' : '');
}
