// Gives expressions the types that their places call for.
import { BOOLEAN, type DataType, isIntegral, STRING, sameType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { canCast } from '../../functions/cast/index.js';
import { commonTypeOf } from '../../functions/coercion.js';
import { displayTypeName } from '../../functions/type-names.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { allowanceForRequired } from '../plan/allowance.js';
import { evaluateConstant, isConstant } from '../plan/evaluate.js';
import { type Cast, type Expression, literal } from '../plan/expression.js';
import { someExpression } from '../plan/expression-tree.js';
import { type At, bindExpression, errorAt, locating, type Scope } from './scope.js';
import { isUntyped, operandOf } from './untyped.js';

/** Converts without asking whether that is allowed. */
export function castTo(value: Expression, type: DataType, scope: Scope, rules: Dialect = scope.dialect): Expression {
  const expression = isUntyped(value) ? scope.statement.parameters.infer(value, type) : value;
  if (sameType(expression.type, type)) return isUntyped(expression) ? { ...expression, type } : expression;
  const cast: Cast = { kind: 'Cast', operand: expression, type, rules, orNull: false };
  if (expression.kind !== 'Literal') return cast;
  if (expression.value === null) return literal(null, type);
  // PostgreSQL reads a quoted literal at once, so a malformed one is an error even if no row reaches it.
  if (isUntyped(expression) && scope.dialect === 'postgres') return literal(evaluate(cast, scope), type);
  return fold(cast, scope);
}

/** Where nothing asks for a type, a quoted literal or a parameter is a string. */
export function settle(expression: Expression, scope: Scope): Expression {
  if (!isUntyped(expression)) return expression;
  scope.statement.parameters.guessString(expression);
  return { ...expression, type: STRING };
}

export function isAssignable(expression: Expression, type: DataType, dialect: Dialect): boolean {
  return isUntyped(expression) || canCast(expression.type, type, dialect, 'assignment');
}

/** Converts as storing in a column would. `what` names the place, such as "argument of LIMIT". */
export function assign(expression: Expression, type: DataType, what: string, at: At, scope: Scope): Expression {
  if (!isAssignable(expression, type, scope.dialect)) throw wrongType(expression, type, what, at, scope);
  return locating(at.position, 'unplaced', () => castTo(expression, type, scope));
}

export function bindCondition(node: Syntax.Expression, construct: string, scope: Scope): Expression {
  const condition = bindExpression(node, scope);
  const { kind } = condition.type;
  if (kind !== 'boolean' && kind !== 'null' && !isUntyped(condition)) {
    throw wrongType(condition, BOOLEAN, `argument of ${construct}`, node, scope);
  }
  return locating(node.position, 'unplaced', () => castTo(condition, BOOLEAN, scope));
}

function wrongType(expression: Expression, type: DataType, what: string, at: At, { dialect }: Scope): SqlError {
  const [wanted, found] = [type, expression.type].map((each) => displayTypeName(each, dialect));
  return errorAt(at, SqlState.datatypeMismatch, `${what} must be type ${wanted}, not type ${found}`);
}

export function commonTypeFor(expressions: readonly Expression[], construct: string, at: At, scope: Scope): DataType {
  const type = commonTypeOf(expressions.map(operandOf), scope.dialect, scope.keepsScales);
  if (type) return type;
  const typed = expressions.filter((expression) => !isUntyped(expression) && expression.type.kind !== 'null');
  const names = new Set(typed.map((expression) => displayTypeName(expression.type, scope.dialect)));
  throw errorAt(at, SqlState.datatypeMismatch, `${construct} types ${[...names].join(' and ')} cannot be matched`);
}

/** Casts all to their common type. */
export function unify(expressions: readonly Expression[], construct: string, at: At, scope: Scope): Expression[] {
  const type = commonTypeFor(expressions, construct, at, scope);
  return expressions.map((expression) => castTo(expression, type, scope));
}

function evaluate(expression: Expression, scope: Scope): Value {
  return evaluateConstant(expression, scope.statement.functionContext);
}

/** A literal in place of a constant. One that fails, or is too costly, is left for when a row reaches it. */
export function fold(expression: Expression, scope: Scope): Expression {
  if (expression.kind === 'Literal' || !isConstant(expression)) return expression;
  try {
    return asComputed(literal(evaluate(expression, scope), expression.type), scope);
  } catch (error) {
    if (error instanceof SqlError) return expression;
    throw error;
  }
}

/** Marks a literal as one that the statement did not write, where that changes the precision of a result. */
export function asComputed(expression: Expression, { dialect }: Scope): Expression {
  const matters = dialect === 'spark' && expression.kind === 'Literal' && isIntegral(expression.type);
  return matters ? { ...expression, computed: true } : expression;
}

/** The value of what the plan holds as a plain number. Undefined while a parameter's value is not known. */
export function requireConstant(expression: Expression, what: string, at: At, scope: Scope): Value | undefined {
  if (isConstant(expression)) {
    const context = scope.statement.functionContext;
    return locating(at.position, 'unplaced', () =>
      evaluateConstant(expression, context, allowanceForRequired(context)),
    );
  }
  if (someExpression(expression, (node) => node.kind === 'Parameter')) return undefined;
  throw unsupported(`${what} that is not constant`, { position: at.position });
}
