import type { Expand, LocalRelation, LogicalPlan } from '../../plan/logical.js';

/** The input of a ROLLUP or CUBE. `placeholders` are the rows that make a grand total exist even without input. */
export function groupingSetsOf(plan: LogicalPlan): { expand: Expand; placeholders?: LocalRelation } | undefined {
  if (plan.kind === 'Expand') return { expand: plan };
  if (plan.kind !== 'Union' || plan.inputs.length !== 2) return undefined;
  const [expand, placeholders] = plan.inputs;
  return expand.kind === 'Expand' && placeholders.kind === 'LocalRelation' ? { expand, placeholders } : undefined;
}
