// Casts that the statement asks for.
import { type DataType, INT, STRING, sameType } from '../../columnar/types.js';
import { SqlState } from '../../common/errors.js';
import { canCast } from '../../functions/cast/index.js';
import { displayTypeName } from '../../functions/type-names.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { type Expression, literal } from '../plan/expression.js';
import { callScalar } from './builtins.js';
import { asComputed, castTo, settle } from './coerce.js';
import { bindExpression, errorAt, locating, type Scope } from './scope.js';
import { MICROSECOND_DIGITS, resolveTypeName, secondDigitsOf } from './type-names.js';
import { isUntyped } from './untyped.js';

export function bindCast(node: Syntax.Expression, name: Syntax.TypeName, orNull: boolean, scope: Scope): Expression {
  const named = resolveTypeName(name, scope.dialect);
  // Spark minds the length of char and varchar only in tables.
  const type = scope.dialect === 'spark' && named.kind === 'string' ? STRING : named;
  const cast = orNull ? bindOrNull(node, type, scope) : bindAs(node, type, scope);
  return roundSeconds(asComputed(cast, scope), secondDigitsOf(name), scope);
}

export function roundSeconds(value: Expression, digits: number | undefined, scope: Scope): Expression {
  if (digits === undefined || digits >= MICROSECOND_DIGITS) return value;
  return callScalar('round_seconds', [value, literal(digits, INT)], scope);
}

function bindOrNull(node: Syntax.Expression, type: DataType, scope: Scope): Expression {
  const operand = settle(bindExpression(node, scope), scope);
  checkCast(operand, type, node, scope);
  return sameType(operand.type, type) ? operand : { kind: 'Cast', operand, type, rules: scope.dialect, orNull: true };
}

function bindAs(node: Syntax.Expression, type: DataType, scope: Scope): Expression {
  // PostgreSQL casts the elements of ARRAY[...] one by one, so they need no type in common.
  if (scope.dialect === 'postgres' && type.kind === 'array' && isArrayCall(node) && !node.args.some(isArrayCall)) {
    const elements = node.args.map((element) => bindAs(element, type.element, scope));
    return elements.length === 0 ? literal([], type) : castTo(callScalar('array', elements, scope), type, scope);
  }
  const operand = bindExpression(node, scope);
  if (!isUntyped(operand)) checkCast(operand, type, node, scope);
  return locating(node.position, 'unplaced', () => castTo(operand, type, scope));
}

function isArrayCall(node: Syntax.Expression): node is Syntax.Call {
  return node.kind === 'Call' && node.name === 'array';
}

function checkCast(operand: Expression, type: DataType, node: Syntax.Expression, { dialect }: Scope): void {
  if (canCast(operand.type, type, dialect, 'explicit')) return;
  const [from, to] = [operand.type, type].map((each) => displayTypeName(each, dialect));
  throw errorAt(node, SqlState.cannotCoerce, `cannot cast type ${from} to ${to}`);
}
