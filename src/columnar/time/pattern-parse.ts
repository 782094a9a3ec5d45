// Parsing by one of Spark's datetime patterns, which becomes a regular expression with a group for each field.
import type { Wide } from '../wide.js';
import { civilOf, daysFromCivil, isValidCivil, MONTH_NAMES } from './calendar.js';
import { truncatedFraction } from './digits.js';
import { clockMicros, MICROS_PER_SECOND, timestampOf } from './micros.js';
import { invalidPattern, type PatternToken } from './pattern-tokens.js';
import { findSparkZone, findZoneOrAbbreviation, UTC, type Zone } from './zone.js';

export type PatternParser = (text: string, zone: Zone | undefined) => Wide | undefined;

type FieldName =
  'isBc' | 'year' | 'month' | 'day' | 'dayOfYear' | 'hour' | 'hourOfHalfDay' | 'isPm' | 'minute' | 'second' | 'micros';
type Fields = Partial<Record<FieldName, number>>;

interface NumberGroup {
  readonly source: string;
  readonly field: FieldName;
  /** NaN if the text is out of range. */
  readonly read: (text: string) => number;
}

type Group = NumberGroup | { readonly source: string; readonly field: 'zone' };

const MAX_YEAR = 294_246;

/** Each field's range, and the value after which it wraps to 0. */
const NUMBERS: Partial<Record<string, readonly [field: FieldName, min: number, max: number, wraps?: number]>> = {
  M: ['month', 1, 12],
  L: ['month', 1, 12],
  d: ['day', 1, 31],
  D: ['dayOfYear', 1, 366],
  H: ['hour', 0, 23],
  k: ['hour', 1, 24, 24],
  K: ['hourOfHalfDay', 0, 11],
  h: ['hourOfHalfDay', 1, 12, 12],
  m: ['minute', 0, 59],
  s: ['second', 0, 59],
};

/** By the number of letters, as they print. */
const OFFSETS = ['\\d\\d(?:\\d\\d)?', '\\d{4}', '\\d\\d:\\d\\d', '\\d{4}(?:\\d\\d)?', '\\d\\d:\\d\\d(?::\\d\\d)?'];

export function patternParserOf(tokens: readonly PatternToken[], pattern: string): PatternParser {
  const groups: Group[] = [];
  const sourceOf = (token: PatternToken): string => {
    if (token.kind === 'text') return token.text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    if (token.kind === 'optional') return `(?:${token.tokens.map(sourceOf).join('')})?`;
    const group = groupOf(token.letter, token.count);
    if (group === undefined) throw invalidPattern(pattern, `${token.letter} can be printed but not parsed`);
    groups.push(group);
    return `(${group.source})`;
  };
  const expression = new RegExp(`^${tokens.map(sourceOf).join('')}$`, 'i');

  return (text, defaultZone) => {
    const match = expression.exec(text);
    if (match === null) return undefined;
    const fields: Fields = {};
    let zone = defaultZone;
    for (let index = 0; index < groups.length; index++) {
      const [group, piece] = [groups[index], match[index + 1]];
      if (piece === undefined) continue;
      if (group.field === 'zone') {
        zone = /^z$/i.test(piece) ? UTC : (findSparkZone(piece) ?? findZoneOrAbbreviation(piece));
        if (zone === undefined) return undefined;
      } else {
        const value = group.read(piece);
        if (Number.isNaN(value) || value !== (fields[group.field] ?? value)) return undefined;
        fields[group.field] = value;
      }
    }
    const [days, time] = [daysOf(fields), timeOf(fields)];
    if (days === undefined || time === undefined) return undefined;
    return defaultZone && zone ? zone.toInstant(timestampOf(days, time), 'spark') : timestampOf(days, time);
  };
}

function oneOf(field: FieldName, names: readonly string[], first: number): NumberGroup {
  const lower = names.map((name) => name.toLowerCase());
  return { source: names.join('|'), field, read: (text) => first + lower.indexOf(text.toLowerCase()) };
}

function groupOf(letter: string, count: number): Group | undefined {
  if (count > 2 && 'ML'.includes(letter))
    return oneOf(
      'month',
      MONTH_NAMES.map((name) => (count === 3 ? name.slice(0, 3) : name)),
      1,
    );
  const number = NUMBERS[letter];
  if (number !== undefined) {
    const [field, min, max, wraps = max + 1] = number;
    const source = count === 1 ? '\\d{1,19}' : `\\d{${count},${String(max).length}}`;
    return {
      source,
      field,
      read: (text) => (Number(text) >= min && Number(text) <= max ? Number(text) % wraps : Number.NaN),
    };
  }
  switch (letter) {
    case 'y':
      if (count === 2) return { source: '\\d\\d', field: 'year', read: (text) => 2000 + Number(text) };
      return {
        source: count < 4 ? `-?\\d{${count},19}` : `\\d{${count}}|-\\d{${count},19}|\\+\\d{${count + 1},19}`,
        field: 'year',
        read: Number,
      };
    case 'G':
      return oneOf('isBc', count < 4 ? ['AD', 'BC'] : ['Anno Domini', 'Before Christ'], 0);
    case 'a':
      return oneOf('isPm', ['AM', 'PM'], 0);
    case 'S':
      return { source: `\\d{1,${count}}`, field: 'micros', read: truncatedFraction };
    case 'V':
    case 'z':
      return { source: '[a-z][\\w/+:-]*|[-+]\\d\\d:\\d\\d(?::\\d\\d)?', field: 'zone' };
    case 'O':
      return { source: `GMT(?:[-+]${count === 4 ? OFFSETS[4] : '\\d\\d?(?::\\d\\d){0,2}'})?`, field: 'zone' };
    case 'X':
    case 'x':
      return { source: `${letter === 'X' ? 'Z|' : ''}[-+]${OFFSETS[count - 1]}`, field: 'zone' };
    case 'Z':
      return count < 4 ? groupOf('x', 2) : groupOf(count === 4 ? 'O' : 'X', count);
    default:
      return undefined;
  }
}

function daysOf({ isBc, year: written = 1970, month, day, dayOfYear }: Fields): number | undefined {
  if (Math.abs(written) > MAX_YEAR || (isBc !== undefined && written < 1)) return undefined;
  const year = isBc ? 1 - written : written;
  if (dayOfYear === undefined)
    return isValidCivil(year, month ?? 1, day ?? 1) ? daysFromCivil(year, month ?? 1, day ?? 1) : undefined;
  const days = daysFromCivil(year, 1, dayOfYear);
  const civil = civilOf(days);
  return civil.year === year && civil.month === (month ?? civil.month) && civil.day === (day ?? civil.day)
    ? days
    : undefined;
}

function timeOf({ hour, hourOfHalfDay, isPm, minute = 0, second = 0, micros = 0 }: Fields): number | undefined {
  if (hour !== undefined) {
    const agrees = (hourOfHalfDay ?? hour % 12) === hour % 12 && (isPm ?? Number(hour >= 12)) === Number(hour >= 12);
    if (!agrees) return undefined;
  }
  return clockMicros(hour ?? (hourOfHalfDay ?? 0) + 12 * (isPm ?? 0), minute, second * MICROS_PER_SECOND + micros);
}
