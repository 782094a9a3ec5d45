// Rows from the parts of a string.
import { arrayType, type DataType, STRING } from '../../columnar/types.js';
import { defineGenerator, type GeneratorOverload } from '../define.js';
import { allowingGlobal, capturesOf, refusingGlobal, splitByRegex } from '../string/regex/postgres-functions.js';
import { splitToFields } from '../string/split.js';
import { remembering } from '../string/support.js';

function ofTexts(name: string, type: DataType, prepare: GeneratorOverload['prepare']): GeneratorOverload {
  return { params: [STRING, STRING, STRING], optional: 1, columns: () => [{ name, type }], prepare };
}

const matches = ofTexts('regexp_matches', arrayType(STRING), () => {
  const regexOf = remembering(allowingGlobal);
  return (text: string, pattern: string, flags = '') =>
    regexOf(pattern, flags)
      .findAll(text, 0, flags.includes('g') ? Infinity : 1)
      .map((match) => [capturesOf(match)]);
});

const regexParts = ofTexts('regexp_split_to_table', STRING, () => {
  const regexOf = remembering(refusingGlobal('regexp_split_to_table'));
  return (text: string, pattern: string, flags?: string) =>
    splitByRegex(text, regexOf(pattern, flags)).map((part) => [part]);
});

const fields = ofTexts(
  'string_to_table',
  STRING,
  () => (text: string | null, delimiter: string | null, nullText?: string | null) =>
    splitToFields(text ?? '', delimiter, nullText).map((field) => [field]),
);

export const textGenerators = [
  defineGenerator({
    name: 'regexp_matches',
    doc: 'A row with the groups of the first match of a regular expression, or of every match with the flag g.',
    overloads: [matches],
    examples: [{ sql: "regexp_matches('a1b2', '(\\w)(\\d)', 'g')", result: '{a,1}\n{b,2}' }],
  }),
  defineGenerator({
    name: 'regexp_split_to_table',
    doc: 'A row for each part of a text between the matches of a regular expression.',
    overloads: [regexParts],
    examples: [{ sql: "regexp_split_to_table('oak  ash', '\\s+')", result: 'oak\nash' }],
  }),
  defineGenerator({
    name: 'string_to_table',
    doc: 'A row for each element that string_to_array would give.',
    overloads: [{ ...fields, acceptsNulls: true }],
    examples: [{ sql: "string_to_table('oak,-', ',', '-')", result: 'oak\nNULL' }],
  }),
];
