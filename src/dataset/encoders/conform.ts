// Gives a value the type that an encoder declares, if that loses nothing without an error.
import {
  type DataType,
  isDated,
  isFloating,
  isIntegral,
  isNumber,
  isText,
  sameType,
  typeName,
} from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { callScalar, structOf } from '../../planner/analyzer/builtins.js';
import { castTo } from '../../planner/analyzer/coerce.js';
import { fieldsOf } from '../../planner/analyzer/fields.js';
import { matching } from '../../planner/analyzer/matching.js';
import type { Scope } from '../../planner/analyzer/scope.js';
import { type ColumnRef, type Expression, isNotNull, literal } from '../../planner/plan/expression.js';

/** Fields are matched by name, at every depth. `path` names the value in errors. */
export function conform(value: Expression, wanted: DataType, path: string, scope: Scope): Expression {
  const { type } = value;
  if (sameType(type, wanted) || type.kind === 'null' || isFaithfulCast(type, wanted)) {
    return castTo(value, wanted, scope, 'spark');
  }
  const each = (name: string, collection: Expression, params: string[], to: DataType, part: number): Expression => {
    const body = (refs: readonly ColumnRef[]): Expression => conform(refs[part], to, `${path}${params[part]}`, scope);
    return callScalar(name, [collection, { params, body }], scope, 'spark');
  };
  if (type.kind === 'array' && wanted.kind === 'array') return each('transform', value, ['[]'], wanted.element, 0);
  if (type.kind === 'map' && wanted.kind === 'map') {
    const params = ['.key', '.value'];
    return each('transform_values', each('transform_keys', value, params, wanted.key, 0), params, wanted.value, 1);
  }
  const fields = fieldsOf(value);
  if (fields && wanted.kind === 'struct') {
    const conformed = wanted.fields.map(({ name, type: fieldType }) => {
      const inner = `${path}.${name}`;
      return { name, expression: conform(onlyField(fields, name, inner).expression, fieldType, inner, scope) };
    });
    const branches = [{ when: isNotNull(value), result: structOf(conformed, scope) }];
    return { kind: 'Case', branches, otherwise: literal(null, wanted), type: wanted };
  }
  throw new SqlError(
    SqlState.datatypeMismatch,
    `field "${path}" is ${typeName(type)}, but ${typeName(wanted)} is wanted`,
    {
      hint: 'Cast the column first, or give the encoder to read.schema().',
    },
  );
}

export function onlyField<F extends { readonly name: string }>(fields: readonly F[], name: string, path = name): F {
  const [field, other] = matching(fields, { name, text: name });
  if (other) throw new SqlError(SqlState.ambiguousColumn, `column reference "${path}" is ambiguous`);
  if (field) return field;
  throw new SqlError(SqlState.undefinedColumn, `column "${path}" does not exist`, {
    hint: `The columns are ${fields.map((each) => each.name).join(', ')}.`,
  });
}

/** A number that is out of range and text that is malformed are errors. Only floating types round, as is their way. */
function isFaithfulCast(from: DataType, to: DataType): boolean {
  if (isText(from) && to.kind === 'string') return true;
  if (from.kind === 'string') return isIntegral(to) || isFloating(to) || to.kind === 'boolean' || isDated(to);
  if (isIntegral(from)) return isNumber(to);
  if (from.kind === 'decimal' && to.kind === 'decimal') return to.scale >= from.scale;
  return isNumber(from) && to.kind === 'double';
}
