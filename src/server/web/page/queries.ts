import type { StatementReport } from '../api.js';
import { type Child, element, fill, link, refill } from './dom.js';
import { showDuration, showRows, showTime } from './format.js';
import { filterBox, meter, type View } from './parts.js';
import { QueryDetails } from './query.js';
import { get } from './requests.js';

const SHOWN_SQL_LENGTH = 200;

/** The running and recent statements, beside the one that is chosen. */
export class QueriesView implements View {
  private readonly filter = filterBox('Filter by text, user or state', () => this.showList());
  private readonly list = element('div');
  private readonly pane = element('div', '', introduction());
  readonly element = element('div', 'split', element('div', 'side', this.filter, this.list), this.pane);
  private statements: readonly StatementReport[] = [];
  private items = new Map<number, HTMLElement>();
  private details?: QueryDetails;

  async refresh(target: string): Promise<void> {
    this.statements = await get<StatementReport[]>('queries');
    // Until one is chosen, the first in the list is shown, and it stays while it is being read.
    const id = target || this.details?.id || this.statements[0]?.id.toString();
    if (id !== undefined && id !== this.details?.id) {
      this.details = new QueryDetails(id);
      fill(this.pane, this.details.element);
    }
    this.showList();
    await this.details?.refresh();
  }

  private showList(): void {
    const wanted = this.filter.value.toLowerCase();
    const shown = this.statements.filter(({ sql, user, state }) =>
      `${sql} ${user} ${state}`.toLowerCase().includes(wanted),
    );
    this.items = new Map(shown.map((statement) => [statement.id, this.itemOf(statement)]));
    refill(this.list, [...this.items.keys()], () => [...this.items.values()]);
  }

  private itemOf(statement: StatementReport): HTMLElement {
    const { id, state } = statement;
    const item = this.items.get(id) ?? link(`#queries/${id}`, '');
    item.className = `item ${state}`;
    item.ariaCurrent = String(String(id) === this.details?.id);
    refill(item, statement, summaryOf);
    return item;
  }
}

function introduction(): HTMLElement {
  return element('p', 'empty', 'No queries yet. Connect a client, or ', link('#sql', '', 'write one here'), '.');
}

function summaryOf({ sql, state, durationMs, rows, startedAt, progress }: StatementReport): Child[] {
  const facts = [showTime(startedAt), showDuration(durationMs), rows !== undefined && showRows(rows)];
  return [
    element('code', '', sql.replace(/\s+/g, ' ').slice(0, SHOWN_SQL_LENGTH)),
    element('span', 'row faint', element('span', 'state', state), facts.filter(Boolean).join(' · ')),
    progress && meter(progress.tasksDone / progress.tasks),
  ];
}
