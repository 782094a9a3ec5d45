import { type SqlError, SqlState } from '../../common/errors.js';
import { redactError } from '../../common/secrets.js';
import type { Identity } from '../access/access.js';
import { shownStatement } from '../activity.js';
import type { Session } from '../session.js';
import type { ErrorReport, StatementReport } from './reports.js';
import type { WatchedRun } from './run.js';

const MAX_ERROR_LENGTH = 4096;
/** A statement that was stopped from outside has not failed of itself. */
const STOPPED = new Set<string>([SqlState.queryCanceled, SqlState.adminShutdown, SqlState.connectionFailure]);

/** One statement, from its start until it has ended. */
export class WatchedStatement {
  readonly owner: Identity;
  readonly runs = new Set<WatchedRun>();
  state: StatementReport['state'] = 'running';
  rows?: number;
  private readonly connection: number;
  private readonly application: string;
  private readonly startedAt = Date.now();
  private readonly started = performance.now();
  private ended?: number;
  private isParsed = true;
  private error?: ErrorReport;

  constructor(
    readonly id: number,
    readonly text: string,
    session: Session,
  ) {
    this.owner = { user: session.user, isAdministrator: session.access.isAdministrator };
    this.connection = session.id;
    this.application = session.settings.get('application_name');
  }

  get durationMs(): number {
    return roundMs((this.ended ?? performance.now()) - this.started);
  }

  /** `tag` is PostgreSQL's command tag, which ends in the number of rows if it has one. */
  finish(tag = ''): void {
    const count = / (\d+)$/.exec(tag)?.[1];
    this.rows = count === undefined ? undefined : Number(count);
    this.state = 'finished';
    this.ended = performance.now();
  }

  fail(error: SqlError, isParsed: boolean): void {
    this.isParsed = isParsed && error.code !== SqlState.syntaxError;
    this.error = reportError(error, this.text);
    this.state = STOPPED.has(error.code) ? 'cancelled' : 'failed';
    this.ended = performance.now();
  }

  report(): StatementReport {
    const { id, connection, application, state, startedAt, durationMs, rows, error } = this;
    const progress = state === 'running' ? [...this.runs].at(-1)?.progress() : undefined;
    const sql = shownStatement(this.text, this.isParsed);
    return {
      id,
      connection,
      user: this.owner.user,
      application,
      sql,
      state,
      startedAt,
      durationMs,
      rows,
      error,
      progress,
    };
  }
}

export const roundMs = (milliseconds: number): number => Math.round(milliseconds * 100) / 100;

/** `text` is the SQL that it is about. */
export function reportError(error: SqlError, text?: string): ErrorReport {
  const { code, message, details } = redactError(error, text);
  const detail = details.detail?.slice(0, MAX_ERROR_LENGTH);
  return { code, message: message.slice(0, MAX_ERROR_LENGTH), detail, hint: details.hint };
}
