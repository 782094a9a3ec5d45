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

/** Each pass has twice the rounds of the one before, so that a short run still reaches every test. */
const MAX_ROUNDS = 32;
/** A round takes seconds, so this long without one is a hang. A test's own timeout could not end an endless loop. */
const SILENCE_MS = 300_000;
const ROUND_REPORT = /Fuzzed (\d+) cases\.\n/g;

/** Gives the number of cases that ran, or 0 if one failed. `until` is a time of `Date.now()`. */
async function runPass(target: string, seed: number, until: number): Promise<number> {
  const { files, names } = TARGETS[target];
  const paths = files.map((file) => `test/${file}.test.ts`);
  const rounds = Math.min(2 ** (seed - 1), MAX_ROUNDS);
  const env = { ...process.env, FUZZ_SEED: `${seed}`, FUZZ_ROUNDS: `${rounds}`, FUZZ_UNTIL: `${until}` };
  // With threads, ending this one process ends a test that hangs.
  const flags = ['--pool=threads', '--testTimeout=0', '--testNamePattern', names];
  const child = spawn(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...flags, ...paths], { env });
  const watchdog = setTimeout(() => child.kill('SIGKILL'), SILENCE_MS);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      output += chunk;
      watchdog.refresh();
    });
  }
  const [status, signal] = await once(child, 'close');
  clearTimeout(watchdog);
  const cases = [...output.matchAll(ROUND_REPORT)].reduce((sum, [, count]) => sum + Number(count), 0);
  if (status === 0 && cases > 0) return cases;
  console.error(output.replace(ROUND_REPORT, ''));
  console.error(`${target} ${signal === 'SIGKILL' ? 'hung' : 'failed'}. Repeat it with:`);
  console.error(`npm run fuzz -- ${target} --seed ${seed}`);
  return 0;
}

program
  .addArgument(new Argument('[targets...]', 'all of them, if none is named').choices(Object.keys(TARGETS)))
  .option('--seconds <n>', 'for each target', Number, 600)
  .option('--seed <n>', 'of the first pass', Number, 1)
  .parse();
const options = program.opts<{ seconds: number; seed: number }>();

async function staysClean(target: string): Promise<boolean> {
  const until = Date.now() + options.seconds * 1000;
  let seed = options.seed;
  let total = 0;
  do {
    const cases = await runPass(target, seed++, until);
    if (cases === 0) return false;
    total += cases;
  } while (Date.now() < until);
  console.log(`${target}: no fault in ${total} cases, with seeds ${options.seed} to ${seed - 1}`);
  return true;
}

for (const target of program.args.length > 0 ? program.args : Object.keys(TARGETS)) {
  if (!(await staysClean(target))) process.exitCode = 1;
}
