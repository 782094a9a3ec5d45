// A join's build side is complete before its probe side starts. So its keys can filter the scans under the probe
// side, wherever dropping a row early removes only rows that the join would drop.
import { type DataType, isIntegral } from '../../columnar/types.js';
import type { ColumnRef, NamedExpression } from '../plan/expression.js';
import { type LogicalPlan, outputOf, type Window } from '../plan/logical.js';
import { childrenOf } from '../plan/plan-tree.js';
import type { JoinStrategy } from './join.js';
import { type KeyFilter, keepsUnmatchedProbeRows } from './physical.js';

/** Keys of these types get a bitmap, when their range is small enough. */
export function isIntegerKey(type: DataType): boolean {
  return isIntegral(type) || type.kind === 'date' || type.kind === 'oid';
}

export function keyFiltersOf(join: JoinStrategy, joinId: number): KeyFilter[] {
  if (keepsUnmatchedProbeRows(join) || !dropsRows(join.build)) return [];
  return join.keys.flatMap(({ probe, nullSafe }, keyIndex) =>
    probe.kind === 'Column' && isIntegerKey(probe.type) && !nullSafe ? [{ joinId, keyIndex, column: probe }] : [],
  );
}

/** A whole table most likely has every key that the probe side does, and would filter nothing. */
function dropsRows(plan: LogicalPlan): boolean {
  if (plan.kind === 'Relation') return false;
  if (plan.kind !== 'Project' && plan.kind !== 'Join' && plan.kind !== 'Aggregate') return true;
  return childrenOf(plan).some(dropsRows);
}

/** The filters under a node that makes its columns from these expressions. */
export function throughItems(filters: readonly KeyFilter[], items: readonly NamedExpression[]): KeyFilter[] {
  return filters.flatMap((filter) => {
    const expression = items.find((item) => item.column.id === filter.column.id)?.expression;
    return expression?.kind === 'Column' ? [{ ...filter, column: expression }] : [];
  });
}

/** Only whole partitions may be dropped. */
export function throughWindow(filters: readonly KeyFilter[], { partitionBy }: Window): KeyFilter[] {
  return filters.filter(({ column }) => partitionBy.some((key) => key.kind === 'Column' && key.id === column.id));
}

/** The filters from above a join that hold for one of its sides. */
export function throughJoin(filters: readonly KeyFilter[], join: JoinStrategy, side: 'build' | 'probe'): KeyFilter[] {
  const isLeft = (side === 'build') === (join.buildSide === 'left');
  if (join.type === 'full') return [];
  const isPreserved = join.type === 'inner' || isLeft === (join.type !== 'right');
  const ownIds = new Set(outputOf(join[side]).map((column) => column.id));
  return filters.flatMap((filter) => {
    if (ownIds.has(filter.column.id)) return isPreserved ? [filter] : [];
    // A row here matters only if it matches a row of the other side that passes, and so has the same key.
    const twin = join.type === 'inner' || !isPreserved ? equalColumn(filter.column, join, side) : undefined;
    return twin ? [{ ...filter, column: twin }] : [];
  });
}

function equalColumn(column: ColumnRef, join: JoinStrategy, side: 'build' | 'probe'): ColumnRef | undefined {
  for (const key of join.keys) {
    const [own, other] = side === 'build' ? [key.build, key.probe] : [key.probe, key.build];
    // IN's answer depends on whether the build side is empty or has a NULL, so it must stay whole.
    if (!join.nullAware && own.kind === 'Column' && other.kind === 'Column' && other.id === column.id) return own;
  }
  return undefined;
}
