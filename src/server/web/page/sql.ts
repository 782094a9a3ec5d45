import type { Grid, ScriptAnswer } from '../api.js';
import { button, type Child, element, fill, link } from './dom.js';
import { showDuration, showRows } from './format.js';
import { errorBox, table, type View } from './parts.js';
import { post, Refused } from './requests.js';

const HELP = 'Ctrl+Enter runs it. Each run is a new connection, and shows its last result.';

/** A box to write SQL in, and its result. */
export class SqlView implements View {
  private readonly editor = element('textarea', 'panel');
  private readonly dialect = element('select', '', new Option('PostgreSQL', 'postgres'), new Option('Spark', 'spark'));
  private readonly start = button('Run', () => void this.run(), 'primary');
  private readonly stop = button('Cancel', () => this.running?.abort());
  private readonly outcome = element('div', 'stack outcome');
  readonly element = element('section', 'view stack workbench');
  private running?: AbortController;

  constructor(private readonly serverDialect: string) {
    Object.assign(this.editor, { ariaLabel: 'SQL', placeholder: 'SHOW TABLES', spellcheck: false });
    Object.assign(this.dialect, { ariaLabel: 'Dialect', value: serverDialect });
    this.editor.onkeydown = (event) => {
      if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) this.start.click();
    };
    this.outcome.ariaLive = 'polite';
    this.setRunning(undefined);
    const controls = element('div', 'row', this.start, this.stop, this.dialect, element('span', 'faint', HELP));
    fill(this.element, this.editor, controls, this.outcome);
  }

  async refresh(): Promise<void> {}

  /** Runs SQL that another view has written, in the server's dialect. */
  open(sql: string): void {
    this.editor.value = sql;
    this.dialect.value = this.serverDialect;
    location.hash = 'sql';
    this.start.click();
  }

  private async run(): Promise<void> {
    const sql = this.editor.value || this.editor.placeholder;
    const running = new AbortController();
    this.setRunning(running);
    fill(this.outcome, element('span', 'faint', 'Running… ', link('#queries', '', 'See its progress')));
    try {
      const answer = await post<ScriptAnswer>('sql', { sql, dialect: this.dialect.value }, running.signal);
      fill(this.outcome, ...outcomeOf(answer));
    } catch (error) {
      if (error instanceof Refused) this.showRefusal(error);
      else if (running.signal.aborted) fill(this.outcome, 'Cancelled. What was not yet committed is undone.');
      else fill(this.outcome, element('div', 'error', 'The connection was lost, so the outcome is not known.'));
    } finally {
      this.setRunning(undefined);
    }
  }

  private setRunning(running: AbortController | undefined): void {
    this.running = running;
    this.start.disabled = running !== undefined;
    this.stop.disabled = running === undefined;
  }

  /** Selects the word that the error is about. */
  private showRefusal({ error }: Refused): void {
    fill(this.outcome, errorBox(error));
    const { position } = error;
    if (position === undefined) return;
    const length = /^\w*/.exec(this.editor.value.slice(position))?.[0].length || 1;
    this.editor.focus();
    this.editor.setSelectionRange(position, position + length);
  }
}

function outcomeOf({ tag, grid, statementId, notices, durationMs }: ScriptAnswer): Child[] {
  const summary = grid ? `${grid.isCut ? 'The first ' : ''}${showRows(grid.rows.length)}` : tag || 'No statement';
  const plans = statementId !== undefined && link(`#queries/${statementId}`, '', 'Plans and timings');
  return [
    element('div', 'row', element('strong', '', summary), element('span', 'faint', showDuration(durationMs)), plans),
    ...notices.map((notice) => element('span', 'faint', `Notice: ${notice}`)),
    grid && gridOf(grid),
  ];
}

function gridOf({ columns, rows }: Grid): HTMLElement {
  const grid = table(
    columns.map(({ name, type, isNumber }) => ({
      title: element('span', '', name, element('small', '', type)),
      isNumber,
    })),
    rows.map((row) => row.map((cell) => cell ?? element('span', 'null', 'NULL'))),
  );
  grid.classList.add('grid');
  return grid;
}
