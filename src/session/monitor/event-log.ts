import { appendFileSync, closeSync, mkdirSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { SqlError, SqlState } from '../../common/errors.js';
import type { Watcher } from './monitor.js';
import type { WatchedRun } from './run.js';
import type { WatchedStatement } from './statement.js';

const FLUSH_AFTER_MS = 200;

/** Writes a line of JSON for each statement and for each stage, to a new file in a folder. */
export class EventLog implements Watcher {
  readonly detail = 'operators';
  private file?: number;
  private pending = '';
  private timer?: NodeJS.Timeout;

  /** A log that cannot be written fails no query. It ends, and `onError` hears why. */
  constructor(
    folder: string,
    private readonly onError: (error: Error) => void,
  ) {
    const name = `events-${new Date().toISOString().replace(/[-:]|\.\d+/g, '')}-${process.pid}.jsonl`;
    try {
      mkdirSync(folder, { recursive: true });
      // It holds every user's statements.
      this.file = openSync(join(folder, name), 'a', 0o600);
    } catch (error) {
      throw new SqlError(SqlState.ioError, `the --event-log cannot be used: ${(error as Error).message}`);
    }
  }

  onStatementEnd(statement: WatchedStatement): void {
    const { id, startedAt, ...rest } = statement.report();
    this.add({ event: 'query', query: id, startedAt: new Date(startedAt), ...rest });
  }

  onRunEnd(run: WatchedRun): void {
    for (const { stage, startedAt, ...rest } of run.stages()) {
      this.add({ event: 'stage', query: run.statementId, stage, startedAt: new Date(startedAt), ...rest });
    }
  }

  close(): void {
    this.flush();
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  private add(event: object): void {
    if (this.file === undefined) return;
    this.pending += `${JSON.stringify(event)}\n`;
    this.timer ??= setTimeout(() => this.flush(), FLUSH_AFTER_MS);
  }

  private flush(): void {
    const { file, pending } = this;
    clearTimeout(this.timer);
    this.timer = undefined;
    this.pending = '';
    if (file === undefined || pending === '') return;
    try {
      appendFileSync(file, pending);
    } catch (error) {
      this.close();
      this.onError(new Error(`the event log cannot be written, and has ended: ${(error as Error).message}`));
    }
  }
}
