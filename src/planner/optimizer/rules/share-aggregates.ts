import { keyPairOf, outputIdsOf } from '../../plan/columns.js';
import { type ColumnIds, type ColumnRef, conjunctsOf } from '../../plan/expression.js';
import { type Aggregate, type Join, type LogicalPlan, outputOf } from '../../plan/logical.js';
import { memoize } from '../../plan/memoize.js';
import { childrenOf, mapChildren } from '../../plan/plan-tree.js';
import { isVolatilePlan } from '../properties/effects.js';
import { serialOf } from '../properties/identity.js';
import { partition } from '../rewrite/build.js';
import { copyPlan } from '../rewrite/copy.js';
import { splitIntoStages } from '../rewrite/two-stage.js';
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

interface Reader {
  readonly original: Aggregate;
  /** What is merged with the others. */
  readonly stored: Aggregate;
  /** The original's rows from those of `stored`. */
  finish(rows: LogicalPlan): LogicalPlan;
}

/**
 * Aggregates over the same tables become one, which is stored and read by each. They may compute different things. Those
 * without groups may also filter differently: one scan then keeps the rows that any of them wants. A total is added up
 * from the groups of another aggregate over the same rows.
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
  const occurrences = occurrencesIn(root, false);
  for (const alike of groupBy(occurrences, ({ plan }) => shapeOf(plan))) {
    let remaining = alike;
    while (remaining.length > 1) {
      const { members, unified } = gather(remaining, ids);
      if (unified && !members.every((member) => member.mayBeFiltered)) {
        const readers = members.map(({ plan }) => ({
          original: plan,
          stored: plan,
          finish: (rows: LogicalPlan) => rows,
        }));
        return store(root, readers, unified, ids);
      }
      remaining = remaining.filter((occurrence) => !members.includes(occurrence));
    }
  }
  for (const alike of groupBy(occurrences, ({ plan }) => shapeOf(plan.child))) {
    const shared = shareTotal(root, alike, ids);
    if (shared) return shared;
  }
  return undefined;
}

function shareTotal(root: LogicalPlan, alike: readonly Occurrence[], ids: ColumnIds): LogicalPlan | undefined {
  const [totals, others] = partition(
    alike.map(({ plan }) => plan),
    (plan) => plan.groups.length === 0,
  );
  for (const grouped of others) {
    for (const total of totals) {
      const stages = splitIntoStages(total, ids);
      const parts = stages && { ...total, aggregates: stages.partials };
      const unified = parts && unify([grouped, parts], ids);
      if (!unified) continue;
      const readers: Reader[] = [
        { original: grouped, stored: grouped, finish: (rows) => rows },
        { original: total, stored: parts, finish: (rows) => stages.finish(rows, outputOf(rows)) },
      ];
      return store(root, readers, unified, ids);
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

function store(root: LogicalPlan, readers: readonly Reader[], unified: Unified, ids: ColumnIds): LogicalPlan {
  const [cteId, name] = [ids.id(), 'shared'];
  const sharedIds = outputOf(unified.plan).map((column) => column.id);
  const replacements = new Map<LogicalPlan, LogicalPlan>(
    readers.map(({ original, stored, finish }, index) => {
      const output = outputOf(stored);
      const sourceColumns = output.map(({ id }) => sharedIds.indexOf((unified.columns[index].get(id) as ColumnRef).id));
      return [original, finish({ kind: 'CteRef', cteId, name, output, sourceColumns })];
    }),
  );
  const replace = (plan: LogicalPlan): LogicalPlan => replacements.get(plan) ?? mapChildren(plan, replace);
  return { kind: 'WithCte', cteId, name, definition: copyPlan(unified.plan, ids), child: replace(root) };
}

/** Larger plans come before those inside them. */
function occurrencesIn(plan: LogicalPlan, isUnderJoin: boolean, found: Occurrence[] = []): Occurrence[] {
  if (plan.kind === 'Aggregate' && shapeOf(plan) !== null && !isVolatilePlan(plan)) {
    found.push({ plan, mayBeFiltered: isUnderJoin && plan.groups.length > 0 });
  }
  const keepsKeys = plan.kind === 'Project' || plan.kind === 'Filter';
  const passesKeys = keepsKeys ? isUnderJoin : plan.kind === 'Join' && hasKey(plan);
  for (const child of childrenOf(plan)) occurrencesIn(child, passesKeys, found);
  return found;
}

function groupBy(occurrences: readonly Occurrence[], keyOf: (occurrence: Occurrence) => string | null): Occurrence[][] {
  const groups = new Map<string | null, Occurrence[]>();
  for (const occurrence of occurrences) {
    const alike = groups.get(keyOf(occurrence)) ?? [];
    if (alike.length < MOST_MERGED) groups.set(keyOf(occurrence), [...alike, occurrence]);
  }
  return [...groups.values()];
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
