import type { WatchedRun } from './run.js';
import type { WatchedStatement } from './statement.js';

/** Each costs more than the one before. Only `operators` makes generated code count rows. */
const DETAILS = ['none', 'progress', 'operators'] as const;
type Detail = (typeof DETAILS)[number];

export interface Watcher {
  /** What it needs to know of queries as they run. */
  readonly detail: Detail;
  onStatementEnd?(statement: WatchedStatement): void;
  /** A cursor's query ends after the statement that began it. */
  onRunEnd?(run: WatchedRun): void;
}

/** Tells the page, the logs and the metrics about statements. While nobody watches, nothing is noted. */
export class Monitor {
  readonly watchers: Watcher[] = [];
  detail: Detail = 'none';
  private lastStatementId = 0;

  watch(watcher: Watcher): void {
    this.watchers.push(watcher);
    if (DETAILS.indexOf(watcher.detail) > DETAILS.indexOf(this.detail)) this.detail = watcher.detail;
  }

  nextStatementId(): number {
    return ++this.lastStatementId;
  }
}
