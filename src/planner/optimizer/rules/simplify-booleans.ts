import { BOOLEAN } from '../../../columnar/types.js';
import {
  and,
  type Compare,
  type Expression,
  isNotNull,
  isNull,
  literal,
  not,
  or,
  type Variadic,
} from '../../plan/expression.js';
import { withoutRepeats } from '../properties/identity.js';
import { defineExpressionRule } from '../rule.js';

type Operator = Compare['operator'];

// Values are totally ordered, NaN included, so every comparison has an exact opposite.
const OPPOSITE: Partial<Record<Operator, Operator>> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
};
const MIRRORED: Partial<Record<Operator, Operator>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

/** Flattens AND and OR, drops their needless operands, moves NOT inwards, and puts a constant on the right. */
export const simplifyBooleans = defineExpressionRule('simplifyBooleans', (expression) => {
  switch (expression.kind) {
    case 'And':
    case 'Or':
      return simplifyConnective(expression);
    case 'Not':
      return negation(expression.operand) ?? expression;
    case 'Compare':
      return simplifyComparison(expression);
    default:
      return expression;
  }
});

function simplifyConnective(expression: Variadic): Expression {
  const { kind, operands } = expression;
  const decisive = kind === 'Or';
  const is = (operand: Expression, value: boolean): boolean => operand.kind === 'Literal' && operand.value === value;
  if (operands.some((operand) => is(operand, decisive))) return literal(decisive, BOOLEAN);
  const needed = withoutRepeats(operands).filter((operand) => !is(operand, !decisive));
  if (needed.length === operands.length && !needed.some((operand) => operand.kind === kind)) return expression;
  return kind === 'And' ? and(needed) : or(needed);
}

function negation(operand: Expression): Expression | undefined {
  switch (operand.kind) {
    case 'Not':
      return operand.operand;
    case 'IsNull':
      return isNotNull(operand.operand);
    case 'IsNotNull':
      return isNull(operand.operand);
    case 'Compare': {
      const operator = OPPOSITE[operand.operator];
      return operator && { ...operand, operator };
    }
    case 'And':
    case 'Or':
      return (operand.kind === 'And' ? or : and)(operand.operands.map((inner) => negation(inner) ?? not(inner)));
    default:
      return undefined;
  }
}

function simplifyComparison(comparison: Compare): Expression {
  const { operator, left, right } = comparison;
  if (left.kind === 'Literal' && right.kind !== 'Literal') {
    return simplifyComparison({ ...comparison, operator: MIRRORED[operator] ?? operator, left: right, right: left });
  }
  if (right.kind !== 'Literal') return comparison;
  if (operator === '<=>' && right.value === null) return isNull(left);
  if (typeof right.value !== 'boolean' || (operator !== '=' && operator !== '<>')) return comparison;
  return right.value === (operator === '=') ? left : not(left);
}
