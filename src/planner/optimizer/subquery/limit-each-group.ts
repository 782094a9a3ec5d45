// A LIMIT inside a correlated subquery counts the rows of each outer row apart.
import { BIGINT } from '../../../columnar/types.js';
import { addWide } from '../../../columnar/wide.js';
import { extend } from '../../plan/columns.js';
import { type ColumnIds, type ColumnRef, compare, literal, passThrough, type SortKey } from '../../plan/expression.js';
import type { Limit, LogicalPlan } from '../../plan/logical.js';
import { mapChildren } from '../../plan/plan-tree.js';
import { isSorted, orderedInputOf } from '../properties/order.js';
import { filter, named } from '../rewrite/build.js';
import { numberRows } from '../rewrite/number-rows.js';

/** The result has more columns than the limit had. */
export function limitEachGroup(limit: Limit, groups: readonly ColumnRef[], ids: ColumnIds): LogicalPlan {
  const { plan: child, keys } = exposeSortKeys(limit.child, ids);
  const position = ids.column('position', BIGINT);
  const numbered = numberRows(child, position, groups, keys);
  const bounds = [];
  if (limit.offset > 0) bounds.push(compare('>', position, literal(limit.offset, BIGINT)));
  if (limit.count !== undefined)
    bounds.push(compare('<=', position, literal(addWide(limit.offset, limit.count), BIGINT)));
  const kept = filter(numbered, bounds);
  if (!isSorted(limit.child) || limit.count === 1) return kept;
  return { kind: 'Sort', child: kept, keys: [{ expression: position, descending: false, nullsFirst: false }] };
}

/** Brings the keys that the plan is sorted by, if any, up to its output. */
function exposeSortKeys(plan: LogicalPlan, ids: ColumnIds): { plan: LogicalPlan; keys: readonly SortKey[] } {
  if (plan.kind === 'Sort') {
    const items = plan.keys.map((key) => named(key.expression, 'key', ids));
    const keys = plan.keys.map((key, index) => ({ ...key, expression: items[index].column }));
    return { plan: { ...plan, child: extend(plan.child, items), keys }, keys };
  }
  const input = orderedInputOf(plan);
  if (!input) return { plan, keys: [] };
  const { plan: exposed, keys } = exposeSortKeys(input, ids);
  const node = mapChildren(plan, (child) => (child === input ? exposed : child));
  if (node.kind !== 'Project') return { plan: node, keys };
  const keyColumns = keys.map((key) => passThrough(key.expression as ColumnRef));
  return { plan: { ...node, items: [...node.items, ...keyColumns] }, keys };
}
