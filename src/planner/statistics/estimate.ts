// How many rows a plan gives.
import type { LogicalPlan } from '../plan/logical.js';
import { childrenOf } from '../plan/plan-tree.js';

export function estimateRows(plan: LogicalPlan): number {
  if (plan.kind === 'Relation') return plan.source.statistics.rows;
  return Math.max(1, ...childrenOf(plan).map(estimateRows));
}
