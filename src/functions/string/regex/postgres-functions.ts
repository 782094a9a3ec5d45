// PostgreSQL's operators and functions over regular expressions.
import { arrayType, BOOLEAN, INT, STRING } from '../../../columnar/types.js';
import type { Value } from '../../../columnar/values.js';
import { invalidParameter } from '../../../common/errors.js';
import { defineScalar, overload, preparedOverload, type ScalarFunction, type ScalarOverload } from '../../define.js';
import { POSTGRES } from '../../traits.js';
import { countCodePoints, unitOffset } from '../code-points.js';
import { seeingPadding } from '../padding.js';
import { acceptsConstants, remembering } from '../support.js';
import { type Match, postgresRegex, type Regex, replaceMatches, splitAtMatches, type Template } from './regex.js';
import { similarToRegex } from './similar.js';

type Compile = (pattern: string, flags?: string) => Regex;

const UNBOUNDED = { unbounded: true } as const;

/** For a function that takes the g flag, and deals with it by itself. */
export const allowingGlobal: Compile = (pattern, flags = '') => postgresRegex(pattern, flags.replaceAll('g', ''));

export function refusingGlobal(name: string): Compile {
  return (pattern, flags = '') => {
    if (flags.includes('g')) throw invalidParameter(`${name}() does not support the "global" option`);
    return postgresRegex(pattern, flags);
  };
}

/** The groups, or the whole match if the pattern has none. */
export function capturesOf({ groups }: Match): (string | null)[] {
  return Array.from(groups.length > 1 ? groups.slice(1) : groups, (group) => group ?? null);
}

/** An empty match splits nothing at either end of the text, or right after another match. */
export function splitByRegex(text: string, regex: Regex): string[] {
  const matches = regex.findAll(text);
  const splits = matches.filter(
    ({ start, end }, at) => start < text.length && end > (at === 0 ? 0 : matches[at - 1].end),
  );
  return splitAtMatches(text, splits);
}

function atLeast(least: number, name: string, value: number): number {
  if (value < least) throw invalidParameter(`invalid value for parameter "${name}": ${value}`);
  return value;
}

function matchesFrom(regex: Regex, text: string, start: number, limit?: number): Match[] {
  if (atLeast(1, 'start', start) > 1 && start > countCodePoints(text) + 1) return [];
  return regex.findAll(text, unitOffset(text, start - 1), limit);
}

/** Group 1 of a pattern without groups is the whole match. */
const groupNumber = (regex: Regex, group: number): number => (group === 1 && regex.groupCount === 0 ? 0 : group);

function templateOf(replacement: string): Template {
  return replacement.split(/\\([1-9&\\])/).map((part, at) => {
    if (at % 2 === 0 || part === '\\') return part;
    return part === '&' ? 0 : Number(part);
  });
}

function testing(compile: Compile, expected: boolean, optional: 0 | 1): ScalarOverload {
  const prepare = () => {
    const regexOf = remembering(compile);
    return (text: string, pattern: string, option?: string) => regexOf(pattern, option).test(text) === expected;
  };
  return seeingPadding({
    params: optional ? [STRING, STRING, STRING] : [STRING, STRING],
    optional,
    returns: BOOLEAN,
    prepare,
    ...UNBOUNDED,
    infallibleWith: (args) => acceptsConstants<[string, string]>(args, compile),
  });
}

function matchOperator(name: string, doc: string, result: string): ScalarFunction {
  const flags = name.endsWith('*') ? 'i' : '';
  return defineScalar({
    name,
    doc,
    overloads: [testing((pattern) => postgresRegex(pattern, flags), !name.startsWith('!'), 0)],
    examples: [{ sql: `'Flint' ${name} '^f.*t$'`, result }],
  });
}

const similarRegex: Compile = (pattern, escaper) => postgresRegex(similarToRegex(pattern, escaper));

function firstCapture(compile: Compile): () => (text: string, pattern: string, option?: string) => Value {
  return () => {
    const regexOf = remembering(compile);
    return (text, pattern, option) => {
      const match = regexOf(pattern, option).find(text);
      return match ? capturesOf(match)[0] : null;
    };
  };
}

