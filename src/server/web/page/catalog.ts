import type { ColumnSummary, RelationSummary } from '../api.js';
import { button, type Child, element, fill, link, refill } from './dom.js';
import { errorBox, filterBox, table, type View } from './parts.js';
import { get, orRefusal, Refused } from './requests.js';

/** The tables and views that every connection sees, beside the columns of one. */
export class CatalogView implements View {
  private readonly filter = filterBox('Filter by name', () => this.showList());
  private readonly list = element('div');
  private readonly pane = element('section', 'view stack narrow');
  readonly element = element(
    'div',
    'split',
    element('div', 'side', this.filter, this.list),
    element('div', '', this.pane),
  );
  private relations: readonly RelationSummary[] = [];
  private chosen?: RelationSummary;

  constructor(private readonly runSql: (sql: string) => void) {}

  async refresh(target: string): Promise<void> {
    this.relations = await get<RelationSummary[]>('relations');
    this.chosen = this.relations.find(({ sqlName }) => encodeURIComponent(sqlName) === target) ?? this.relations[0];
    this.showList();
    // Finding a file's columns means reading it, so that is done once for each choice.
    refill(this.pane, this.chosen, (relation) => {
      return relation ? this.detailsOf(relation) : [element('p', 'empty', 'There are no tables or views yet.')];
    });
  }

  private showList(): void {
    const wanted = this.filter.value.toLowerCase();
    const shown = this.relations.filter(({ sqlName }) => sqlName.toLowerCase().includes(wanted));
    refill(this.list, [shown, this.chosen], () =>
      shown.flatMap((relation, index) => [
        relation.schema !== shown[index - 1]?.schema && element('h2', 'schema', relation.schema),
        this.itemOf(relation),
      ]),
    );
  }

  private itemOf(relation: RelationSummary): HTMLElement {
    const { name, sqlName, kind, isCached } = relation;
    const facts = element('span', 'row faint', isCached ? `${kind} · cached` : kind);
    const item = link(`#catalog/${encodeURIComponent(sqlName)}`, 'item', element('code', '', name), facts);
    item.ariaCurrent = String(relation === this.chosen);
    return item;
  }

  private detailsOf({ schema, name, sqlName, kind }: RelationSummary): Child[] {
    const preview = button('Show rows', () => this.runSql(`SELECT * FROM ${sqlName} LIMIT 100`));
    const heading = element(
      'div',
      'row',
      element('h1', '', `${schema}.${name}`),
      element('span', 'badge', kind),
      preview,
    );
    const columns = element('div', '', element('span', 'faint', 'Reading its columns…'));
    orRefusal(get<ColumnSummary[]>('columns', { schema, name })).then(
      (answer) => fill(columns, answer instanceof Refused ? errorBox(answer.error) : columnTable(answer)),
      () => fill(columns, element('div', 'error', 'The server does not answer.')),
    );
    return [heading, columns];
  }
}

function columnTable(columns: readonly ColumnSummary[]): HTMLElement {
  const rows = columns.map(({ name, type }) => [element('code', '', name), element('code', 'faint', type)]);
  return table([{ title: 'Column' }, { title: 'Type' }], rows);
}
