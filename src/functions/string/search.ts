// Where one string lies in another.
import { BINARY, BOOLEAN, INT, STRING } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { invalidParameter } from '../../common/errors.js';
import { defineScalar, overload, type ScalarOverload } from '../define.js';
import { ANY } from '../signature.js';
import { POSTGRES_TOTAL, SPARK, SPARK_TOTAL, TOTAL } from '../traits.js';
import { bufferOf, latin1Of } from './buffers.js';
import { countCodePoints, unitOffset } from './code-points.js';
import { matchingLiterals } from './like-pattern.js';
import { allBinary } from './support.js';

function positionIn(text: string, sought: string, from = 0): number {
  const at = text.indexOf(sought, from);
  return at < 0 ? 0 : countCodePoints(text, at) + 1;
}

function locate(sought: string | null, text: string | null, start: number | null = 1): number | null {
  if (start === null) return 0;
  if (sought === null || text === null) return null;
  if (start < 1) return 0;
  return sought === '' ? 1 : positionIn(text, sought, unitOffset(text, start - 1));
}

/** A negative start counts from the end, and searches backwards. Occurrences may overlap. */
function instr(text: string, sought: string, start = 1, occurrence = 1): number {
  if (occurrence < 1) throw invalidParameter(`the occurrence must be positive, not ${occurrence}`);
  if (start === 0) return 0;
  if (sought === '') return 1;
  const skipped = start > 0 ? start - 1 : countCodePoints(text, text.length) + start;
  if (skipped < 0) return 0;
  const from = unitOffset(text, skipped);
  let at = start > 0 ? text.indexOf(sought, from) : text.lastIndexOf(sought, from);
  for (let found = 1; found < occurrence && at >= 0; found++) {
    if (start > 0) at = text.indexOf(sought, at + 1);
    else at = at === 0 ? -1 : text.lastIndexOf(sought, at - 1);
  }
  return at < 0 ? 0 : countCodePoints(text, at) + 1;
}

/** `literalsOf` says the same as `test`, in the terms of a LIKE pattern. */
function containment(
  test: (text: string, part: string) => boolean,
  literalsOf: (part: string) => string[],
): ScalarOverload[] {
  const fastPaths = matchingLiterals(([, { constant }]) =>
    typeof constant === 'string' ? literalsOf(constant) : undefined,
  );
  const ofBinary = (bytes: Value, part: Value): boolean =>
    test(latin1Of(bytes as Uint8Array), latin1Of(part as Uint8Array));
  return [
    overload([STRING, STRING], BOOLEAN, test, { ...TOTAL, ...fastPaths }),
    overload([ANY, ANY], BOOLEAN, ofBinary, { ...SPARK_TOTAL, coerce: allBinary }),
  ];
}

const startsWith = (): ScalarOverload[] =>
  containment(
    (text, part) => text.startsWith(part),
    (part) => [part, ''],
  );

export const searchFunctions = [
  defineScalar({
    name: 'strpos',
    doc: 'Where the second argument first occurs in the first, counted from 1, or 0 if it does not. Also written position(part IN text).',
    overloads: [
      overload([STRING, STRING], INT, positionIn, TOTAL),
      overload([BINARY, BINARY], INT, (bytes, sought) => bufferOf(bytes).indexOf(sought) + 1, POSTGRES_TOTAL),
    ],
    examples: [{ sql: "strpos('fire🔥steel', 's'), position('x' IN 'ash')", result: '6 | 0' }],
  }),
  defineScalar({
    name: 'instr',
    ...SPARK,
    doc: 'instr(text, part [, start [, n]]) is where the part occurs for the nth time, or 0. A negative start searches backwards from the end.',
    overloads: [
      overload([STRING, STRING], INT, positionIn, TOTAL),
      overload([STRING, STRING, INT, INT], INT, instr, { optional: 1 }),
    ],
    examples: [{ sql: "instr('banana', 'an'), instr('banana', 'a', -1, 2)", result: '2 | 4' }],
  }),
  defineScalar({
    name: 'locate',
    aliases: ['position'],
    ...SPARK,
    doc: 'Where the first argument first occurs in the second, at or after an optional position, or 0 if it does not.',
    overloads: [overload([STRING, STRING, INT], INT, locate, { ...TOTAL, optional: 1, acceptsNulls: true })],
    examples: [{ sql: "locate('an', 'banana'), locate('an', 'banana', 3)", result: '2 | 4' }],
  }),
  defineScalar({
    name: 'contains',
    ...SPARK,
    doc: 'Whether the second argument occurs in the first.',
    overloads: containment(
      (text, part) => text.includes(part),
      (part) => ['', part, ''],
    ),
    examples: [{ sql: "contains('firesteel', 'rest')", result: 't' }],
  }),
  defineScalar({
    name: 'starts_with',
    aliases: ['startswith'],
    doc: 'Whether the first argument begins with the second.',
    overloads: startsWith(),
    examples: [{ sql: "starts_with('firesteel', 'fir')", result: 't' }],
  }),
  defineScalar({
    name: '^@',
    doc: 'Whether the left string begins with the right one.',
    overloads: startsWith(),
    examples: [{ sql: "'firesteel' ^@ 'steel'", result: 'f' }],
  }),
  defineScalar({
    name: 'endswith',
    ...SPARK,
    doc: 'Whether the first argument ends with the second.',
    overloads: containment(
      (text, part) => text.endsWith(part),
      (part) => ['', part],
    ),
    examples: [{ sql: "endswith('firesteel', 'eel')", result: 't' }],
  }),
  defineScalar({
    name: 'find_in_set',
    ...SPARK,
    doc: 'The place of a string in a list separated by commas, counted from 1, or 0 if it is not there.',
    overloads: [overload([STRING, STRING], INT, (item, list) => list.split(',').indexOf(item) + 1, TOTAL)],
    examples: [{ sql: "find_in_set('ash', 'oak,ash,elm')", result: '2' }],
  }),
];
