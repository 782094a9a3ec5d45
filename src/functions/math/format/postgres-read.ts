// PostgreSQL's to_number. It is lenient: each place in the pattern takes one character, whatever that is.
import { multiplyNumerics, numericOf } from '../../../columnar/number/numeric.js';
import { powerOfNumeric } from '../../../columnar/number/transcendental.js';
import { parseNumeric, toDecimal } from '../../../columnar/text/number.js';
import { decimalType } from '../../../columnar/types.js';
import type { Numeric } from '../../../columnar/values.js';
import { unsupported } from '../../../common/errors.js';
import { isDigitKey, type NumberPattern, type Token } from './postgres-pattern.js';

const isDigit = (char: string | undefined): boolean => char !== undefined && char >= '0' && char <= '9';
const isSign = (char: string | undefined): boolean => char === '+' || char === '-';
const SIGNS_OF_KEYS: Readonly<Record<string, string>> = { MI: '-', PL: '+', SG: '+-' };

class NumberReader {
  private readonly chars: string[];
  private at = 0;
  private sign = '';
  private whole = '';
  private fraction: string | undefined;

  constructor(
    text: string,
    private readonly pattern: NumberPattern,
  ) {
    this.chars = [...text];
  }

  read(): Numeric {
    const { pattern } = this;
    for (const token of pattern.tokens) {
      if (this.at < this.chars.length) this.take(token);
    }
    const { unscaled, scale } = parseNumeric(
      this.sign + this.whole + (this.fraction ? `.${this.fraction}` : '') || ' ',
    );
    const type = decimalType(pattern.whole + pattern.shift + pattern.fraction, pattern.fraction);
    toDecimal(unscaled, scale, { ...type, precision: type.precision - type.scale + scale, scale });
    const value = numericOf(unscaled, scale);
    return pattern.has('V') ? multiplyNumerics(value, powerOfNumeric(numericOf(10), numericOf(-pattern.shift))) : value;
  }

  private take(token: Token): void {
    const { key } = token;
    const char = this.chars[this.at];
    if ('text' in token) this.at += [...token.text].length;
    else if (isDigitKey(key) || key === '.') this.takePlace(key);
    else if (key === ',') this.at += Number(char === ',' && !this.pattern.has('FM'));
    else if (key === 'L') this.skipDecoration(1);
    else if (key === 'TH' || key === 'th') this.skipDecoration(this.pattern.has('.') ? 0 : 2);
    else if (SIGNS_OF_KEYS[key]?.includes(char)) this.sign = this.chars[this.at++];
    else if (key in SIGNS_OF_KEYS) this.skipDecoration(1);
  }

  private skipDecoration(count: number): void {
    for (let left = count; left > 0 && !/[\d.,+-]/.test(this.chars[this.at] ?? '0'); left--) this.at++;
  }

  private takePlace(key: string): void {
    const { chars, pattern } = this;
    if (chars[this.at] === ' ') this.at++;
    if (this.sign === '' && key !== '.' && !this.hasDigits()) {
      if (isSign(chars[this.at])) this.sign = chars[this.at++];
      else if (chars[this.at] === '<' && pattern.has('PR')) [this.sign, this.at] = ['-', this.at + 1];
    }
    const char = chars[this.at++];
    let isRead = true;
    if (!isDigit(char)) {
      isRead = char === '.' && pattern.has('.') && this.fraction === undefined;
      if (isRead) this.fraction = '';
    } else if (this.fraction === undefined) this.whole += char;
    else if (this.fraction.length < pattern.fraction) this.fraction += char;
    else return;
    if (this.sign !== '' || !this.hasDigits()) return;
    if (pattern.sign) {
      if (isRead && isSign(chars[this.at])) this.sign = chars[this.at++];
    } else if (isSign(char) && Object.keys(SIGNS_OF_KEYS).some(pattern.has)) this.sign = char;
  }

  private hasDigits(): boolean {
    return this.whole !== '' || Boolean(this.fraction);
  }
}

export function readNumber(text: string, pattern: NumberPattern): Numeric | null {
  if (['RN', 'rn', 'EEEE'].some(pattern.has)) throw unsupported('reading a number by RN or EEEE');
  return pattern.tokens.length === 0 ? null : new NumberReader(text, pattern).read();
}
