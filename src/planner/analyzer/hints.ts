// Join hints. Other hints concern partitions and join methods that one process does not have, and change nothing.
import type * as Syntax from '../../sql/syntax/index.js';
import { outputIdsOf, usesAny } from '../plan/columns.js';
import type { Expression } from '../plan/expression.js';
import type { LogicalPlan } from '../plan/logical.js';
import { columnsOfTable } from './names.js';
import type { BoundRelation } from './scope.js';

const BUILD_HINTS = new Set(['broadcast', 'broadcastjoin', 'mapjoin', 'shuffle_hash']);

export function applyHints(hints: readonly Syntax.Hint[], { plan, columns }: BoundRelation): LogicalPlan {
  return hints
    .filter((hint) => BUILD_HINTS.has(hint.name))
    .flatMap((hint) => hint.args)
    .flatMap((arg) => (arg.kind === 'Name' ? columnsOfTable(arg.parts, columns).slice(0, 1) : []))
    .reduce((hinted, column) => buildOnTableOf(column.expression, hinted), plan);
}

/** Marks the lowest join that has the column's table on one side. */
function buildOnTableOf(column: Expression, plan: LogicalPlan): LogicalPlan {
  if (plan.kind !== 'Join') return plan;
  const side = usesAny(column, outputIdsOf(plan.left)) ? 'left' : 'right';
  if (plan[side].kind === 'Join') return { ...plan, [side]: buildOnTableOf(column, plan[side]) };
  return { ...plan, buildHint: side };
}
