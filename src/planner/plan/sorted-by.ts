import type { Expression, SortKey } from './expression.js';
import { isDeterministic, transformExpression } from './expression-tree.js';
import type { LogicalPlan } from './logical.js';

/** The same rows in order of `keys`. Where they tie, the plan's own last ORDER BY decides. */
export function sortedBy(plan: LogicalPlan, keys: readonly Expression[]): LogicalPlan {
  return inFinalSort(plan, keys) ?? { kind: 'Sort', child: plan, keys: keys.map(ascending) };
}

const ascending = (expression: Expression): SortKey => ({ expression, descending: false, nullsFirst: true });

function inFinalSort(plan: LogicalPlan, keys: readonly Expression[]): LogicalPlan | undefined {
  if (plan.kind === 'Sort') return { ...plan, keys: [...keys.map(ascending), ...plan.keys] };
  if (plan.kind !== 'Project') return undefined;
  const sourceOf = (node: Expression): Expression =>
    (node.kind === 'Column' && plan.items.find(({ column }) => column.id === node.id)?.expression) || node;
  const below = keys.map((key) => transformExpression(key, sourceOf));
  const child = below.every(isDeterministic) ? inFinalSort(plan.child, below) : undefined;
  return child && { ...plan, child };
}
