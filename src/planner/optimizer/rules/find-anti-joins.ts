import { extend, outputIdsOf } from '../../plan/columns.js';
import { conjunctsOf, type Expression, literal } from '../../plan/expression.js';
import { outputOf } from '../../plan/logical.js';
import { rejectsNulls } from '../properties/nulls.js';
import { filter } from '../rewrite/build.js';
import { copyPlan } from '../rewrite/copy.js';
import { byPosition, substitute } from '../rewrite/substitute.js';
import { defineRule } from '../rule.js';

/** `a LEFT JOIN b ON a.k = b.k WHERE b.k IS NULL` keeps just the rows without a match, as no match has a NULL key. */
export const findAntiJoins = defineRule('findAntiJoins', 'bottomUp', (plan, { ids }) => {
  if (plan.kind !== 'Filter' || plan.child.kind !== 'Join' || plan.child.type !== 'left') return plan;
  const node = plan.child;
  const demandsNoMatch = (conjunct: Expression): boolean =>
    conjunct.kind === 'IsNull' &&
    conjunct.operand.kind === 'Column' &&
    outputIdsOf(node.right).has(conjunct.operand.id) &&
    rejectsNulls(node.condition, new Set([conjunct.operand.id]));
  const conjuncts = conjunctsOf(plan.condition);
  if (!conjuncts.some(demandsNoMatch)) return plan;
  const padding = outputOf(node.right).map((column) => ({ column, expression: literal(null, column.type) }));
  // The padding takes over the right side's column ids, so that side gets new ones.
  const right = copyPlan(node.right, ids);
  const condition = substitute(node.condition, byPosition(outputOf(node.right), outputOf(right)));
  return filter(extend({ ...node, type: 'anti', right, condition }, padding), conjuncts);
});
