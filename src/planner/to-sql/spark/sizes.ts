// How large the rows of a plan are by estimate, and which side of a join to broadcast.
import { type DataType, isText } from '../../../columnar/types.js';
import { type Join, type LogicalPlan, outputOf } from '../../plan/logical.js';
import { childrenOf } from '../../plan/plan-tree.js';
import { estimateRows } from '../../statistics/estimate.js';

/** Estimates of conditions can be far out, so a side must not be too large even if they keep every row. */
const UNFILTERED_ALLOWANCE = 6;

const widthOf = (type: DataType): number =>
  isText(type) || ['binary', 'array', 'map', 'struct'].includes(type.kind) ? 32 : 8;

const rowWidthOf = (plan: LogicalPlan): number => outputOf(plan).reduce((width, { type }) => width + widthOf(type), 0);

export const estimateBytes = (plan: LogicalPlan): number => estimateRows(plan) * rowWidthOf(plan);

/**
 * Spark takes a join to be as large as the product of its sides, and so would shuffle a large table to meet a join of
 * small ones. It needs no telling of a side that is one table. Only an inner join can broadcast its left side.
 */
export function sideToBroadcast({ type, left, right }: Join, maxBytes: number): LogicalPlan | undefined {
  const side = type === 'inner' && estimateBytes(left) < estimateBytes(right) ? left : right;
  if (type === 'full' || !hasJoin(side) || estimateBytes(side) >= maxBytes) return undefined;
  return unfilteredRows(side) * rowWidthOf(side) < maxBytes * UNFILTERED_ALLOWANCE ? side : undefined;
}

const hasJoin = (plan: LogicalPlan): boolean => plan.kind === 'Join' || childrenOf(plan).some(hasJoin);

/** The rows of the largest table that the plan's own rows come from. */
function unfilteredRows(plan: LogicalPlan): number {
  if (plan.kind === 'Aggregate' && plan.groups.length === 0) return 1;
  const keepsLeft = plan.kind === 'Join' && ['semi', 'anti', 'single', 'mark'].includes(plan.type);
  const inputs = keepsLeft ? [plan.left] : childrenOf(plan);
  return Math.max(estimateRows(plan), ...inputs.map(unfilteredRows));
}
