import { and, conjunctsOf, type Expression, or } from '../../plan/expression.js';
import { isSafe } from '../properties/effects.js';
import { fingerprintOf } from '../properties/identity.js';
import { defineExpressionRule } from '../rule.js';

/** `(k AND a) OR (k AND b)` becomes `k AND (a OR b)`, so that `k` can be a join's key or reach a scan. */
export const factorDisjunctions = defineExpressionRule('factorDisjunctions', (expression) => {
  if (expression.kind !== 'Or') return expression;
  const branches = expression.operands.map(conjunctsOf);
  const isIn = (branch: readonly Expression[], conjunct: Expression): boolean =>
    branch.some((other) => fingerprintOf(other) === fingerprintOf(conjunct));
  // What leads every branch is evaluated first anyway, so it need not be safe.
  const mayLead = (conjunct: Expression, branch: readonly Expression[]): boolean =>
    isSafe(conjunct) ? isIn(branch, conjunct) : isIn(branch.slice(0, 1), conjunct);
  const common = branches[0].filter((conjunct) => branches.every((branch) => mayLead(conjunct, branch)));
  if (common.length === 0) return expression;
  const remainders = branches.map((branch) => and(branch.filter((conjunct) => !isIn(common, conjunct))));
  return and([...common, or(remainders)]);
});
