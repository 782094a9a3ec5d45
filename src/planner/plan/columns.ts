// Which columns belong to which plan.
import { type ColumnRef, type Expression, type NamedExpression, passThrough } from './expression.js';
import { type LogicalPlan, outputOf } from './logical.js';
import { memoize } from './memoize.js';
import { columnsUsedBy } from './plan-tree.js';

export const idsOf = (columns: readonly ColumnRef[]): Set<number> => new Set(columns.map((column) => column.id));

export const outputIdsOf = memoize((plan: LogicalPlan): ReadonlySet<number> => idsOf(outputOf(plan)));

export function usesOnly(expression: Expression, ids: ReadonlySet<number>): boolean {
  if (expression.kind === 'Column') return ids.has(expression.id);
  for (const id of columnsUsedBy(expression)) {
    if (!ids.has(id)) return false;
  }
  return true;
}

export function usesAny(expression: Expression, ids: ReadonlySet<number>): boolean {
  if (expression.kind === 'Column') return ids.has(expression.id);
  for (const id of columnsUsedBy(expression)) {
    if (ids.has(id)) return true;
  }
  return false;
}

export function sameColumns(a: readonly ColumnRef[], b: readonly ColumnRef[]): boolean {
  return a.length === b.length && a.every((column, index) => column.id === b[index].id);
}

interface KeyPair {
  readonly left: Expression;
  readonly right: Expression;
  readonly nullSafe: boolean;
}

/** The sides of a conjunct that a join of plans with these columns could hash on. */
export function keyPairOf(
  conjunct: Expression,
  leftIds: ReadonlySet<number>,
  rightIds: ReadonlySet<number>,
): KeyPair | undefined {
  if (conjunct.kind !== 'Compare' || (conjunct.operator !== '=' && conjunct.operator !== '<=>')) return undefined;
  const { left, right } = conjunct;
  const nullSafe = conjunct.operator === '<=>';
  const isOver = (side: Expression, ids: ReadonlySet<number>): boolean => usesAny(side, ids) && usesOnly(side, ids);
  if (isOver(left, leftIds) && isOver(right, rightIds)) return { left, right, nullSafe };
  if (isOver(right, leftIds) && isOver(left, rightIds)) return { left: right, right: left, nullSafe };
  return undefined;
}

/** The plan's columns, then more. */
export function extend(child: LogicalPlan, items: readonly NamedExpression[]): LogicalPlan {
  if (items.length === 0) return child;
  return { kind: 'Project', child, items: [...outputOf(child).map(passThrough), ...items] };
}
