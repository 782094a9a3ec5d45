import { type Field, isNumber } from '../../columnar/types.js';
import { shorten } from '../text/errors.js';
import { textClassifier } from '../text/kinds.js';
import type { TextSettings } from '../text/settings.js';

const LOCAL_DATE = /^\d\d?([-/.])\d\d?\1(\d\d){1,2}( \d.*)?$/;
const MARKED_NUMBER = /^[-(\u2212]?\p{Sc}? ?\p{Nd}[\p{Nd}.,\uff0e\u00a0\u202f]* ?[-)%\p{Sc}]?$/u;

const DATE_NAME =
  /(?:^|[\W_])(?:dates?|datum|dob|time(?:stamp)?|created|updated|modified|joined)(?:$|[\W_])|_(?:at|on)$/i;
/** The years 1954 to 2064, as spreadsheets count days. */
const SERIAL_DAY = /^[2-5]\d{4}(?:[.,]\d+)?$/;

/** What a query that reads a column should be told, given its first values. */
export function remarkOn({ name, type }: Field, values: readonly string[], settings: TextSettings): string | undefined {
  const texts = values.map((value) => value.trim()).filter((text) => text !== '');
  if (type.kind === 'string') {
    const reason = reasonForText(texts, settings);
    return reason && `values of column "${name}" read as text, since ${reason}`;
  }
  const words = name.replace(/(?<=[a-z])(?=[A-Z])/g, '_');
  if (!isNumber(type) || !DATE_NAME.test(words) || !texts.every((text) => SERIAL_DAY.test(text))) return undefined;
  const advice = "if they are a spreadsheet's dates, add them to DATE '1899-12-30'";
  return texts.length === 0 ? undefined : `values of column "${name}" read as numbers (${advice})`;
}

/**
 * Why a column that seems to hold numbers or dates was left as text. Nothing is lost by
 * that, but it would sort and compare as text, so the user is told.
 */
function reasonForText(texts: readonly string[], settings: TextSettings): string | undefined {
  const classify = textClassifier(settings);
  const others = texts.filter((text) => classify(text) === 'text');
  // A leading zero marks a code, which is text by right.
  if (others.length === 0 || others.some((text) => /^\d+$/.test(text))) return undefined;
  const example = `"${shorten(others[0], 30)}"`;
  if (others.every((text) => LOCAL_DATE.test(text))) {
    return `the order of the date in ${example} is not known (set dateFormat or timestampFormat)`;
  }
  if (others.every((text) => MARKED_NUMBER.test(text) && !/^\d+(\.\d+){2,}$/.test(text))) {
    return `${example} is not a plain number (see decimalSeparator and thousandsSeparator)`;
  }
  const isLoneWord = new Set(others).size === 1 && 2 * others.length < texts.length;
  return isLoneWord ? `${example} is unlike the rest (if it means NULL, set nullValue)` : undefined;
}
