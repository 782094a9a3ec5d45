// PostgreSQL's to_timestamp() and to_date(): reads the fields of a template from a text, as loosely as it does.
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { DAY_NAMES, MONTH_NAMES } from './calendar.js';
import { isDigit } from './digits.js';
import { resolveFields, type TemplateFields, type TemplateValue } from './template-resolve.js';
import {
  isSeparator,
  type Keyword,
  ROMAN_MONTHS,
  type TemplateCharacter,
  type TemplateField,
  type TemplateToken,
  tokenizeTemplate,
} from './template-tokens.js';

type FieldName = keyof TemplateFields;

/** The field that a keyword sets, and how many digits it takes when another number follows at once. */
const NUMBERS: Partial<Record<Keyword, readonly [field: FieldName | undefined, width: number]>> = {
  HH: ['hour', 2],
  HH12: ['hour', 2],
  HH24: ['hour', 2],
  MI: ['minute', 2],
  SS: ['second', 2],
  SSSS: ['secondOfDay', 4],
  SSSSS: ['secondOfDay', 5],
  MS: ['millis', 3],
  US: ['micros', 6],
  ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((digits) => [`FF${digits}`, ['micros', digits]])),
  TZM: ['offsetMinutes', 2],
  MM: ['month', 2],
  DDD: ['dayOfYear', 3],
  IDDD: ['dayOfYear', 3],
  DD: ['day', 2],
  D: ['weekday', 1],
  ID: ['weekday', 1],
  WW: ['week', 2],
  IW: ['week', 2],
  W: ['weekOfMonth', 1],
  Q: [undefined, 1],
  CC: ['century', 2],
  J: ['julian', 1],
  ...Object.fromEntries(
    ['YYYY', 'YYY', 'YY', 'Y', 'IYYY', 'IYY', 'IY', 'I'].map((name) => [name, ['year', name.length]]),
  ),
};

const abbreviated = (names: readonly string[]): string[] => names.map((name) => name.slice(0, 3));

/** The field that a keyword sets, its words, and the value of the first word. */
const WORDS: Partial<Record<Keyword, readonly [field: FieldName, words: readonly string[], first: number]>> = {
  AM: ['isPm', ['AM', 'PM'], 0],
  PM: ['isPm', ['AM', 'PM'], 0],
  'A.M.': ['isPm', ['A.M.', 'P.M.'], 0],
  'P.M.': ['isPm', ['A.M.', 'P.M.'], 0],
  AD: ['isBc', ['AD', 'BC'], 0],
  BC: ['isBc', ['AD', 'BC'], 0],
  'A.D.': ['isBc', ['A.D.', 'B.C.'], 0],
  'B.C.': ['isBc', ['A.D.', 'B.C.'], 0],
  MONTH: ['month', MONTH_NAMES, 1],
  MON: ['month', abbreviated(MONTH_NAMES), 1],
  RM: ['month', ROMAN_MONTHS, 1],
  DAY: ['weekday', DAY_NAMES, 1],
  DY: ['weekday', abbreviated(DAY_NAMES), 1],
};

const SPACE = 32;
const GREGORIAN_KEYWORD = /^(D+|MM|MON|MONTH|RM|W+|Y.*)$/;

/** A token, with all that can be known of it before any text is read. */
type Step = TemplateCharacter | FieldStep;

interface FieldStep extends TemplateField {
  readonly number: (typeof NUMBERS)[Keyword];
  /** Another number follows at once, so this one ends after its usual digits. */
  readonly hasFixedWidth: boolean;
}

function stepOf(token: TemplateToken, next: TemplateToken | undefined): Step {
  if (token.kind !== 'field') return token;
  const isDigitNext =
    next?.kind === 'field' ? next.keyword in NUMBERS || next.keyword === 'Y,YYY' : isDigit(next?.text ?? '', 0);
  const { kind, keyword, spelling, prefix, ordinal } = token;
  const hasFixedWidth = isDigitNext && prefix !== 'FM' && ordinal === undefined;
  return { kind, keyword, spelling, prefix, ordinal, number: NUMBERS[keyword], hasFixedWidth };
}

export function templateParser(template: string): (text: string) => TemplateValue {
  const tokens = tokenizeTemplate(template);
  const keywords = tokens.flatMap((token) => (token.kind === 'field' ? [token.keyword] : []));
  const isIso = keywords.some((keyword) => keyword.startsWith('I'));
  if (isIso && keywords.some((keyword) => GREGORIAN_KEYWORD.test(keyword))) {
    throw malformed('invalid combination of date conventions');
  }
  const steps = tokens.map((token, index) => stepOf(token, tokens[index + 1]));
  return (text) => resolveFields(new TemplateReader(text).read(steps), isIso, text);
}

const malformed = (message: string): SqlError => new SqlError(SqlState.invalidDatetimeFormat, message);

class TemplateReader {
  private readonly fields: TemplateFields = {};
  private at = 0;
  /** After FX, each character of the template stands for exactly one of the text. */
  private isFixed = false;
  /** How many more characters were skipped than the template has separators. Its text need not skip those again. */
  private surplus = 0;

  constructor(private readonly text: string) {}

