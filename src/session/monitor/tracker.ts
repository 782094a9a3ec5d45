import { toSqlError } from '../../common/errors.js';
import type { Session } from '../session.js';
import type { WatchedRun } from './run.js';
import { WatchedStatement } from './statement.js';

/** Follows one session's statements for the monitor. */
export class StatementTracker {
  private current?: WatchedStatement;

  constructor(private readonly session: Session) {}

  get running(): WatchedStatement | undefined {
    return this.session.activity.isRunning ? this.current : undefined;
  }

  /** Parse, Bind and Execute of the same text are one statement. */
  begin(text: string): void {
    const { monitor } = this.session.instance;
    if (monitor.watchers.length === 0 || this.current?.text === text) return;
    this.current = new WatchedStatement(monitor.nextStatementId(), text, this.session);
  }

  finish(tag?: string): void {
    this.current?.finish(tag);
    this.announce();
  }

  /** `text` is reported if no statement had begun, as with a syntax error. */
  fail(error: unknown, text: string): void {
    if (!this.current) this.begin(text);
    this.current?.fail(toSqlError(error), this.session.activity.isParsed);
    this.announce();
  }

  /** For a statement that was only prepared. */
  forget(): void {
    this.current = undefined;
  }

  attach(run: WatchedRun): void {
    run.statementId ??= this.current?.id;
    this.current?.runs.add(run);
  }

  endRun(run: WatchedRun): void {
    for (const watcher of this.session.instance.monitor.watchers) watcher.onRunEnd?.(run);
  }

  /** A cursor's query belongs to every statement that fetches from it. */
  async *follow<T>(run: WatchedRun, items: AsyncIterable<T>): AsyncGenerator<T> {
    try {
      this.attach(run);
      for await (const item of items) {
        yield item;
        this.attach(run);
      }
    } finally {
      this.endRun(run);
    }
  }

  private announce(): void {
    const statement = this.current;
    if (!statement) return;
    this.current = undefined;
    for (const watcher of this.session.instance.monitor.watchers) watcher.onStatementEnd?.(statement);
  }
}
