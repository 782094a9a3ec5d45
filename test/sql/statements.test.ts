import { expect, test } from 'vitest';
import { withoutPausing } from '../../dist/common/steps.js';
import { parseNext, parseQuery, parseScript } from '../../dist/sql/parse.js';
import { QUERIES, STATEMENTS } from './samples.js';
import { errorOf } from './support.js';

test.each(QUERIES)('%s', (sql, body) => {
  expect(parseQuery(sql, 'postgres').body).toMatchObject(body);
});

test.each(STATEMENTS)('%s', (sql, tree) => {
  expect(parseScript(sql, 'postgres')).toMatchObject([tree]);
});

test('a comma binds as tightly as JOIN only in Spark', () => {
  const sql = 'SELECT * FROM a, b RIGHT JOIN c ON x';
  expect(parseQuery(sql, 'postgres').body).toMatchObject({ from: [{ kind: 'Table' }, { type: 'right' }] });
  expect(parseQuery(sql, 'spark').body).toMatchObject({ from: [{ type: 'right', left: { type: 'cross' } }] });
});

test("Spark takes PostgreSQL's reserved words as names", () => {
  const sql = 'SELECT desc, end, order FROM default.user ORDER BY desc DESC';
  expect(parseQuery(sql, 'spark')).toMatchObject({ body: { items: [{}, {}, {}] }, orderBy: [{ descending: true }] });
  expect(errorOf(sql).code).toBe('42601');
});

test('a script is split at semicolons outside quotes and comments', () => {
  expect(parseScript(";; SELECT ';' /* ; */; -- ;\nEND", 'postgres').map(({ text }) => text)).toEqual([
    "SELECT ';'",
    'END',
  ]);
  expect(parseScript(' ; -- ping', 'postgres')).toEqual([]);
  expect(withoutPausing(parseNext("END; 'unterminated", 0, 'postgres'))?.end).toBe(4);
});

// The messages and positions are PostgreSQL 15's.
test.each([
  ['SELEC 1', 'syntax error at or near "SELEC"', 0],
  ['SELECT 1 +', 'syntax error at end of input', 10],
  ['SELECT (1;', 'syntax error at or near ";"', 9],
  ['SELECT a, FROM t', 'syntax error at or near "FROM"', 10],
  ['SELECT 1; SELECT * FROM t WHERE ORDER BY a', 'syntax error at or near "ORDER"', 32],
  ["SELECT 'abc", `unterminated quoted string at or near "'abc"`, 7],
  ['SELECT ""', 'zero-length delimited identifier at or near """"', 7],
  ['SELECT 1 /* x', 'unterminated /* comment at or near "/* x"', 9],
  ['SELECT 12x', 'trailing junk after numeric literal at or near "12x"', 7],
  ['CREATE TABEL t ()', 'syntax error at or near "TABEL"', 7],
  ['CREATE FUNCTION f() RETURNS int LANGUAGE sql AS $$SELECT )$$', 'syntax error at or near ")"', 57],
])('%s is a syntax error', (sql, message, position) => {
  expect(errorOf(sql)).toMatchObject({ code: '42601', message, details: { position } });
});

test.each([
  'GRANT SELECT ON t TO u',
  'CREATE UNIQUE INDEX i ON t (a)',
  'CREATE MATERIALIZED VIEW v AS SELECT 1',
  'CREATE TABLE t (a int) PARTITIONED BY (a)',
  'CREATE FUNCTION f() RETURNS int LANGUAGE plpgsql AS $$BEGIN END$$',
  'ALTER TABLE t ADD COLUMN a int',
  'SELECT * FROM t FOR UPDATE',
  'SELECT * FROM t VERSION AS OF 1',
  'INSERT INTO t VALUES (1) ON CONFLICT DO NOTHING',
  'DELETE FROM t RETURNING *',
  "COPY t TO PROGRAM 'cat'",
  'EXPLAIN (FORMAT json) SELECT 1',
])('%s is valid but not supported', (sql) => {
  expect(errorOf(sql).code).toBe('0A000');
});

test('impossible frames and bytes have their own codes', () => {
  expect(errorOf('SELECT f() OVER (ROWS UNBOUNDED FOLLOWING)').code).toBe('42P20');
  expect(errorOf(String.raw`SELECT E'\xff'`).code).toBe('22021');
});
