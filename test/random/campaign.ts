// Runs random queries on Firesteel, in each mode, and on an oracle.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { wireTypeOf } from '../../dist/columnar/wire/oids.js';
import { toSqlError } from '../../dist/common/errors.js';
import { openInstance, TestSession } from '../support/sql.js';
import { type Fragment, render } from './generate/fragment.js';
import { randomQuery } from './generate/queries.js';
import { Random } from './generate/random.js';
import { tableStatements } from './generate/tables.js';
import type { Oracle } from './oracles.js';
import { differenceOf, type Outcome } from './outcome.js';
import { asParquetViews } from './parquet.js';
import { shrink } from './shrink.js';

const MODES: Record<string, string> = {
  optimized: 'RESET disabled_rules; RESET batch_rows',
  unoptimized: 'SET disabled_rules = all; RESET batch_rows',
  'tiny-batches': 'RESET disabled_rules; SET batch_rows = 3',
};

const QUERIES_FOR_EACH_DATA_SET = 500;
/** Shrinking is slow, and by then the same fault is usually showing again. */
const MOST_FAILURES = 10;

export interface Campaign {
  seed: number;
  /** A query depends only on the seed and its number, so any one can be run again alone. */
  first: number;
  queries: number;
  onFailure(report: string): void;
  /** Called before each new set of data. */
  onProgress?(tally: Tally): void;
}

/** How many queries the oracle answered in each way, and how many Firesteel answered differently. */
export type Tally = Record<'rows' | 'empty' | 'error' | 'refused' | 'different', number>;

const dataSetOf = (queryNumber: number) => Math.floor(queryNumber / QUERIES_FOR_EACH_DATA_SET);

/** Files have their own ways to filter and to skip rows, and their own kinds of columns. */
const isInFiles = (queryNumber: number) => dataSetOf(queryNumber) % 4 === 1;

export function dataFor(seed: number, queryNumber: number): string[] {
  const statements = tableStatements(new Random(seed, -1, dataSetOf(queryNumber)));
  // DuckDB writes the files, and its dictionaries keep only one of 0 and -0.
  return isInFiles(queryNumber) ? statements.map((statement) => statement.replaceAll("'-0'", "'0'")) : statements;
}

export async function runCampaign(oracle: Oracle, campaign: Campaign): Promise<Tally> {
  const { seed, first, queries, onFailure, onProgress } = campaign;
  const tally: Tally = { rows: 0, empty: 0, error: 0, refused: 0, different: 0 };
  const instance = openInstance();
  const folder = mkdtempSync(join(tmpdir(), 'firesteel-random-'));
  const removeFolder = () => rmSync(folder, { recursive: true, force: true });
  process.once('exit', removeFolder);
  let session = new TestSession(instance);
  try {
    for (let number = first; number < first + queries && tally.different < MOST_FAILURES; number++) {
      if (number === first || number % QUERIES_FOR_EACH_DATA_SET === 0) {
        if (number > first) onProgress?.(tally);
        session.close();
        session = new TestSession(instance, { statement_timeout: '120s' });
        const statements = dataFor(seed, number);
        await loadOracle(oracle, statements);
        for (const statement of isInFiles(number) ? await asParquetViews(statements, folder) : statements)
          await session.run(statement);
      }
      const query = randomQuery(new Random(seed, number), oracle.portable);
      const expected = await oracle.run(render(query));
      tally[expected.kind === 'rows' && expected.rows.length === 0 ? 'empty' : expected.kind]++;
      const report = expected.kind === 'refused' ? undefined : await check(oracle, session, query, expected);
      if (!report) continue;
      tally.different++;
      onFailure(`--seed ${seed} --first ${number} --queries 1: ${report}`);
    }
  } finally {
    session.close();
    await instance.close();
    process.off('exit', removeFolder);
    removeFolder();
  }
  return tally;
}

async function loadOracle(oracle: Oracle, statements: readonly string[]): Promise<void> {
  for (const statement of statements) {
    const outcome = await oracle.run(statement);
    if (outcome.kind !== 'rows') throw new Error(`the oracle did not take the data: ${outcome.message}`);
  }
}

/** A report of the first mode that differs, with the smallest query that differs in the same way. */
async function check(
  oracle: Oracle,
  session: TestSession,
  query: Fragment,
  expected: Outcome,
): Promise<string | undefined> {
  for (const [mode, settings] of Object.entries(MODES)) {
    await session.run(settings);
    const compare = async (candidate: Fragment, wanted: Outcome) =>
      differenceOf(wanted, await runFiresteel(session, render(candidate)), candidate.ordered === true);
    const found = await compare(query, expected);
    if (!found) continue;
    let { detail } = found;
    const smallest = await shrink(query, async (candidate) => {
      const wanted = await oracle.run(render(candidate));
      const difference = wanted.kind === expected.kind ? await compare(candidate, wanted) : undefined;
      if (difference?.kind === found.kind) detail = difference.detail;
      return difference?.kind === found.kind;
    });
    return `${found.kind} when ${mode}\n${render(smallest)}\n${detail}`;
  }
  return undefined;
}

async function runFiresteel(session: TestSession, sql: string): Promise<Outcome> {
  try {
    const { rows, schema } = await session.run(sql);
    return { kind: 'rows', rows, typeIds: schema.map(({ type }) => wireTypeOf(type).oid) };
  } catch (thrown) {
    const { code, message } = toSqlError(thrown);
    return { kind: 'error', code, message };
  }
}
