import type { Case, Expression, Variadic } from '../../plan/expression.js';
import { defineExpressionRule } from '../rule.js';

/** Drops the parts of CASE and COALESCE that can never be chosen. */
export const simplifyConditionals = defineExpressionRule('simplifyConditionals', (expression) => {
  if (expression.kind === 'Case') return simplifyCase(expression);
  return expression.kind === 'Coalesce' ? simplifyCoalesce(expression) : expression;
});

function simplifyCase(expression: Case): Expression {
  if (!expression.branches.some(({ when }) => when.kind === 'Literal')) return expression;
  const certain = expression.branches.findIndex(({ when }) => when.kind === 'Literal' && when.value === true);
  const reachable = certain < 0 ? expression.branches : expression.branches.slice(0, certain);
  const branches = reachable.filter(({ when }) => when.kind !== 'Literal');
  const otherwise = certain < 0 ? expression.otherwise : expression.branches[certain].result;
  return branches.length > 0 ? { ...expression, branches, otherwise } : otherwise;
}

function simplifyCoalesce(expression: Variadic): Expression {
  const possible = expression.operands.filter((operand) => operand.kind !== 'Literal' || operand.value !== null);
  const certain = possible.findIndex((operand) => operand.kind === 'Literal');
  const operands = certain < 0 ? possible : possible.slice(0, certain + 1);
  if (operands.length <= 1) return operands[0] ?? expression.operands[0];
  return operands.length < expression.operands.length ? { ...expression, operands } : expression;
}
