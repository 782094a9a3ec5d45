// Runs Spark's golden SQL files and TPC-DS. See docs/conformance.md.
import fs from 'node:fs';
import { Option, program } from 'commander';
import { Instance } from '../../dist/session/instance.js';
import { causeOf } from './causes.js';
import { fetchSparkTests } from './download.js';
import { listGoldenFiles, readGoldenFile } from './golden-file.js';
import { describeOutcome, HEADING, needsCause, summaryOf, tallyLine } from './report.js';
import { type Outcome, runGoldenFile, VERDICTS, type Verdict } from './run-file.js';
import { counts, matches } from './selection.js';
import { runTpcds } from './tpcds.js';

interface Options {
  readonly suite?: 'spark' | 'tpcds';
  readonly files?: readonly string[];
  readonly show: readonly Verdict[];
  readonly json?: string;
  readonly scale: number;
}

const options = program
  .name('npm run conformance --')
  .addOption(new Option('--suite <name>', 'only this one').choices(['spark', 'tpcds']))
  .addOption(new Option('--files <names...>', "such as pivot 'subquery/*'").implies({ suite: 'spark' }))
  .addOption(new Option('--show <verdicts...>', 'print these statements in full').choices(VERDICTS).default([]))
  .option('--json <file>', 'write the outcome of every golden statement')
  .option('--scale <factor>', 'of TPC-DS', Number, 0.1)
  .parse()
  .opts<Options>();

/** Says whether every wrong answer has a known cause. */
async function runGoldenFiles(): Promise<boolean> {
  const folder = fetchSparkTests();
  const isChosen = (name: string): boolean => options.files?.some((file) => matches(name, file)) ?? counts(name);
  const names = listGoldenFiles(folder).filter(isChosen);
  if (names.length === 0) program.error('No golden file has such a name.');
  const instance = new Instance({ roots: 'anywhere', threads: 2 });
  const outcomes: Outcome[] = [];
  console.log(HEADING);
  for (const name of names) {
    const ofFile = await runGoldenFile(readGoldenFile(folder, name), folder, instance);
    console.log(tallyLine(name, ofFile));
    outcomes.push(...ofFile);
  }
  await instance.close();
  console.log(`${tallyLine(`${names.length} files`, outcomes)}\n`);
  const isUnexplained = (outcome: Outcome): boolean => needsCause(outcome) && !causeOf(outcome);
  for (const outcome of outcomes) {
    if (isUnexplained(outcome) || options.show.includes(outcome.verdict)) console.log(describeOutcome(outcome));
  }
  console.log(summaryOf(outcomes));
  if (options.json) fs.writeFileSync(options.json, JSON.stringify(outcomes));
  return !outcomes.some(isUnexplained);
}

if (options.suite !== 'tpcds' && !(await runGoldenFiles())) process.exitCode = 1;
if (options.suite !== 'spark' && !(await runTpcds(options.scale))) process.exitCode = 1;
