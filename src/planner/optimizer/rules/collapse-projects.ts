import { sameColumns } from '../../plan/columns.js';
import type { Expression, NamedExpression } from '../../plan/expression.js';
import { operandsOf } from '../../plan/expression-tree.js';
import { type Aggregate, type Expand, type LogicalPlan, outputOf, type Project } from '../../plan/logical.js';
import { expressionsOf } from '../../plan/plan-tree.js';
import { isVolatile } from '../properties/effects.js';
import { definitionsOf, isPassThrough, substituteInNode } from '../rewrite/substitute.js';
import { defineRule } from '../rule.js';

/** Merges a Project into the Project, Aggregate or Expand above it, and drops one that changes nothing. */
export const collapseProjects = defineRule('collapseProjects', 'bottomUp', (plan) => {
  if (plan.kind !== 'Project' && plan.kind !== 'Aggregate' && plan.kind !== 'Expand') return plan;
  const merged = plan.child.kind === 'Project' && canMerge(plan, plan.child) ? merge(plan, plan.child) : plan;
  return merged.kind === 'Project' && isIdentity(merged) ? merged.child : merged;
});

function isIdentity(plan: Project): boolean {
  return plan.items.every(isPassThrough) && sameColumns(outputOf(plan), outputOf(plan.child));
}

function merge(upper: Project | Aggregate | Expand, lower: Project): LogicalPlan {
  return substituteInNode({ ...upper, child: lower.child }, definitionsOf(lower.items));
}

/** Nothing may come to be computed more often than before. */
function canMerge(upper: LogicalPlan, lower: Project): boolean {
  const isComputed = ({ expression }: NamedExpression): boolean =>
    expression.kind !== 'Column' && expression.kind !== 'Literal';
  const computed = lower.items.filter(isComputed);
  if (computed.length === 0) return true;
  if (computed.some((item) => isVolatile(item.expression))) return false;
  const uses = new Map<number, number>();
  const count = (expression: Expression, times: number): void => {
    if (expression.kind === 'Column') uses.set(expression.id, (uses.get(expression.id) ?? 0) + times);
    for (const operand of operandsOf(expression)) count(operand, expression.kind === 'Lambda' ? 2 : times);
  };
  for (const expression of expressionsOf(upper)) count(expression, 1);
  return computed.every(({ column }) => (uses.get(column.id) ?? 0) <= 1);
}
