import { conjunctsOf } from '../../plan/expression.js';
import { hasExactlyOneRow, matchesAtMostOnce } from '../properties/uniqueness.js';
import { defineRule } from '../rule.js';

/** A single join that cannot find a second match is a left join, and one that always finds a first is an inner join. */
export const simplifyUniqueJoins = defineRule('simplifyUniqueJoins', 'bottomUp', (plan) => {
  if (plan.kind !== 'Join' || (plan.type !== 'single' && plan.type !== 'left')) return plan;
  if (conjunctsOf(plan.condition).length === 0 && hasExactlyOneRow(plan.right)) return { ...plan, type: 'inner' };
  return plan.type === 'single' && matchesAtMostOnce(plan) ? { ...plan, type: 'left' } : plan;
});
