import { withFields } from '../../plan/expression-tree.js';
import type { LogicalPlan } from '../../plan/logical.js';
import { mapChildren } from '../../plan/plan-tree.js';
import { dependsOnInputOrder, orderedInputOf } from '../properties/order.js';
import { hasAtMostOneRow } from '../properties/uniqueness.js';
import { defineRule } from '../rule.js';

/** Drops a Sort whose order is lost before anything can tell, and sort keys that are constant. */
export const removeNeedlessSorts = defineRule('removeNeedlessSorts', 'root', (plan) => visit(plan, true));

function visit(plan: LogicalPlan, orderMatters: boolean): LogicalPlan {
  if (plan.kind !== 'Sort') return mapChildren(plan, (child) => visit(child, needsOrderOf(plan, child, orderMatters)));
  const keys = plan.keys.filter((key) => key.expression.kind !== 'Literal');
  if (!orderMatters || keys.length === 0 || hasAtMostOneRow(plan.child)) return visit(plan.child, orderMatters);
  return withFields(plan, { child: visit(plan.child, false), keys: keys.length < plan.keys.length ? keys : plan.keys });
}

function needsOrderOf(plan: LogicalPlan, child: LogicalPlan, orderMatters: boolean): boolean {
  switch (plan.kind) {
    case 'Limit':
    case 'MapBatches':
      return true;
    case 'Aggregate':
      return plan.aggregates.some(dependsOnInputOrder);
    // SQL promises no order in these places, but people rely on the one that they get.
    case 'Window':
    case 'RecursiveUnion':
      return true;
    case 'Union':
      return orderMatters;
    case 'WithCte':
      return child === plan.definition || orderMatters;
    default:
      return orderMatters && orderedInputOf(plan) === child;
  }
}
