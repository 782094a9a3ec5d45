// Short ways to make nodes, which leave out those that would do nothing.
import { BOOLEAN } from '../../../columnar/types.js';
import { sameColumns } from '../../plan/columns.js';
import {
  and,
  type ColumnIds,
  type ColumnRef,
  type Expression,
  literal,
  type NamedExpression,
  passThrough,
  TRUE,
} from '../../plan/expression.js';
import { type Join, type JoinType, type LogicalPlan, outputOf, type Project } from '../../plan/logical.js';

export function filter(child: LogicalPlan, conjuncts: readonly Expression[]): LogicalPlan {
  return conjuncts.length === 0 ? child : { kind: 'Filter', child, condition: and(conjuncts) };
}

export function project(child: LogicalPlan, items: readonly NamedExpression[]): Project {
  return { kind: 'Project', child, items };
}

/** Exactly these columns of the plan, in this order. */
export function select(plan: LogicalPlan, columns: readonly ColumnRef[]): LogicalPlan {
  return sameColumns(outputOf(plan), columns) ? plan : project(plan, columns.map(passThrough));
}

/** Gives the expression a new column. */
export function named(expression: Expression, name: string, ids: ColumnIds): NamedExpression {
  return { column: ids.column(expression.kind === 'Column' ? expression.name : name, expression.type), expression };
}

/** A column that is TRUE, and so tells a matched row from an outer join's padding. */
export function matchMarker(ids: ColumnIds): NamedExpression {
  return { column: ids.column('matched', BOOLEAN), expression: TRUE };
}

export function join(type: JoinType, left: LogicalPlan, right: LogicalPlan, conjuncts: readonly Expression[]): Join {
  return { kind: 'Join', type, left, right, condition: and(conjuncts) };
}

export function emptyRelation(output: readonly ColumnRef[]): LogicalPlan {
  return { kind: 'LocalRelation', output, rows: [] };
}

export function caseWhen(when: Expression, result: Expression, otherwise?: Expression): Expression {
  const { type } = result;
  return { kind: 'Case', branches: [{ when, result }], otherwise: otherwise ?? literal(null, type), type };
}

export function coalesce(first: Expression, second: Expression): Expression {
  return { kind: 'Coalesce', operands: [first, second], type: first.type };
}

/** The items that pass the test, and those that do not. */
export function partition<T>(items: readonly T[], test: (item: T) => boolean): [T[], T[]] {
  const [passed, failed]: [T[], T[]] = [[], []];
  for (const item of items) (test(item) ? passed : failed).push(item);
  return [passed, failed];
}