/** `nth` is 0 for every match. */
function prepareReplace(): (
  text: string,
  pattern: string,
  replacement: string,
  start?: number,
  nth?: number,
  flags?: string,
) => string {
  const regexOf = remembering(allowingGlobal);
  const knownTemplate = remembering(templateOf);
  return (text, pattern, replacement, start = 1, nth = undefined, flags = '') => {
    const chosen = atLeast(0, 'n', nth ?? (flags.includes('g') ? 0 : 1));
    const matches = matchesFrom(regexOf(pattern, flags), text, start, chosen || undefined);
    return replaceMatches(text, chosen > 1 ? matches.slice(chosen - 1) : matches, knownTemplate(replacement));
  };
}

function prepareReplaceWithFlags(): (text: string, pattern: string, replacement: string, flags?: string) => string {
  const replace = prepareReplace();
  return (text, pattern, replacement, flags) => replace(text, pattern, replacement, 1, undefined, flags);
}

function prepareInstr(): (
  text: string,
  pattern: string,
  start?: number,
  nth?: number,
  side?: number,
  flags?: string,
  group?: number,
) => number {
  const regexOf = remembering(refusingGlobal('regexp_instr'));
  return (text, pattern, start = 1, nth = 1, side = 0, flags = '', group = 0) => {
    if (side !== 0 && side !== 1) throw invalidParameter(`invalid value for parameter "endoption": ${side}`);
    atLeast(0, 'subexpr', group);
    const regex = regexOf(pattern, flags);
    const match = matchesFrom(regex, text, start, atLeast(1, 'n', nth))[nth - 1];
    const span = match && regex.spanOf(text, match, groupNumber(regex, group));
    return span ? countCodePoints(text, span[side]) + 1 : 0;
  };
}

function prepareSubstr(): (
  text: string,
  pattern: string,
  start?: number,
  nth?: number,
  flags?: string,
  group?: number,
) => Value {
  const regexOf = remembering(refusingGlobal('regexp_substr'));
  return (text, pattern, start = 1, nth = 1, flags = '', group = 0) => {
    atLeast(0, 'subexpr', group);
    const regex = regexOf(pattern, flags);
    return matchesFrom(regex, text, start, atLeast(1, 'n', nth))[nth - 1]?.groups[groupNumber(regex, group)] ?? null;
  };
}

function prepareCount(): (text: string, pattern: string, start?: number, flags?: string) => number {
  const regexOf = remembering(refusingGlobal('regexp_count'));
  return (text, pattern, start = 1, flags = '') => matchesFrom(regexOf(pattern, flags), text, start).length;
}

function givingArray(name: string, body: (text: string, regex: Regex) => Value): ScalarOverload {
  const prepare = () => {
    const regexOf = remembering(refusingGlobal(name));
    return (text: string, pattern: string, flags?: string) => body(text, regexOf(pattern, flags));
  };
  return preparedOverload([STRING, STRING, STRING], arrayType(STRING), prepare, { ...UNBOUNDED, optional: 1 });
}

function firstCaptures(text: string, regex: Regex): Value {
  const match = regex.find(text);
  return match ? capturesOf(match) : null;
}

