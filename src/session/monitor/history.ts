import { type Identity, mayOversee } from '../access/access.js';
import type { Instance } from '../instance.js';
import type { Session } from '../session.js';
import type { Watcher } from './monitor.js';
import type { RunReport, StatementReport } from './reports.js';
import type { WatchedStatement } from './statement.js';

const KEPT_STATEMENTS = 200;
const KEPT_RUNS = 8;
const PRINT_AFTER_MS = 1000;

export interface StatementDetails {
  readonly statement: StatementReport;
  readonly runs: readonly RunReport[];
}

interface Entry extends StatementDetails {
  readonly owner: Identity;
}

/** The running and recent statements. Each viewer sees those that it may oversee. */
export class History implements Watcher {
  readonly detail = 'operators';
  /** Oldest first. They are text, since plans would keep dropped tables in memory. */
  private readonly entries: Entry[] = [];
  /** Plans are printed after the client has its answer, and not at all if later statements push them out first. */
  private readonly unprinted: WatchedStatement[] = [];

  constructor(private readonly instance: Instance) {
    instance.monitor.watch(this);
  }

  onStatementEnd(statement: WatchedStatement): void {
    if (this.unprinted.length === 0) setTimeout(() => this.print(), PRINT_AFTER_MS).unref();
    if (this.unprinted.push(statement) > KEPT_STATEMENTS) this.unprinted.shift();
  }

  /** Running ones first, and then the newest. */
  list(viewer: Identity): StatementReport[] {
    const running = this.running(viewer).map(({ statement }) => statement.report());
    const ended = this.ended(viewer).map(({ statement }) => statement);
    return [...running.sort((a, b) => b.id - a.id), ...ended.reverse()];
  }

  find(id: number, viewer: Identity): StatementDetails | undefined {
    const running = this.running(viewer).find(({ statement }) => statement.id === id);
    const entry = running
      ? entryOf(running.statement)
      : this.ended(viewer).find(({ statement }) => statement.id === id);
    return entry && { statement: entry.statement, runs: entry.runs };
  }

  /** False if it is not running, or not the viewer's to cancel. */
  cancel(id: number, viewer: Identity): boolean {
    const running = this.running(viewer).find(({ statement }) => statement.id === id);
    running?.session.activity.cancel();
    return running !== undefined;
  }

  private running(viewer: Identity): { session: Session; statement: WatchedStatement }[] {
    return [...this.instance.sessions.values()].flatMap((session) => {
      const statement = session.tracker.running;
      return statement && mayOversee(viewer, statement.owner) ? [{ session, statement }] : [];
    });
  }

  private ended(viewer: Identity): Entry[] {
    this.print();
    return this.entries.filter(({ owner }) => mayOversee(viewer, owner));
  }

  private print(): void {
    this.entries.push(...this.unprinted.splice(0).map(entryOf));
    this.entries.splice(0, this.entries.length - KEPT_STATEMENTS);
  }
}

function entryOf(statement: WatchedStatement): Entry {
  const runs = [...statement.runs].slice(-KEPT_RUNS).map((run) => run.report());
  // A copy, since a slice of a long script or plan would keep all of it alive.
  return structuredClone({ owner: statement.owner, statement: statement.report(), runs });
}
