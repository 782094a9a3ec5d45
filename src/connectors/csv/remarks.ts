import { textClassifier } from '../text/kinds.js';
import type { TextSettings } from '../text/settings.js';
import { shorten } from '../text/values.js';

const LOCAL_DATE = /^\d\d?([-/.])\d\d?\1(\d\d){1,2}( \d.*)?$/;
const MARKED_NUMBER = /^[-(\u2212]?\p{Sc}? ?\p{Nd}[\p{Nd}.,\uff0e\u00a0\u202f]* ?[-)%\p{Sc}]?$/u;

/**
 * Why a column that seems to hold numbers or dates was left as text, given its first values. Nothing is lost by
 * that, but it would sort and compare as text, so the user is told.
 */
export function remarkOn(values: readonly string[], settings: TextSettings): string | undefined {
  const classify = textClassifier(settings);
  const texts = values.map((value) => value.trim()).filter((text) => text !== '');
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
