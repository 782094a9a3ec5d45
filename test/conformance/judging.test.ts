// The runner must be able to fail: each kind of difference gets its verdict.
import { afterAll, expect, test } from 'vitest';
import { openInstance } from '../support/sql.js';
import { causeOf } from './causes.js';
import { runGoldenFile } from './run-file.js';

const instance = openInstance();
afterAll(() => instance.close());

const PAIRS = "SELECT * FROM VALUES (1, 'a'), (1, 'b'), (2, 'c') AS t(n, s)";
const PAIR_SCHEMA = 'struct<n:int,s:string>';
const ERROR = 'org.apache.spark.sql.AnalysisException';

test.each([
  ['passed', PAIRS, PAIR_SCHEMA, '2\tc\n1\ta\n1\tb'],
  ['passed', `${PAIRS} ORDER BY n`, PAIR_SCHEMA, '1\tb\n1\ta\n2\tc'],
  ['wrong order', `${PAIRS} ORDER BY n`, PAIR_SCHEMA, '2\tc\n1\ta\n1\tb'],
  ['wrong values', PAIRS, PAIR_SCHEMA, '1\ta\n1\tb'],
  ['wrong values', PAIRS, PAIR_SCHEMA, '1\ta\n1\tb\n2\tc\n2\tc'],
  ['wrong values', 'SELECT 1.001D', 'struct<x:double>', '1.0'],
  ['wrong types', 'SELECT 1', 'struct<1:bigint>', '1'],
  ['refused', 'SELECT missing', 'struct<missing:int>', '1'],
  ['rejected', 'SELECT missing', 'struct<>', ERROR],
  ['accepted', 'SELECT 1', 'struct<>', ERROR],
])('%s: %s', async (expected, sql, schema, output) => {
  const file = { name: 'sample', settings: [], cases: [{ sql, schema, output }] };
  const [outcome] = await runGoldenFile(file, '', instance);
  expect([outcome.verdict, outcome.difference].join(' ').trim()).toBe(expected);
  expect(causeOf(outcome)).toBeUndefined();
});
