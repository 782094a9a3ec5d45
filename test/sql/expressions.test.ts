import { describe, expect, test } from 'vitest';
import { parseExpression, parseSchema, parseTypeName } from '../../dist/sql/parse.js';
import { shown } from './support.js';

describe('strings', () => {
  test.each([
    ['postgres', String.raw`'it''s \n'`, String.raw`it's \n`],
    ['postgres', String.raw`E'a\tb\'\101\x42\u00e9\303\251\q'`, "a\tb'ABééq"],
    ['postgres', "E'a'\n'\\n'", 'a\n'],
    ['postgres', String.raw`U&'\0061\+01F600\\'`, 'a😀\\'],
    ['postgres', "U&'!0061' UESCAPE '!'", 'a'],
    ['postgres', "$a$ $$ ; 'x' $a$", " $$ ; 'x' "],
    ['spark', String.raw`'it''s \101\u0041\x41\%\''`, String.raw`it's AAx41\%'`],
    ['spark', `"a""b''" 'c'`, `a"b''c`],
    ['spark', String.raw`r'\d'`, String.raw`\d`],
  ] as const)('%s %s', (dialect, sql, value) => {
    expect(parseExpression(sql, dialect)).toEqual({ kind: 'String', value, position: 0 });
  });
});

test('names fold only in PostgreSQL, and keep their written text', () => {
  expect(parseExpression('Ab."Cd".`e``f`', 'postgres')).toMatchObject({
    parts: [
      { name: 'ab', text: 'Ab', quoted: false, position: 0 },
      { name: 'Cd', quoted: true, position: 3 },
      { name: 'e`f', quoted: true },
    ],
  });
  expect(shown('Ab', 'spark')).toBe("'Ab");
});

test.each([
  ['-2147483648', { kind: 'Number', text: '-2147483648' }],
  ['1.5e-3bd', { text: '1.5e-3', suffix: 'BD' }],
  ['10L', { text: '10', suffix: 'L' }],
  ["x'1ff'", { kind: 'Binary', value: new Uint8Array([1, 255]) }],
  ["timestamp(3) with time zone 'x'", { kind: 'TypedLiteral', type: { name: 'timestamptz', modifiers: [3] } }],
  ["double precision '1'", { type: { name: 'float8' }, value: '1' }],
  ["interval '1 day'", { kind: 'Interval', value: '1 day', units: undefined }],
  ["interval -'1-2' year to month", { value: '-1-2', units: { from: 'year', to: 'month' } }],
  ['interval -3 days', { value: '-3', units: { from: 'day', to: 'day' } }],
  ["interval 1 week '2' hours", { value: '1 week 2 hour' }],
  ["interval '1.234' second(2)", { precision: 2 }],
  ['interval - 1', { kind: 'Operator', args: [{ kind: 'Name' }, { text: '1' }] }],
])('literal %s', (sql, tree) => {
  expect(parseExpression(sql, 'postgres')).toMatchObject(tree);
});

test.each([
  ['1 + 2 * 3 ^ 4', '(1 + (2 * (3 ^ 4)))', '((1 + (2 * 3)) ^ 4)'],
  ['1 || 2 + 3', '(1 || (2 + 3))', '((1 || 2) + 3)'],
  ['1 | 2 & 3 << 4', '(((1 | 2) & 3) << 4)', '(1 | (2 & (3 << 4)))'],
  ['~1 + 2', '~(1 + 2)', '(~1 + 2)'],
  ['-1::text', '-cast(1 as text)', 'cast(-1 as text)'],
  ['1 = 2 IN (3)', '(1 = 2 IN (3))', '(1 = 2) IN (3)'],
  ['"a"', "'a", 'a'],
  ['trim(1, 2)', "'btrim(1, 2)", "'btrim(2, 1)"],
  ['ltrim(1, 2)', "'ltrim(1, 2)", "'ltrim(2, 1)"],
  ['user', "'user()", "'user"],
])('the dialects differ on %s', (sql, postgres, spark) => {
  expect([shown(sql, 'postgres'), shown(sql, 'spark')]).toEqual([postgres, spark]);
});

