import { and, conjunctsOf, type Expression } from '../../plan/expression.js';
import { estimateOf } from '../../statistics/estimate.js';
import { selectivityOf } from '../../statistics/selectivity.js';
import { costOf, isSafe } from '../properties/effects.js';
import { partition } from '../rewrite/build.js';
import { defineRule } from '../rule.js';

/** Tests first what drops the most rows for the least work. What may fail goes last, in the order as written. */
export const orderConjuncts = defineRule('orderConjuncts', 'bottomUp', (plan) => {
  if (plan.kind !== 'Filter' || plan.condition.kind !== 'And') return plan;
  const conjuncts = conjunctsOf(plan.condition);
  const [safe, others] = partition(conjuncts, isSafe);
  const input = estimateOf(plan.child);
  const costPerDroppedRow = (conjunct: Expression): number =>
    costOf(conjunct) / (1.01 - selectivityOf(conjunct, input));
  const ranked = safe.map((conjunct) => ({ conjunct, rank: costPerDroppedRow(conjunct) }));
  const ordered = [...ranked.sort((a, b) => a.rank - b.rank).map(({ conjunct }) => conjunct), ...others];
  return ordered.every((conjunct, index) => conjunct === conjuncts[index])
    ? plan
    : { ...plan, condition: and(ordered) };
});
