import { mapList, withFields } from '../../plan/expression-tree.js';
import type { Limit, LogicalPlan } from '../../plan/logical.js';
import { isVolatile } from '../properties/effects.js';
import { defineRule } from '../rule.js';

/** Moves a limit next to the Sort or scan that can use it, and caps the inputs of unions and outer joins. */
export const pushDownLimits = defineRule('pushDownLimits', 'topDown', (plan) => {
  if (plan.kind !== 'Limit') return plan;
  const { child, count, offset } = plan;
  if (count === undefined && offset === 0) return child;
  const cap = (input: LogicalPlan): LogicalPlan => {
    if (count === undefined || mostRowsOf(input) <= count + offset) return input;
    return { kind: 'Limit', child: input, count: count + offset, offset: 0 };
  };
  switch (child.kind) {
    case 'Project':
      if (child.items.some((item) => isVolatile(item.expression))) return plan;
      // An offset alone is of no use below, and there it would carry the columns that are dropped here.
      if (count === undefined && child.items.every((item) => item.expression.kind === 'Column')) return plan;
      return { ...child, child: { ...plan, child: child.child } };
    case 'WithCte':
      return { ...child, child: { ...plan, child: child.child } };
    case 'Limit':
      return merge(plan, child);
    case 'Union':
      return withFields(plan, { child: withFields(child, { inputs: mapList(child.inputs, cap) }) });
    case 'Join':
      // Each left row gives at least one row, so no more of them than the limit are needed.
      if (child.type !== 'left' && child.type !== 'single' && child.type !== 'mark') return plan;
      return withFields(plan, { child: withFields(child, { left: cap(child.left) }) });
    default:
      return plan;
  }
});

function merge(upper: Limit, lower: Limit): Limit {
  const remaining = lower.count === undefined ? undefined : Math.max(0, lower.count - upper.offset);
  const count = remaining === undefined ? upper.count : Math.min(remaining, upper.count ?? remaining);
  return { ...lower, count, offset: lower.offset + upper.offset };
}

function mostRowsOf(plan: LogicalPlan): number {
  if (plan.kind === 'Project' || plan.kind === 'WithCte') return mostRowsOf(plan.child);
  if (plan.kind === 'LocalRelation') return plan.rows.length;
  return (plan.kind === 'Limit' ? plan.count : undefined) ?? Number.POSITIVE_INFINITY;
}
