// A short run with a fixed seed. docs/testing.md describes the long one.
import { expect, test } from 'vitest';
import { runCampaign } from './campaign.js';
import { optional, render, sql } from './generate/fragment.js';
import { openDuckDb } from './oracles.js';
import { differenceOf, type Outcome } from './outcome.js';
import { shrink } from './shrink.js';

const QUERIES = 200;

test('random queries agree with DuckDB in every mode', { timeout: 600_000 }, async () => {
  const oracle = await openDuckDb();
  const failures: string[] = [];
  // These numbers span two sets of data: one in memory, and one in Parquet files.
  const campaign = { seed: 1, first: 350, queries: QUERIES, onFailure: (report: string) => failures.push(report) };
  const tally = await runCampaign(oracle, campaign).finally(() => oracle.close());
  expect(failures.join('\n\n')).toBe('');
  expect(tally.rows).toBeGreaterThan(QUERIES * 0.65);
  expect(tally.refused).toBeLessThan(QUERIES * 0.1);
});

test('each way of being wrong is noticed', () => {
  const rows = (typeId: number, ...values: (string | null)[]): Outcome => ({
    kind: 'rows',
    rows: values.map((value) => [value]),
    typeIds: [typeId],
  });
  const error = (code: string): Outcome => ({ kind: 'error', code, message: '' });
  const kindOf = (expected: Outcome, actual: Outcome, ordered = false) => differenceOf(expected, actual, ordered)?.kind;
  expect(kindOf(rows(1700, '1.0', '20'), rows(1700, '20.00', '1'))).toBeUndefined();
  expect(kindOf(rows(1700, '1', '20'), rows(1700, '20', '1'), true)).toBe('another order');
  expect(kindOf(rows(1700, '20'), rows(1700, '2'))).toBe('other rows');
  expect(kindOf(rows(20, '1', '1', '2'), rows(20, '1', '2', '2'))).toBe('other rows');
  expect(kindOf(rows(701, '0.3'), rows(701, '0.30000000000000004'))).toBe('other rows');
  expect(kindOf(rows(25, null), rows(25, 'null'))).toBe('other rows');
  expect(kindOf(rows(20, '1'), rows(23, '1'))).toBe('other types');
  expect(kindOf(error('22012'), error('22003'))).toBe('22003 instead of 22012');
  expect(kindOf(error('22012'), rows(20))).toBe('rows instead of 22012');
});

test('shrinking keeps only what the failure needs', async () => {
  const query = sql`SELECT${optional(' a')}${optional(sql` b${optional(' c')}${optional(' d')}`)}${optional(' e')}`;
  expect(render(await shrink(query, async (candidate) => render(candidate).includes('d')))).toBe('SELECT b d');
});
