// Making one plan do the work of two that read the same tables in the same way.

import { extend } from '../../plan/columns.js';
import {
  type AggregateCall,
  and,
  type ColumnIds,
  type ColumnRef,
  conjunctsOf,
  type Expression,
  type NamedExpression,
  or,
  passThrough,
  TRUE,
} from '../../plan/expression.js';
import { mapAggregateCall } from '../../plan/expression-tree.js';
import { type Aggregate, type Join, type LogicalPlan, outputOf, type Relation } from '../../plan/logical.js';
import { isSafe } from '../properties/effects.js';
import { fingerprintOf, fingerprintOfAggregate, withoutRepeats } from '../properties/identity.js';
import { filter, named, project } from './build.js';
import { substitute } from './substitute.js';

export interface Unified {
  readonly plan: LogicalPlan;
  /** For each plan, what its columns have become. */
  readonly columns: readonly ReadonlyMap<number, ColumnRef>[];
  /** Present if the plans filter differently: for each, a column that is true on its own rows. */
  readonly marks?: readonly ColumnRef[];
}

/**
 * The plans must have the same shape but for filters, and call nothing volatile. Their filters may differ in one place,
 * so that the result has no more rows than they have together.
 */
export function unify(plans: readonly LogicalPlan[], ids: ColumnIds): Unified | undefined {
  if (plans.some((plan) => plan.kind === 'Project')) return unifyProjects(plans, ids);
  if (plans.some((plan) => plan.kind === 'Filter')) return unifyFilters(plans, ids);
  switch (plans[0].kind) {
    case 'Relation':
      return unifyRelations(plans as readonly Relation[]);
    case 'Join':
      return unifyJoins(plans as readonly Join[], ids);
    case 'Aggregate':
      return unifyAggregates(plans as readonly Aggregate[], ids);
    default:
      return undefined;
  }
}

/** Keeps the first of the items that have the same key, and notes the others' columns as standing for its. */
class Pool<Item extends { readonly column: ColumnRef }> {
  readonly columns: Map<number, ColumnRef>[] = [];
  private readonly byKey = new Map<string | number, Item>();

  constructor(lists: readonly (readonly Item[])[], keyOf: (item: Item) => string | number) {
    for (const list of lists) {
      const renamed = new Map<number, ColumnRef>();
      for (const item of list) {
        const kept = this.byKey.get(keyOf(item)) ?? item;
        this.byKey.set(keyOf(item), kept);
        renamed.set(item.column.id, kept.column);
      }
      this.columns.push(renamed);
    }
  }

  get items(): Item[] {
    return [...this.byKey.values()];
  }
}

function unifyRelations(relations: readonly Relation[]): Unified {
  const lists = relations.map(({ output, sourceColumns }) =>
    output.map((column, index) => ({ column, position: sourceColumns[index] })),
  );
  const { items, columns } = new Pool(lists, (item) => item.position);
  const ordered = items.sort((a, b) => a.position - b.position);
  const [output, sourceColumns] = [ordered.map((item) => item.column), ordered.map((item) => item.position)];
  return { plan: { ...relations[0], output, sourceColumns }, columns };
}

function unifyFilters(plans: readonly LogicalPlan[], ids: ColumnIds): Unified | undefined {
  const below = unify(
    plans.map((plan) => (plan.kind === 'Filter' ? plan.child : plan)),
    ids,
  );
  if (!below) return undefined;
  const lists = plans.map((plan, index) =>
    plan.kind === 'Filter' ? conjunctsOf(substitute(plan.condition, below.columns[index])) : [],
  );
  if (!below.marks && areSame(lists)) return { ...below, plan: filter(below.plan, lists[0]) };
  if (!lists.flat().every(isSafe)) return undefined;

  const prints = lists.map((list) => new Set(list.map(fingerprintOf)));
  const isCommon = (conjunct: Expression): boolean => prints.every((own) => own.has(fingerprintOf(conjunct)));
  const common = lists[0].filter(isCommon);
  const rests = lists.map((list) => and(list.filter((conjunct) => !isCommon(conjunct))));
  const different = withoutRepeats(rests);
  if (different.length === 1) return { ...below, plan: filter(below.plan, common) };
  if (below.marks) return undefined;
  const isWhole = different.some((rest) => conjunctsOf(rest).length === 0);
  const markers = new Map(different.map((rest) => [fingerprintOf(rest), named(rest, 'wanted', ids)]));
  return {
    plan: extend(filter(below.plan, isWhole ? common : [...common, or(different)]), [...markers.values()]),
    columns: below.columns,
    marks: rests.map((rest) => (markers.get(fingerprintOf(rest)) as NamedExpression).column),
  };
}

