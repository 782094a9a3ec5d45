#!/usr/bin/env node
import { Command, InvalidArgumentError, Option } from 'commander';
import { toSqlError } from '../common/errors.js';
import { firesteelVersion } from '../functions/system/version.js';
import { readEnvironment } from './environment.js';
import { showError } from './errors.js';
import type { ServeOptions } from './serve.js';
import type { SqlOptions } from './sql.js';

function integerFrom(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`It takes an integer from ${min} to ${max}.`);
  };
}

const UNITS: Readonly<Record<string, number>> = { MB: 2 ** 20, GB: 2 ** 30, TB: 2 ** 40 };
const LEAST_MEMORY = 16 * UNITS.MB;

function parseSize(text: string): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([MGT]B)$/.exec(text.toUpperCase()) ?? [];
  const bytes = Number(amount) * UNITS[unit];
  if (bytes >= LEAST_MEMORY) return bytes;
  throw new InvalidArgumentError('It takes a size of at least 16MB, such as 512MB or 2GB.');
}

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function addEngineFlags(command: Command): void {
  command
    .option('--event-log <folder>', 'write a line of JSON there for each query and stage')
    .option('--threads <count>', 'threads that run queries (default: one for each core)', integerFrom(1, 256))
    .option('--memory-limit <size>', 'beyond it, running queries spill to disk (default: 3/4 of memory)', parseSize)
    .addOption(
      new Option('--dialect <name>', 'whose meaning SQL has').choices(['postgres', 'spark']).default('postgres'),
    )
    .option('--plugin <file>', 'a JavaScript module that adds custom sources; repeatable', repeated)
    .option('--spark <url>', 'a Spark cluster to run large queries on, as sc://HOST:PORT')
    .option('--shared <folder>', 'a folder that the cluster has at the same path; repeatable', repeated);
}

const port = integerFrom(0, 65_535);

const program = new Command('firesteel')
  .description('Query files with Spark SQL or PostgreSQL, from any PostgreSQL client.')
  .version(firesteelVersion())
  .hook('preAction', (_program, command) => readEnvironment(command))
  .addHelpText('afterAll', '\nEach flag can be a variable of the environment: --data-dir is FIRESTEEL_DATA_DIR.')
  .showHelpAfterError('Run with --help to see the options.');

const serve = program
  .command('serve')
  .description('listen for PostgreSQL clients')
  .argument('[paths...]', 'files, folders and SQLite databases to serve as tables')
  .option('--port <port>', 'the port, or 0 for any free one', port, 15_432)
  .option('--host <address>', 'the address to listen on; beyond loopback it needs a password', '127.0.0.1')
  .option('--user <name>', "the administrator's name", 'firesteel')
  .option('--password-file <file>', "holds the administrator's password, if FIRESTEEL_PASSWORD does not")
  .option('--tls-cert <file>', 'the certificate chain for TLS, in PEM')
  .option('--tls-key <file>', 'its private key, in PEM')
  .option('--require-tls', 'refuse clients that do not use TLS')
  .option('--max-connections <count>', 'how many clients may be connected', integerFrom(1, 100_000), 1000)
  .option('--auth-timeout <seconds>', 'how long a client may take to log in', integerFrom(1, 600), 60)
  .option('--drain-timeout <seconds>', 'how long clients have to finish after SIGTERM', integerFrom(0, 86_400), 5)
  .option('--ui-port <port>', 'serve the web page, /health and /metrics (default: off)', port)
  .option('--ui-host <address>', 'its address; beyond loopback it needs a password and TLS', '127.0.0.1')
  .option('--metrics-port <port>', 'serve only /health and /metrics, on --host (default: off)', port)
  .addOption(
    new Option('--log-level <level>', 'the least that is logged')
      .choices(['debug', 'info', 'warn', 'error', 'silent'])
      .default('warn'),
  )
  .option('--data-dir <folder>', 'where tables, views, roles and spill files are kept', '.firesteel')
  .option(
    '--root <folder>',
    'a folder or URL that SQL may read, besides the paths; repeatable (default: the working folder)',
    repeated,
  )
  .action(async (paths: string[], options: ServeOptions) => (await import('./serve.js')).serve(paths, options));

const sql = program
  .command('sql')
  .description('run statements without a server')
  .argument('[statements]', 'SQL, with semicolons between statements (default: standard input)')
  .option('-f, --file <file>', 'read the statements from a file')
  .addOption(new Option('--format <name>', 'how rows are printed').choices(['table', 'csv', 'json']).default('table'))
  .option('--data-dir <folder>', 'a data folder, for lasting tables and views (default: none)')
  .action(async (text: string | undefined, options: SqlOptions) => (await import('./sql.js')).runSql(text, options));

for (const command of [serve, sql]) addEngineFlags(command);

try {
  await program.parseAsync();
} catch (error) {
  console.error(showError(toSqlError(error)));
  process.exitCode = 1;
}
