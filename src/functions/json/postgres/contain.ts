// Whether one jsonb value holds another, or a key.
import { comparatorOf } from '../../../columnar/compare.js';
import { JsonNumber, type JsonValue, parseJson } from '../../../columnar/text/json.js';
import { parseNumeric } from '../../../columnar/text/number.js';
import { BOOLEAN, JSONB, NUMERIC, STRING } from '../../../columnar/types.js';
import { defineScalar, overload, type ScalarOverload } from '../../define.js';
import { TOTAL } from '../../traits.js';
import { elementsOf, kindOf, membersOf, unquote } from '../parts.js';
import { STRINGS } from './support.js';

const compareNumerics = comparatorOf(NUMERIC);

function contains(whole: JsonValue | undefined, part: JsonValue): boolean {
  if (part instanceof Map) {
    return whole instanceof Map && [...part].every(([key, value]) => contains(whole.get(key), value));
  }
  if (Array.isArray(part)) {
    return Array.isArray(whole) && part.every((value) => whole.some((element) => contains(element, value)));
  }
  if (!(part instanceof JsonNumber && whole instanceof JsonNumber)) return whole === part;
  return whole.text === part.text || compareNumerics(parseNumeric(whole.text), parseNumeric(part.text)) === 0;
}

/** Only at the top does an array contain a bare scalar. */
function documentContains(wholeText: string, partText: string): boolean {
  const whole = parseJson(wholeText);
  const part = parseJson(partText);
  const isScalar = !(part instanceof Map || Array.isArray(part));
  return contains(whole, isScalar && Array.isArray(whole) ? [part] : part);
}

/** An object's keys, or the strings that an array or scalar has. */
function keysOf(json: string): string[] {
  const keys = membersOf(json)?.map(([key]) => key);
  return keys ?? (elementsOf(json) ?? [json]).filter((part) => kindOf(part) === 'string').map(unquote);
}

function hasKeys(quantifier: 'some' | 'every'): ScalarOverload {
  const body = (json: string, wanted: readonly unknown[]): boolean => {
    const keys = new Set<unknown>(keysOf(json));
    return wanted.filter((key) => key !== null)[quantifier]((key) => keys.has(key));
  };
  return overload([JSONB, STRINGS], BOOLEAN, body, TOTAL);
}

export const containFunctions = [
  defineScalar({
    name: '@>',
    doc: 'Whether the left jsonb has all the members and elements of the right, at the same places.',
    overloads: [overload([JSONB, JSONB], BOOLEAN, documentContains, TOTAL)],
    examples: [{ sql: `'{"a": [1, 2], "b": 3}'::jsonb @> '{"a": [2.0]}'`, result: 't' }],
  }),
  defineScalar({
    name: '<@',
    doc: 'Whether the right jsonb contains the left.',
    overloads: [overload([JSONB, JSONB], BOOLEAN, (part, whole) => documentContains(whole, part), TOTAL)],
    examples: [{ sql: `'[2]'::jsonb <@ '[1, [2]]'`, result: 'f' }],
  }),
  defineScalar({
    name: '?',
    aliases: ['jsonb_exists'],
    doc: 'Whether a string is a key of an object, or an element of an array.',
    overloads: [overload([JSONB, STRING], BOOLEAN, (json, key) => keysOf(json).includes(key), TOTAL)],
    examples: [{ sql: `'{"a": null}'::jsonb ? 'a'`, result: 't' }],
  }),
  defineScalar({
    name: '?|',
    aliases: ['jsonb_exists_any'],
    doc: 'Whether any of the strings is a key of an object, or an element of an array.',
    overloads: [hasKeys('some')],
    examples: [{ sql: `'{"a": 1}'::jsonb ?| ARRAY['a', 'b']`, result: 't' }],
  }),
  defineScalar({
    name: '?&',
    aliases: ['jsonb_exists_all'],
    doc: 'Whether all of the strings are keys of an object, or elements of an array.',
    overloads: [hasKeys('every')],
    examples: [{ sql: `'{"a": 1}'::jsonb ?& ARRAY['a', 'b']`, result: 'f' }],
  }),
];
