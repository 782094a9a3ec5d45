import { SqlError, SqlState, toSqlError, unsupported } from '../common/errors.js';
import { Instance } from '../session/instance.js';
import { EventLog } from '../session/monitor/event-log.js';
import type { Result } from '../session/result.js';
import { Session } from '../session/session.js';
import { type EngineFlags, instanceOptionsOf } from './engine-flags.js';
import { showError } from './errors.js';
import { copyOutput, type OutputFormat, rowsOutput } from './output.js';
import { loadPlugins } from './plugins.js';
import { ProgressLine } from './progress.js';
import { readScript, type Script } from './script.js';
import { runInterruptibly } from './shutdown.js';
import { StandardOutput } from './standard-output.js';

export interface SqlOptions extends EngineFlags {
  readonly file?: string;
  readonly format: OutputFormat;
}

/** Rows go to standard output, and notices and errors to standard error. */
export async function runSql(statements: string | undefined, options: SqlOptions): Promise<void> {
  const script = await readScript(statements, options.file);
  const instance = new Instance({ ...instanceOptionsOf(options), roots: 'anywhere' });
  await runInterruptibly(
    () => runAndClose(instance, script, options),
    () => {
      const reason = new SqlError(SqlState.queryCanceled, 'canceling statement due to a signal');
      for (const session of instance.sessions.values()) session.terminate(reason);
    },
  );
}

async function runAndClose(instance: Instance, { text, isFromInput }: Script, options: SqlOptions): Promise<void> {
  const { format, plugin } = options;
  const session = new Session(instance, {
    user: 'firesteel',
    onNotice: ({ severity, message }) => report(`${severity}: ${message}`),
  });
  const progress = process.stderr.isTTY ? new ProgressLine(session, process.stderr) : undefined;
  const report = (message: string): void => {
    progress?.erase();
    console.error(message);
  };
  const output = new StandardOutput();

  /** Gives the command tag. */
  const print = async (result: Result): Promise<string> => {
    if (result.kind === 'done') return result.tag;
    if (result.kind === 'copyIn') {
      if (isFromInput) throw unsupported('COPY FROM STDIN in a script that is itself read from standard input');
      if (process.stdin.isTTY) progress?.silence();
      return `COPY ${await result.load(process.stdin)}`;
    }
    let rows = 0;
    const batches = observed(result.batches, (batch) => {
      rows += batch.length;
    });
    const pieces =
      result.kind === 'rows'
        ? rowsOutput({ ...result, batches }, format, session.settings.timeZone)
        : copyOutput({ ...result, batches });
    await output.write(observed(pieces, () => (output.isFile ? undefined : progress?.silence())));
    return result.kind === 'rows' ? result.tag(rows) : `COPY ${rows}`;
  };

  let eventLog: EventLog | undefined;
  try {
    if (options.eventLog !== undefined) {
      eventLog = new EventLog(options.eventLog, (error) => report(`WARNING: ${error.message}`));
      instance.monitor.watch(eventLog);
    }
    await loadPlugins(plugin ?? [], instance);
    await session.runScript(text, async (result, settle) => {
      const tag = await print(result);
      settle();
      session.tracker.finish(tag);
    });
  } catch (error) {
    report(showError(toSqlError(error), text));
    process.exitCode = 1;
  } finally {
    progress?.close();
    session.close();
    await instance.close();
    eventLog?.close();
  }
}

async function* observed<T>(items: AsyncIterable<T>, observe: (item: T) => void): AsyncGenerator<T> {
  for await (const item of items) {
    observe(item);
    yield item;
  }
}
