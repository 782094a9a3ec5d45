// Spark's functions over regular expressions, which are in Java's syntax.
import { arrayType, BOOLEAN, INT, mapType, STRING } from '../../../columnar/types.js';
import type { MapValue, Value } from '../../../columnar/values.js';
import { invalidParameter, SqlError, SqlState } from '../../../common/errors.js';
import { defineScalar, type ScalarOverload } from '../../define.js';
import type { ParamType } from '../../signature.js';
import { SPARK } from '../../traits.js';
import { countCodePoints, unitOffset } from '../code-points.js';
import { acceptsConstants, remembering } from '../support.js';
import { javaRegex, type Match, type Regex, replaceMatches, splitAtMatches, type Template } from './regex.js';

/** An overload of a text, a pattern and perhaps a number. */
function matching(
  returns: ParamType,
  takesNumber: boolean,
  body: (text: string, regex: Regex, number: number | undefined) => Value,
): ScalarOverload {
  const prepare = () => {
    const regexOf = remembering(javaRegex);
    return (text: string, pattern: string, number?: number) => body(text, regexOf(pattern), number);
  };
  return {
    params: takesNumber ? [STRING, STRING, INT] : [STRING, STRING],
    optional: Number(takesNumber),
    returns,
    prepare,
    unbounded: true,
  };
}

function groupOf({ groups }: Match, group: number): string {
  if (group >= 0 && group < groups.length) return groups[group] ?? '';
  throw invalidParameter(`the group index must be between 0 and ${groups.length - 1}, but is ${group}`);
}

function extract(text: string, regex: Regex, group = 1): string {
  const match = regex.find(text);
  return match ? groupOf(match, group) : '';
}

function templateOf(replacement: string, { groupCount, groupNames }: Regex): Template {
  const parts: (string | number)[] = [];
  for (const [token, literal, name, digits] of replacement.matchAll(/\\(.)|\$\{(\w+)\}|\$(\d+)|[^\\$]+|./gs)) {
    if (digits !== undefined) {
      // Further digits belong to the number only while there is such a group.
      let length = 1;
      while (length < digits.length && Number(digits.slice(0, length + 1)) <= groupCount) length++;
      parts.push(Number(digits.slice(0, length)), digits.slice(length));
    } else if (name !== undefined) parts.push(groupNames.get(name) ?? Infinity);
    else if (token === '$' || token === '\\')
      throw invalidParameter(`the replacement '${replacement}' has a stray ${token}`);
    else parts.push(literal ?? token);
  }
  if (parts.some((part) => typeof part === 'number' && part > groupCount)) {
    throw invalidParameter(`the replacement '${replacement}' names a group that the pattern does not have`);
  }
  return parts;
}

function prepareReplace(): (text: string, pattern: string, replacement: string, position?: number) => string {
  const regexOf = remembering(javaRegex);
  const knownTemplate = remembering((replacement, pattern) => templateOf(replacement, regexOf(pattern as string)));
  return (text, pattern, replacement, position = 1) => {
    if (position < 1) throw new SqlError(SqlState.datatypeMismatch, 'the position for regexp_replace must be positive');
    const regex = regexOf(pattern);
    const start = unitOffset(text, position - 1);
    if (position > 1 && start === text.length) return text;
    // Java sees nothing before the position, so ^ matches there.
    const rest = text.slice(start);
    const matches = regex.findAll(rest);
    if (matches.length === 0) return text;
    return text.slice(0, start) + replaceMatches(rest, matches, knownTemplate(replacement, pattern));
  };
}

/** An empty match at the start splits nothing. A positive limit is the most parts to make. */
function splitByRegex(text: string, regex: Regex, limit = -1): string[] {
  const matches = regex.findAll(text).filter(({ end }) => end > 0);
  return splitAtMatches(text, limit > 0 ? matches.slice(0, limit - 1) : matches);
}

function prepareSplit(): (text: string, pattern: string, limit?: number) => string[] {
  const regexOf = remembering(javaRegex);
  return (text, pattern, limit = -1) => {
    if (pattern !== '' || text === '') return splitByRegex(text, regexOf(pattern), limit);
    const characters = [...text];
    if (limit <= 0 || limit >= characters.length) return characters;
    return [...characters.slice(0, limit - 1), characters.slice(limit - 1).join('')];
  };
}

