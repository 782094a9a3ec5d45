#!/usr/bin/env node
import { Command, InvalidArgumentError, Option } from 'commander';
import { toSqlError } from '../common/errors.js';
import { firesteelVersion } from '../functions/system/version.js';
import { showError } from './errors.js';
import type { ServeOptions } from './serve.js';
import type { SqlOptions } from './sql.js';

function integerFrom(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`It takes an integer from ${min} to ${max}.`);
  };
}

const threads = (): Option =>
  new Option('--threads <count>', 'threads that run queries (default: one for each core)').argParser(
    integerFrom(1, 256),
  );

const dialect = (): Option =>
  new Option('--dialect <name>', 'whose meaning SQL has').choices(['postgres', 'spark']).default('postgres');

const program = new Command('firesteel')
  .description('Query files with Spark SQL or PostgreSQL, from any PostgreSQL client.')
  .version(firesteelVersion())
  .showHelpAfterError('Run with --help to see the options.');

program
  .command('serve')
  .description('listen for PostgreSQL clients')
  .argument('[paths...]', 'files, folders and SQLite databases to serve as tables')
  .option('--port <port>', 'the port, or 0 for any free one', integerFrom(0, 65_535), 15_432)
  .option('--host <address>', 'a loopback address', '127.0.0.1')
  .option('--data-dir <folder>', 'reserved for lasting definitions; nothing is written there', '.firesteel')
  .addOption(threads())
  .addOption(dialect())
  .option(
    '--root <folder>',
    'a folder that SQL may read, besides the paths; repeatable (default: the working folder)',
    (root: string, roots: string[] = []) => [...roots, root],
  )
  .action(async (paths: string[], options: ServeOptions) => (await import('./serve.js')).serve(paths, options));

program
  .command('sql')
  .description('run statements without a server')
  .argument('<statements>', 'SQL, with semicolons between statements, or - to read it from standard input')
  .addOption(new Option('--format <name>', 'how rows are printed').choices(['table', 'csv', 'json']).default('table'))
  .addOption(threads())
  .addOption(dialect())
  .action(async (text: string, options: SqlOptions) => (await import('./sql.js')).runSql(text, options));

try {
  await program.parseAsync();
} catch (error) {
  console.error(showError(toSqlError(error)));
  process.exitCode = 1;
}
