import type { OperatorReport, Plans, RunReport } from '../api.js';
import { button, element, refill } from './dom.js';
import { drawGraph, figuresOf } from './graph.js';

type Tab = 'graph' | keyof Plans;

const TABS: readonly (readonly [Tab, string])[] = [
  ['graph', 'Graph'],
  ['parsed', 'Parsed'],
  ['analyzed', 'Analyzed'],
  ['optimized', 'Optimized'],
  ['physical', 'Physical'],
];
const MAX_DRAWN_OPERATORS = 1000;

/** The graph and the four plans of one query, a tab each. */
export class PlanTabs {
  private readonly buttons = TABS.map(([tab, title]) => button(title, () => this.choose(tab)));
  private readonly body = element('div', 'panel');
  private readonly inspector = element('div', 'inspector');
  readonly element = element('div', 'stack', element('div', 'tabs', ...this.buttons), this.body, this.inspector);
  private tab: Tab = 'graph';
  private inspected?: number;

  constructor(private run: RunReport) {}

  show(run: RunReport): void {
    const { tab, body } = this;
    const { operators, plans } = run;
    const isFirst = !body.hasChildNodes();
    this.run = run;
    for (const [index, [own]] of TABS.entries()) this.buttons[index].ariaPressed = String(own === tab);
    if (tab !== 'graph') refill(body, [tab, plans[tab]], () => [element('pre', 'view', plans[tab])]);
    else refill(body, operators, () => [this.graphOf(operators)]);
    this.inspect(tab === 'graph' ? this.inspected : undefined);
    // A wide graph would otherwise open with its root out of sight.
    const root = body.querySelector<HTMLElement>('.operator');
    if (isFirst && root) body.scrollLeft = root.offsetLeft - (body.clientWidth - root.offsetWidth) / 2;
  }

  private choose(tab: Tab): void {
    this.tab = tab;
    refill(this.body, undefined, () => []);
    this.show(this.run);
  }

  private graphOf(operators: readonly OperatorReport[]): HTMLElement {
    if (operators.length > MAX_DRAWN_OPERATORS) return element('p', 'empty', 'This plan is too large to draw.');
    return drawGraph(operators, (id) => this.inspect(id === this.inspected ? undefined : id));
  }

  private inspect(id?: number): void {
    this.inspected = id;
    for (const [index, box] of this.body.querySelectorAll('.operator').entries())
      box.ariaPressed = String(index === id);
    refill(this.inspector, id === undefined ? undefined : this.run.operators[id], (operator) => {
      if (!operator) return [];
      const text = [`${operator.name} ${operator.detail}`, figuresOf(operator).join(' · ')].join('\n').trim();
      return [element('pre', 'panel sql', text)];
    });
  }
}
