// Walking and rewriting logical plans. A rewrite that changes nothing returns the very same object.
import type { Expression, NamedExpression } from './expression.js';
import {
  mapAggregateCall,
  mapList,
  mapSortKeys,
  mapWindowCall,
  operandsOf,
  type Rewrite,
  visited,
  withFields,
} from './expression-tree.js';
import { type LogicalPlan, outputOf } from './logical.js';

/** Rewrites the direct children. Plans inside subquery expressions are not among them. */
export function mapChildren(plan: LogicalPlan, rewrite: Rewrite<LogicalPlan>): LogicalPlan {
  switch (plan.kind) {
    case 'Relation':
    case 'LocalRelation':
    case 'Range':
    case 'CteRef':
      return plan;
    case 'Join':
      return withFields(plan, { left: rewrite(plan.left), right: rewrite(plan.right) });
    case 'Union':
      return withFields(plan, { inputs: mapList(plan.inputs, rewrite) });
    case 'WithCte':
      return withFields(plan, { definition: rewrite(plan.definition), child: rewrite(plan.child) });
    case 'RecursiveUnion':
      return withFields(plan, { anchor: rewrite(plan.anchor), step: rewrite(plan.step) });
    default:
      return withFields(plan, { child: rewrite(plan.child) });
  }
}

/** Rewrites each whole expression that this one node evaluates. */
export function mapExpressions(plan: LogicalPlan, rewrite: Rewrite<Expression>): LogicalPlan {
  const named = (item: NamedExpression): NamedExpression => withFields(item, { expression: rewrite(item.expression) });
  switch (plan.kind) {
    case 'Project':
      return withFields(plan, { items: mapList(plan.items, named) });
    case 'Filter':
      return withFields(plan, { condition: rewrite(plan.condition) });
    case 'Join': {
      const mark = plan.mark?.test ? withFields(plan.mark, { test: rewrite(plan.mark.test) }) : plan.mark;
      return withFields(plan, { condition: rewrite(plan.condition), mark });
    }
    case 'Aggregate':
      return withFields(plan, {
        groups: mapList(plan.groups, named),
        aggregates: mapList(plan.aggregates, (call) => mapAggregateCall(call, rewrite)),
      });
    case 'Expand':
      return withFields(plan, { projections: mapList(plan.projections, (row) => mapList(row, rewrite)) });
    case 'Window':
      return withFields(plan, {
        partitionBy: mapList(plan.partitionBy, rewrite),
        orderBy: mapSortKeys(plan.orderBy, rewrite),
        calls: mapList(plan.calls, (call) => mapWindowCall(call, rewrite)),
      });
    case 'Generate':
      return withFields(plan, {
        generators: mapList(plan.generators, (call) => withFields(call, { args: mapList(call.args, rewrite) })),
      });
    case 'MapBatches':
      return withFields(plan, { args: mapList(plan.args, rewrite) });
    case 'Sort':
      return withFields(plan, { keys: mapSortKeys(plan.keys, rewrite) });
    default:
      return plan;
  }
}

export function childrenOf(plan: LogicalPlan): LogicalPlan[] {
  return visited<LogicalPlan>((visit) => mapChildren(plan, visit));
}

export function expressionsOf(plan: LogicalPlan): Expression[] {
  return visited<Expression>((visit) => mapExpressions(plan, visit));
}

const NO_COLUMNS: ReadonlySet<number> = new Set();
const columnsByExpression = new WeakMap<Expression, ReadonlySet<number>>();
const outerColumnsByPlan = new WeakMap<LogicalPlan, ReadonlySet<number>>();

/** The ids that an expression needs from its surroundings, with those that its subqueries do. */
export function columnsUsedBy(expression: Expression): ReadonlySet<number> {
  if (expression.kind === 'Literal') return NO_COLUMNS;
  const known = columnsByExpression.get(expression);
  if (known) return known;
  const ids = new Set<number>(expression.kind === 'Column' ? [expression.id] : []);
  for (const operand of operandsOf(expression)) addAll(ids, columnsUsedBy(operand));
  if (expression.kind === 'Lambda') {
    for (const param of expression.params) ids.delete(param.id);
  }
  if (expression.kind === 'Subquery') {
    for (const column of outputOf(expression.plan)) ids.delete(column.id);
    addAll(ids, outerColumnsOf(expression.plan));
  }
  columnsByExpression.set(expression, ids);
  return ids;
}

/** The ids that a plan uses and does not make. It is correlated if there are any. */
export function outerColumnsOf(plan: LogicalPlan): ReadonlySet<number> {
  const known = outerColumnsByPlan.get(plan);
  if (known) return known;
  const ids = new Set<number>();
  const children = childrenOf(plan);
  for (const expression of expressionsOf(plan)) addAll(ids, columnsUsedBy(expression));
  for (const child of children) addAll(ids, outerColumnsOf(child));
  for (const column of children.flatMap(outputOf)) ids.delete(column.id);
  outerColumnsByPlan.set(plan, ids);
  return ids;
}

function addAll(target: Set<number>, ids: ReadonlySet<number>): void {
  for (const id of ids) target.add(id);
}