export const postgresRegexFunctions = [
  matchOperator('~', "Whether a regular expression, in PostgreSQL's syntax, matches somewhere in the text.", 'f'),
  matchOperator('~*', 'The same as ~, without regard to case.', 't'),
  matchOperator('!~', 'The opposite of ~.', 't'),
  matchOperator('!~*', 'The opposite of ~*.', 'f'),
  defineScalar({
    name: 'similar_to',
    doc: 'text SIMILAR TO pattern: LIKE with the alternatives, repeats and sets of a regular expression.',
    overloads: [testing(similarRegex, true, 1)],
    examples: [{ sql: "'ash-42' SIMILAR TO '(oak|ash)_[0-9]+'", result: 't' }],
  }),
  defineScalar({
    name: 'similar_to_escape',
    doc: 'The regular expression that a SIMILAR TO pattern stands for.',
    overloads: [overload([STRING, STRING], STRING, similarToRegex, { optional: 1 })],
    examples: [{ sql: "similar_to_escape('a_%')", result: '^(?:a..*)$' }],
  }),
  defineScalar({
    name: 'substring',
    ...POSTGRES,
    doc: 'With a regular expression: its first group, or its whole match. With SIMILAR: the part between the escaped double quotes.',
    overloads: [
      preparedOverload([STRING, STRING], STRING, firstCapture(postgresRegex), UNBOUNDED),
      preparedOverload([STRING, STRING, STRING], STRING, firstCapture(similarRegex), UNBOUNDED),
    ],
    examples: [
      { sql: `substring('gate 42b' FROM '\\d+'), substring('a-b' SIMILAR '%-#"%#"' ESCAPE '#')`, result: '42 | b' },
    ],
  }),
  defineScalar({
    name: 'regexp_like',
    ...POSTGRES,
    doc: 'Whether a regular expression matches somewhere in the text, under optional flags such as i.',
    overloads: [testing(refusingGlobal('regexp_like'), true, 1)],
    examples: [{ sql: "regexp_like('Flint', '^f', 'i')", result: 't' }],
  }),
  defineScalar({
    name: 'regexp_match',
    doc: 'The groups of the first match, or the whole match if there are none. NULL if nothing matches.',
    overloads: [givingArray('regexp_match', firstCaptures)],
    examples: [{ sql: "regexp_match('12:30', '(\\d+):(\\d+)')", result: '{12,30}' }],
  }),
  defineScalar({
    name: 'regexp_replace',
    ...POSTGRES,
    doc: 'Replaces the first match, or all with the flag g. \\1 is a group and \\& the match. A start and the number of a match (0 for all) may come before the flags.',
    overloads: [
      preparedOverload([STRING, STRING, STRING, STRING], STRING, prepareReplaceWithFlags, {
        ...UNBOUNDED,
        optional: 1,
      }),
      preparedOverload([STRING, STRING, STRING, INT, INT, STRING], STRING, prepareReplace, {
        ...UNBOUNDED,
        optional: 2,
      }),
    ],
    examples: [
      { sql: "regexp_replace('a1b2', '\\d', '<\\&>'), regexp_replace('a1b2', '\\d', '', 'g')", result: 'a<1>b2 | ab' },
    ],
  }),
  defineScalar({
    name: 'regexp_count',
    ...POSTGRES,
    doc: 'How often a regular expression matches. A start and flags may follow.',
    overloads: [preparedOverload([STRING, STRING, INT, STRING], INT, prepareCount, { ...UNBOUNDED, optional: 2 })],
    examples: [{ sql: "regexp_count('banana', 'an', 3)", result: '1' }],
  }),
  defineScalar({
    name: 'regexp_instr',
    ...POSTGRES,
    doc: 'Where a match begins, or 0. A start, the number of a match, 1 for its end instead, flags and a group may follow.',
    overloads: [
      preparedOverload([STRING, STRING, INT, INT, INT, STRING, INT], INT, prepareInstr, { ...UNBOUNDED, optional: 5 }),
    ],
    examples: [{ sql: "regexp_instr('banana', 'an', 1, 2)", result: '4' }],
  }),
  defineScalar({
    name: 'regexp_substr',
    ...POSTGRES,
    doc: 'The text of a match, or NULL. A start, the number of a match, flags and a group may follow.',
    overloads: [
      preparedOverload([STRING, STRING, INT, INT, STRING, INT], STRING, prepareSubstr, { ...UNBOUNDED, optional: 4 }),
    ],
    examples: [{ sql: "regexp_substr('a1b22', '\\d+', 1, 2)", result: '22' }],
  }),
  defineScalar({
    name: 'regexp_split_to_array',
    doc: 'The parts of a text between the matches of a regular expression.',
    overloads: [givingArray('regexp_split_to_array', splitByRegex)],
    examples: [{ sql: "regexp_split_to_array('oak, ash,elm', ', *')", result: '{oak,ash,elm}' }],
  }),
];
