// Spark's patterns for to_char and to_number, such as 'S$9,999.00'.
import { absWide } from '../../../columnar/number/scaled.js';
import { formatScaled } from '../../../columnar/numeric-text.js';
import { type DecimalType, decimalType, MAX_PRECISION } from '../../../columnar/types.js';
import type { Numeric } from '../../../columnar/values.js';
import { type Wide, wide } from '../../../columnar/wide.js';
import { SqlError, SqlState } from '../../../common/errors.js';

export interface SparkPattern {
  readonly opening: string;
  readonly currency: string;
  /** 0, 9 and commas. A run of digits that starts with 0 must be filled. */
  readonly whole: string;
  readonly hasPoint: boolean;
  readonly fraction: number;
  readonly closing: string;
}

const PATTERN = /^(S|MI|)(\$?)((?:[09]+(?:,[09]+)*)?)(?:(\.)([09]*))?(S|MI|PR|)$/;

export function parseSparkPattern(text: string): SparkPattern {
  const match = PATTERN.exec(text.toUpperCase().replaceAll('G', ',').replaceAll('D', '.'));
  if (match) {
    const [, opening, currency, whole, point, fraction = '', closing] = match;
    const hasOneSign = opening === '' || closing === '';
    if (hasOneSign && whole + fraction !== '') {
      return { opening, currency, whole, hasPoint: point !== undefined, fraction: fraction.length, closing };
    }
  }
  throw new SqlError(SqlState.syntaxError, `the number format '${text}' is invalid`, {
    hint: 'Its parts come in the order: S or MI, $, digits with separators, point, digits, and S, MI or PR.',
  });
}

export function typeOfPattern({ whole, fraction }: SparkPattern): DecimalType {
  const precision = whole.replaceAll(',', '').length + fraction;
  if (precision <= MAX_PRECISION) return decimalType(precision, fraction);
  throw new SqlError(SqlState.numericValueOutOfRange, `a number format has room for more than ${MAX_PRECISION} digits`);
}

function formatWhole(digits: string, pattern: string): string {
  let text = '';
  let at = 0;
  for (const [index, run] of pattern.split(',').entries()) {
    if (index > 0) text += /\d$/.test(text) ? ',' : ' ';
    const part = digits.slice(at, at + run.length);
    text += run.startsWith('0') ? part.replaceAll(' ', '0') : part;
    at += run.length;
  }
  return text;
}

/** Spark does not round: a number with too many digits on either side shows as # signs. */
export function formatBySparkPattern({ unscaled, scale }: Numeric, pattern: SparkPattern): string {
  const width = pattern.whole.replaceAll(',', '').length;
  const [allWhole, allFraction = ''] = formatScaled(absWide(unscaled), scale).split('.');
  let whole = allWhole.replace(/^0$/, '').padStart(width);
  let fraction = allFraction.replace(/0+$/, '').padEnd(pattern.fraction, '0');
  if (whole.length > width || fraction.length > pattern.fraction) {
    [whole, fraction] = ['#'.repeat(width), '#'.repeat(pattern.fraction)];
  }
  const isNegative = unscaled < 0;
  const signOf = (key: string): string => {
    if (key === 'PR') return isNegative ? '>' : '  ';
    if (key === '') return '';
    return isNegative ? '-' : key === 'S' ? '+' : ' ';
  };
  const opening = pattern.closing === 'PR' && isNegative ? '<' : signOf(pattern.opening);
  const body = pattern.currency + formatWhole(whole, pattern.whole) + (pattern.hasPoint ? `.${fraction}` : '');
  const signed = body.replace(/^ */, (blanks) => blanks + opening).replace(' .', '0.');
  return signed.replace(/\.$/, ' ') + signOf(pattern.closing);
}

/** Groups are matched from the right, and those that the text lacks must be optional. */
function fitsGroups(text: string, pattern: string): boolean {
  const groups = text.split(',').reverse();
  const runs = pattern.split(',').reverse();
  if (groups.length > runs.length) return false;
  return runs.every((run, at) => {
    const { length } = groups[at] ?? '';
    return run.startsWith('0') ? length === run.length : length <= run.length;
  });
}

const SIGNS: Readonly<Record<string, readonly string[]>> = {
  '': [''],
  S: ['', '+', '-'],
  MI: ['', '-'],
  PR: ['', '>'],
};

/** The unscaled value in typeOfPattern, or undefined if the text does not match. */
export function readBySparkPattern(text: string, pattern: SparkPattern): Wide | undefined {
  const match = /^(<?)([+-]?)(\$?)([\d,]*)(?:(\.)(\d*))?([+\->]?)$/.exec(text.replace(/\s/g, ''));
  if (!match) return undefined;
  const [, bracket, opening, currency, whole, point, fraction = '', closing] = match;
  const hasRightSigns =
    SIGNS[pattern.opening].includes(opening) &&
    SIGNS[pattern.closing].includes(closing) &&
    (bracket === '<') === (closing === '>');
  const hasRightDigits =
    fitsGroups(whole, pattern.whole) && fraction.length <= pattern.fraction && /\d/.test(whole + fraction);
  if (!hasRightSigns || !hasRightDigits || currency !== pattern.currency || (point && !pattern.hasPoint)) {
    return undefined;
  }
  const magnitude = BigInt(whole.replaceAll(',', '') + fraction.padEnd(pattern.fraction, '0'));
  return wide(opening === '-' || closing === '-' || closing === '>' ? -magnitude : magnitude);
}
