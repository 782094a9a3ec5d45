// npm run fuzz: runs the mutation tests of each target again and again, with new seeds, for a set time.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Argument, program } from 'commander';

/** The files of each target, and a pattern for the names of their mutation tests. */
const TARGETS: Record<string, { files: string[]; names: string }> = {
  parser: { files: ['sql/robustness'], names: 'mutated' },
  wire: { files: ['server/mutation'], names: 'damaged' },
  parquet: { files: ['parquet/damage', 'parquet/codecs'], names: 'random changes|page is damaged' },
  csv: { files: ['connectors/damage'], names: 'CSV' },
  json: { files: ['connectors/damage', 'connectors/text-properties'], names: 'damage to JSON|mutated JSON' },
  text: { files: ['connectors/damage', 'connectors/compression'], names: 'damage to (lines|gzip|Zstandard)' },
  xml: { files: ['connectors/xml'], names: 'damage' },
  avro: { files: ['connectors/avro'], names: 'damage' },
  arrow: { files: ['connectors/arrow'], names: 'damage' },
};

/** Each test's time in one pass. */
const MAX_TEST_SECONDS = 10;
/** A pass that takes longer has met an endless loop, which the tests' own timeouts cannot interrupt. */
const HANG_MS = 600_000;

/** Gives the number of cases that ran, or 0 if one failed. */
async function runPass(target: string, seed: number, seconds: number): Promise<number> {
  const { files, names } = TARGETS[target];
  const paths = files.map((file) => `test/${file}.test.ts`);
  // With threads, ending this one process ends a test that hangs.
  const child = spawn(
    process.execPath,
    ['node_modules/vitest/vitest.mjs', 'run', '--pool=threads', '--reporter=dot', ...paths, '-t', names],
    {
      env: { ...process.env, FUZZ_SEED: String(seed), FUZZ_SECONDS: String(Math.min(seconds / 10, MAX_TEST_SECONDS)) },
      timeout: HANG_MS,
      killSignal: 'SIGKILL',
    },
  );
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const [status] = await once(child, 'close');
  const cases = [...output.matchAll(/Fuzzed (\d+) cases/g)].reduce((sum, [, count]) => sum + Number(count), 0);
  if (status === 0 && cases > 0) return cases;
  console.error(`${output}\n${target} ${status === null ? 'hung' : 'failed'}. Repeat it with:`);
  console.error(`npm run fuzz -- ${target} --seed ${seed} --seconds ${seconds}`);
  return 0;
}

program
  .addArgument(new Argument('[targets...]', 'all of them, if none is named').choices(Object.keys(TARGETS)))
  .option('--seconds <n>', 'for each target', Number, 600)
  .option('--seed <n>', 'of the first pass', Number, 1)
  .parse();
const options = program.opts<{ seconds: number; seed: number }>();

async function staysClean(target: string): Promise<boolean> {
  const start = performance.now();
  const elapsed = (): number => Math.round((performance.now() - start) / 1000);
  let seed = options.seed;
  let total = 0;
  do {
    const cases = await runPass(target, seed++, options.seconds);
    if (cases === 0) return false;
    total += cases;
  } while (elapsed() < options.seconds);
  console.log(`${target}: no fault in ${total} cases, ${elapsed()} s, seeds ${options.seed} to ${seed - 1}`);
  return true;
}

for (const target of program.args.length > 0 ? program.args : Object.keys(TARGETS)) {
  if (!(await staysClean(target))) process.exitCode = 1;
}
