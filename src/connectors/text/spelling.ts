// Numbers and dates as people and spreadsheets write them, turned into the plain form that the parsers read.

export interface Spelling {
  readonly decimalSeparator: string;
  /** Empty when digits are not grouped. A space stands for the no-break spaces too. */
  readonly thousandsSeparator: string;
  /** Whether dates may start with other than the year. */
  readonly hasLocalDates: boolean;
  /** How to read 01/02/2024, if some date in the file shows it. */
  readonly dateOrder?: 'dayFirst' | 'monthFirst';
}

export const PLAIN_SPELLING: Spelling = { decimalSeparator: '.', thousandsSeparator: '', hasLocalDates: false };

const GROUPED = /^[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?$/;
const SPACES = /[ \u00a0\u202f]/g;
const MINUS_SIGN = '\u2212';

export function plainNumber(text: string, { decimalSeparator, thousandsSeparator }: Spelling): string {
  let plain = text[0] === MINUS_SIGN ? `-${text.slice(1)}` : text;
  // The two marks swap places, so that a point which groups nothing makes the text no number.
  if (decimalSeparator === ',') plain = plain.replace(/[.,]/g, (mark) => (mark === ',' ? '.' : ','));
  if (thousandsSeparator === '' || (thousandsSeparator === ' ' && plain.includes(','))) return plain;
  const grouped = thousandsSeparator === ' ' ? plain.replace(SPACES, ',') : plain;
  return GROUPED.test(grouped) ? grouped.replaceAll(',', '') : plain;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const NUMERIC_DATE = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})(?:,? (.+))?$/;
const DAY_AND_NAME = /^(\d\d?)[- ]([a-z]{3,9})[- ](\d{4})(?:,? (.+))?$/i;
const NAME_AND_DAY = /^([a-z]{3,9})\.? (\d\d?),? (\d{4})(?:,? (.+))?$/i;

/** Any other text comes back as it is. */
export function plainDate(text: string, { hasLocalDates, dateOrder }: Spelling): string {
  if (!hasLocalDates || text[4] === '-') return text;
  const numeric = NUMERIC_DATE.exec(text);
  if (numeric) {
    const [, first, mark, second, year, time] = numeric;
    // Points go with the day first wherever they are the custom.
    const order = dateOrder ?? (mark === '.' ? 'dayFirst' : undefined);
    if (order === undefined) return text;
    return order === 'dayFirst' ? isoOf(year, second, first, time) : isoOf(year, first, second, time);
  }
  const named = DAY_AND_NAME.exec(text) ?? NAME_AND_DAY.exec(text);
  if (!named) return text;
  const [day, name] = /\d/.test(named[1]) ? [named[1], named[2]] : [named[2], named[1]];
  const month = MONTHS.findIndex((full) => full.startsWith(name.toLowerCase())) + 1;
  return month === 0 ? text : isoOf(named[3], String(month), day, named[4]);
}

function isoOf(year: string, month: string, day: string, time: string | undefined): string {
  const date = `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  if (time === undefined) return date;
  const [, hour, rest, half] = /^(\d\d?)(:.+?)(?: ?([ap])m)?$/i.exec(time) ?? [];
  if (hour === undefined || (half && Number(hour) > 12)) return `${date} ${time}`;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hour);
  return `${date} ${String(hours).padStart(2, '0')}${rest}`;
}

/** Each is a number that can be read in only this way. 1,234 and 1.234 are no evidence. */
const NUMBER_EVIDENCE: readonly (readonly [RegExp, decimal: string, thousands: string])[] = [
  [/^[1-9]\d{0,2}(,\d{3})+(\.\d+|,\d{3})$/, '.', ','],
  [/^[1-9]\d{0,2}(\.\d{3})+,\d+$/, ',', '.'],
  [/^[1-9]\d{0,2}([ \u00a0\u202f]\d{3})+\.\d+$/, '.', ' '],
  [/^[1-9]\d{0,2}([ \u00a0\u202f]\d{3})+,\d+$/, ',', ' '],
  [/^(?![1-9]\d{0,2}\.\d{3}$)\d+\.\d+$/, '.', ''],
  [/^(?![1-9]\d{0,2},\d{3}$)\d+,\d+$/, ',', ''],
];

/** What the first values of a file show beyond doubt. Evidence that disagrees counts for nothing. */
export function detectSpelling(texts: readonly string[], mayHaveDecimalCommas: boolean): Spelling {
  const unsigned = texts.map((text) => text.trim().replace(/^[-+\u2212]/, ''));
  const evidence = NUMBER_EVIDENCE.filter(([pattern]) => unsigned.some((text) => pattern.test(text)));
  const isComma = mayHaveDecimalCommas && evidence.length > 0 && evidence.every(([, decimal]) => decimal === ',');
  const decimalSeparator = isComma ? ',' : '.';
  const grouping = evidence.find(([, decimal, thousands]) => decimal === decimalSeparator && thousands !== '');
  const dates = unsigned.map((text) => NUMERIC_DATE.exec(text)).filter((match) => match !== null);
  const isDayFirst = dates.some((match) => Number(match[1]) > 12);
  const isMonthFirst = dates.some((match) => Number(match[3]) > 12);
  const order = isDayFirst ? 'dayFirst' : 'monthFirst';
  const dateOrder = isDayFirst === isMonthFirst ? undefined : order;
  return { decimalSeparator, thousandsSeparator: grouping?.[2] ?? '', hasLocalDates: true, dateOrder };
}
