// How the order of a Sort reaches the nodes above it.
import type { AggregateCall } from '../../plan/expression.js';
import type { Join, LogicalPlan } from '../../plan/logical.js';

/** The input whose order of rows the node keeps. */
export function orderedInputOf(plan: LogicalPlan): LogicalPlan | undefined {
  switch (plan.kind) {
    case 'Project':
    case 'Filter':
    case 'Generate':
    case 'Limit':
    case 'MapBatches':
    case 'WithCte':
      return plan.child;
    case 'Join':
      return plan.buildHint === 'right' ? plan.left : undefined;
    default:
      return undefined;
  }
}

export function isSorted(plan: LogicalPlan): boolean {
  const input = orderedInputOf(plan);
  return input ? isSorted(input) : plan.kind === 'Sort';
}

/** For a join that the query did not write: streaming the left side keeps its order. */
export function hintKeepingOrderOf(left: LogicalPlan): Join['buildHint'] {
  return isSorted(left) ? 'right' : undefined;
}

export function dependsOnInputOrder(call: AggregateCall): boolean {
  return call.overload.orderSensitive === true && call.orderBy.length === 0;
}
