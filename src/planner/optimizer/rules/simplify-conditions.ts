import { conjunctsOf, type Expression, FALSE } from '../../plan/expression.js';
import { mapOperands, withFields } from '../../plan/expression-tree.js';
import { defineRule } from '../rule.js';

/** A filter or a join treats NULL as it does FALSE, which allows more than in other places. */
export const simplifyConditions = defineRule('simplifyConditions', 'bottomUp', (plan) => {
  if (plan.kind !== 'Filter' && plan.kind !== 'Join') return plan;
  const condition = simplify(plan.condition);
  if (plan.kind === 'Filter' && conjunctsOf(condition).length === 0) return plan.child;
  return withFields(plan, { condition });
});

function simplify(condition: Expression): Expression {
  switch (condition.kind) {
    case 'Literal':
      return condition.value === null ? FALSE : condition;
    case 'And':
    case 'Or':
      return mapOperands(condition, simplify);
    case 'Compare': {
      const { operator, left, right } = condition;
      return operator === '<=>' && right.kind === 'Literal' && right.value === true ? left : condition;
    }
    case 'Not': {
      const { operand } = condition;
      return operand.kind === 'InList' && operand.values.includes(null) ? FALSE : condition;
    }
    case 'Coalesce': {
      const [first, second] = condition.operands;
      return second?.kind === 'Literal' && second.value === false ? first : condition;
    }
    default:
      return condition;
  }
}
