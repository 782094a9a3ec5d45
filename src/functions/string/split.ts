// Parts of a string between plain delimiters.
import { arrayType, INT, STRING } from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import { invalidParameter, SqlError, SqlState } from '../../common/errors.js';
import { defineScalar, overload, type ScalarOverload } from '../define.js';
import { SPARK, TOTAL } from '../traits.js';

function partOf(text: string, delimiter: string, place: number): string {
  if (delimiter === '') return Math.abs(place) === 1 ? text : '';
  if (place < 0) return text.split(delimiter).at(place) ?? '';
  let start = 0;
  for (let skipped = 1; skipped < place; skipped++) {
    const at = text.indexOf(delimiter, start);
    if (at < 0) return '';
    start = at + delimiter.length;
  }
  const end = text.indexOf(delimiter, start);
  return end < 0 ? text.slice(start) : text.slice(start, end);
}

function splitPart(dialect: Dialect): ScalarOverload {
  const code = dialect === 'spark' ? SqlState.numericValueOutOfRange : SqlState.invalidParameterValue;
  const body = (text: string, delimiter: string, place: number): string => {
    if (place === 0) throw new SqlError(code, 'field position must not be zero');
    return partOf(text, delimiter, place);
  };
  return overload([STRING, STRING, INT], STRING, body, {
    dialect,
    infallibleWith: (args) => Boolean(args[2].constant),
  });
}

/** Spark counts delimiters that overlap. */
function substringIndex(text: string, delimiter: string, count: number): string {
  if (delimiter === '' || count === 0) return '';
  let at = count > 0 ? -1 : text.length;
  for (let left = Math.abs(count); left > 0; left--) {
    if (count > 0) at = text.indexOf(delimiter, at + 1);
    else at = at === 0 ? -1 : text.lastIndexOf(delimiter, at - 1);
    if (at < 0) return text;
  }
  return count > 0 ? text.slice(0, at) : text.slice(at + delimiter.length);
}

export function splitToFields(text: string, delimiter: string | null, nullText?: string | null): (string | null)[] {
  if (text === '') return [];
  const fields = delimiter === null ? [...text] : delimiter === '' ? [text] : text.split(delimiter);
  return fields.map((field) => (field === nullText ? null : field));
}

function sentencesOf(text: string | null, language?: string | null, country?: string | null): string[][] | null {
  if (text === null) return null;
  const locale = language ? [language, country].filter(Boolean).join('-') : 'en-US';
  if (!/^[a-z]{2,3}(-([a-z]{2}|\d{3}))?$/i.test(locale)) throw invalidParameter(`unknown locale "${locale}"`);
  // English stands second so that an unknown language never falls back on the host's.
  const sentences = new Intl.Segmenter([locale, 'en-US'], { granularity: 'sentence' }).segment(
    text.replace(/[\r\n]/g, ' '),
  );
  // As in Java, a word goes on over a hyphen or an apostrophe, a number over a point, and a price is no word.
  const word =
    /[#\p{Sc}]\p{N}+(?:[.,]\p{N}+)*|(?:\p{L}[\p{L}\p{M}]*(?:[-_'".]\p{L}[\p{L}\p{M}]*)*|\p{N}+(?:[.,'"]\p{N}+)*[%&¢‰]?)+/gu;
  return Array.from(sentences, ({ segment }) =>
    (segment.match(word) ?? []).filter((found) => /^[\p{L}\p{N}]/u.test(found)),
  );
}

export const splitFunctions = [
  defineScalar({
    name: 'split_part',
    doc: 'The nth part of a text between delimiters, counted from 1, or from the end if n is negative. An empty string if there is none.',
    overloads: [splitPart('postgres'), splitPart('spark')],
    examples: [{ sql: "split_part('a/b/c', '/', 2), split_part('a/b/c', '/', -1)", result: 'b | c' }],
  }),
  defineScalar({
    name: 'substring_index',
    ...SPARK,
    doc: 'What comes before the nth delimiter, or after the nth from the end if n is negative.',
    overloads: [overload([STRING, STRING, INT], STRING, substringIndex, TOTAL)],
    examples: [{ sql: "substring_index('a/b/c', '/', 2), substring_index('a/b/c', '/', -2)", result: 'a/b | b/c' }],
  }),
  defineScalar({
    name: 'string_to_array',
    doc: 'The parts of a text between delimiters, or its characters if the delimiter is NULL. Parts equal to a third argument become NULL.',
    overloads: [
      overload(
        [STRING, STRING, STRING],
        arrayType(STRING),
        (text: string | null, delimiter, nullText) => (text === null ? null : splitToFields(text, delimiter, nullText)),
        { ...TOTAL, optional: 1, acceptsNulls: true },
      ),
    ],
    examples: [{ sql: "string_to_array('a,-,c', ',', '-')", result: '{a,NULL,c}' }],
  }),
  defineScalar({
    name: 'sentences',
    ...SPARK,
    doc: "The words of each sentence of a text, by Unicode's rules for sentences. A language and a country may follow.",
    overloads: [
      overload([STRING, STRING, STRING], arrayType(arrayType(STRING)), sentencesOf, {
        optional: 2,
        acceptsNulls: true,
      }),
    ],
    examples: [{ sql: "string(sentences('Strike once. Is it lit?'))", result: '[[Strike, once], [Is, it, lit]]' }],
  }),
];
