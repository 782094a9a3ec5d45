import { idsOf } from '../../plan/columns.js';
import { passThrough } from '../../plan/expression.js';
import { outputOf } from '../../plan/logical.js';
import { columnsUsedBy } from '../../plan/plan-tree.js';
import { costOf, isVolatile } from '../properties/effects.js';
import { partition, project } from '../rewrite/build.js';
import { defineRule } from '../rule.js';

/** Cheaper work is done sooner than its inputs are carried through the sort. */
const LEAST_COST = 15;

/** With ORDER BY and LIMIT, a costly column that is not sorted by is computed only for the rows that are kept. */
export const projectAfterLimit = defineRule('projectAfterLimit', 'bottomUp', (plan) => {
  if (plan.kind !== 'Limit' || plan.count === undefined || plan.child.kind !== 'Sort') return plan;
  const sort = plan.child;
  const lower = sort.child;
  if (lower.kind !== 'Project') return plan;
  const sortedBy = new Set(sort.keys.flatMap((key) => [...columnsUsedBy(key.expression)]));
  const [late, early] = partition(
    lower.items,
    ({ column, expression }) => !sortedBy.has(column.id) && !isVolatile(expression) && costOf(expression) >= LEAST_COST,
  );
  if (late.length === 0) return plan;
  const needed = new Set(late.flatMap((item) => [...columnsUsedBy(item.expression)]));
  const present = idsOf(early.map((item) => item.column));
  const carried = outputOf(lower.child).filter(({ id }) => needed.has(id) && !present.has(id));
  const child = { ...sort, child: project(lower.child, [...early, ...carried.map(passThrough)]) };
  return project(
    { ...plan, child },
    lower.items.map((item) => (late.includes(item) ? item : passThrough(item.column))),
  );
});
