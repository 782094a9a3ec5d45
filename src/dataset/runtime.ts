// Runs a program's queries and commands on an instance that it has to itself. Its objects all live in the public
// schema, so each action can have an engine session of its own, and any number can run at once.
import { once } from 'node:events';
import { PUBLIC_SCHEMA } from '../catalog/objects.js';
import type { Batch } from '../columnar/column.js';
import type { Dialect } from '../common/dialect.js';
import { SqlError, SqlState, unsupported } from '../common/errors.js';
import { MemorySource } from '../connectors/memory/source.js';
import type { SourceDefinition, TableSource } from '../connectors/source.js';
import type { FunctionContext } from '../functions/define.js';
import { formatOfFiles } from '../session/file-format.js';
import type { Instance } from '../session/instance.js';
import type { QueryExecution } from '../session/query-execution.js';
import type { Result } from '../session/result.js';
import { Session } from '../session/session.js';
import { SETTINGS } from '../session/settings/definitions.js';
import { StatementContext } from '../session/statement-context.js';
import type * as Syntax from '../sql/syntax/index.js';
import { queryOf, type Step, select } from './steps/step.js';

const USER = 'firesteel';

/** One query under way. */
interface Action {
  readonly session: Session;
  readonly context: StatementContext;
  end(): void;
}

export class Runtime {
  /** Holds the settings, and runs what may change them. */
  private readonly main: Session;
  private commands: Promise<unknown> = Promise.resolve();
  private readonly signals = new WeakMap<FunctionContext, AbortSignal>();
  private closedBy?: SqlError;

  constructor(
    readonly instance: Instance,
    private readonly onNotice: (message: string) => void,
  ) {
    this.main = this.connect([]);
  }

  get dialect(): Dialect {
    return this.main.settings.dialect;
  }

  /** Analyzes the step, and works with its plans. */
  async withQuery<T>(
    step: Step,
    signal: AbortSignal | undefined,
    work: (execution: QueryExecution, context: FunctionContext) => Promise<T> | T,
  ): Promise<T> {
    await this.commands;
    return this.during(signal, async ({ context }) =>
      work(await context.analyze(queryOver(step)), context.functionContext),
    );
  }

  /** Runs the step as it is read. `convert` makes what turns one batch into a result. */
  async *stream<T>(
    step: Step,
    signal: AbortSignal | undefined,
    convert: (execution: QueryExecution) => (batch: Batch) => T,
  ): AsyncGenerator<T> {
    await this.commands;
    const { context, end } = this.begin(signal);
    try {
      const execution = await context.analyze(queryOver(step));
      const resultOf = convert(execution);
      for await (const batch of execution.stream()) yield resultOf(batch);
    } finally {
      end();
    }
  }

  // These four serve a statement that is running, which may be a command. So they must not wait for the commands.

  /** Without a format, the files' names decide. */
  open(
    { format, options = {}, schema }: Partial<SourceDefinition>,
    dialect: Dialect,
    outer: FunctionContext,
  ): Promise<TableSource> {
    return this.during(this.signals.get(outer), async ({ context }) => {
      const known = format ?? (await formatOfFiles(options.path, undefined, options, context.sourceContext(dialect)));
      return context.openSource({ format: known as string, options, schema }, dialect);
    });
  }

  analyze(step: Step, outer: FunctionContext): Promise<QueryExecution> {
    return this.during(this.signals.get(outer), ({ context }) => context.analyze(queryOver(step)));
  }

  store(step: Step, outer: FunctionContext): Promise<MemorySource> {
    return this.during(this.signals.get(outer), async ({ context }) => {
      const execution = await context.analyze(queryOver(step));
      return new MemorySource('cache', execution.schema, await execution.store());
    });
  }

  /** The answer to a statement such as SHOW TABLES. */
  list(syntax: Syntax.Statement, dialect: Dialect, outer: FunctionContext): Promise<MemorySource> {
    return this.during(this.signals.get(outer), async ({ session }) =>
      gather(await session.execute({ syntax, dialect })),
    );
  }

  /** Makes a view or function. Every action that starts later waits for it. */
  define(command: Syntax.Command): Promise<void> {
    return this.enqueue(() => this.commit(undefined, (context) => execute(command, context)));
  }

