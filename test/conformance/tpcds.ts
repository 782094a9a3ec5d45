// TPC-DS's 99 queries, over the wire, with DuckDB's answers as the reference.
import { differenceBetween } from '../../bench/answers.js';
import { startDuckDb, startFiresteel } from '../../bench/engines.js';
import { registerTables } from '../../bench/modes.js';
import { prepareSuite } from '../../bench/suite.js';

const THREADS = 2;

/** Says whether every answer agrees. */
export async function runTpcds(scale: number): Promise<boolean> {
  const suite = prepareSuite('tpcds', scale);
  const [firesteel, duckdb] = [
    await startFiresteel({ root: suite.folder, threads: THREADS }),
    await startDuckDb(THREADS),
  ];
  await registerTables(suite, 'parquet', firesteel, duckdb);
  const tally = { passed: 0, refused: 0, wrong: 0, empty: 0 };
  for (const { name, sql } of suite.queries) {
    const theirs = await duckdb.rows(sql);
    if (theirs.length === 0) tally.empty++;
    try {
      const difference = differenceBetween(await firesteel.rows(sql), theirs);
      tally[difference ? 'wrong' : 'passed']++;
      if (difference) console.log(`${name} is wrong: ${difference}`);
    } catch (error) {
      tally.refused++;
      console.log(`${name} is refused: ${(error as Error).message}`);
    }
  }
  await Promise.all([firesteel.close(), duckdb.close()]);
  const { passed, refused, wrong, empty } = tally;
  console.log(`TPC-DS at scale ${scale}: ${passed} passed, ${refused} refused, ${wrong} wrong; ${empty} have no rows`);
  return passed === suite.queries.length;
}
