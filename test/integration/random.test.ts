// Needs PostgreSQL's server programs.
import { expect, test } from 'vitest';
import { runCampaign } from '../random/campaign.js';
import { openPostgres } from '../random/oracles.js';

const QUERIES = 200;

test('random queries give the values, types and errors of PostgreSQL', { timeout: 600_000 }, async () => {
  const oracle = await openPostgres();
  const failures: string[] = [];
  const campaign = { seed: 2026, first: 0, queries: QUERIES, onFailure: (report: string) => failures.push(report) };
  const tally = await runCampaign(oracle, campaign).finally(() => oracle.close());
  expect(failures.join('\n\n')).toBe('');
  expect(tally.rows).toBeGreaterThan(QUERIES * 0.65);
  expect(tally.error).toBeGreaterThan(0);
});
