// The general way to decorrelate, after Neumann and Kemper's "Unnesting Arbitrary Queries". The domain is the set of
// distinct values that the outer columns take. A subquery is rewritten to give its rows for all of them at once,
// each row labelled with the values that it belongs to.

import { extend } from '../../plan/columns.js';
import { type ColumnRef, compare, conjunctsOf, type Expression, passThrough } from '../../plan/expression.js';
import {
  type Aggregate,
  type CteRef,
  type Join,
  type LogicalPlan,
  outputOf,
  type RecursiveUnion,
} from '../../plan/logical.js';
import { outerColumnsOf } from '../../plan/plan-tree.js';
import { isVolatilePlan } from '../properties/effects.js';
import { hintKeepingOrderOf } from '../properties/order.js';
import { valueOverNoRows } from '../rewrite/aggregates.js';
import { caseWhen, coalesce, join, matchMarker, named, project, select } from '../rewrite/build.js';
import { inlineCte, referencesTo } from '../rewrite/copy.js';
import { byPosition, substituteEverywhere, substituteInNode } from '../rewrite/substitute.js';
import type { RuleContext } from '../rule.js';
import { limitEachGroup } from './limit-each-group.js';

export interface Labelled {
  readonly plan: LogicalPlan;
  /** The columns of `plan` that stand for the outer columns, in their order. */
  readonly labels: readonly ColumnRef[];
}

export function sameLabels(a: readonly ColumnRef[], b: readonly ColumnRef[]): Expression[] {
  return a.map((label, index) => compare('<=>', label, b[index]));
}

export class Domain {
  /** Recursive queries whose rows carry labels, with the position of the first. */
  private readonly labelledLoops = new Map<number, number>();

  /** `readValues` gives the distinct values of the outer columns, under new ids each time. */
  constructor(
    private readonly outer: readonly ColumnRef[],
    private readonly readValues: () => LogicalPlan,
    private readonly rule: RuleContext,
  ) {}

  /** The plan's rows for each of the domain's values. Subqueries inside it come to depend on the labels. */
  label(plan: LogicalPlan): Labelled {
    const isSameForAll = !this.reaches(plan) && (plan.kind === 'WithCte' || !isVolatilePlan(plan));
    if (isSameForAll) return this.repeatForEachValue(plan);
    switch (plan.kind) {
      case 'Join':
        return this.labelJoin(plan);
      case 'Aggregate':
        return this.labelAggregate(plan);
      case 'Union': {
        const labels = this.newLabels();
        const inputs = plan.inputs.map((input) => this.labelAtEnd(input));
        return { plan: { ...plan, inputs, output: [...plan.output, ...labels] }, labels };
      }
      case 'RecursiveUnion':
        return this.labelLoop(plan);
      // A Dataset uses no outer column, and its closures would not hand labels on.
      case 'MapBatches':
        return this.repeatForEachValue(plan);
      case 'CteRef':
        return this.labelLoopReference(plan);
      case 'WithCte':
        if (this.reaches(plan.definition)) return this.label(inlineCte(plan, this.rule.ids));
        return this.labelUnary(plan);
      default:
        return 'child' in plan ? this.labelUnary(plan) : this.repeatForEachValue(plan);
    }
  }

  private reaches(plan: LogicalPlan): boolean {
    const used = outerColumnsOf(plan);
    return this.outer.some((column) => used.has(column.id)) || this.readsLabelledLoop(plan);
  }

  private readsLabelledLoop(plan: LogicalPlan): boolean {
    return [...this.labelledLoops.keys()].some((cteId) => referencesTo(cteId, plan).length > 0);
  }

  private newLabels(): ColumnRef[] {
    return this.outer.map(({ name, type }) => this.rule.ids.column(name, type));
  }

  private bind<Plan extends LogicalPlan>(node: Plan, labels: readonly ColumnRef[]): Plan {
    return substituteInNode(node, byPosition(this.outer, labels)) as Plan;
  }

  private repeatForEachValue(plan: LogicalPlan): Labelled {
    const values = this.readValues();
    const product = { ...join('inner', plan, values, []), buildHint: hintKeepingOrderOf(plan) };
    return { plan: product, labels: outputOf(values) };
  }

  /** For inputs whose columns line up by position. */
  private labelAtEnd(input: LogicalPlan): LogicalPlan {
    const { plan, labels } = this.label(input);
    return select(plan, [...outputOf(input), ...labels]);
  }

