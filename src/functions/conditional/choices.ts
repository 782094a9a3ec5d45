// Functions that choose among their arguments. Most are macros, so that a branch not taken is not evaluated.
import { comparatorOf } from '../../columnar/compare.js';
import { fitString } from '../../columnar/text/parse.js';
import { BIGINT, BOOLEAN, DOUBLE, FLOAT, INT, NULL, STRING } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import type { Wide } from '../../columnar/wide.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { defineMacro, defineScalar, type MacroOverload, overload, type ScalarOverload } from '../define.js';
import { ANY, lambdaOf, T, U } from '../signature.js';

function extreme(sign: 1 | -1): ScalarOverload[] {
  return (['postgres', 'spark'] as const).map((dialect) => ({
    dialect,
    params: [T, T],
    repeats: 1,
    returns: T,
    acceptsNulls: true,
    infallible: true,
    prepare: ({ type }) => {
      const compare = comparatorOf(type, dialect === 'spark' ? 'first' : 'last');
      const better = (best: Value, next: Value): Value =>
        best === null || (next !== null && sign * compare(next, best) > 0) ? next : best;
      return (...values: Value[]) => values.reduce(better);
    },
  }));
}

const MAX_DECODE_ARGUMENTS = 64;

function decodeOf(count: number): MacroOverload {
  const params = Array.from({ length: count }, (_, at) => `a${at}`);
  const branches: string[] = [];
  for (let at = 1; at + 1 < count; at += 2) branches.push(`WHEN a0 IS NOT DISTINCT FROM a${at} THEN a${at + 1}`);
  return { params, sql: `CASE ${branches.join(' ')} ${count % 2 === 0 ? `ELSE a${count - 1} ` : ''}END` };
}

function raise(message: string | null): never {
  throw new SqlError(SqlState.raiseException, message ?? 'null');
}

function checkRowCount(count: Wide, clause: string): Wide {
  if (count >= 0) return count;
  const code = clause === 'OFFSET' ? SqlState.invalidRowCountInOffset : SqlState.invalidRowCountInLimit;
  throw new SqlError(code, `${clause} must not be negative`);
}

const countNulls = (values: Value[]): number => values.filter((value) => value === null).length;
const OVER_NULLS = { acceptsNulls: true, infallible: true };
const nanvl = (x: number | null, other: number | null): Value => (Number.isNaN(x) ? other : x);

