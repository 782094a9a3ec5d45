// The suite that every connector passes: with pushdown on and off, it gives the same answers.
import fc from 'fast-check';
import sqlParser from 'node-sql-parser';
import { expect } from 'vitest';
import type { Instance } from '../../../dist/session/instance.js';
import { TestSession } from '../../support/sql.js';
import { QUERY, quoted, ROWS, SCHEMA } from './queries.js';

const QUERIES = Number(process.env.PUSHDOWN_QUERIES ?? 60);

export interface Connector {
  /** Statements that make `subject`, with the rows of the temporary table `original`. */
  setup: string;
  /** For a database: node-sql-parser's name for its dialect. */
  dialect?: 'postgresql' | 'mysql' | 'sqlite';
  /** Queries that are compared besides the random ones. `$t` stands for the table. */
  more?: readonly string[];
}

export async function remoteSqlOf(session: TestSession, query: string): Promise<string[]> {
  const plan = (await session.rows(`EXPLAIN ${query}`)).join('\n');
  return [...plan.matchAll(/RemoteSql: (.*)/g)].map(([, sql]) => sql);
}

/** Gives every statement that a database was sent. */
export async function checkPushdown(instance: Instance, { setup, dialect, more = [] }: Connector): Promise<string[]> {
  const session = new TestSession(instance, { batch_rows: '7' });
  const values = ROWS.map((row) => `(${row.map(quoted)})`);
  await session.run(`CREATE TEMP TABLE original (${SCHEMA}); INSERT INTO original VALUES ${values}`);
  await session.run(setup);
  const sorted = async (query: string) => (await session.rows(query)).map((row) => JSON.stringify(row)).sort();
  expect(await sorted('SELECT * FROM subject')).toEqual(await sorted('SELECT * FROM original'));

  // With no rule to move it, no condition or limit gets past the view's projection to the source.
  await session.run("CREATE TEMP VIEW shielded AS SELECT *, 0 AS shield FROM subject; SET disabled_rules = 'all'");
  const shieldedPlan = await session.rows('EXPLAIN SELECT id FROM shielded WHERE n = 1 LIMIT 1');
  expect(shieldedPlan.join()).toMatch(/PushedFilters: \[\], ReadSchema/);

  const sent: string[] = [];
  for (const query of [...more, ...fc.sample(QUERY, { seed: 2, numRuns: QUERIES, unbiased: true })]) {
    const on = query.replaceAll('$t', 'subject');
    await session.run("SET disabled_rules = 'all'");
    const expected = await sorted(query.replace('SELECT * ', 'SELECT * EXCEPT (shield) ').replaceAll('$t', 'shielded'));
    await session.run('RESET disabled_rules');
    const statements = await remoteSqlOf(session, on);
    const label = [on, ...statements].join('\n');
    await expect(sorted(on), label).resolves.toEqual(expected);
    for (const sql of statements)
      expect(() => new sqlParser.Parser().astify(sql, { database: dialect }), sql).not.toThrow();
    sent.push(...statements);
  }
  session.close();
  return sent;
}

/** So that the comparison cannot pass by sending nothing. */
export function expectEveryKindOfWork(sent: readonly string[]): void {
  for (const clause of [' WHERE ', ' GROUP BY ', ' ORDER BY ', ' LIMIT ', ' JOIN ', 'EXISTS', 'sum(']) {
    expect(sent.join('\n')).toContain(clause);
  }
}