  private labelUnary(original: Extract<LogicalPlan, { child: LogicalPlan }>): Labelled {
    const { plan: child, labels } = this.label(original.child);
    const node = this.bind({ ...original, child }, labels);
    switch (node.kind) {
      case 'Project':
        return { plan: { ...node, items: [...node.items, ...labels.map(passThrough)] }, labels };
      case 'Window':
        return { plan: { ...node, partitionBy: [...labels, ...node.partitionBy] }, labels };
      case 'Limit':
        return { plan: limitEachGroup(node, labels, this.rule.ids), labels };
      case 'Expand': {
        const expanded = this.newLabels();
        const projections = node.projections.map((projection) => [...projection, ...labels]);
        return { plan: { ...node, projections, output: [...node.output, ...expanded] }, labels: expanded };
      }
      default:
        return { plan: node, labels };
    }
  }

  private labelAggregate(original: Aggregate): Labelled {
    const { plan: child, labels } = this.label(original.child);
    const node = this.bind({ ...original, child }, labels);
    const groups = [...node.groups, ...labels.map(passThrough)];
    if (original.groups.length > 0) return { plan: { ...node, groups }, labels };

    // Without GROUP BY there is a row even for a value that has no input, where count() is 0 and not NULL.
    const { ids } = this.rule;
    const aggregates = node.aggregates.map((call) => ({ ...call, column: named(call.column, '', ids).column }));
    const matched = matchMarker(ids);
    const values = this.readValues();
    const grouped = extend({ ...node, groups, aggregates }, [matched]);
    const padded = join('left', values, grouped, sameLabels(outputOf(values), labels));
    const results = node.aggregates.map((call, index) => {
      const [found, otherwise] = [aggregates[index].column, valueOverNoRows(call, this.rule)];
      const expression = otherwise.value === null ? found : caseWhen(matched.column, found, otherwise);
      return { column: call.column, expression };
    });
    return { plan: project(padded, [...results, ...outputOf(values).map(passThrough)]), labels: outputOf(values) };
  }

  private labelJoin(node: Join): Labelled {
    if (node.lateral && !this.readsLabelledLoop(node.right)) {
      const { plan: left, labels } = this.label(node.left);
      const right = substituteEverywhere(node.right, byPosition(this.outer, labels));
      return { plan: this.bind({ ...node, left, right }, labels), labels };
    }
    // A side whose unmatched rows are kept needs labels even if it uses no outer column.
    const labelsRight = this.reaches(node.right) || node.type === 'right' || node.type === 'full';
    const keepsLeft = node.type !== 'inner' && node.type !== 'right';
    if (!labelsRight) {
      const { plan: left, labels } = this.label(node.left);
      return { plan: this.bind({ ...node, left }, labels), labels };
    }
    const right = this.label(node.right);
    if (!keepsLeft && !this.reaches(node.left)) {
      return { plan: this.bind({ ...node, right: right.plan }, right.labels), labels: right.labels };
    }
    const left = this.label(node.left);
    const labels = node.type === 'right' ? right.labels : left.labels;
    const bound = this.bind(node, labels);
    const conjuncts = [...sameLabels(left.labels, right.labels), ...conjunctsOf(bound.condition)];
    const plan = { ...bound, ...join(node.type, left.plan, right.plan, conjuncts) };
    if (node.type !== 'full') return { plan, labels };
    const merged = this.newLabels();
    const either = merged.map((column, at) => ({ column, expression: coalesce(left.labels[at], right.labels[at]) }));
    return { plan: extend(plan, either), labels: merged };
  }

  private labelLoop(node: RecursiveUnion): Labelled {
    const anchor = this.labelAtEnd(node.anchor);
    this.labelledLoops.set(node.cteId, node.output.length);
    const step = this.labelAtEnd(node.step);
    this.labelledLoops.delete(node.cteId);
    const labels = this.newLabels();
    return { plan: { ...node, anchor, step, output: [...node.output, ...labels] }, labels };
  }

  private labelLoopReference(node: CteRef): Labelled {
    const first = this.labelledLoops.get(node.cteId) ?? 0;
    const labels = this.newLabels();
    const sourceColumns = [...node.sourceColumns, ...labels.map((_, index) => first + index)];
    return { plan: { ...node, output: [...node.output, ...labels], sourceColumns }, labels };
  }
}
