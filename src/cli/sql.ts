import { once } from 'node:events';
import { text as readAll } from 'node:stream/consumers';
import type { Dialect } from '../common/dialect.js';
import { toSqlError } from '../common/errors.js';
import { Instance } from '../session/instance.js';
import type { Result } from '../session/result.js';
import { Session } from '../session/session.js';
import { showError } from './errors.js';
import { copyOutput, type OutputFormat, rowsOutput } from './output.js';
import { loadPlugins } from './plugins.js';

export interface SqlOptions {
  readonly format: OutputFormat;
  readonly dataDir?: string;
  readonly threads?: number;
  readonly memoryLimit?: number;
  readonly dialect: Dialect;
  readonly plugin?: readonly string[];
}

/** Rows go to standard output, and notices and errors to standard error. */
export async function runSql(
  statements: string,
  { format, threads, dialect, memoryLimit, dataDir, plugin }: SqlOptions,
): Promise<void> {
  const text = statements === '-' ? await readAll(process.stdin) : statements;
  const instance = new Instance({
    roots: 'anywhere',
    threads,
    dialect,
    memoryLimitBytes: memoryLimit,
    dataFolder: dataDir,
  });
  const session = new Session(instance, {
    user: 'firesteel',
    onNotice: ({ severity, message }) => console.error(`${severity}: ${message}`),
  });
  // A reader that has seen enough, such as head, closes the pipe.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') console.error(`ERROR: ${error.message}`);
    process.exit(error.code === 'EPIPE' ? 0 : 1);
  });

  const print = async (result: Result): Promise<void> => {
    if (result.kind === 'copyIn') await result.load(process.stdin);
    if (result.kind === 'copyIn' || result.kind === 'done') return;
    const output = result.kind === 'rows' ? rowsOutput(result, format, session.settings.timeZone) : copyOutput(result);
    for await (const piece of output) {
      if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
    }
  };

  try {
    await loadPlugins(plugin ?? [], instance);
    await session.runScript(text, print);
  } catch (error) {
    console.error(showError(toSqlError(error), text));
    process.exitCode = 1;
  } finally {
    session.close();
    await instance.close();
  }
}
