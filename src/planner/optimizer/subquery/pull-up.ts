// The cheap way to decorrelate: lift the conditions that use outer columns out of the subquery, to serve as the join's.
import { keyPairOf, outputIdsOf, usesAny, usesOnly } from '../../plan/columns.js';
import { type ColumnIds, compare, conjunctsOf, type Expression, passThrough } from '../../plan/expression.js';
import { type Aggregate, type Join, type LogicalPlan, outputOf } from '../../plan/logical.js';
import { expressionsOf, outerColumnsOf } from '../../plan/plan-tree.js';
import { hasSubquery, isSafe, isVolatilePlan } from '../properties/effects.js';
import { filter, join, named } from '../rewrite/build.js';

/** The rows of `plan`, which is not correlated, that pass the conditions. It may have gained columns for them. */
export interface Pulled {
  readonly plan: LogicalPlan;
  readonly conditions: readonly Expression[];
}

/**
 * Undefined if something is in the way. Whatever a condition is lifted past will see rows that it used to be spared,
 * so it must not be able to fail.
 */
export function pullUpCorrelation(plan: LogicalPlan, ids: ColumnIds): Pulled | undefined {
  const outer = outerColumnsOf(plan);
  if (outer.size === 0) return { plan, conditions: [] };
  if (isVolatilePlan(plan)) return undefined;
  if (plan.kind === 'Filter') {
    const below = pullUpCorrelation(plan.child, ids);
    return below && addConditions(below, conjunctsOf(plan.condition), outer);
  }
  if (plan.kind === 'Join') return pullUpThroughJoin(plan, ids);
  if (!isIndifferent(plan)) return undefined;
  if (plan.kind === 'Aggregate') return plan.groups.length > 0 ? pullUpThroughAggregate(plan, ids) : undefined;
  if (plan.kind !== 'Project') return undefined;
  const below = pullUpCorrelation(plan.child, ids);
  if (!below) return undefined;
  const hidden = outputOf(below.plan).filter((column) => !outputIdsOf(plan).has(column.id));
  return { ...below, plan: { ...plan, child: below.plan, items: [...plan.items, ...hidden.map(passThrough)] } };
}

/** Whether the node's own expressions use no outer column, and may run on any row. */
export function isIndifferent(plan: LogicalPlan): boolean {
  const outer = outerColumnsOf(plan);
  return expressionsOf(plan).every((expression) => isSafe(expression) && !usesAny(expression, outer));
}

function addConditions(
  below: Pulled,
  conjuncts: readonly Expression[],
  outer: ReadonlySet<number>,
): Pulled | undefined {
  const conditions = [...below.conditions];
  const local: Expression[] = [];
  for (const conjunct of conjuncts) {
    const isCorrelated = usesAny(conjunct, outer);
    if (isCorrelated && hasSubquery(conjunct)) return undefined;
    const needsEarlierConditions = conditions.length > 0 && !isSafe(conjunct) && !isPlainMembership(conjunct);
    if (needsEarlierConditions && hasSubquery(conjunct)) return undefined;
    (isCorrelated || needsEarlierConditions ? conditions : local).push(conjunct);
  }
  return { plan: filter(below.plan, local), conditions };
}

/** An IN or EXISTS over an uncorrelated subquery, which fails or not whatever rows it is asked about. */
function isPlainMembership(conjunct: Expression): boolean {
  if (conjunct.kind === 'Not') return isPlainMembership(conjunct.operand);
  if (conjunct.kind !== 'Subquery' || conjunct.mode === 'scalar') return false;
  return outerColumnsOf(conjunct.plan).size === 0 && (!conjunct.condition || isSafe(conjunct.condition));
}

function pullUpThroughJoin(plan: Join, ids: ColumnIds): Pulled | undefined {
  if (plan.lateral) return undefined;
  const left = pullUpCorrelation(plan.left, ids);
  const right = pullUpCorrelation(plan.right, ids);
  if (!left || !right) return undefined;
  if (plan.type === 'inner') {
    const product = { ...join('inner', left.plan, right.plan, []), buildHint: plan.buildHint };
    const below = { plan: product, conditions: [...left.conditions, ...right.conditions] };
    return addConditions(below, conjunctsOf(plan.condition), outerColumnsOf(plan));
  }
  const padsLeft = plan.type === 'right' || plan.type === 'full';
  if (padsLeft || plan.type === 'single' || right.conditions.length > 0 || !isIndifferent(plan)) return undefined;
  return { plan: { ...plan, left: left.plan }, conditions: left.conditions };
}

/** Equalities with outer values pick whole groups, once their inner sides are among the grouping keys. */
export function pullUpThroughAggregate(plan: Aggregate, ids: ColumnIds): Pulled | undefined {
  const below = pullUpCorrelation(plan.child, ids);
  if (!below) return undefined;
  const outer = outerColumnsOf(plan);
  const groups = [...plan.groups];
  const conditions: Expression[] = [];
  for (const condition of below.conditions) {
    const pair = keyPairOf(condition, outer, outputIdsOf(below.plan));
    if (pair && isSafe(pair.right)) {
      const key = named(pair.right, 'key', ids);
      groups.push(key);
      conditions.push(compare(pair.nullSafe ? '<=>' : '=', pair.left, key.column));
    } else if (usesOnly(condition, outer)) {
      conditions.push(condition);
    } else {
      return undefined;
    }
  }
  return { plan: { ...plan, child: below.plan, groups }, conditions };
}
