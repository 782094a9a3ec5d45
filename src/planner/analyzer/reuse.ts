// Values that are used more than once, as by BETWEEN, CASE x WHEN, or the body of a function.
import type { Expression } from '../plan/expression.js';
import { isDeterministic, someExpression } from '../plan/expression-tree.js';
import { callScalar, isUsedInSubquery } from './builtins.js';
import { substitute } from './copies.js';
import { newColumn, type Scope } from './scope.js';

/** Copies are best for the optimizer, but nested calls that each copy their argument would grow without bound. */
const MAX_COPIED_NODES = 100;

/** Lets `build` use each value any number of times, while a volatile or large one is evaluated just once. */
export function evaluatingOnce(
  values: readonly Expression[],
  scope: Scope,
  build: (values: readonly Expression[]) => Expression,
): Expression {
  const index = values.findIndex((value) => isLarge(value) || !isDeterministic(value));
  if (index < 0) return build(values);
  const value = values[index];
  const placeholder = newColumn('value', value.type, scope);
  const result = evaluatingOnce(values.with(index, placeholder), scope, build);
  const isPlaceholder = (part: Expression): boolean => part.kind === 'Column' && part.id === placeholder.id;
  const body = ([replacement]: readonly Expression[]): Expression =>
    substitute(result, (part) => (isPlaceholder(part) ? replacement : undefined));
  if (isDeterministic(value) && (countNodes(result, isPlaceholder, 2) < 2 || isUsedInSubquery([placeholder], result))) {
    return body([value]);
  }
  return callScalar('with_value', [value, { params: ['value'], body }], scope);
}

function isLarge(expression: Expression): boolean {
  return countNodes(expression, () => true, MAX_COPIED_NODES) === MAX_COPIED_NODES;
}

/** It stops counting at `limit`. */
function countNodes(expression: Expression, counts: (node: Expression) => boolean, limit: number): number {
  let count = 0;
  someExpression(expression, (node) => counts(node) && ++count === limit);
  return count;
}