  read(tokens: readonly Step[]): TemplateFields {
    for (let index = 0; index < tokens.length && this.at < this.text.length; index++) {
      const token = tokens[index];
      if (token.kind === 'field' && token.keyword === 'FX') {
        this.isFixed = true;
        continue;
      }
      if (!this.isFixed && (token.kind === 'field' || index === 0)) this.surplus += this.skipSpaces();
      if (token.kind === 'field') {
        this.readField(token);
        if (!this.isFixed) this.surplus = this.skipSpaces();
      } else if (!this.isFixed && (token.kind === 'text' ? this.surplus > 0 : !this.isAtSeparator(token))) {
        this.surplus--;
      } else {
        this.at += (this.text.codePointAt(this.at) ?? 0) > 0xffff ? 2 : 1;
      }
    }
    return this.fields;
  }

  private isAtSeparator({ text: expected }: TemplateCharacter): boolean {
    const character = this.text.charAt(this.at);
    return character === expected || isSeparator(character);
  }

  private skipSpaces(): number {
    const start = this.at;
    while (this.at < this.text.length && this.text.charCodeAt(this.at) <= SPACE) this.at++;
    return this.at - start;
  }

  private set(token: TemplateField, field: FieldName, value: number): void {
    if (this.fields[field] && this.fields[field] !== value) {
      throw malformed(`conflicting values for "${token.spelling}" field in formatting string`);
    }
    this.fields[field] = value;
  }

  private readField(token: FieldStep): void {
    const { keyword, number } = token;
    const word = number === undefined ? WORDS[keyword] : undefined;
    if (number !== undefined) this.readNumber(token, number[0], number[1]);
    else if (word !== undefined) this.readWord(token, ...word);
    else if (keyword === 'TZH') this.readOffsetHours(token);
    else if (keyword === 'Y,YYY') this.readYearWithComma(token);
    else throw unsupported(`the formatting field "${token.spelling}" outside to_char`);
    if (token.ordinal !== undefined && word === undefined) this.at += 2;
  }

  private readNumber(token: FieldStep, field: FieldName | undefined, width: number): void {
    const { keyword } = token;
    const start = this.at;
    let value = this.readInteger(token, width);
    const length = this.at - start;
    if (field === 'millis' || field === 'micros') value *= 10 ** Math.max((field === 'millis' ? 3 : 6) - length, 0);
    if (keyword === 'ID') value = value >= 7 ? 1 : value + 1;
    if (field === 'year' && width < 4 && length < 4) value = yearNearest2020(value);
    if (field !== undefined) this.set(token, field, value);
    if (field === 'year') this.fields.yearDigits = width;
    if (keyword === 'HH' || keyword === 'HH12') this.fields.isPm ??= 0;
    if (field === 'micros' && keyword !== 'US') this.fields.precision = width;
  }

  private readInteger(token: FieldStep, width: number): number {
    this.skipSpaces();
    const { text } = this;
    const limit = token.hasFixedWidth ? this.at + width : text.length;
    const sign = text[this.at];
    const first = sign === '-' || sign === '+' ? this.at + 1 : this.at;
    let [end, value] = [first, 0];
    for (; end < limit && isDigit(text, end); end++) value = value * 10 + text.charCodeAt(end) - 48;
    if (end === first || (token.hasFixedWidth && end < limit)) throw this.invalidValue(token, width);
    if (value >= 2 ** 31) {
      throw new SqlError(
        SqlState.datetimeFieldOverflow,
        `value for "${token.spelling}" in source string is out of range`,
      );
    }
    this.at = end;
    return sign === '-' ? 0 - value : value;
  }

  private readWord(token: TemplateField, field: FieldName, words: readonly string[], first: number): void {
    // From the end, so that VIII is found before V.
    const index = words.findLastIndex(
      (word) => this.text.slice(this.at, this.at + word.length).toUpperCase() === word.toUpperCase(),
    );
    if (index < 0) throw this.invalidValue(token, token.keyword.length);
    this.at += words[index].length;
    this.set(token, field, first + index);
  }

  private readOffsetHours(token: FieldStep): void {
    const hasSign = '+- '.includes(this.text.charAt(this.at));
    // A minus sign may have been skipped as a separator.
    const sign = hasSign ? this.text[this.at++] : this.surplus > 0 && this.text[this.at - 1];
    this.fields.offsetSign = sign === '-' ? -1 : 1;
    this.set(token, 'offsetHours', this.readInteger(token, 2));
  }

  private readYearWithComma(token: TemplateField): void {
    const match = /^(\d+),(\d{1,3})/.exec(this.text.slice(this.at));
    if (match === null) throw this.invalidValue(token, token.keyword.length);
    this.at += match[0].length;
    this.set(token, 'year', Number(match[1]) * 1000 + Number(match[2]));
    this.fields.yearDigits = 4;
  }

  private invalidValue({ spelling }: TemplateField, width: number): SqlError {
    return malformed(`invalid value "${this.text.slice(this.at, this.at + width)}" for "${spelling}"`);
  }
}

function yearNearest2020(digits: number): number {
  if (digits < 70) return digits + 2000;
  if (digits < 100) return digits + 1900;
  return digits + (digits < 520 ? 2000 : 1000);
}
