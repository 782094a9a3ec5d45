// Quoted literals and undeclared parameters, which take their type from their place.
import { type DataType, STRING } from '../../columnar/types.js';
import type { Operand } from '../../functions/coercion.js';
import type { Expression } from '../plan/expression.js';

/** Only its identity tells it from STRING, which is what such a value is if nothing asks for another type. */
export const UNTYPED: DataType = { kind: 'string' };

export function isUntyped(expression: Expression): boolean {
  return expression.type === UNTYPED;
}

/** An expression as the rules of coercion see it. */
export function operandOf(expression: Expression): Operand {
  const untyped = isUntyped(expression);
  const type = untyped ? STRING : expression.type;
  if (expression.kind !== 'Literal') return { type, untyped };
  return { type, untyped, constant: expression.value, computed: expression.computed };
}
