import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SqlError } from '../../dist/common/errors.js';
import { explainParsed } from '../../dist/planner/explain/parsed.js';
import { parseExpression, parseQuery, parseScript } from '../../dist/sql/parse.js';
import { fuzz } from '../support/fuzz.js';
import { QUERIES, STATEMENTS } from './samples.js';
import { errorOf } from './support.js';

const repeat = (text: string, count: number, separator: string) => Array(count).fill(text).join(separator);
const nest = (open: string, core: string, close: string, depth: number) =>
  open.repeat(depth) + core + close.repeat(depth);

test('long lists make flat nodes', () => {
  expect(parseExpression(`a IN (${repeat('1', 100_000, ',')})`, 'postgres')).toHaveProperty('values.length', 100_000);
  expect(parseExpression(repeat('a = 1', 5000, ' OR '), 'postgres')).toHaveProperty('operands.length', 5000);
  expect(parseQuery(repeat('SELECT 1', 1000, ' UNION ALL '), 'postgres')).toHaveProperty('body.inputs.length', 1000);
});

// With backtracking, none of these would finish.
test.each([
  ['(', '1', ')'],
  ['(', '(SELECT 1)', ' + 1)'],
  ['(SELECT ', '1', ')'],
  ['(SELECT * FROM (', 'SELECT 1', ') t)'],
  ['f(x -> ', '1', ')'],
  ['NOT ', 'a', ''],
  ['ARRAY[', '1', ']'],
  ['CASE WHEN a THEN ', '1', ' END'],
])('%s nests deeply, up to a limit', (open, core, close) => {
  expect(parseScript(`SELECT ${nest(open, core, close, 200)}`, 'postgres')).toHaveLength(1);
  expect(errorOf(`SELECT ${nest(open, core, close, 5000)}`).code).toBe('54001');
});

test('a mutated statement parses, or fails with a SqlError that points into it', async () => {
  const samples = [...QUERIES, ...STATEMENTS].map(([sql]) => sql.split(/\s+|(?=[(),])|(?<=[(),])/));
  const oddities =
    String.raw`' " $$ /* -- \ ; :: [ ] < >> -> . 1e E'\ U&'\ x'g' $0 interval case not constructor é`.split(' ');
  const word = fc.oneof(fc.constantFrom(...new Set(samples.flat())), fc.constantFrom(...oddities));
  const edit = fc.record({ at: fc.nat(), remove: fc.nat(2), insert: fc.array(word, { maxLength: 2 }) });
  const dialects = fc.constantFrom('postgres' as const, 'spark' as const);
  const outcomes = { parsed: 0, refused: 0 };

  const property = fc.property(
    fc.constantFrom(...samples),
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    dialects,
    (sample, edits, dialect) => {
      const words = [...sample];
      for (const { at, remove, insert } of edits) words.splice(at % (words.length + 1), remove, ...insert);
      const sql = words.join(' ');
      try {
        for (const statement of parseScript(sql, dialect)) {
          if (statement.kind === 'Query') explainParsed(statement);
        }
        outcomes.parsed++;
      } catch (error) {
        if (!(error instanceof SqlError) || error.code === 'XX000') throw error;
        expect(error.details.position ?? 0).toBeLessThanOrEqual(sql.length);
        outcomes.refused++;
      }
    },
  );
  await fuzz(property, { seed: 1, numRuns: 5000 });
  expect(Math.min(outcomes.parsed, outcomes.refused)).toBeGreaterThan(100);
});
