// How alike two strings are spelled, or sound.
import { INT, STRING } from '../../columnar/types.js';
import { defineScalar, overload } from '../define.js';
import { onFirstUse } from '../libraries.js';
import { SPARK, TOTAL } from '../traits.js';

const loadLevenshtein = onFirstUse<typeof import('fastest-levenshtein')>('fastest-levenshtein');

function editDistance(a: string, b: string, threshold = Infinity): number {
  // The library counts UTF-16 units, so where a character has two, each distinct character is given one instead.
  const units = new Map<string, string>();
  const unitOf = (character: string): string => {
    if (!units.has(character)) units.set(character, String.fromCharCode(units.size));
    return units.get(character) as string;
  };
  const [first, second] = /[\ud800-\udfff]/.test(a + b)
    ? [a, b].map((text) => Array.from(text, unitOf).join(''))
    : [a, b];
  const distance = loadLevenshtein().distance(first, second);
  return distance > threshold ? -1 : distance;
}

/** By letter: its digit, 0 for one that separates equal digits, and - for one that does not. */
const SOUNDS = '0123012-02245501262301-202';

function soundex(text: string): string {
  if (!/^[a-z]/i.test(text)) return text;
  const soundOf = (character: string): string =>
    /[a-z]/i.test(character) ? SOUNDS[(character.charCodeAt(0) & 0x1f) - 1] : '0';
  let code = text[0].toUpperCase();
  let previous = soundOf(code);
  for (let at = 1; at < text.length && code.length < 4; at++) {
    const sound = soundOf(text[at]);
    if (sound === '-') continue;
    if (sound !== '0' && sound !== previous) code += sound;
    previous = sound;
  }
  return code.padEnd(4, '0');
}

export const similarityFunctions = [
  defineScalar({
    name: 'levenshtein',
    doc: 'How many characters must be added, dropped or changed to make one string the other. -1 if that is above an optional third argument.',
    overloads: [
      overload([STRING, STRING, INT], INT, editDistance, { ...TOTAL, optional: 1, grows: true, unstoppable: true }),
    ],
    examples: [{ sql: "levenshtein('flint', 'glint🔥'), levenshtein('flint', 'steel', 2)", result: '2 | -1' }],
  }),
  defineScalar({
    name: 'soundex',
    ...SPARK,
    doc: 'The American Soundex code of a word. A string that does not begin with a letter from A to Z is given back as it is.',
    overloads: [overload([STRING], STRING, soundex, TOTAL)],
    examples: [{ sql: "soundex('Steel'), soundex('stale')", result: 'S340 | S340' }],
  }),
];
