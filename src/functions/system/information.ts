// The functions of information_schema that read a type's OID `t` and modifier `m`.
import { defineMacro, type FunctionDefinition } from '../define.js';

function macro(name: string, doc: string, params: string[], sql: string, example: string, result: string) {
  const examples = [{ sql: `information_schema.${name}${example}`, result }];
  return defineMacro({ name, dialect: 'postgres', doc, overloads: [{ params, sql }], examples });
}

const OF_A_COLUMN = "(a, t) FROM pg_attribute a JOIN pg_type t ON t.oid = a.atttypid WHERE attname = 'amname'";

export const informationFunctions: readonly FunctionDefinition[] = [
  macro(
    '_pg_truetypid',
    'The type of a row of pg_attribute. There are no domains, so its row of pg_type is not needed.',
    ['a', 't'],
    '(a).atttypid',
    OF_A_COLUMN,
    '19',
  ),
  macro('_pg_truetypmod', 'The modifier of a row of pg_attribute.', ['a', 't'], '(a).atttypmod', OF_A_COLUMN, '-1'),
  macro(
    '_pg_char_max_length',
    'The length of a char or varchar, from its OID and modifier.',
    ['t', 'm'],
    'CASE WHEN t IN (1042, 1043) AND m <> -1 THEN m - 4 END',
    '(1043, 14)',
    '10',
  ),
  macro(
    '_pg_numeric_precision',
    'The digits of a numeric, or the bits of another number, from its OID and modifier.',
    ['t', 'm'],
    `CASE t WHEN 21 THEN 16 WHEN 23 THEN 32 WHEN 20 THEN 64 WHEN 700 THEN 24 WHEN 701 THEN 53
      WHEN 1700 THEN (nullif(m, -1) - 4) / 65536 END`,
    '(1700, 655366)',
    '10',
  ),
  macro(
    '_pg_numeric_scale',
    'The digits after the point of an exact number, from its OID and modifier.',
    ['t', 'm'],
    'CASE WHEN t IN (20, 21, 23) THEN 0 WHEN t = 1700 THEN (nullif(m, -1) - 4) % 65536 END',
    '(1700, 655366)',
    '2',
  ),
  macro(
    '_pg_datetime_precision',
    'The digits of a second that a type keeps, from its OID and modifier.',
    ['t', 'm'],
    'CASE WHEN t = 1082 THEN 0 WHEN t IN (1083, 1114, 1184, 1186) THEN coalesce(nullif(m, -1) & 65535, 6) END',
    '(1184, -1)',
    '6',
  ),
];
