import { resolveCall } from '../../../functions/resolve.js';
import type { ColumnRef, SortKey, WindowCall } from '../../plan/expression.js';
import type { LogicalPlan } from '../../plan/logical.js';

/** Adds `column`, a bigint that counts from 1 in each partition. */
export function numberRows(
  child: LogicalPlan,
  column: ColumnRef,
  partitionBy: readonly ColumnRef[] = [],
  orderBy: readonly SortKey[] = [],
): LogicalPlan {
  const name = 'row_number';
  const resolved = resolveCall(name, [], 'postgres');
  if (resolved.kind !== 'window') throw new Error(`${name} is not a window function`);
  const rowNumber: WindowCall = {
    call: { kind: 'window', name, overload: resolved.overload, column, args: [], ignoreNulls: false },
    frame: { unit: 'rows', start: { kind: 'unbounded' }, end: { kind: 'current' } },
  };
  return { kind: 'Window', child, partitionBy, orderBy, calls: [rowNumber] };
}
