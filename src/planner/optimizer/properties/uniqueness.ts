// What a plan's shape proves about how many rows it has.
import { keyPairOf, outputIdsOf } from '../../plan/columns.js';
import { conjunctsOf, type NamedExpression } from '../../plan/expression.js';
import type { Join, LogicalPlan } from '../../plan/logical.js';

const NO_COLUMNS: ReadonlySet<number> = new Set();

export const hasAtMostOneRow = (plan: LogicalPlan): boolean => isUniqueOn(plan, NO_COLUMNS);

export function hasExactlyOneRow(plan: LogicalPlan): boolean {
  switch (plan.kind) {
    case 'LocalRelation':
      return plan.rows.length === 1;
    case 'Aggregate':
      return plan.groups.length === 0;
    case 'Project':
    case 'Window':
    case 'Sort':
    case 'WithCte':
      return hasExactlyOneRow(plan.child);
    default:
      return false;
  }
}

/** Whether no two rows agree on all these columns, with NULLs counting as equal. */
function isUniqueOn(plan: LogicalPlan, ids: ReadonlySet<number>): boolean {
  switch (plan.kind) {
    case 'LocalRelation':
      return plan.rows.length <= 1;
    case 'Range':
      return ids.has(plan.column.id);
    case 'Aggregate':
      return plan.groups.every(({ column }) => ids.has(column.id));
    case 'Project':
      return isUniqueOn(plan.child, sourcesOf(plan.items, ids));
    case 'Limit':
      return (plan.count !== undefined && plan.count <= 1) || isUniqueOn(plan.child, ids);
    case 'Filter':
    case 'Window':
    case 'Sort':
    case 'WithCte':
      return isUniqueOn(plan.child, ids);
    case 'Join':
      if (plan.type === 'right' || plan.type === 'full') return false;
      if ((plan.type === 'inner' || plan.type === 'left') && !matchesAtMostOnce(plan)) return false;
      return isUniqueOn(plan.left, ids);
    default:
      return false;
  }
}

/** Whether each left row matches at most one right row. */
export function matchesAtMostOnce({ left, right, condition }: Join): boolean {
  const keys = new Set<number>();
  for (const conjunct of conjunctsOf(condition)) {
    const pair = keyPairOf(conjunct, outputIdsOf(left), outputIdsOf(right));
    if (pair?.right.kind === 'Column') keys.add(pair.right.id);
  }
  return isUniqueOn(right, keys);
}

function sourcesOf(items: readonly NamedExpression[], ids: ReadonlySet<number>): ReadonlySet<number> {
  const sources = new Set<number>();
  for (const { column, expression } of items) {
    if (ids.has(column.id) && expression.kind === 'Column') sources.add(expression.id);
  }
  return sources;
}