  /** Other actions go on beside it. */
  async write(signal: AbortSignal | undefined, work: (context: StatementContext) => Promise<unknown>): Promise<void> {
    await this.commands;
    await this.commit(signal, work);
  }

  /** Gives the rows of the last statement. */
  runScript(text: string, signal?: AbortSignal): Promise<MemorySource | undefined> {
    const { main } = this;
    return this.enqueue(async () => {
      signal?.throwIfAborted();
      const cancel = (): void => main.activity.cancel();
      signal?.addEventListener('abort', cancel);
      try {
        let last: MemorySource | undefined;
        await main.runScript(text, async (result) => {
          last = await gather(result);
          signal?.throwIfAborted();
        });
        if (main.transaction.isBlock) throw unsupported('a transaction that outlasts one call of execute');
        return last;
      } catch (error) {
        if (main.transaction.isBlock) main.transaction.rollback();
        throw signal?.aborted ? signal.reason : error;
      } finally {
        signal?.removeEventListener('abort', cancel);
      }
    });
  }

  requireOpen(): void {
    if (this.closedBy) throw this.closedBy;
  }

  async close(): Promise<void> {
    this.closedBy ??= new SqlError(SqlState.connectionFailure, 'the session was closed');
    for (const session of this.instance.sessions.values()) session.close(this.closedBy);
    await this.instance.close();
  }

  private commit(
    signal: AbortSignal | undefined,
    work: (context: StatementContext) => Promise<unknown>,
  ): Promise<void> {
    return this.during(signal, async ({ session, context }) => {
      await work(context);
      // A closed session has undone the work.
      if (session.activity.closedBy) throw session.activity.closedBy;
      session.transaction.commitImplicit();
    });
  }

  private enqueue<T>(work: () => Promise<T>): Promise<T> {
    const result = this.commands.then(work);
    this.commands = result.catch(() => {});
    // A promise of its own, so that Node still reports a failure that the caller does not handle.
    return result.then();
  }

  private async during<T>(signal: AbortSignal | undefined, work: (action: Action) => Promise<T>): Promise<T> {
    const action = this.begin(signal);
    try {
      return await work(action);
    } finally {
      action.end();
    }
  }

  private begin(signal: AbortSignal | undefined): Action {
    this.requireOpen();
    signal?.throwIfAborted();
    const session = this.connect(this.changedSettings());
    const abort = (): void => session.close(signal?.reason);
    signal?.addEventListener('abort', abort);
    // The whole action is one statement, to statement_timeout and to cancelling. It lasts until `end`, so that a
    // stop which comes between two steps is still seen by the next.
    const ended = new AbortController();
    void session.guard(() => once(ended.signal, 'abort'));
    session.admit(false);
    const context = new StatementContext(session, 'spark', { types: [], values: [] });
    this.signals.set(context.functionContext, session.activity.signal);
    const end = (): void => {
      signal?.removeEventListener('abort', abort);
      session.close();
      ended.abort();
    };
    return { session, context, end };
  }

  private connect(settings: Iterable<readonly [string, string]>): Session {
    const onNotice = ({ message }: { message: string }): void => this.onNotice(message);
    return new Session(this.instance, { user: USER, temporarySchema: PUBLIC_SCHEMA, settings, onNotice });
  }

  private changedSettings(): [string, string][] {
    const { settings } = this.main;
    const changed = [...SETTINGS.values()].filter(
      ({ name, parse, initial, ofTransaction }) => parse && !ofTransaction && settings.get(name) !== initial,
    );
    const names = ['dialect', ...changed.map(({ name }) => name), ...settings.customNames()];
    return names.map((name) => [name, settings.get(name)]);
  }
}

export const queryOver = (step: Step): Syntax.Query => queryOf(select(step));

export function execute(command: Syntax.Command, { session }: StatementContext): Promise<Result> {
  return session.execute({ syntax: { ...command, text: '', parameterCount: 0 }, dialect: 'spark' });
}

async function gather(result: Result): Promise<MemorySource> {
  if (result.kind === 'done') return new MemorySource('result', [], []);
  if (result.kind !== 'rows') throw unsupported('COPY with STDIN or STDOUT outside a connection');
  const batches: Batch[] = [];
  for await (const batch of result.batches) batches.push(batch);
  return new MemorySource('result', result.schema, batches);
}
