// Lists of keys and values.
import { atText } from '../parser/constants.js';
import type { Cursor } from '../parser/cursor.js';
import { parseLabel } from '../parser/names.js';
import type { Option } from '../syntax/index.js';

export function parseOptions(p: Cursor): Option[] {
  return p.argumentList(() => {
    const { position } = p;
    const key = atText(p) ? p.next().value : parseDottedKey(p);
    const hasValue = p.accept('=') || !p.atOneOf(',', ')');
    return { key, value: hasValue ? parseOptionValue(p) : 'true', position };
  });
}

export function parseDottedKey(p: Cursor): string {
  let key = parseLabel(p).text;
  while (p.accept('.')) key += `.${parseLabel(p).text}`;
  return key;
}

/** A string in either kind of quotes, a word or a number. */
export function parseOptionValue(p: Cursor): string {
  if (atText(p)) return p.next().value;
  if (p.token.kind === 'word') return p.atOneOf('true', 'false') ? p.next().key : parseLabel(p).name;
  const sign = p.acceptOneOf('-', '+') === '-' ? '-' : '';
  if (p.token.kind !== 'number') throw p.unexpected();
  return sign + p.next().value;
}

/** What follows USING: json, or a class name such as org.apache.spark.sql.json. */
export function parseFormat(p: Cursor): string {
  return parseDottedKey(p).toLowerCase();
}