function unifyProjects(plans: readonly LogicalPlan[], ids: ColumnIds): Unified | undefined {
  const below = unify(
    plans.map((plan) => (plan.kind === 'Project' ? plan.child : plan)),
    ids,
  );
  if (!below) return undefined;
  const lists = plans.map((plan, index) =>
    (plan.kind === 'Project' ? plan.items : outputOf(plan).map(passThrough)).map(({ column, expression }) => ({
      column,
      expression: substitute(expression, below.columns[index]),
    })),
  );
  if (below.marks && !lists.flat().every((item) => isSafe(item.expression))) return undefined;
  const present = outputOf(below.plan).map(passThrough);
  const pool = new Pool([present, ...lists], (item) => fingerprintOf(item.expression));
  return { ...below, plan: project(below.plan, pool.items), columns: pool.columns.slice(1) };
}

function unifyJoins(joins: readonly Join[], ids: ColumnIds): Unified | undefined {
  const [left, right] = (['left', 'right'] as const).map((side) =>
    unify(
      joins.map((join) => join[side]),
      ids,
    ),
  );
  if (!left || !right || (left.marks && right.marks)) return undefined;
  const { type } = joins[0];
  const marks = left.marks ?? right.marks;
  const columns = joins.map((_, index) => new Map([...left.columns[index], ...right.columns[index]]));
  const conditions = joins.map((join, index) => substitute(join.condition, columns[index]));
  if (!areSame(conditions.map(conjunctsOf))) return undefined;
  // Another's rows on a side that is looked up would make matches where there were none.
  const treatsLeftRowsApart = type === 'left' || type === 'semi' || type === 'anti';
  const allowsMarks = isSafe(conditions[0]) && (type === 'inner' || (treatsLeftRowsApart && !right.marks));
  if (marks && !allowsMarks) return undefined;
  return { plan: { ...joins[0], left: left.plan, right: right.plan, condition: conditions[0] }, columns, marks };
}

/**
 * If none has groups, each can skip the rows that are not its own. If only some have, the others are computed for each of
 * those groups.
 */
function unifyAggregates(plans: readonly Aggregate[], ids: ColumnIds): Unified | undefined {
  const below = unify(
    plans.map((plan) => plan.child),
    ids,
  );
  // A mark that is NULL does not keep the filter after it from being evaluated.
  const canSkip = ({ groups, aggregates }: Aggregate): boolean =>
    groups.length === 0 && aggregates.every((call) => isSafe(call.filter ?? TRUE));
  if (!below || (below.marks && !plans.every(canSkip))) return undefined;
  const moved = (index: number) => (expression: Expression) => substitute(expression, below.columns[index]);
  const groupLists = plans.map(({ groups }, index) =>
    groups.map(({ column, expression }) => ({ column, expression: moved(index)(expression) })),
  );
  const groups = new Pool(groupLists, (group) => fingerprintOf(group.expression));
  const keysOf = (list: readonly NamedExpression[]): number =>
    withoutRepeats(list.map((group) => group.expression)).length;
  if (groupLists.some((list) => list.length > 0 && keysOf(list) !== groups.items.length)) return undefined;

  const callLists = plans.map(({ aggregates }, index) =>
    aggregates.map((original): AggregateCall => {
      const call = mapAggregateCall(original, moved(index));
      return below.marks ? { ...call, filter: and([below.marks[index], call.filter ?? TRUE]) } : call;
    }),
  );
  const calls = new Pool(callLists, fingerprintOfAggregate);
  // A key that was passed through from the input may now stand for another column of it, so each gets a new id.
  const keys = new Map(groups.items.map((group) => [group.column.id, named(group.expression, group.column.name, ids)]));
  const columns = plans.map((_, index) => {
    const renamed = calls.columns[index];
    for (const [id, kept] of groups.columns[index]) renamed.set(id, (keys.get(kept.id) as NamedExpression).column);
    return renamed;
  });
  return {
    plan: { kind: 'Aggregate', child: below.plan, groups: [...keys.values()], aggregates: calls.items },
    columns,
  };
}

function areSame(lists: readonly (readonly Expression[])[]): boolean {
  const [first, ...others] = lists.map((list) => list.map(fingerprintOf).join());
  return others.every((other) => other === first);
}
