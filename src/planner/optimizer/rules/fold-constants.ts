import { type Expression, literal } from '../../plan/expression.js';
import { operandsOf } from '../../plan/expression-tree.js';
import { isVolatile } from '../properties/effects.js';
import { propagatesNull } from '../properties/nulls.js';
import { tryToFold } from '../rewrite/fold.js';
import { defineExpressionRule } from '../rule.js';

const isNullLiteral = (expression: Expression): boolean => expression.kind === 'Literal' && expression.value === null;

/** `1 + 2` becomes `3`, and `x + NULL` becomes NULL. */
export const foldConstants = defineExpressionRule('foldConstants', (expression, { context }) => {
  const operands = operandsOf(expression);
  if (operands.some(isNullLiteral) && propagatesNull(expression) && !isVolatile(expression)) {
    return literal(null, expression.type);
  }
  if (!operands.every((operand) => operand.kind === 'Literal')) return expression;
  return tryToFold(expression, context) ?? expression;
});
