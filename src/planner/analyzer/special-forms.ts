// What is written like a call, but is not a function of its arguments' values.
import { type DataType, STRING } from '../../columnar/types.js';
import { typeOfOid, wireTypeOf } from '../../columnar/wire/oids.js';
import { SqlState } from '../../common/errors.js';
import { postgresTypeName } from '../../functions/type-names.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { type Expression, literal } from '../plan/expression.js';
import { bindGroupingCall } from './aggregates.js';
import { unify } from './coerce.js';
import { fieldNamed } from './fields.js';
import { bindExpression, conditionalScope, errorAt, type Scope } from './scope.js';
import { expandStar } from './star.js';
import { isUntyped } from './untyped.js';

const REGTYPE: DataType = { kind: 'oid', alias: 'regtype' };

export function bindSpecialForm(node: Syntax.Call, scope: Scope): Expression | undefined {
  switch (node.name) {
    case 'coalesce':
      return bindCoalesce(node, conditionalScope(scope, 'COALESCE'));
    case 'grouping':
    case 'grouping_id':
      return bindGroupingCall(node, scope);
    case 'pg_typeof':
      return typeOfValue(onlyArgument(node, scope));
    case 'subscript':
      return bindStructSubscript(node, scope);
    default:
      return undefined;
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

/** A regtype, or else the name as text for a type that PostgreSQL's catalog lacks. */
function typeOfValue(value: Expression): Expression {
  if (isUntyped(value)) return literal('unknown', STRING);
  const name = postgresTypeName(value.type);
  const { oid } = wireTypeOf(value.type);
  const listed = typeOfOid(oid);
  return listed && postgresTypeName(listed) === name ? literal(oid, REGTYPE) : literal(name, STRING);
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
