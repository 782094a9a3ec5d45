import { type LogicalPlan, outputOf } from '../../plan/logical.js';
import { mapChildren } from '../../plan/plan-tree.js';
import { estimateCtes } from '../../statistics/estimate.js';
import { flattenJoins, isReorderable } from '../join-order/flatten.js';
import { JoinGraph } from '../join-order/graph.js';
import { findCheapestTree } from '../join-order/search.js';
import { project } from '../rewrite/build.js';
import { substitute } from '../rewrite/substitute.js';
import { defineRule } from '../rule.js';

/** Joins tables in the order that the statistics make cheapest, whatever order the query names them in. */
export const reorderJoins = defineRule('reorderJoins', 'root', (plan) => {
  estimateCtes(plan);
  return reorder(plan);
});

function reorder(plan: LogicalPlan): LogicalPlan {
  if (plan.kind === 'WithCte') {
    // Its readers are estimated from the definition in its new order.
    const reordered = { ...plan, definition: reorder(plan.definition) };
    estimateCtes(reordered);
    return { ...reordered, child: reorder(plan.child) };
  }
  const joins = isReorderable(plan) ? flattenJoins(plan) : undefined;
  if (!joins || joins.tables.length < 3) return mapChildren(plan, reorder);
  const graph = new JoinGraph({
    ...joins,
    tables: joins.tables.map((table) => ({ ...table, plan: reorder(table.plan) })),
  });
  const items = outputOf(plan).map((column) => ({ column, expression: substitute(column, joins.aliases) }));
  return project(graph.toPlan(findCheapestTree(graph)), items);
}
