import { extend } from '../../plan/columns.js';
import { and, conjunctsOf, type Expression, FALSE, TRUE } from '../../plan/expression.js';
import type { Join } from '../../plan/logical.js';
import { isNeverNull } from '../properties/nulls.js';
import { filter } from '../rewrite/build.js';
import { defineRule } from '../rule.js';

/** A mark that must be true is a semi join, and one that must be false an anti join. */
export const simplifyMarkJoins = defineRule('simplifyMarkJoins', 'bottomUp', (plan) => {
  if (plan.kind !== 'Filter' || plan.child.kind !== 'Join' || !plan.child.mark) return plan;
  const { mark, ...node } = plan.child;
  const isMark = (expression: Expression): boolean => expression.kind === 'Column' && expression.id === mark.column.id;
  const conjuncts = conjunctsOf(plan.condition);
  const demand = conjuncts.find((conjunct) => isMark(conjunct.kind === 'Not' ? conjunct.operand : conjunct));
  if (!demand) return plan;
  const type = isMark(demand) ? 'semi' : 'anti';
  // NOT IN also drops the rows for which the test is NULL, which a mark join finds by hashing and an anti join cannot.
  if (type === 'anti' && mark.test && !isTwoValued(mark.test, node)) return plan;
  const joined: Join = { ...node, type, condition: and([node.condition, mark.test ?? TRUE]) };
  const marked = extend(joined, [{ column: mark.column, expression: type === 'semi' ? TRUE : FALSE }]);
  return filter(
    marked,
    conjuncts.filter((conjunct) => conjunct !== demand),
  );
});

function isTwoValued(test: Expression, node: Join): boolean {
  if (test.kind === 'And' || test.kind === 'Or') return test.operands.every((operand) => isTwoValued(operand, node));
  if (test.kind !== 'Compare') return false;
  const hasValue = (operand: Expression): boolean =>
    isNeverNull(operand, node.left) || isNeverNull(operand, node.right);
  return test.operator === '<=>' || (hasValue(test.left) && hasValue(test.right));
}
