// Values on their way into the columns of a table.
import { INT, STRING, sameType } from '../../columnar/types.js';
import { SqlState } from '../../common/errors.js';
import { displayTypeName } from '../../functions/type-names.js';
import { type Expression, literal } from '../plan/expression.js';
import { callScalar } from './builtins.js';
import { castTo, isAssignable } from './coerce.js';
import { definitionScope } from './definitions.js';
import { type At, bindExpression, errorAt, locating, type Scope, type Target } from './scope.js';

export function assignToTarget(value: Expression, target: Target, at: At, scope: Scope): Expression {
  const { name, type } = target;
  if (!isAssignable(value, type, scope.dialect)) {
    const [wanted, found] = [type, value.type].map((each) => displayTypeName(each, scope.dialect));
    const message = `column "${name}" is of type ${wanted} but expression is of type ${found}`;
    throw errorAt(at, SqlState.datatypeMismatch, message, 'You will need to rewrite or cast the expression.');
  }
  return locating(at.position, 'unplaced', () => {
    if (type.kind !== 'string' || type.length === undefined || sameType(value.type, type)) {
      return castTo(value, type, scope);
    }
    // A cast alone would cut a string that is too long.
    const checked = callScalar('check_length', [castTo(value, STRING, scope), literal(type.length, INT)], scope);
    return castTo(checked, type, scope, 'postgres');
  });
}

export function defaultOf(target: Target, at: At, scope: Scope): Expression {
  if (!target.default) return literal(null, target.type);
  if (target.default === 'remote') {
    const message = 'DEFAULT is not supported for a table in another database';
    throw errorAt(at, SqlState.featureNotSupported, message, 'Leave the column out of the list.');
  }
  const { node, dialect } = target.default;
  const inner = definitionScope({ dialect }, `the default of "${target.name}"`, scope);
  return locating(at.position, 'all', () => assignToTarget(bindExpression(node, inner), target, at, inner));
}
