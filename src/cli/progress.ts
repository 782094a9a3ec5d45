import type { WriteStream } from 'node:tty';
import type { StatementReport } from '../session/monitor/reports.js';
import type { Session } from '../session/session.js';

/** A quick statement shows nothing. */
const SHOW_AFTER_MS = 500;
const REDRAW_MS = 100;
const BAR_WIDTH = 24;
const ERASE_LINE = '\r\x1b[K';

/** A line on a terminal that tells how far the running statement has got. */
export class ProgressLine {
  private readonly timer = setInterval(() => this.draw(), REDRAW_MS).unref();
  private isShown = false;
  private silenced?: number;

  constructor(
    private readonly session: Session,
    private readonly terminal: WriteStream,
  ) {
    session.instance.monitor.watch({ detail: 'progress', onStatementEnd: () => this.erase() });
  }

  erase(): void {
    if (this.isShown) this.terminal.write(ERASE_LINE);
    this.isShown = false;
  }

  /** For a statement whose rows have begun to go to the terminal, or to a pager on it. */
  silence(): void {
    this.erase();
    this.silenced = this.session.tracker.running?.id;
  }

  close(): void {
    clearInterval(this.timer);
    this.erase();
  }

  private draw(): void {
    const statement = this.session.tracker.running;
    if (!statement || statement.id === this.silenced || statement.durationMs < SHOW_AFTER_MS) return;
    // A line that wrapped could not be erased.
    const width = (this.terminal.columns || 80) - 1;
    this.terminal.write(ERASE_LINE + lineOf(statement.report()).slice(0, width));
    this.isShown = true;
  }
}

function lineOf({ progress, durationMs }: StatementReport): string {
  const elapsed = `${(durationMs / 1000).toFixed(1)} s`;
  if (!progress) return `Running  ${elapsed}`;
  const { stage, stages, tasksDone, tasks } = progress;
  const bar = '='.repeat(Math.floor((BAR_WIDTH * tasksDone) / Math.max(tasks, 1))).padEnd(BAR_WIDTH);
  return `Stage ${stage} of ${stages}  [${bar}]  ${tasksDone}/${tasks} tasks  ${elapsed}`;
}