function prepareStringToMap(): (text: string, betweenPairs?: string, withinPair?: string) => MapValue {
  const split = prepareSplit();
  return (text, betweenPairs = ',', withinPair = ':') => {
    const entries = new Map<string, string | null>();
    for (const pair of split(text, betweenPairs)) {
      const [key, value = null] = split(pair, withinPair, 2);
      if (entries.has(key)) throw new SqlError(SqlState.uniqueViolation, `duplicate map key ${key}`);
      entries.set(key, value);
    }
    return { keys: [...entries.keys()], values: [...entries.values()] };
  };
}

function firstPosition(text: string, regex: Regex): number {
  const match = regex.find(text);
  return match ? countCodePoints(text, match.start) + 1 : 0;
}

export const sparkRegexFunctions = [
  defineScalar({
    name: 'rlike',
    aliases: ['regexp', 'regexp_like'],
    ...SPARK,
    doc: "Whether a regular expression, in Java's syntax, matches somewhere in the text.",
    overloads: [
      {
        ...matching(BOOLEAN, false, (text, regex) => regex.test(text)),
        infallibleWith: (args) => acceptsConstants<[string]>(args, javaRegex),
      },
    ],
    examples: [{ sql: "'Flint' RLIKE '(?i)^f\\\\w+'", result: 't' }],
  }),
  defineScalar({
    name: 'regexp_extract',
    ...SPARK,
    doc: 'A group of the first match: by default group 1, and with 0 the whole match. An empty string if nothing matches.',
    overloads: [matching(STRING, true, extract)],
    examples: [{ sql: "regexp_extract('12:30', '([0-9]+):([0-9]+)', 2)", result: '30' }],
  }),
  defineScalar({
    name: 'regexp_extract_all',
    ...SPARK,
    doc: 'A group of every match: by default group 1, and with 0 the whole match.',
    overloads: [
      matching(arrayType(STRING), true, (text, regex, group = 1) =>
        regex.findAll(text).map((match) => groupOf(match, group)),
      ),
    ],
    examples: [{ sql: "regexp_extract_all('a1b22', '([0-9]+)')", result: '{1,22}' }],
  }),
  defineScalar({
    name: 'regexp_replace',
    ...SPARK,
    doc: 'Replaces every match, from an optional position on. $1 is a group and $0 the match.',
    overloads: [
      { params: [STRING, STRING, STRING, INT], optional: 1, returns: STRING, prepare: prepareReplace, unbounded: true },
    ],
    examples: [{ sql: "regexp_replace('a1b2', '[0-9]', '<$0>')", result: 'a<1>b<2>' }],
  }),
  defineScalar({
    name: 'regexp_count',
    ...SPARK,
    doc: 'How often a regular expression matches.',
    overloads: [matching(INT, false, (text, regex) => regex.findAll(text).length)],
    examples: [{ sql: "regexp_count('banana', 'an')", result: '2' }],
  }),
  defineScalar({
    name: 'regexp_instr',
    ...SPARK,
    doc: 'Where the first match begins, or 0. As in Spark, a third argument changes nothing.',
    overloads: [matching(INT, true, firstPosition)],
    examples: [{ sql: "regexp_instr('banana', 'n.n')", result: '3' }],
  }),
  defineScalar({
    name: 'regexp_substr',
    ...SPARK,
    doc: 'The first match, or NULL if there is none or it is empty.',
    overloads: [matching(STRING, false, (text, regex) => extract(text, regex, 0) || null)],
    examples: [{ sql: "regexp_substr('a1b22', '[0-9]{2}')", result: '22' }],
  }),
  defineScalar({
    name: 'split',
    ...SPARK,
    doc: 'The parts of a text between the matches of a regular expression. A positive third argument is the most parts to make.',
    overloads: [
      {
        params: [STRING, STRING, INT],
        optional: 1,
        returns: arrayType(STRING),
        prepare: prepareSplit,
        unbounded: true,
      },
    ],
    examples: [{ sql: "split('a.b.c', '[.]'), split('a.b.c', '[.]', 2)", result: '{a,b,c} | {a,b.c}' }],
  }),
  defineScalar({
    name: 'str_to_map',
    ...SPARK,
    doc: 'Splits a text into pairs, and each pair into a key and a value, by two regular expressions: by default a comma and a colon.',
    overloads: [
      {
        params: [STRING, STRING, STRING],
        optional: 2,
        returns: mapType(STRING, STRING),
        prepare: prepareStringToMap,
        unbounded: true,
      },
    ],
    examples: [{ sql: "string(str_to_map('a=1&b', '&', '='))", result: '{a -> 1, b -> null}' }],
  }),
];
