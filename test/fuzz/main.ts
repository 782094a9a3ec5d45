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
  text: { files: ['connectors/damage', 'connectors/compression'], names: 'damage to (lines|gzip)' },
  xml: { files: ['connectors/xml'], names: 'damage' },
  avro: { files: ['connectors/avro'], names: 'damage' },
  arrow: { files: ['connectors/arrow'], names: 'damage' },
};

/** Each test's time in one pass. */
const MAX_TEST_SECONDS = 10;
/** A pass that takes longer has met an endless loop, which the tests' own timeouts cannot interrupt. */
const HANG_MS = 600_000;

async function passes(target: string, seed: number, seconds: number): Promise<boolean> {
  const { files, names } = TARGETS[target];
  const paths = files.map((file) => `test/${file}.test.ts`);
  // With threads, ending this one process ends a test that hangs.
  const child = spawn(
    process.execPath,
    ['node_modules/vitest/vitest.mjs', 'run', '--pool=threads', ...paths, '-t', names],
    {
      env: { ...process.env, FUZZ_SEED: String(seed), FUZZ_SECONDS: String(Math.min(seconds / 10, MAX_TEST_SECONDS)) },
      timeout: HANG_MS,
      killSignal: 'SIGKILL',
    },
  );
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const [status] = await once(child, 'close');
  if (status === 0 && /Tests.*\d+ passed/.test(output)) return true;
  console.error(`${output}\n${target} ${status === null ? 'hung' : 'failed'}. Repeat it with:`);
  console.error(`npm run fuzz -- ${target} --seed ${seed} --seconds ${seconds}`);
  return false;
}

program
  .addArgument(new Argument('[targets...]', 'all of them, if none is named').choices(Object.keys(TARGETS)))
  .option('--seconds <n>', 'for each target', Number, 600)
  .option('--seed <n>', 'of the first pass', Number, 1)
  .parse();
const options = program.opts<{ seconds: number; seed: number }>();

for (const target of program.args.length > 0 ? program.args : Object.keys(TARGETS)) {
  const start = performance.now();
  const elapsed = (): number => (performance.now() - start) / 1000;
  let seed = options.seed;
  let isClean: boolean;
  do isClean = await passes(target, seed++, options.seconds);
  while (isClean && elapsed() < options.seconds);
  if (isClean) console.log(`${target}: no fault in ${elapsed().toFixed(0)} s, seeds ${options.seed} to ${seed - 1}`);
  else process.exitCode = 1;
}
