// nullif, greatest, lag and their kin give back an argument. How PostgreSQL converts it first shows in the result.
import { type DataType, DOUBLE, isFloating, isIntegral, isNumber, STRING } from '../../columnar/types.js';
import { commonTypeOf, decimalTypeOf, untypedBeside } from '../../functions/coercion.js';
import type { Expression } from '../plan/expression.js';
import type { CallArgument } from './builtins.js';
import { castTo } from './coerce.js';
import type { Scope } from './scope.js';
import { isUntyped, operandOf } from './untyped.js';

export function withPostgresTypes(name: string, args: readonly CallArgument[], scope: Scope): readonly CallArgument[] {
  if (scope.dialect !== 'postgres' || !args.every((arg) => 'value' in arg)) return args;
  const values = args.map(({ value }) => value);
  if (name === 'nullif' && args.length === 2) {
    const type = typeComparedAs(values[0], values[1]);
    return type ? args.with(0, { ...args[0], value: castTo(values[0], type, scope) }) : args;
  }
  const candidates = candidatesOf(name, values);
  const type = commonTypeOf(candidates.map(operandOf), 'postgres', scope.keepsScales);
  if (type?.kind !== 'numeric') return args;
  return args.map((arg) => (candidates.includes(arg.value) ? { ...arg, value: castTo(arg.value, type, scope) } : arg));
}

/** The arguments that may be the result. */
function candidatesOf(name: string, values: readonly Expression[]): readonly Expression[] {
  if (name === 'greatest' || name === 'least') return values;
  return (name === 'lag' || name === 'lead') && values.length === 3 ? [values[0], values[2]] : [];
}

/** What the left side of `=` becomes, where no operator takes it as it is. So `x / nullif(n, 0.0)` keeps a fraction. */
function typeComparedAs(left: Expression, right: Expression): DataType | undefined {
  const { type } = left;
  if (type.kind === 'null') return isUntyped(right) ? undefined : right.type;
  if (isUntyped(left))
    return isUntyped(right) || right.type.kind === 'null' ? undefined : untypedBeside(operandOf(left), right.type);
  if (type.kind === 'string') return type.flavor === 'varchar' ? STRING : undefined;
  if (!isNumber(type) || isFloating(type)) return undefined;
  if (isFloating(right.type)) return DOUBLE;
  return isIntegral(type) && isNumber(right.type) && !isIntegral(right.type) ? decimalTypeOf({ type }) : undefined;
}
