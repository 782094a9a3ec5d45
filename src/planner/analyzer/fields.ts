// Fields of structs, and of what Spark lets a dot reach into: maps, and arrays of structs.
import { type DataType, STRING } from '../../columnar/types.js';
import { SqlState } from '../../common/errors.js';
import { displayTypeName } from '../../functions/type-names.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { type ColumnRef, type Expression, literal } from '../plan/expression.js';
import { callScalar } from './builtins.js';
import { matching, nearest } from './matching.js';
import { errorAt, type Scope, type ScopeColumn } from './scope.js';

export function hasFields(type: DataType): boolean {
  return type.kind === 'struct' || type.kind === 'map' || (type.kind === 'array' && hasFields(type.element));
}

export function fieldNamed(operand: Expression, name: Syntax.Identifier, scope: Scope): Expression {
  const { type } = operand;
  if (type.kind === 'map') return callScalar('subscript', [operand, literal(name.text, STRING)], scope, 'spark');
  if (type.kind === 'array' && hasFields(type)) {
    const body = ([element]: readonly ColumnRef[]): Expression => fieldNamed(element, name, scope);
    return callScalar('transform', [operand, { params: ['element'], body }], scope, 'spark');
  }
  if (type.kind !== 'struct') {
    const message = `cannot take field "${name.name}" of type ${displayTypeName(type, scope.dialect)}`;
    throw errorAt(name, SqlState.wrongObjectType, message);
  }
  const [field, other] = matching(type.fields, name);
  if (other) throw errorAt(name, SqlState.ambiguousColumn, `field reference "${name.name}" is ambiguous`);
  if (field) return fieldAt(operand, type.fields.indexOf(field), field.type);
  const near = nearest(name.name, type.fields, (each) => each.name);
  const hint = near && `Perhaps you meant to reference the field "${near.name}".`;
  throw errorAt(name, SqlState.undefinedColumn, `field "${name.name}" does not exist`, hint);
}

/** A struct's fields as columns. Undefined for any other type. */
export function fieldsOf(operand: Expression): ScopeColumn[] | undefined {
  if (operand.type.kind !== 'struct') return undefined;
  return operand.type.fields.map(({ name, type }, index) => ({
    name,
    table: [],
    expression: fieldAt(operand, index, type),
  }));
}

function fieldAt(operand: Expression, index: number, type: DataType): Expression {
  // So `(t).a` uses no other column of t, which matters under GROUP BY.
  if (operand.kind === 'Call' && operand.name === 'named_struct') return operand.args[2 * index + 1];
  return { kind: 'GetField', operand, index, type };
}
