// Characters by their numbers, and Unicode's forms.
import { BIGINT, BOOLEAN, INT, STRING } from '../../columnar/types.js';
import type { Wide } from '../../columnar/wide.js';
import { invalidParameter, SqlError, SqlState } from '../../common/errors.js';
import { defineScalar, overload } from '../define.js';
import { POSTGRES, SPARK, SPARK_TOTAL, TOTAL } from '../traits.js';

const LAST_CODE_POINT = 0x10ffff;

function characterOf(code: number): string {
  if (code < 0) throw invalidParameter('character number must be positive');
  if (code === 0) throw new SqlError(SqlState.programLimitExceeded, 'null character not permitted');
  if (code > LAST_CODE_POINT || (code >= 0xd800 && code <= 0xdfff)) {
    throw new SqlError(SqlState.programLimitExceeded, `requested character not valid for encoding: ${code}`);
  }
  return String.fromCodePoint(code);
}

const latin1CharacterOf = (code: Wide): string => (code < 0 ? '' : String.fromCharCode(Number(BigInt(code) & 0xffn)));

function unescapeUnicode(text: string): string {
  const unescaped = text.replace(/\\(\\|u?[\da-fA-F]{4}|\+[\da-fA-F]{6}|U[\da-fA-F]{8})?/g, (_, escaped?: string) => {
    if (escaped === undefined) throw new SqlError(SqlState.syntaxError, 'invalid Unicode escape');
    if (escaped === '\\') return escaped;
    const code = Number.parseInt(escaped.replace(/^[uU+]/, ''), 16);
    if (code === 0 || code > LAST_CODE_POINT) throw invalidParameter(`invalid Unicode code point: ${escaped}`);
    return String.fromCodePoint(code);
  });
  if (/\p{Surrogate}/u.test(unescaped)) throw new SqlError(SqlState.syntaxError, 'invalid Unicode surrogate pair');
  return unescaped;
}

function normalize(text: string, form = 'NFC'): string {
  if (!/^NFK?[CD]$/i.test(form)) throw invalidParameter(`invalid normalization form: ${form}`);
  return text.normalize(form.toUpperCase());
}

function passesLuhn(digits: string): boolean {
  if (!/^\d+$/.test(digits)) return false;
  const terms = [...digits].reverse().map((digit, at) => Number(digit) * (1 + (at % 2)));
  return terms.reduce((sum, term) => sum + (term > 9 ? term - 9 : term), 0) % 10 === 0;
}

export const characterFunctions = [
  defineScalar({
    name: 'ascii',
    doc: 'The code point of the first character, or 0 for an empty string.',
    overloads: [overload([STRING], INT, (text) => text.codePointAt(0) ?? 0, TOTAL)],
    examples: [{ sql: "ascii('A'), ascii('€')", result: '65 | 8364' }],
  }),
  defineScalar({
    name: 'chr',
    aliases: ['char'],
    doc: 'The character with a code point. The spark dialect takes the number modulo 256.',
    overloads: [
      overload([BIGINT], STRING, (code) => characterOf(Number(code)), POSTGRES),
      overload([BIGINT], STRING, latin1CharacterOf, SPARK_TOTAL),
    ],
    examples: [
      { sql: 'chr(8364)', result: '€' },
      { sql: 'chr(321)', result: 'A', dialect: 'spark' },
    ],
  }),
  defineScalar({
    name: 'unistr',
    doc: 'Turns the escapes \\XXXX, \\uXXXX, \\+XXXXXX and \\UXXXXXXXX into their characters.',
    overloads: [overload([STRING], STRING, unescapeUnicode)],
    examples: [{ sql: "unistr('caf\\00e9')", result: 'café' }],
  }),
  defineScalar({
    name: 'normalize',
    doc: 'A string in a Unicode normal form: NFC by default, NFD, NFKC or NFKD.',
    overloads: [overload([STRING, STRING], STRING, normalize, { optional: 1 })],
    examples: [{ sql: "normalize('ﬁre', NFKC)", result: 'fire' }],
  }),
  defineScalar({
    name: 'is_normalized',
    doc: 'Whether a string is in a Unicode normal form, by default NFC.',
    overloads: [overload([STRING, STRING], BOOLEAN, (text, form) => normalize(text, form) === text, { optional: 1 })],
    examples: [{ sql: "'é' IS NFD NORMALIZED", result: 'f' }],
  }),
  defineScalar({
    name: 'collation',
    ...SPARK,
    doc: "The name of a string's collation. There is only one, which orders by code point.",
    overloads: [overload([STRING], STRING, () => 'SYSTEM.BUILTIN.UTF8_BINARY', { ...TOTAL, acceptsNulls: true })],
    examples: [{ sql: "collation('ash')", result: 'SYSTEM.BUILTIN.UTF8_BINARY' }],
  }),
  defineScalar({
    name: 'luhn_check',
    ...SPARK,
    doc: "Whether a string is all digits and passes Luhn's check, as card numbers do.",
    overloads: [overload([STRING], BOOLEAN, passesLuhn, TOTAL)],
    examples: [{ sql: "luhn_check('59'), luhn_check('58')", result: 't | f' }],
  }),
];
