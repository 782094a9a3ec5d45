// The long run of random queries. docs/testing.md describes it.
import { Command, InvalidArgumentError, Option } from 'commander';
import { dataFor, runCampaign, type Tally } from './campaign.js';
import { openDuckDb, openPostgres } from './oracles.js';

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

function printTally({ rows, empty, error, refused, different }: Tally): void {
  const total = rows + empty + error + refused;
  const share = (count: number) => `${((100 * count) / total).toFixed(1)}%`;
  const answers = `${share(rows)} with rows, ${share(empty)} empty, ${share(error)} errors`;
  console.log(`${total} queries: ${answers}, ${refused} refused by the oracle, ${different} different`);
}

const { seed, first, queries, ...options } = new Command('npm run test:random --')
  .option('--queries <count>', 'how many queries to run', wholeNumber, 1000)
  .option('--seed <number>', 'decides the data and the queries', wholeNumber, Date.now() % 1_000_000)
  .option('--first <number>', 'the number of the first query', wholeNumber, 0)
  .addOption(
    new Option('--oracle <name>', 'whose answers are right').choices(['postgres', 'duckdb']).default('postgres'),
  )
  .option('--print-data', "print the SQL that makes the first query's tables, and run nothing")
  .parse()
  .opts<{ seed: number; first: number; queries: number; oracle: string; printData?: boolean }>();

if (options.printData) {
  console.log(`${dataFor(seed, first).join(';\n')};`);
} else {
  // Exiting, unlike dying of the signal, removes the oracle's server and folder.
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
  console.log(`Seed ${seed}: ${queries} queries against ${options.oracle}`);
  const oracle = await (options.oracle === 'duckdb' ? openDuckDb() : openPostgres());
  const onFailure = (report: string) => console.log(`\n${report}\n`);
  const campaign = { seed, first, queries, onFailure, onProgress: printTally };
  const tally = await runCampaign(oracle, campaign).finally(() => oracle.close());
  printTally(tally);
  process.exitCode = tally.different > 0 ? 1 : 0;
}
