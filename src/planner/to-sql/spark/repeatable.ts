import { isFloating } from '../../../columnar/types.js';
import { isVolatilePlan } from '../../optimizer/properties/effects.js';
import type { AggregateCall, WindowCall } from '../../plan/expression.js';
import type { LogicalPlan } from '../../plan/logical.js';
import { childrenOf } from '../../plan/plan-tree.js';

const BLIND_TO_ORDER = new Set(['count', 'min', 'max', 'bool_and', 'bool_or', 'rank', 'dense_rank']);

/**
 * Whether computing the plan twice gives the same rows, in whatever order Spark's tasks finish. Spark computes a
 * subquery anew wherever it is named, so only such a plan may be named twice.
 */
export function isRepeatable(plan: LogicalPlan): boolean {
  return !isVolatilePlan(plan) && isSettled(plan);
}

function isSettled(plan: LogicalPlan): boolean {
  if (plan.kind === 'Limit' || plan.kind === 'MapBatches') return false;
  if (plan.kind === 'Aggregate' && !plan.aggregates.every(ignoresOrder)) return false;
  if (plan.kind === 'Window' && !plan.calls.every(ignoresTies)) return false;
  return childrenOf(plan).every(isSettled);
}

function ignoresTies({ call, frame: { unit, start, end } }: WindowCall): boolean {
  const isWhole = start.kind === 'unbounded' && end.kind === 'unbounded';
  // Ranks have no use for their frame.
  return ignoresOrder(call) && (unit !== 'rows' || isWhole || call.kind !== 'aggregate');
}

/** The last bits of a sum of doubles depend on the order of its terms. */
function ignoresOrder({ name, args }: Pick<AggregateCall, 'name' | 'args'>): boolean {
  return name === 'sum' || name === 'avg' ? !isFloating(args[0].type) : BLIND_TO_ORDER.has(name);
}
