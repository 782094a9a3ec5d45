import { idsOf, outputIdsOf } from '../../plan/columns.js';
import type { ColumnRef } from '../../plan/expression.js';
import { mapList, withFields } from '../../plan/expression-tree.js';
import { type Join, type LogicalPlan, ONE_ROW, outputOf, type WithCte } from '../../plan/logical.js';
import { columnsUsedBy, expressionsOf, mapChildren } from '../../plan/plan-tree.js';
import { matchesAtMostOnce } from '../properties/uniqueness.js';
import { select } from '../rewrite/build.js';
import { referencesTo } from '../rewrite/copy.js';
import { transformWithSubqueries } from '../rewrite/substitute.js';
import { defineRule } from '../rule.js';

type Needed = ReadonlySet<number>;

/** Computes and carries only the columns that something uses, and drops nodes that add no such column. */
export const pruneColumns = defineRule('pruneColumns', 'root', (plan) => pruneTo(plan, outputOf(plan)));

/** The list itself if every item stays. */
function keep<T>(items: readonly T[], stays: (item: T, index: number) => boolean): readonly T[] {
  const kept = items.filter(stays);
  return kept.length === items.length ? items : kept;
}

/** The result has exactly these columns. */
function pruneTo(plan: LogicalPlan, columns: readonly ColumnRef[]): LogicalPlan {
  return select(prune(plan, idsOf(columns)), columns);
}

/** For the input of a node that holds rows in memory, where each further column costs. */
function pruneTightly(plan: LogicalPlan, needed: Needed): LogicalPlan {
  const pruned = prune(plan, needed);
  return select(
    pruned,
    keep(outputOf(pruned), (column) => needed.has(column.id)),
  );
}

function withOwnColumns(node: LogicalPlan, needed: Iterable<number> = []): Needed {
  const ids = new Set(needed);
  for (const expression of expressionsOf(node)) {
    if (expression.kind === 'Column') ids.add(expression.id);
    else for (const id of columnsUsedBy(expression)) ids.add(id);
  }
  return ids;
}

/** The result has those of the plan's columns that are needed, and may have others. */
function prune(plan: LogicalPlan, needed: Needed): LogicalPlan {
  const isNeeded = ({ column }: { readonly column: ColumnRef }): boolean => needed.has(column.id);
  const neededOf = <T>(items: readonly T[]): readonly T[] => keep(items, (_, at) => needed.has(outputOf(plan)[at].id));
  const pruneInput = (node: LogicalPlan): LogicalPlan =>
    mapChildren(node, (child) => prune(child, withOwnColumns(node)));
  switch (plan.kind) {
    case 'Relation':
    case 'CteRef':
      return withFields(plan, { output: neededOf(plan.output), sourceColumns: neededOf(plan.sourceColumns) });
    case 'LocalRelation':
      return withFields(plan, { output: neededOf(plan.output), rows: mapList(plan.rows, neededOf) });
    case 'Project':
      return pruneInput(withFields(plan, { items: keep(plan.items, isNeeded) }));
    case 'Aggregate': {
      const aggregates = keep(plan.aggregates, isNeeded);
      return aggregates.length + plan.groups.length === 0 ? ONE_ROW : pruneInput(withFields(plan, { aggregates }));
    }
    case 'Expand':
      return pruneInput(
        withFields(plan, { output: neededOf(plan.output), projections: mapList(plan.projections, neededOf) }),
      );
    case 'Window': {
      const node = withFields(plan, { calls: keep(plan.calls, ({ call }) => isNeeded(call)) });
      if (node.calls.length === 0) return prune(plan.child, needed);
      return withFields(node, { child: pruneTightly(plan.child, withOwnColumns(node, needed)) });
    }
    case 'Sort':
      return withFields(plan, { child: pruneTightly(plan.child, withOwnColumns(plan, needed)) });
    case 'Limit':
      // With a count, it stays next to a Sort, which then keeps only so many rows.
      return mapChildren(plan, (child) => (plan.count === undefined ? pruneTightly : prune)(child, needed));
    case 'Join':
      return pruneJoin(plan, needed);
    case 'Union': {
      const inputs = mapList(plan.inputs, (input) => pruneTo(input, neededOf(outputOf(input))));
      return withFields(plan, { inputs, output: neededOf(plan.output) });
    }
    case 'RecursiveUnion':
      return mapChildren(plan, (child) => pruneTo(child, outputOf(child)));
    case 'WithCte':
      return pruneCte(plan, needed);
    default:
      return mapChildren(plan, (child) => prune(child, withOwnColumns(plan, needed)));
  }
}

function pruneJoin(plan: Join, needed: Needed): LogicalPlan {
  const keepsLeftAsItIs = plan.type === 'mark' || (plan.type === 'left' && matchesAtMostOnce(plan));
  const isUnused = ({ id }: ColumnRef): boolean => !needed.has(id) || outputIdsOf(plan.left).has(id);
  if (keepsLeftAsItIs && outputOf(plan).every(isUnused)) return prune(plan.left, needed);
  const below = withOwnColumns(plan, needed);
  return mapChildren(plan, (child) => pruneTightly(child, below));
}

function pruneCte(plan: WithCte, needed: Needed): LogicalPlan {
  const child = prune(plan.child, needed);
  const references = referencesTo(plan.cteId, child);
  if (references.length === 0) return child;
  const read = new Set(references.flatMap((reference) => reference.sourceColumns));
  const before = outputOf(plan.definition);
  const after = keep(before, (_, position) => read.has(position));
  const definition = pruneTo(plan.definition, after);
  if (after === before) return withFields(plan, { definition, child });
  const renumbered = transformWithSubqueries(child, (node) => {
    if (node.kind !== 'CteRef' || node.cteId !== plan.cteId) return node;
    return { ...node, sourceColumns: node.sourceColumns.map((position) => after.indexOf(before[position])) };
  });
  return { ...plan, definition, child: renumbered };
}
