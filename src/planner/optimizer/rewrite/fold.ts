import { SqlError } from '../../../common/errors.js';
import type { FunctionContext } from '../../../functions/define.js';
import { evaluateConstant, isConstant } from '../../plan/evaluate.js';
import { type Expression, type Literal, literal } from '../../plan/expression.js';
import { someExpression } from '../../plan/expression-tree.js';

/**
 * The expression's value, if planning may compute it. One that fails is left for run time, as no row may ever reach
 * it, and so is one that may take long, as other connections would wait.
 */
export function tryToFold(expression: Expression, context: FunctionContext): Literal | undefined {
  if (expression.kind === 'Literal') return expression;
  if (!isConstant(expression)) return undefined;
  if (someExpression(expression, (node) => node.kind === 'Call' && node.overload.unbounded === true)) return undefined;
  try {
    return literal(evaluateConstant(expression, context), expression.type);
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}
