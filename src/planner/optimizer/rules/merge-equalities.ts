import { BOOLEAN, sameType } from '../../../columnar/types.js';
import type { Value } from '../../../columnar/values.js';
import type { Expression } from '../../plan/expression.js';
import { isVolatile } from '../properties/effects.js';
import { fingerprintOf } from '../properties/identity.js';
import { defineExpressionRule } from '../rule.js';

/** `x = 1 OR x = 2` becomes `x IN (1, 2)`, which is one lookup. */
export const mergeEqualities = defineExpressionRule('mergeEqualities', (expression) => {
  if (expression.kind !== 'Or') return expression;
  const values: Value[] = [];
  let subject: Expression | undefined;
  for (const operand of expression.operands) {
    const membership = membershipOf(operand);
    subject ??= membership?.operand;
    if (!membership || !subject || fingerprintOf(membership.operand) !== fingerprintOf(subject)) return expression;
    for (const value of membership.values) values.push(value);
  }
  return subject && !isVolatile(subject) ? { kind: 'InList', operand: subject, values, type: BOOLEAN } : expression;
});

function membershipOf(condition: Expression): { operand: Expression; values: readonly Value[] } | undefined {
  if (condition.kind === 'InList') return condition;
  if (condition.kind !== 'Compare' || condition.operator !== '=') return undefined;
  const { left, right } = condition;
  return right.kind === 'Literal' && sameType(left.type, right.type)
    ? { operand: left, values: [right.value] }
    : undefined;
}
