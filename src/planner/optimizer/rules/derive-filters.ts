import { outputIdsOf, usesAny, usesOnly } from '../../plan/columns.js';
import { and, conjunctsOf, type Expression, or } from '../../plan/expression.js';
import type { LogicalPlan } from '../../plan/logical.js';
import { isSafe } from '../properties/effects.js';
import { defineRule } from '../rule.js';

/**
 * `(a.x = 1 AND b.y = 2) OR (a.x = 3 AND b.y = 4)` can only be decided at the join, but it implies `a.x = 1 OR a.x = 3`
 * and the like for `b`, which can go down to the scans.
 */
export const deriveFilters = defineRule('deriveFilters', 'bottomUp', (plan) => {
  if (plan.kind !== 'Join' && plan.kind !== 'Filter') return plan;
  const disjunctions = conjunctsOf(plan.condition).filter((conjunct) => conjunct.kind === 'Or');
  if (disjunctions.length === 0) return plan;
  const derived = tablesBelow(plan).flatMap((table) => {
    const ids = outputIdsOf(table);
    const spanning = disjunctions.filter((condition) => usesAny(condition, ids) && !usesOnly(condition, ids));
    return spanning.flatMap((condition) => impliedOn(ids, condition) ?? []);
  });
  return derived.length > 0 ? { ...plan, condition: and([...derived, plan.condition]) } : plan;
});

function tablesBelow(plan: LogicalPlan): LogicalPlan[] {
  if (plan.kind === 'Filter') return tablesBelow(plan.child);
  return plan.kind === 'Join' ? [...tablesBelow(plan.left), ...tablesBelow(plan.right)] : [plan];
}

/** A condition on these columns alone that holds wherever the given one does. */
function impliedOn(ids: ReadonlySet<number>, condition: Expression): Expression | undefined {
  if (usesOnly(condition, ids) && isSafe(condition)) return condition;
  if (condition.kind !== 'And' && condition.kind !== 'Or') return undefined;
  const implied = condition.operands.flatMap((operand) => impliedOn(ids, operand) ?? []);
  if (condition.kind === 'And') return implied.length > 0 ? and(implied) : undefined;
  return implied.length === condition.operands.length ? or(implied) : undefined;
}
