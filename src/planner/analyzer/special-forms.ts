// What is written like a call, but is not a function of its arguments' values.
import { STRING } from '../../columnar/types.js';
import { SqlState } from '../../common/errors.js';
import { functionsNamed } from '../../functions/registry.js';
import { displayTypeName, postgresTypeName } from '../../functions/type-names.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { type Expression, literal } from '../plan/expression.js';
import { bindGroupingCall } from './aggregates.js';
import { bindCast } from './casts.js';
import { settle, unify } from './coerce.js';
import { fieldNamed } from './fields.js';
import { withoutModifiers } from './parameters.js';
import { bindExpression, conditionalScope, errorAt, type Scope } from './scope.js';
import { expandStar } from './star.js';
import { findNamedType } from './type-names.js';
import { isUntyped } from './untyped.js';

export function bindSpecialForm(node: Syntax.Call, scope: Scope): Expression | undefined {
  switch (node.name) {
    case 'coalesce':
      return bindCoalesce(node, conditionalScope(scope, 'COALESCE'));
    case 'grouping':
    case 'grouping_id':
      return bindGroupingCall(node, scope);
    case 'typeof':
      return literal(displayTypeName(settle(onlyArgument(node, scope), scope).type, 'spark'), STRING);
    case 'pg_typeof': {
      const value = onlyArgument(node, scope);
      const isUnknown = isUntyped(value) || value.type.kind === 'null';
      const type = value.type.kind === 'string' ? { ...value.type, length: undefined } : withoutModifiers(value.type);
      return literal(isUnknown ? 'unknown' : postgresTypeName(type), STRING);
    }
    case 'subscript':
      return bindStructSubscript(node, scope);
    default:
      return bindCastByName(node, scope);
  }
}

function bindCoalesce(node: Syntax.Call, scope: Scope): Expression {
  const values = node.args.flatMap((arg) =>
    arg.kind === 'Star' ? expandStar(arg, scope).map((column) => column.expression) : bindExpression(arg, scope),
  );
  if (values.length === 0) throw errorAt(node, SqlState.syntaxError, 'COALESCE needs an argument');
  const operands = unify(values, 'COALESCE', node, scope);
  return operands.length === 1 ? operands[0] : { kind: 'Coalesce', operands, type: operands[0].type };
}

function onlyArgument(node: Syntax.Call, scope: Scope): Expression {
  if (node.args.length !== 1) throw errorAt(node, SqlState.undefinedFunction, `${node.name} takes one argument`);
  return bindExpression(node.args[0], scope);
}

/** s['f'] is s.f for a struct. */
function bindStructSubscript({ args: [operand, key] }: Syntax.Call, scope: Scope): Expression | undefined {
  if (key?.kind !== 'String' || (operand.kind !== 'Name' && operand.kind !== 'Call' && operand.kind !== 'Field')) {
    return undefined;
  }
  const struct = bindExpression(operand, scope);
  if (struct.type.kind !== 'struct') return undefined;
  return fieldNamed(struct, { name: key.value, text: key.value, quoted: true, position: key.position }, scope);
}

/** Both dialects let the name of a type stand for a cast, as in date(x). */
function bindCastByName({ name, args, position }: Syntax.Call, scope: Scope): Expression | undefined {
  if (args.length !== 1 || functionsNamed(name).length > 0) return undefined;
  const type: Syntax.NamedType = { kind: 'NamedType', name, quoted: false, modifiers: [], position };
  return findNamedType(type, scope.dialect) && bindCast(args[0], type, false, scope);
}
