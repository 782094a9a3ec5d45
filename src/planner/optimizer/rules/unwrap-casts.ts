import { comparatorOf } from '../../../columnar/compare.js';
import { sameType } from '../../../columnar/types.js';
import type { Value } from '../../../columnar/values.js';
import type { FunctionContext } from '../../../functions/define.js';
import { type Cast, type Compare, type Expression, literal } from '../../plan/expression.js';
import { isWidening } from '../properties/effects.js';
import { tryToFold } from '../rewrite/fold.js';
import { defineExpressionRule } from '../rule.js';

/**
 * `cast(day as timestamp) < '2020-01-01 00:00'` becomes `day < '2020-01-01'`, which a source can use. It holds for
 * casts that keep values apart and in order.
 */
export const unwrapCasts = defineExpressionRule('unwrapCasts', (expression, { context }) => {
  if (expression.kind === 'Compare') return unwrapComparison(expression, context);
  if (expression.kind !== 'InList' || !isReversible(expression.operand, context)) return expression;
  const cast = expression.operand;
  const nearest = expression.values.map((value) => nearestSource(cast, value, context));
  if (!nearest.every((source) => source?.order === 0)) return expression;
  return { ...expression, operand: cast.operand, values: nearest.map((source) => source?.value ?? null) };
});

function isReversible(expression: Expression, context: FunctionContext): expression is Cast {
  if (expression.kind !== 'Cast') return false;
  const [from, to] = [expression.operand.type, expression.type];
  if (from.kind === 'string') return from.flavor !== 'char' && to.kind === 'string' && !to.flavor;
  // Other zones have skipped whole days.
  if (from.kind === 'date') return to.kind === 'timestamp' || (to.kind === 'timestamptz' && context.timeZone === 'UTC');
  return isWidening(expression);
}

/** The value of the cast's source type that lies next to `value`, and on which side of it. */
function nearestSource(
  cast: Cast,
  value: Value,
  context: FunctionContext,
): { value: Value; order: number } | undefined {
  if (value === null || cast.type.kind === 'string') return { value, order: 0 };
  const source = tryToFold({ ...cast, operand: literal(value, cast.type), type: cast.operand.type }, context);
  const back = source && tryToFold({ ...cast, operand: source }, context);
  if (!source || !back || back.value === null) return undefined;
  return { value: source.value, order: comparatorOf(cast.type)(back.value, value) };
}

function unwrapComparison(comparison: Compare, context: FunctionContext): Expression {
  const { operator, left, right } = comparison;
  if (!isReversible(left, context)) return comparison;
  if (isReversible(right, context) && sameType(left.operand.type, right.operand.type)) {
    return { ...comparison, left: left.operand, right: right.operand };
  }
  const nearest = right.kind === 'Literal' ? nearestSource(left, right.value, context) : undefined;
  if (!nearest) return comparison;
  const unwrapped = { ...comparison, left: left.operand, right: literal(nearest.value, left.operand.type) };
  if (nearest.order === 0) return unwrapped;
  if (operator === '<' || operator === '<=') return { ...unwrapped, operator: nearest.order < 0 ? '<=' : '<' };
  if (operator === '>' || operator === '>=') return { ...unwrapped, operator: nearest.order < 0 ? '>' : '>=' };
  return comparison;
}