test.each([
  ['a OR b OR NOT c IS NULL AND d', "('a OR 'b OR (NOT isnull('c) AND 'd))"],
  ['1 - 2 - 3 div 4', '((1 - 2) - (3 div 4))'],
  ['a<=-1/* x /* y */ */--z', "('a <= -1)"],
  ['a&~b', "('a & ~'b)"],
  ['a NOT BETWEEN 1 AND 2 AND b', "(NOT 'between('a, 1, 2) AND 'b)"],
  ['a IS DISTINCT FROM b + 1', "NOT ('a <=> ('b + 1))"],
  ["a NOT LIKE ALL ('x', 'y')", "(NOT 'a LIKE x AND NOT 'a LIKE y)"],
  ["a !~~* ANY (array['x'])", "'a NOT ILIKE ANY ('array(x))"],
  ["a LIKE 'x' ESCAPE '!'", "'like('a, x, !)"],
  ["a OPERATOR(pg_catalog.~) 'x' COLLATE pg_catalog.default", "('a ~ collate(x, pg_catalog.default))"],
  ['a <> ALL (SELECT 1)', "'a <> ALL (list [])"],
  ['(a, b) < (1, 2)', "('row('a, 'b) < 'row(1, 2))"],
  ['((SELECT 1) + 1)', '(scalar-subquery [] + 1)'],
  ['((SELECT 1) UNION (SELECT 2))', 'scalar-subquery []'],
  ['a IN ((SELECT 1), 2)', "'a IN (scalar-subquery [],2)"],
  ['((f(a)).b[1])[2:3]', "'array_slice('f('a)[b][1], 2, 3)"],
  ['ARRAY[[1], []]::int[]', "cast('array('array(1), 'array()) as array<int>)"],
  ["a + b AT TIME ZONE 'UTC'", "('a + 'timezone(UTC, 'b))"],
  ['extract(YEAR FROM a)', "'extract(year, 'a)"],
  ['substring(a FOR 2)', "'substring('a, 1, 2)"],
  ['position(a IN b)', "'strpos('b, 'a)"],
  ["trim(LEADING 'x' FROM a)", "'ltrim('a, x)"],
  ['dateadd(DAY, 1, a)', "'timestampadd(day, 1, 'a)"],
  ['datediff(day, a)', "'datediff('day, 'a)"],
  ['f(a => 1, (x, y) -> x)', "'f(a => 1, lambdafunction('x, lambda 'x, lambda 'y, false))"],
  ['struct(1 AS a)', "'struct(1 AS a)"],
  ['count(DISTINCT a ORDER BY b DESC) FILTER (WHERE c)', "'count(distinct 'a ORDER BY 'b DESC) FILTER (WHERE 'c)"],
  [
    'last(a) IGNORE NULLS OVER (w ORDER BY b ROWS 2 PRECEDING)',
    "'last('a) IGNORE NULLS windowspecdefinition(w, 'b ASC, specifiedwindowframe(RowFrame, -2, currentrow$()))",
  ],
])('both dialects read %s alike', (sql, expected) => {
  expect([shown(sql, 'postgres'), shown(sql, 'spark')]).toEqual([expected, expected]);
});

test('an arrow among arguments is kept both as a lambda and as the JSON operator', () => {
  expect(parseExpression("f(j -> 'a' = b::array<array<int>>)", 'postgres')).toMatchObject({
    args: [
      {
        kind: 'Lambda',
        body: { kind: 'Compare', left: { value: 'a' } },
        otherwise: { kind: 'Compare', left: { operator: '->' }, right: { kind: 'Cast' } },
      },
    ],
  });
});

test('types and schemas', () => {
  expect(parseTypeName('map<string,array<decimal(10,2)>>', 'spark')).toMatchObject({
    value: { kind: 'ArrayType', element: { name: 'decimal', modifiers: [10, 2] } },
  });
  expect(parseTypeName('pg_catalog."char"', 'postgres')).toMatchObject({ name: 'char', quoted: true });
  const fields = [{ name: { name: 'a' }, notNull: true }, { type: { name: 'string' } }];
  expect(parseSchema('a INT NOT NULL, b STRING', 'spark')).toMatchObject(fields);
  expect(parseSchema('struct<a: int not null, b: string>', 'spark')).toMatchObject(fields);
  expect(() => parseTypeName('int; int', 'spark')).toThrow('syntax error at or near "int"');
});
