// Runs queries with each engine, and compares the answers.
import { prepareSuite, type SuiteName } from '../../bench/suite.js';
import { wireTypeOf } from '../../dist/columnar/wire/oids.js';
import { toSqlError } from '../../dist/common/errors.js';
import type { Instance } from '../../dist/session/instance.js';
import { dataFor } from '../random/campaign.js';
import { render } from '../random/generate/fragment.js';
import { randomQuery } from '../random/generate/queries.js';
import { Random } from '../random/generate/random.js';
import { differenceOf, type Outcome } from '../random/outcome.js';
import { asParquetViews } from '../random/parquet.js';
import { TestSession } from '../support/sql.js';

export interface Case {
  readonly name: string;
  readonly sql: string;
  readonly ordered: boolean;
}

/** `whole`: Spark reads every table and runs every join, aggregation, window and sort. */
export type Share = 'whole' | 'part' | 'none';

export interface Comparison extends Record<Share, string[]> {
  readonly differences: string[];
}

const FLOAT8 = 701;
/** Waiting for one query at a time would leave the workers idle while the driver plans. */
const QUERIES_AT_ONCE = 2;

export async function shareOnSpark(session: TestSession, sql: string): Promise<Share> {
  const plan = (await session.rows(`EXPLAIN ${sql}`)).map(([line]) => line?.replace(/RemoteSql: .*/, '')).join('\n');
  if (!plan.includes('Scan spark')) return 'none';
  return /FileScan|Join|Aggregate|Window|Sort|TakeOrdered|Filter /.test(plan) ? 'part' : 'whole';
}

/** `setup` makes the tables. With `roundsDoubles` those count to 12 digits, since the order of a sum moves the rest. */
export async function compareEngines(
  instance: Instance,
  setup: readonly string[],
  cases: readonly Case[],
  roundsDoubles = false,
): Promise<Comparison> {
  const comparison: Comparison = { whole: [], part: [], none: [], differences: [] };
  const waiting = [...cases];
  const work = async (): Promise<void> => {
    const [local, spark] = ['local', 'spark'].map((engine) => new TestSession(instance, { engine }));
    for (const session of [local, spark]) await session.run(setup.join(';'));
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      const { name, sql, ordered } = next;
      const [expected, actual] = [
        await outcomeOf(local, sql, roundsDoubles),
        await outcomeOf(spark, sql, roundsDoubles),
      ];
      const difference = differenceOf(expected, actual, ordered);
      if (difference) comparison.differences.push(`${name}: ${difference.kind}\n${sql}\n${difference.detail}`);
      comparison[await shareOnSpark(spark, sql).catch((): Share => 'none')].push(name);
    }
    for (const session of [local, spark]) session.close();
  };
  await Promise.all(Array.from({ length: QUERIES_AT_ONCE }, work));
  return comparison;
}

async function outcomeOf(session: TestSession, sql: string, roundsDoubles: boolean): Promise<Outcome> {
  try {
    const { rows, schema } = await session.run(sql);
    const typeIds = schema.map(({ type }) => wireTypeOf(type).oid);
    const shown = (value: string | null, index: number): string | null =>
      roundsDoubles && value !== null && typeIds[index] === FLOAT8 ? Number(value).toPrecision(12) : value;
    return { kind: 'rows', rows: rows.map((row) => row.map(shown)), typeIds };
  } catch (thrown) {
    const { code, message } = toSqlError(thrown);
    return { kind: 'error', code, message };
  }
}

/** Rows that tie may come in any order, so that of a suite's answers is not compared. */
export function suiteOf(name: SuiteName, scale: number): { setup: string[]; cases: Case[] } {
  const { folder, tables, queries } = prepareSuite(name, scale);
  return {
    setup: tables.map(
      (table) => `CREATE TEMPORARY VIEW ${table} USING parquet OPTIONS (path '${folder}/${table}.parquet')`,
    ),
    cases: queries.map((query) => ({ ...query, ordered: false })),
  };
}

/** The tables of the random queries, as Parquet files under `folder`. */
export function randomTables(seed: number, folder: string): Promise<string[]> {
  return asParquetViews(dataFor(seed, 0), folder);
}

export function randomCases(seed: number, count: number): Case[] {
  return Array.from({ length: count }, (_, number) => {
    const query = randomQuery(new Random(seed, number), false);
    return { name: `random query ${number}`, sql: render(query), ordered: query.ordered === true };
  });
}

export function summaryOf({ whole, part, none, differences }: Comparison): string {
  return `${whole.length} wholly on Spark, ${part.length} in part, ${none.length} locally; ${differences.length} differ`;
}
