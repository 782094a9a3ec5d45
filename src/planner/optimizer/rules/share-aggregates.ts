import { keyPairOf, outputIdsOf } from '../../plan/columns.js';
import { type ColumnIds, type ColumnRef, conjunctsOf } from '../../plan/expression.js';
import { type Aggregate, type CteRef, type Join, type LogicalPlan, outputOf } from '../../plan/logical.js';
import { memoize } from '../../plan/memoize.js';
import { childrenOf, mapChildren } from '../../plan/plan-tree.js';
import { isVolatilePlan } from '../properties/effects.js';
import { serialOf } from '../properties/identity.js';
import { copyPlan } from '../rewrite/copy.js';
import { type Unified, unify } from '../rewrite/unify.js';
import { defineRule } from '../rule.js';

/** Each is tried with the others, and all that are merged go into one generated loop. */
const MOST_MERGED = 32;
const MOST_ROUNDS = 8;

interface Occurrence {
  readonly plan: Aggregate;
  /** A join above it may pass its keys down, which a stored result would not profit by. */
  readonly mayBeFiltered: boolean;
}

/**
 * Aggregates over the same tables become one, which is stored and read by each. They may compute different things. Those
 * without groups may also filter differently: one scan then keeps the rows that any of them wants.
 */
export const shareAggregates = defineRule('shareAggregates', 'root', (original, { ids, cluster }) => {
  let plan = original;
  // Spark does the same by itself.
  for (let round = 0; round < MOST_ROUNDS && !cluster; round++) {
    const shared = shareOne(plan, ids);
    if (!shared) break;
    plan = shared;
  }
  return plan;
});

function shareOne(root: LogicalPlan, ids: ColumnIds): LogicalPlan | undefined {
  for (const alike of occurrencesByShape(root)) {
    let remaining = alike.slice(0, MOST_MERGED);
    while (remaining.length > 1) {
      const { members, unified } = gather(remaining, ids);
      if (unified && !members.every((member) => member.mayBeFiltered)) return store(root, members, unified, ids);
      remaining = remaining.filter((occurrence) => !members.includes(occurrence));
    }
  }
  return undefined;
}

/** The first, with as many of the others as can be merged with it. */
function gather(
  occurrences: readonly Occurrence[],
  ids: ColumnIds,
): { members: readonly Occurrence[]; unified?: Unified } {
  const merge = (members: readonly Occurrence[]): Unified | undefined =>
    unify(
      members.map((member) => member.plan),
      ids,
    );
  let best = { members: occurrences, unified: merge(occurrences) };
  if (best.unified) return best;
  best = { members: occurrences.slice(0, 1), unified: undefined };
  for (const occurrence of occurrences.slice(1)) {
    const members = [...best.members, occurrence];
    const unified = merge(members);
    if (unified) best = { members, unified };
  }
  return best;
}

function store(root: LogicalPlan, members: readonly Occurrence[], unified: Unified, ids: ColumnIds): LogicalPlan {
  const [cteId, name] = [ids.id(), 'shared'];
  const definition = copyPlan(unified.plan, ids);
  const positions = new Map(outputOf(unified.plan).map((column, position) => [column.id, position]));
  const references = new Map<LogicalPlan, CteRef>(
    members.map(({ plan }, index) => {
      const output = outputOf(plan);
      const sourceColumns = output.map(
        ({ id }) => positions.get((unified.columns[index].get(id) as ColumnRef).id) as number,
      );
      return [plan, { kind: 'CteRef', cteId, name, output, sourceColumns }];
    }),
  );
  const replace = (plan: LogicalPlan): LogicalPlan => references.get(plan) ?? mapChildren(plan, replace);
  return { kind: 'WithCte', cteId, name, definition, child: replace(root) };
}

/** Larger plans come before those inside them. */
function occurrencesByShape(root: LogicalPlan): Occurrence[][] {
  const byShape = new Map<string, Occurrence[]>();
  const visit = (plan: LogicalPlan, isUnderJoin: boolean): void => {
    if (plan.kind === 'Aggregate' && shapeOf(plan) !== null && !isVolatilePlan(plan)) {
      const alike = byShape.get(shapeOf(plan) as string) ?? [];
      alike.push({ plan, mayBeFiltered: isUnderJoin && plan.groups.length > 0 });
      byShape.set(shapeOf(plan) as string, alike);
    }
    const passesKeys =
      plan.kind === 'Project' || plan.kind === 'Filter' ? isUnderJoin : plan.kind === 'Join' && hasKey(plan);
    for (const child of childrenOf(plan)) visit(child, passesKeys);
  };
  visit(root, false);
  return [...byShape.values()];
}

function hasKey({ left, right, condition }: Join): boolean {
  return conjunctsOf(condition).some((conjunct) => keyPairOf(conjunct, outputIdsOf(left), outputIdsOf(right)));
}

/** The tables, joins and aggregates of a plan. null if it has something that is never shared. */
const shapeOf: (plan: LogicalPlan) => string | null = memoize((plan: LogicalPlan): string | null => {
  const inputs = childrenOf(plan).map(shapeOf);
  if (inputs.includes(null)) return null;
  switch (plan.kind) {
    case 'Relation':
      // A database is better sent each query as it is.
      return plan.source.remote ? null : String(serialOf(plan.source));
    case 'Filter':
    case 'Project':
      return inputs[0];
    case 'Join':
      return plan.mark ? null : `${plan.type} ${plan.buildHint}(${inputs})`;
    case 'Aggregate':
      return `by ${plan.groups.length}(${inputs})`;
    default:
      return null;
  }
});
