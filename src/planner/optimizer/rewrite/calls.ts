// Calls that a rule adds to a plan. The arguments must have the types that the function takes.
import { type DataType, sameType } from '../../../columnar/types.js';
import type { Dialect } from '../../../common/dialect.js';
import { resolveCall } from '../../../functions/resolve.js';
import type { AggregateCall, ColumnIds, Expression } from '../../plan/expression.js';

export function aggregateCall(
  name: string,
  args: readonly Expression[],
  dialect: Dialect,
  ids: ColumnIds,
): AggregateCall {
  const types = args.map(({ type }) => ({ type }));
  const resolved = resolveCall(name, types, dialect);
  if (resolved.kind !== 'aggregate') throw new Error(`${name} is not an aggregate`);
  const { overload, type } = resolved;
  const column = ids.column(name, type);
  return { kind: 'aggregate', name, overload, column, args, distinct: false, ignoreNulls: false, orderBy: [] };
}

/** By PostgreSQL's rules. */
export function scalarCall(name: string, args: readonly Expression[]): Expression {
  const types = args.map(({ type }) => ({ type }));
  const resolved = resolveCall(name, types, 'postgres');
  if (resolved.kind !== 'scalar') throw new Error(`${name} is not a scalar function`);
  return { kind: 'Call', name, overload: resolved.overload, args, type: resolved.type };
}

export function cast(operand: Expression, type: DataType): Expression {
  return sameType(operand.type, type) ? operand : { kind: 'Cast', operand, type, rules: 'postgres', orNull: false };
}
