// Putting expressions in the place of columns.
import type { ColumnRef, Expression, NamedExpression } from '../../plan/expression.js';
import { mapOperands, transformExpression, withFields } from '../../plan/expression-tree.js';
import type { LogicalPlan } from '../../plan/logical.js';
import { mapChildren, mapExpressions } from '../../plan/plan-tree.js';
import { hasSubquery } from '../properties/effects.js';

export type Substitution = ReadonlyMap<number, Expression>;

/** What each computed or renamed column stands for. */
export function definitionsOf(items: readonly NamedExpression[]): Substitution {
  const definitions = new Map<number, Expression>();
  for (const item of items) {
    if (!isPassThrough(item)) definitions.set(item.column.id, item.expression);
  }
  return definitions;
}

export function byPosition(columns: readonly ColumnRef[], replacements: readonly Expression[]): Substitution {
  return new Map(columns.map((column, index) => [column.id, replacements[index]]));
}

export function isPassThrough({ column, expression }: NamedExpression): boolean {
  return expression.kind === 'Column' && expression.id === column.id;
}

/** It reaches into subqueries. */
export function substitute(expression: Expression, substitution: Substitution): Expression {
  if (substitution.size === 0) return expression;
  if (expression.kind === 'Column') return substitution.get(expression.id) ?? expression;
  const result = mapOperands(expression, (operand) => substitute(operand, substitution));
  if (result.kind !== 'Subquery') return result;
  return withFields(result, { plan: substituteEverywhere(result.plan, substitution) });
}

export function substituteInNode(plan: LogicalPlan, substitution: Substitution): LogicalPlan {
  return mapExpressions(plan, (expression) => substitute(expression, substitution));
}

export function substituteEverywhere(plan: LogicalPlan, substitution: Substitution): LogicalPlan {
  const below = mapChildren(plan, (child) => substituteEverywhere(child, substitution));
  return substituteInNode(below, substitution);
}

/** Rewrites every node from the leaves up, also those inside subquery expressions. */
export function transformWithSubqueries(plan: LogicalPlan, rewrite: (node: LogicalPlan) => LogicalPlan): LogicalPlan {
  const visit = (node: LogicalPlan): LogicalPlan => transformWithSubqueries(node, rewrite);
  const enter = (node: Expression): Expression =>
    node.kind === 'Subquery' ? withFields(node, { plan: visit(node.plan) }) : node;
  return rewrite(
    mapExpressions(mapChildren(plan, visit), (expression) =>
      hasSubquery(expression) ? transformExpression(expression, enter) : expression,
    ),
  );
}
