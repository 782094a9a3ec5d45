import { outputIdsOf, usesOnly } from '../../plan/columns.js';
import { type AggregateCall, type ColumnRef, type Expression, passThrough } from '../../plan/expression.js';
import { type Aggregate, type Join, type LogicalPlan, outputOf } from '../../plan/logical.js';
import { columnsUsedBy } from '../../plan/plan-tree.js';
import { estimateRows } from '../../statistics/estimate.js';
import { isSafe, isVolatile } from '../properties/effects.js';
import { isExactlyComparable } from '../properties/values.js';
import { isPassThrough } from '../rewrite/substitute.js';
import { splitIntoStages } from '../rewrite/two-stage.js';
import { defineRule } from '../rule.js';

/** A second aggregation pays only if it has many rows to shrink, and shrinks them a lot. */
const LEAST_ROWS = 10_000;
const LEAST_SHRINKAGE = 4;

/**
 * Sales that are summed by customer name can be summed by customer id before the join with the customers, which then
 * has far fewer rows to look up. The sums are summed again afterwards, as names may repeat.
 */
export const aggregateBeforeJoin = defineRule('aggregateBeforeJoin', 'bottomUp', (plan, { ids }) => {
  if (plan.kind !== 'Aggregate' || plan.groups.length === 0 || plan.aggregates.length === 0) return plan;
  if (joinAt(plan.child) === undefined) return plan;
  const stages = splitIntoStages(plan, ids);
  if (!stages) return plan;
  const keys = plan.groups.map((group) => group.expression);
  const child = new EarlyAggregation(stages.partials, estimateRows(plan.child)).placeBelow(plan.child, keys);
  const partials = stages.partials.map((call) => call.column);
  return child ? stages.finish(child, partials) : plan;
});

/** Projections that only drop columns can be left out, and pruning puts them back. */
function joinAt(plan: LogicalPlan): Join | undefined {
  if (plan.kind === 'Project' && plan.items.every(isPassThrough)) return joinAt(plan.child);
  return plan.kind === 'Join' && !isVolatile(plan.condition) ? plan : undefined;
}

class EarlyAggregation {
  private readonly inputs: readonly Expression[];

  constructor(
    private readonly partials: readonly AggregateCall[],
    private readonly joinedRows: number,
  ) {
    this.inputs = partials.flatMap((call) => (call.filter ? [...call.args, call.filter] : call.args));
  }

  /** The join with an aggregate as far down in it as one pays. `above` is what is still to be evaluated on its rows. */
  placeBelow(plan: LogicalPlan, above: readonly Expression[]): LogicalPlan | undefined {
    const node = joinAt(plan);
    // Rows that the join would have dropped are aggregated too.
    if (!node || !this.inputs.every(isSafe)) return undefined;
    const needed = [...above, node.condition];
    for (const side of this.sidesOf(node)) {
      if (!this.inputs.every((input) => usesOnly(input, outputIdsOf(node[side])))) continue;
      const rewritten = this.placeBelow(node[side], needed) ?? this.placeOn(node[side], needed);
      if (rewritten) return { ...node, [side]: rewritten };
    }
    return undefined;
  }

  private sidesOf({ type }: Join): readonly ('left' | 'right')[] {
    // A padded row has no partial result, so it must be one that every aggregate would have skipped.
    const skipsPadding = this.partials.every((call) => call.args[0]?.kind === 'Column');
    if (type === 'inner' || (type === 'left' && skipsPadding)) return ['left', 'right'];
    return type === 'left' ? ['left'] : [];
  }

  private placeOn(child: LogicalPlan, needed: readonly Expression[]): Aggregate | undefined {
    const rows = estimateRows(child);
    if (rows < LEAST_ROWS || rows > this.joinedRows * 2) return undefined;
    const isKey = (column: ColumnRef): boolean => needed.some((expression) => columnsUsedBy(expression).has(column.id));
    const keys = outputOf(child).filter(isKey);
    if (keys.length === 0 || !keys.every((key) => isExactlyComparable(key.type))) return undefined;
    const early: Aggregate = { kind: 'Aggregate', child, groups: keys.map(passThrough), aggregates: this.partials };
    return estimateRows(early) * LEAST_SHRINKAGE <= rows ? early : undefined;
  }
}
