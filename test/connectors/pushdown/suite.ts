// The suite that every connector passes: with pushdown on and off, it gives the same answers.
import fc from 'fast-check';
import sqlParser from 'node-sql-parser';
import { expect } from 'vitest';
import type { Instance } from '../../../dist/session/instance.js';
import { TestSession } from '../../support/sql.js';
import { QUERY, quoted, ROWS, SCHEMA } from './queries.js';

const { PUSHDOWN_QUERIES, PUSHDOWN_SEED = 2 } = process.env;

export interface Connector {
  /** Statements that make `subject`, with the rows of the temporary table `original`. */
  setup: string;
  /** For a database: node-sql-parser's name for its dialect. */
  dialect?: 'postgresql' | 'mysql' | 'sqlite';
  queries?: number;
}

export async function remoteSqlOf(session: TestSession, query: string): Promise<string[]> {
  const plan = (await session.rows(`EXPLAIN ${query}`)).join('\n');
  return [...plan.matchAll(/RemoteSql: (.*)/g)].map(([, sql]) => sql);
}

function parses(sql: string, database: Connector['dialect']): boolean {
  try {
    // The parser knows COLLATE only after a column's name.
    new sqlParser.Parser().astify(sql.replace(/\) COLLATE ("C"|BINARY)/g, ')'), { database });
    return true;
  } catch {
    return false;
  }
}

/** Gives every statement that a database was sent. */
export async function checkPushdown(
  instance: Instance,
  { setup, dialect, queries = 80 }: Connector,
): Promise<string[]> {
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

  // Spark's sum of bigints may overflow, which is then the answer.
  const outcome = (query: string) =>
    sorted(query).catch((error) => (error.code === '22003' ? 'overflow' : Promise.reject(error)));
  const sampling = { seed: Number(PUSHDOWN_SEED), numRuns: Number(PUSHDOWN_QUERIES ?? queries), unbiased: true };
  const sent: string[] = [];
  for (const [index, query] of fc.sample(QUERY, sampling).entries()) {
    await session.run(`SET dialect = ${index % 3 === 2 ? 'spark' : 'postgres'}`);
    const on = query.replaceAll('$t', 'subject');
    await session.run("SET disabled_rules = 'all'");
    const expected = await outcome(
      query.replace('SELECT * ', 'SELECT * EXCEPT (shield) ').replaceAll('$t', 'shielded'),
    );
    await session.run('RESET disabled_rules');
    const statements = await remoteSqlOf(session, on);
    const label = [on, ...statements].join('\n');
    expect(await outcome(on), label).toEqual(expected);
    expect.soft(statements.filter((sql) => !parses(sql, dialect))).toEqual([]);
    sent.push(...statements);
  }
  session.close();
  return sent;
}

/** So that the comparison cannot pass by sending nothing. */
export function expectEveryKindOfWork(sent: readonly string[]): void {
  for (const clause of [' WHERE ', ' GROUP BY ', ' ORDER BY ', ' LIMIT ', ' JOIN ', 'sum(']) {
    expect(sent.join('\n')).toContain(clause);
  }
}
