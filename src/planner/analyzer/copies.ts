// Rewrites that reach into subqueries, and how a copy of an expression gets column ids of its own.
import type { ColumnIds, ColumnRef, Expression } from '../plan/expression.js';
import { mapOperands, type Rewrite, withFields } from '../plan/expression-tree.js';
import type { LogicalPlan } from '../plan/logical.js';
import { mapChildren, mapExpressions } from '../plan/plan-tree.js';
import { idsMadeBy, LEAF_FIELDS } from './identity.js';

function renumber<T>(node: T, ids: ReadonlyMap<number, number>): T {
  if (typeof node !== 'object' || node === null) return node;
  if (Array.isArray(node)) return node.map((item) => renumber(item, ids)) as T;
  const column = node as unknown as ColumnRef;
  if (column.kind === 'Column') return withFields(column, { id: ids.get(column.id) ?? column.id }) as T;
  const fields = Object.entries(node).map(([key, field]) => {
    if (key === 'cteId') return [key, ids.get(field) ?? field];
    return [key, LEAF_FIELDS.has(key) ? field : renumber(field, ids)];
  });
  return Object.fromEntries(fields);
}

/** Rewrites each expression of each node. */
function rewritePlan(plan: LogicalPlan, rewrite: Rewrite<Expression>): LogicalPlan {
  return mapExpressions(
    mapChildren(plan, (child) => rewritePlan(child, rewrite)),
    rewrite,
  );
}

function rewriteParts(expression: Expression, rewrite: Rewrite<Expression>): Expression {
  const mapped = mapOperands(expression, rewrite);
  return mapped.kind === 'Subquery' ? withFields(mapped, { plan: rewritePlan(mapped.plan, rewrite) }) : mapped;
}

/** Replaces the largest parts for which there is a replacement, inside subqueries too. */
export function substitute(
  expression: Expression,
  replacement: (part: Expression) => Expression | undefined,
): Expression {
  return replacement(expression) ?? rewriteParts(expression, (part) => substitute(part, replacement));
}

/**
 * Binding is free to use an expression twice, as BETWEEN does. If it holds a subquery or a lambda, two nodes then make
 * the same ids. This last step gives the later copies new ones.
 */
export function separateCopies(plan: LogicalPlan, ids: ColumnIds): LogicalPlan {
  const seenAt = new Map<number, number>();
  const separate = (expression: Expression): Expression => {
    const seenBefore = seenAt.size;
    const rewritten = rewriteParts(expression, separate);
    if (rewritten.kind !== 'Subquery' && rewritten.kind !== 'Lambda') return rewritten;
    const fresh = new Map<number, number>();
    for (const id of idsMadeBy(rewritten)) {
      const seen = seenAt.get(id);
      // What was seen since `seenBefore` belongs to a nested subquery of this very copy.
      if (seen !== undefined && seen >= seenBefore) continue;
      if (seen !== undefined) fresh.set(id, ids.id());
      seenAt.set(fresh.get(id) ?? id, seenAt.size);
    }
    return fresh.size > 0 ? renumber(rewritten, fresh) : rewritten;
  };
  return rewritePlan(plan, separate);
}
