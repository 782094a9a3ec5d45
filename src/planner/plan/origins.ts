// Which column of a table or view each column of a result shows unchanged. Clients are told, for their metadata.
import type { ColumnRef } from './expression.js';
import { type LogicalPlan, outputOf } from './logical.js';

export interface Origin {
  readonly tableOid: number;
  /** From 1. */
  readonly columnNumber: number;
}

const known = new WeakMap<LogicalPlan, readonly (Origin | undefined)[]>();

/** For an analyzed plan. As in PostgreSQL, the search ends at a view, and a union has no origins. */
export function originsOf(plan: LogicalPlan): readonly (Origin | undefined)[] {
  const origins = known.get(plan) ?? findOrigins(plan);
  known.set(plan, origins);
  return origins;
}

function findOrigins(root: LogicalPlan): (Origin | undefined)[] {
  const stored = new Map<number, Origin>();
  /** The id of the column that each one is a copy of. */
  const copied = new Map<number, number>();
  const definitions = new Map<number, readonly ColumnRef[]>();
  const plans = new Set([root]);
  for (const plan of plans) {
    if ((plan.kind === 'Relation' || plan.kind === 'SubqueryAlias') && plan.oid !== undefined) {
      for (const [index, { id }] of outputOf(plan).entries()) {
        stored.set(id, { tableOid: plan.oid, columnNumber: index + 1 });
      }
    } else if (plan.kind === 'Project' || plan.kind === 'Aggregate') {
      for (const { column, expression } of plan.kind === 'Project' ? plan.items : plan.groups) {
        if (expression.kind === 'Column' && expression.id !== column.id) copied.set(column.id, expression.id);
      }
      plans.add(plan.child);
    } else if (plan.kind === 'WithCte') {
      definitions.set(plan.cteId, outputOf(plan.definition));
      plans.add(plan.definition).add(plan.child);
    } else if (plan.kind === 'CteRef') {
      const definition = definitions.get(plan.cteId);
      if (!definition) continue;
      for (const [index, { id }] of plan.output.entries()) copied.set(id, definition[plan.sourceColumns[index]].id);
    } else if (plan.kind === 'Join') {
      plans.add(plan.left).add(plan.right);
    } else if ('child' in plan) {
      plans.add(plan.child);
    }
  }
  return outputOf(root).map((column) => {
    let { id } = column;
    while (copied.has(id)) id = copied.get(id) as number;
    return stored.get(id);
  });
}
