// What is known about NULLs without reading any data.
import { outputIdsOf } from '../../plan/columns.js';
import { implementationOf } from '../../plan/evaluate.js';
import type { Expression } from '../../plan/expression.js';
import { operandsOf } from '../../plan/expression-tree.js';
import type { LogicalPlan } from '../../plan/logical.js';
import { factsOf } from './facts.js';

/** Whether it is NULL as soon as any of its operands is. */
export function propagatesNull(expression: Expression): boolean {
  switch (expression.kind) {
    case 'Call':
    case 'Cast':
      return !implementationOf(expression).acceptsNulls;
    case 'Compare':
      return expression.operator !== '<=>';
    case 'Not':
    case 'InList':
    case 'GetField':
      return true;
    default:
      return false;
  }
}

function isNullWhen(expression: Expression, nullIds: ReadonlySet<number>): boolean {
  const isNull = (operand: Expression): boolean => isNullWhen(operand, nullIds);
  switch (expression.kind) {
    case 'Column':
      return nullIds.has(expression.id);
    case 'Literal':
      return expression.value === null;
    case 'And':
    case 'Or':
    case 'Coalesce':
      return expression.operands.every(isNull);
    case 'Case':
      return isNull(expression.otherwise) && expression.branches.every(({ result }) => isNull(result));
    default:
      return propagatesNull(expression) && operandsOf(expression).some(isNull);
  }
}

/** Whether the condition cannot hold on a row in which all these columns are NULL. */
export function rejectsNulls(condition: Expression, nullIds: ReadonlySet<number>): boolean {
  switch (condition.kind) {
    case 'And':
      return condition.operands.some((operand) => rejectsNulls(operand, nullIds));
    case 'Or':
      return condition.operands.every((operand) => rejectsNulls(operand, nullIds));
    case 'IsNotNull':
      return isNullWhen(condition.operand, nullIds);
    default:
      return isNullWhen(condition, nullIds);
  }
}

/** Whether the expression has a value on every row of the plan. Statistics are no proof, so they are not asked. */
export function isNeverNull(expression: Expression, plan: LogicalPlan): boolean {
  if (expression.kind === 'Literal') return expression.value !== null;
  if (expression.kind !== 'Column' || !outputIdsOf(plan).has(expression.id)) return false;
  const ids = new Set([expression.id]);
  return factsOf(plan).some((fact) => rejectsNulls(fact, ids));
}
