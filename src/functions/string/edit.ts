// Strings made from other strings: replaced, padded, repeated, reversed and masked.
import { BINARY, INT, STRING } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { type CallSite, defineScalar, overload, preparedOverload, type ScalarOverload } from '../define.js';
import { ANY } from '../signature.js';
import { SPARK, TOTAL } from '../traits.js';
import { bytesOf, latin1Of } from './buffers.js';
import { countCodePoints, sliceCodePoints } from './code-points.js';
import { allBinary, checkLength, remembering } from './support.js';

function replace(text: string, from: string, to = ''): string {
  if (from === '') return text;
  let replaced = '';
  let copied = 0;
  for (let at = text.indexOf(from); at >= 0; at = text.indexOf(from, copied)) {
    replaced += text.slice(copied, at) + to;
    copied = at + from.length;
  }
  return replaced + text.slice(copied);
}

function translationOf(from: string, to = ''): Map<string, string> {
  const targets = [...to];
  const translation = new Map<string, string>();
  for (const [index, character] of [...from].entries()) {
    if (!translation.has(character)) translation.set(character, targets[index] ?? '');
  }
  return translation;
}

function prepareTranslate(): (text: string, from: string, to: string) => string {
  const known = remembering(translationOf);
  return (text, from, to) => {
    const translation = known(from, to);
    let translated = '';
    for (const character of text) translated += translation.get(character) ?? character;
    return translated;
  };
}

function pads(side: 'left' | 'right'): ScalarOverload[] {
  const ofText = (text: string, length: number, fill = ' '): string => {
    const missing = length - countCodePoints(text);
    if (missing <= 0) return sliceCodePoints(text, 0, Math.max(length, 0));
    if (fill === '') return text;
    checkLength(length * 2);
    const padding = sliceCodePoints(fill.repeat(Math.ceil(missing / countCodePoints(fill))), 0, missing);
    return side === 'left' ? padding + text : text + padding;
  };
  const ofBinary = (bytes: Uint8Array, length: number, fill?: Uint8Array): Uint8Array =>
    bytesOf(ofText(latin1Of(bytes), length, fill ? latin1Of(fill) : '\0'), 'latin1');
  return [
    overload([STRING, INT, STRING], STRING, ofText, {
      optional: 1,
      grows: true,
      infallibleWith: (args) => isModest(args[1].constant),
    }),
    {
      params: [BINARY, INT, ANY],
      optional: 1,
      returns: BINARY,
      ...SPARK,
      grows: true,
      prepare: () => ofBinary,
      coerce: (args) => allBinary(args.slice(2)) && args.map(({ type }) => type),
    },
  ];
}

const isModest = (length: unknown): boolean => typeof length === 'number' && length <= 1_000_000;

function repeat(text: string, count: number): string {
  checkLength(text.length * count);
  return text.repeat(Math.max(count, 0));
}

const MASK_DEFAULTS = ['X', 'x', 'n', null] as const;

function prepareMask({ args }: CallSite): (text: string | null, ...masks: (string | null)[]) => string | null {
  const check = (mask: unknown): void => {
    if (typeof mask !== 'string' || mask.length === 1) return;
    throw new SqlError(SqlState.datatypeMismatch, 'each replacement for mask must be one character or NULL');
  };
  for (const { constant } of args.slice(1)) check(constant);
  return (text, ...given) => {
    if (text === null) return null;
    given.forEach(check);
    const [upper, lower, digit, other] = MASK_DEFAULTS.map((mask, at) => (at < given.length ? given[at] : mask));
    return text.replace(/./gsu, (character) => {
      if (/\p{Lu}/u.test(character)) return upper ?? character;
      if (/\p{Ll}/u.test(character)) return lower ?? character;
      return (/\p{Nd}/u.test(character) ? digit : other) ?? character;
    });
  };
}

export const editFunctions = [
  defineScalar({
    name: 'replace',
    doc: 'Replaces every occurrence of a text by another, or by nothing if there is no third argument.',
    overloads: [overload([STRING, STRING, STRING], STRING, replace, { ...TOTAL, optional: 1, grows: true })],
    examples: [{ sql: "replace('1.000.000', '.', ',')", result: '1,000,000' }],
  }),
  defineScalar({
    name: 'translate',
    doc: 'Replaces each character of the second argument by the one at the same place in the third, or drops it if there is none.',
    overloads: [preparedOverload([STRING, STRING, STRING], STRING, prepareTranslate, TOTAL)],
    examples: [{ sql: "translate('(a,b)', ',()', ';')", result: 'a;b' }],
  }),
  defineScalar({
    name: 'lpad',
    doc: 'Fills a string on the left up to a length, with spaces or the given text. A longer string is cut on the right.',
    overloads: pads('left'),
    examples: [{ sql: "lpad('7', 3, '0'), lpad('tinder', 3)", result: '007 | tin' }],
  }),
  defineScalar({
    name: 'rpad',
    doc: 'Fills a string on the right up to a length, with spaces or the given text. A longer string is cut.',
    overloads: pads('right'),
    examples: [{ sql: "rpad('ash', 6, '.-')", result: 'ash.-.' }],
  }),
  defineScalar({
    name: 'repeat',
    doc: 'A string n times over.',
    overloads: [overload([STRING, INT], STRING, repeat, { grows: true })],
    examples: [{ sql: "repeat('ab', 3)", result: 'ababab' }],
  }),
  defineScalar({
    name: 'space',
    ...SPARK,
    doc: 'A string of n spaces.',
    overloads: [overload([INT], STRING, (count) => repeat(' ', count), { grows: true })],
    examples: [{ sql: "'a' || space(2) || 'b'", result: 'a  b' }],
  }),
  defineScalar({
    name: 'reverse',
    doc: 'The characters of a string, or the bytes of a binary value, from last to first.',
    overloads: [
      overload([STRING], STRING, (text) => [...text].reverse().join(''), TOTAL),
      overload([BINARY], BINARY, (bytes) => new Uint8Array(bytes).reverse(), TOTAL),
    ],
    examples: [{ sql: "reverse('né🔥')", result: '🔥én' }],
  }),
  defineScalar({
    name: 'mask',
    ...SPARK,
    doc: 'Hides capitals, small letters, digits and other characters behind one character each: by default X, x, n and NULL, which keeps them.',
    overloads: [
      preparedOverload([STRING, STRING, STRING, STRING, STRING], STRING, prepareMask, {
        optional: 4,
        acceptsNulls: true,
        paramNames: ['str', 'upperChar', 'lowerChar', 'digitChar', 'otherChar'],
        defaults: [undefined, ...MASK_DEFAULTS],
      }),
    ],
    examples: [{ sql: "mask('Gate-42'), mask('Gate-42', digitChar => '#')", result: 'Xxxx-nn | Xxxx-##' }],
  }),
];
