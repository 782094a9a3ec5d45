import type { StatementDetails, StatementReport } from '../api.js';
import { button, type Child, element, fill, refill } from './dom.js';
import { showCount, showDuration, showRows, showTime } from './format.js';
import { errorBox, meter } from './parts.js';
import { PlanTabs } from './plans.js';
import { get, orRefusal, post, Refused } from './requests.js';

/** One statement: its text, how it went, and its plans. */
export class QueryDetails {
  readonly element = element('section', 'view stack');
  private readonly facts = element('span', 'row');
  private readonly cancel = button('Cancel', () => void this.requestCancel());
  private readonly text = element('pre', 'panel sql');
  private readonly outcome = element('div', 'stack');
  private readonly runs: PlanTabs[] = [];
  private hasEnded = false;

  constructor(readonly id: string) {
    const heading = element('div', 'row', element('h1', '', `Query ${id}`), this.facts, this.cancel);
    this.cancel.hidden = true;
    fill(this.element, heading, this.text, this.outcome);
  }

  async refresh(): Promise<void> {
    if (this.hasEnded) return;
    const details = await orRefusal(get<StatementDetails>('query', { id: this.id }));
    if (this.hasEnded) return;
    if (details instanceof Refused) {
      this.cancel.hidden = true;
      refill(this.outcome, details.error, (error) => [errorBox(error)]);
      return;
    }
    const { statement, runs } = details;
    this.hasEnded = statement.state !== 'running';
    this.cancel.hidden = this.hasEnded;
    refill(this.facts, statement, factsOf);
    refill(this.text, statement.sql, (sql) => [sql]);
    refill(this.outcome, statement, outcomeOf);
    // A statement may run several queries, as when it first fills a cache.
    for (const [index, run] of runs.entries()) {
      if (!this.runs[index]) {
        this.runs[index] = new PlanTabs(run);
        this.element.append(this.runs[index].element);
      }
      this.runs[index].show(run);
    }
  }

  private async requestCancel(): Promise<void> {
    // It is refused only if the statement has just ended.
    await orRefusal(post(`cancel?id=${encodeURIComponent(this.id)}`, {}));
    await this.refresh();
  }
}

function factsOf({ state, durationMs, rows, startedAt, user, application, connection }: StatementReport): Child[] {
  const source = [showTime(startedAt), user, application, `connection ${connection}`].filter(Boolean).join(' · ');
  return [
    element('span', `badge ${state}`, state),
    element('span', '', showDuration(durationMs)),
    rows !== undefined && element('span', '', showRows(rows)),
    element('span', 'faint', source),
  ];
}

function outcomeOf({ error, progress }: StatementReport): Child[] {
  if (!progress) return [error && errorBox(error)];
  const { stage, stages, tasksDone, tasks } = progress;
  const words = `Stage ${stage} of ${stages}: ${showCount(tasksDone)} of ${showCount(tasks)} tasks done`;
  return [element('div', 'running', element('span', 'faint', words), meter(tasksDone / tasks))];
}
