// PostgreSQL maps one character to one character. Spark follows Unicode in full, where ß becomes SS.
import { STRING } from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import { defineScalar, overload } from '../define.js';
import { POSTGRES_TOTAL, SPARK_TOTAL } from '../traits.js';

/** The letters with an iota below, whose full capitals are two letters and whose simple ones are not. */
function upperWithIota(letter: string): string {
  const code = letter.charCodeAt(0);
  if (code >= 0x1f80 && code <= 0x1faf) return String.fromCharCode(code | 8);
  return [0x1fb3, 0x1fc3, 0x1ff3].includes(code) ? String.fromCharCode(code + 9) : letter;
}

function upperByCharacter(text: string): string {
  const upper = text.toUpperCase();
  if (upper.length === text.length) return upper;
  const upperOf = (letter: string): string =>
    letter.toUpperCase().length === letter.length ? letter.toUpperCase() : upperWithIota(letter);
  return Array.from(text, upperOf).join('');
}

/** Only these two letters have a full mapping that differs from the simple one. */
function lowerByCharacter(text: string): string {
  return (/[İΣ]/.test(text) ? text.replaceAll('İ', 'i').replaceAll('Σ', 'σ') : text).toLowerCase();
}

export const LOWER_CASE: Readonly<Record<Dialect, (text: string) => string>> = {
  postgres: lowerByCharacter,
  spark: (text) => text.toLowerCase(),
};

function capitalizeWords(text: string): string {
  return lowerByCharacter(text).replace(/(?<![\p{Alphabetic}\p{Nd}])\p{Alphabetic}/gu, upperByCharacter);
}

/** Title case is upper case but for a letter that stands for several, of which only the first is a capital. */
function titleCaseOf(letter: string): string {
  const digraph = ['ǆǅ', 'ǉǈ', 'ǌǋ', 'ǳǲ'].find((pair) => pair[0] === letter);
  if (digraph) return digraph[1];
  const [first, ...rest] = letter.toUpperCase();
  return first + rest.join('').toLowerCase();
}

const capitalizeAfterSpaces = (text: string): string => text.toLowerCase().replace(/(?<=^| )[^ ]/gu, titleCaseOf);

export const letterCaseFunctions = [
  defineScalar({
    name: 'upper',
    aliases: ['ucase'],
    doc: 'The text in capitals. In the spark dialect one letter may become several.',
    overloads: [
      overload([STRING], STRING, upperByCharacter, POSTGRES_TOTAL),
      overload([STRING], STRING, (text) => text.toUpperCase(), SPARK_TOTAL),
    ],
    examples: [
      { sql: "upper('Größe')", result: 'GRÖßE' },
      { sql: "upper('Größe')", result: 'GRÖSSE', dialect: 'spark' },
    ],
  }),
  defineScalar({
    name: 'lower',
    aliases: ['lcase'],
    doc: 'The text in small letters.',
    overloads: [
      overload([STRING], STRING, LOWER_CASE.postgres, POSTGRES_TOTAL),
      overload([STRING], STRING, LOWER_CASE.spark, SPARK_TOTAL),
    ],
    examples: [{ sql: "lower('ÉCLAIR')", result: 'éclair' }],
  }),
  defineScalar({
    name: 'initcap',
    doc: 'The text in small letters, with a capital at the start of each word. A word is a run of letters and digits, or in the spark dialect whatever lies between spaces.',
    overloads: [
      overload([STRING], STRING, capitalizeWords, POSTGRES_TOTAL),
      overload([STRING], STRING, capitalizeAfterSpaces, SPARK_TOTAL),
    ],
    examples: [
      { sql: "initcap('stoke-on-TRENT city')", result: 'Stoke-On-Trent City' },
      { sql: "initcap('stoke-on-TRENT city')", result: 'Stoke-on-trent City', dialect: 'spark' },
    ],
  }),
];
