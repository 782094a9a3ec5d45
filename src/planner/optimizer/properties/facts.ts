// Conditions that hold on every row of a plan.
import { usesOnly } from '../../plan/columns.js';
import { conjunctsOf, type Expression, isNotNull, type NamedExpression } from '../../plan/expression.js';
import type { LogicalPlan } from '../../plan/logical.js';
import { memoize } from '../../plan/memoize.js';
import { substitute } from '../rewrite/substitute.js';
import { isSafe } from './effects.js';

/** Each is safe to evaluate, and uses only the plan's output. */
export const factsOf: (plan: LogicalPlan) => readonly Expression[] = memoize((plan: LogicalPlan) => {
  switch (plan.kind) {
    case 'Range':
      return [isNotNull(plan.column)];
    case 'LocalRelation':
      return plan.output.filter((_, index) => plan.rows.every((row) => row[index] !== null)).map(isNotNull);
    case 'Filter':
      return [...factsOf(plan.child), ...conjunctsOf(plan.condition).filter(isSafe)];
    case 'Project':
      return factsThrough(plan.items, plan.child);
    case 'Aggregate':
      return factsThrough(plan.groups, plan.child);
    case 'Join':
      if (plan.type === 'full') return [];
      if (plan.type !== 'inner') return factsOf(plan.type === 'right' ? plan.right : plan.left);
      return [...factsOf(plan.left), ...factsOf(plan.right), ...conjunctsOf(plan.condition).filter(isSafe)];
    case 'Window':
    case 'Generate':
    case 'Sort':
    case 'Limit':
    case 'WithCte':
      return factsOf(plan.child);
    default:
      return [];
  }
});

function factsThrough(items: readonly NamedExpression[], child: LogicalPlan): readonly Expression[] {
  const facts = factsOf(child);
  if (facts.length === 0) return facts;
  const renamed = new Map<number, Expression>();
  for (const { column, expression } of items) {
    if (expression.kind === 'Column') renamed.set(expression.id, column);
  }
  const kept = new Set(renamed.keys());
  return facts.filter((fact) => usesOnly(fact, kept)).map((fact) => substitute(fact, renamed));
}
