// PostgreSQL's to_char for numbers, in the C locale.
import { roundNumeric } from '../../../columnar/number/numeric.js';
import { absWide, digitCount, rescale } from '../../../columnar/number/scaled.js';
import { formatScaled } from '../../../columnar/numeric-text.js';
import type { Numeric } from '../../../columnar/values.js';
import { exactValueOf } from './exact.js';
import { isDigitKey, type NumberPattern } from './postgres-pattern.js';

/** A number rounded for a pattern. */
interface Digits {
  readonly isNegative: boolean;
  readonly whole: string;
  readonly fraction: string;
}

export function formatNumeric(value: Numeric, pattern: NumberPattern): string {
  if (pattern.has('EEEE')) return scientific(value, pattern.fraction, 'halfUp');
  const unscaled = rescale(value.unscaled, value.scale - pattern.shift, pattern.fraction);
  const [whole, fraction = ''] = formatScaled(absWide(unscaled), pattern.fraction).split('.');
  return layOut({ isNegative: unscaled < 0, whole, fraction }, pattern);
}

/** Shows no more than `significant` digits, counted from the first before the point. */
export function formatFloating(input: number, significant: number, pattern: NumberPattern): string {
  const value = input * 10 ** pattern.shift;
  if (!Number.isFinite(value)) {
    if (pattern.has('EEEE')) return ` ${'#'.repeat(pattern.whole)}.${'#'.repeat(pattern.fraction + 4)}`;
    return layOut({ isNegative: value < 0, whole: String(Math.abs(value)), fraction: '' }, pattern);
  }
  const exact = exactValueOf(value);
  if (pattern.has('EEEE')) return scientific(exact, pattern.fraction, 'halfEven');
  const wholeDigits = digitCount(roundNumeric(exact, 0, 'halfEven').unscaled);
  const places = Math.max(0, Math.min(pattern.fraction, significant - wholeDigits));
  const { unscaled } = roundNumeric(exact, places, 'halfEven');
  const [whole, fraction = ''] = formatScaled(absWide(unscaled), places).split('.');
  return layOut({ isNegative: value < 0, whole, fraction }, pattern);
}

function scientific(value: Numeric, places: number, rounding: 'halfUp' | 'halfEven'): string {
  let exponent = value.unscaled === 0 ? 0 : digitCount(value.unscaled) - value.scale - 1;
  let mantissa = rescale(absWide(value.unscaled), value.scale + exponent, places, rounding);
  // A double that rounds up to 10 moves to the next exponent, and a numeric does not.
  if (rounding === 'halfEven' && digitCount(mantissa) > places + 1) {
    mantissa = rescale(mantissa, 1, 0);
    exponent++;
  }
  const power = `${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
  return `${value.unscaled < 0 ? '-' : ' '}${formatScaled(mantissa, places)}e${power}`;
}

interface Cells {
  /** What each place for a digit or the point shows. An empty place shows a blank, or nothing with FM. */
  readonly cells: string[];
  readonly overflows: boolean;
}

function cellsOf({ whole, fraction }: Digits, pattern: NumberPattern): Cells {
  const width = pattern.whole + pattern.shift;
  const overflows = whole.length > width;
  const hasPoint = pattern.has('.') && (fraction !== '' || overflows);
  if (overflows) {
    return { overflows, cells: [...'#'.repeat(width), ...(hasPoint ? '.' : ''), ...'#'.repeat(pattern.fraction)] };
  }
  const shown = pattern.has('FM')
    ? fraction.replace(/0+$/, '').padEnd(Math.min(pattern.keptFraction, fraction.length), '0')
    : fraction;
  const hidesZero = whole === '0' && fraction !== '' && shown !== '';
  const padding = width - (hidesZero ? 0 : whole.length);
  const cells = Array.from({ length: padding }, (_, at): string => (at >= pattern.firstZero ? '0' : ''));
  if (!hidesZero) cells.push(...whole);
  if (hasPoint) cells.push('.', ...shown);
  return { overflows, cells };
}

/** The signs that hug the digits. MI, PL and SG stay where the pattern has them instead. */
function signsOf(isNegative: boolean, pattern: NumberPattern, blank: string): [string, string] {
  const sign = isNegative ? '-' : '+';
  if (pattern.sign) return pattern.sign === 'before' ? [sign, ''] : ['', sign];
  if (pattern.has('PR')) return isNegative ? ['<', '>'] : [blank, blank];
  if (pattern.has('MI') || pattern.has('SG')) return ['', ''];
  return [isNegative ? '-' : blank, ''];
}

function layOut(digits: Digits, pattern: NumberPattern): string {
  const { isNegative, whole } = digits;
  const blank = pattern.has('FM') ? '' : ' ';
  const isRoman = pattern.has('RN') || pattern.has('rn');
  const { cells, overflows } = cellsOf(digits, pattern);
  const [opening, closing] = signsOf(isNegative, pattern, blank);
  const first = cells.findIndex((cell) => cell !== '');
  let text = '';
  let place = 0;
  for (const token of pattern.tokens) {
    const { key } = token;
    if ('text' in token) text += token.text;
    else if (isDigitKey(key) || key === '.') {
      if (isRoman || place >= cells.length) continue;
      text += (place === first ? opening : '') + (cells[place] || blank);
      if (++place === cells.length) text += closing;
    } else if (key === ',') text += place > first && cells[place - 1] !== '.' ? ',' : blank;
    else if (key === 'L') text += ' ';
    else if (key === 'MI') text += isNegative ? '-' : blank;
    else if (key === 'PL') text += isNegative ? blank : '+';
    else if (key === 'SG') text += isNegative ? '-' : '+';
    else if (key === 'RN' || key === 'rn')
      text += inCaseOf(key, roman(isNegative ? 0 : Number(whole))).padStart(blank ? 15 : 0);
    else if ((key === 'TH' || key === 'th') && !(isRoman || overflows || isNegative || pattern.has('.'))) {
      text += inCaseOf(key, ordinalSuffix(whole));
    }
  }
  return text;
}

const inCaseOf = (key: string, text: string): string => (key === key.toLowerCase() ? text.toLowerCase() : text);

function ordinalSuffix(digits: string): string {
  return digits.at(-2) === '1' ? 'TH' : (['TH', 'ST', 'ND', 'RD'][Number(digits.at(-1))] ?? 'TH');
}

/** Each digit in the symbols for one (a), five (b) and ten (c) of its place. */
const ROMAN_DIGITS = ['', 'a', 'aa', 'aaa', 'ab', 'b', 'ba', 'baa', 'baaa', 'ac'];

function roman(value: number): string {
  if (!(value >= 1 && value <= 3999)) return '#'.repeat(15);
  const parts = [...String(value)]
    .reverse()
    .map((digit, place) =>
      ROMAN_DIGITS[Number(digit)].replace(/./g, (symbol) => 'IVXLCDM'[2 * place + 'abc'.indexOf(symbol)]),
    );
  return parts.reverse().join('');
}