export const choiceFunctions = [
  defineMacro({
    name: 'nullif',
    doc: 'NULL if a equals b, and otherwise a.',
    overloads: [{ params: ['a', 'b'], sql: 'CASE WHEN a = b THEN NULL ELSE a END' }],
    examples: [{ sql: 'nullif(2, 2), nullif(2, 3)', result: 'NULL | 2' }],
  }),
  defineMacro({
    name: 'nullifzero',
    doc: 'NULL if x is zero, and otherwise x.',
    overloads: [{ params: ['x'], sql: 'CASE WHEN x = 0 THEN NULL ELSE x END' }],
    examples: [{ sql: 'nullifzero(0)', result: 'NULL' }],
  }),
  defineMacro({
    name: 'zeroifnull',
    doc: 'Zero if x is NULL, and otherwise x.',
    overloads: [{ params: ['x'], sql: 'coalesce(x, 0)' }],
    examples: [{ sql: 'zeroifnull(NULL)', result: '0' }],
  }),
  defineMacro({
    name: 'nvl',
    aliases: ['ifnull'],
    doc: 'b if a is NULL, and otherwise a.',
    overloads: [{ params: ['a', 'b'], sql: 'coalesce(a, b)' }],
    examples: [{ sql: 'nvl(NULL, 2)', result: '2' }],
  }),
  defineMacro({
    name: 'nvl2',
    doc: 'a if x is not NULL, and otherwise b.',
    overloads: [{ params: ['x', 'a', 'b'], sql: 'CASE WHEN x IS NOT NULL THEN a ELSE b END' }],
    examples: [{ sql: 'nvl2(NULL, 2, 1)', result: '1' }],
  }),
  defineMacro({
    name: 'if',
    doc: 'a if the test is true, and otherwise b.',
    overloads: [{ params: ['test', 'a', 'b'], sql: 'CASE WHEN test THEN a ELSE b END' }],
    examples: [{ sql: "if(1 < 2, 'a', 'b')", result: 'a' }],
  }),
  defineMacro({
    name: 'decode',
    doc: `decode(x, search, result, ...[, default]) is the result after the first search that equals x. NULL equals NULL. It takes up to ${MAX_DECODE_ARGUMENTS} arguments.`,
    overloads: Array.from({ length: MAX_DECODE_ARGUMENTS - 2 }, (_, at) => decodeOf(at + 3)),
    examples: [{ sql: "decode(2, 1, 'one', 2, 'two', 'many')", result: 'two' }],
  }),
  defineMacro({
    name: 'equal_null',
    doc: 'Whether a equals b, or both are NULL.',
    overloads: [{ params: ['a', 'b'], sql: 'a IS NOT DISTINCT FROM b' }],
    examples: [{ sql: 'equal_null(NULL, NULL), equal_null(1, NULL)', result: 't | f' }],
  }),
  defineMacro({
    name: 'isnull',
    doc: 'Whether x is NULL.',
    overloads: [{ params: ['x'], sql: 'x IS NULL' }],
    examples: [{ sql: 'isnull(1)', result: 'f', dialect: 'spark' }],
  }),
  defineMacro({
    name: 'isnotnull',
    doc: 'Whether x is not NULL.',
    overloads: [{ params: ['x'], sql: 'x IS NOT NULL' }],
    examples: [{ sql: 'isnotnull(1)', result: 't' }],
  }),
  defineScalar({
    name: 'isnan',
    doc: 'Whether x is NaN. It is false for NULL.',
    overloads: [overload([DOUBLE], BOOLEAN, Number.isNaN, OVER_NULLS)],
    examples: [{ sql: "isnan(CAST('NaN' AS double precision))", result: 't' }],
  }),
  defineScalar({
    name: 'nanvl',
    doc: 'b if a is NaN, and otherwise a.',
    overloads: [
      overload([DOUBLE, DOUBLE], DOUBLE, nanvl, OVER_NULLS),
      overload([FLOAT, FLOAT], FLOAT, nanvl, OVER_NULLS),
    ],
    examples: [{ sql: "nanvl(CAST('NaN' AS double precision), 123)", result: '123' }],
  }),
  defineScalar({
    name: 'greatest',
    doc: 'The greatest of the arguments that are not NULL.',
    overloads: extreme(1),
    examples: [{ sql: 'greatest(10, NULL, 2)', result: '10' }],
  }),
  defineScalar({
    name: 'least',
    doc: 'The least of the arguments that are not NULL.',
    overloads: extreme(-1),
    examples: [{ sql: 'least(10, NULL, 2)', result: '2' }],
  }),
  defineScalar({
    name: 'num_nulls',
    doc: 'How many of the arguments are NULL.',
    overloads: [overload([ANY, ANY], INT, (...values) => countNulls(values), { ...OVER_NULLS, repeats: 1 })],
    examples: [{ sql: 'num_nulls(1, NULL, 2)', result: '1' }],
  }),
  defineScalar({
    name: 'num_nonnulls',
    doc: 'How many of the arguments are not NULL.',
    overloads: [
      overload([ANY, ANY], INT, (...values) => values.length - countNulls(values), { ...OVER_NULLS, repeats: 1 }),
    ],
    examples: [{ sql: 'num_nonnulls(1, NULL, 2)', result: '2' }],
  }),
  defineScalar({
    name: 'with_value',
    doc: 'with_value(x, v -> body) evaluates x once, and gives the body, in which v stands for it.',
    overloads: [overload([T, lambdaOf([T], U)], U, (value, body) => body(value), { acceptsNulls: true })],
    examples: [{ sql: 'with_value(rand(), r -> r - r)', result: '0', dialect: 'spark' }],
  }),
  defineScalar({
    name: 'assert_true',
    doc: 'NULL if the condition is true. Otherwise it raises an error, with the message if one is given.',
    overloads: [
      overload(
        [BOOLEAN, STRING],
        NULL,
        (holds, message = 'the assertion is not true') => (holds ? null : raise(message)),
        {
          optional: 1,
          acceptsNulls: true,
        },
      ),
    ],
    examples: [{ sql: 'assert_true(0 < 1)', result: 'NULL' }],
  }),
  defineScalar({
    name: 'check_length',
    doc: 'The text, if it fits a varchar(n) once spaces at its end are cut. Otherwise an error, as in INSERT.',
    overloads: [
      overload([STRING, INT], STRING, (text, length) =>
        fitString(text, { ...STRING, flavor: 'varchar', length }, 'refuse'),
      ),
    ],
    examples: [{ sql: "check_length('abc  ', 3)", result: 'abc' }],
  }),
  defineScalar({
    name: 'check_row_count',
    doc: 'The count, if it is not negative. Plans show it for a LIMIT or OFFSET that is not constant.',
    overloads: [overload([BIGINT, STRING], BIGINT, checkRowCount)],
    examples: [{ sql: "check_row_count(3, 'LIMIT')", result: '3' }],
  }),
  defineScalar({
    name: 'raise_error',
    doc: 'Raises an error with this message and the SQLSTATE P0001.',
    overloads: [overload([STRING], NULL, raise, { acceptsNulls: true })],
    examples: [{ sql: "CASE WHEN 1 < 2 THEN 'fine' ELSE raise_error('broken') END", result: 'fine' }],
  }),
];
