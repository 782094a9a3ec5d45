import { isText } from '../../../columnar/types.js';
import { outputIdsOf, usesOnly } from '../../plan/columns.js';
import {
  type AggregateCall,
  type ColumnIds,
  type ColumnRef,
  type Expression,
  passThrough,
} from '../../plan/expression.js';
import { type Aggregate, type Join, type LogicalPlan, outputOf } from '../../plan/logical.js';
import { columnsUsedBy } from '../../plan/plan-tree.js';
import { estimateRows } from '../../statistics/estimate.js';
import { costOf, isSafe, isVolatile } from '../properties/effects.js';
import { isExactlyComparable } from '../properties/values.js';
import { isPassThrough } from '../rewrite/substitute.js';
import { type FilterStage, splitIntoStages } from '../rewrite/two-stage.js';
import { defineRule } from '../rule.js';

/** A second aggregation pays only if it has many rows to shrink, and shrinks them a lot. */
const LEAST_ROWS = 10_000;
const LEAST_SHRINKAGE = 4;
/** Costs are in rough nanoseconds. This is for making a group, and merging it with those of other threads. */
const GROUP_COST = 60;
/** For each row. Skewed keys have far more values than their estimate, so a slight gain is not worth the risk. */
const LEAST_SAVING = 7;
/** For each row of a left join's right side, which is marked or held in the table. */
const OUTER_COST = 10;

/**
 * Sales that are summed by customer name can be summed by customer id before the join with the customers, which then
 * has far fewer rows to look up. The sums are summed again afterwards, as names may repeat.
 */
export const aggregateBeforeJoin = defineRule('aggregateBeforeJoin', 'bottomUp', (plan, { ids }) => {
  if (plan.kind !== 'Aggregate' || plan.groups.length === 0 || joinAt(plan.child) === undefined) return plan;
  const rewritten = split(plan, 'first', ids);
  if (rewritten) return rewritten;
  // In `sum(CASE WHEN day.name = 'Monday' THEN price END)`, only the price need be there before the join.
  const aggregates = plan.aggregates.map(withFilterForCase);
  return (aggregates.some((call) => call.filter) && split({ ...plan, aggregates }, 'second', ids)) || plan;
});

function split(plan: Aggregate, filterStage: FilterStage, ids: ColumnIds): LogicalPlan | undefined {
  const stages = splitIntoStages(plan, ids, filterStage);
  if (!stages) return undefined;
  const filters = filterStage === 'second' ? plan.aggregates.flatMap((call) => call.filter ?? []) : [];
  const needed = [...plan.groups.map((group) => group.expression), ...filters];
  const rowCost = filters.reduce((cost, filter) => cost + costOf(filter), groupingCost(plan));
  const child = new EarlyAggregation(stages.partials, estimateRows(plan.child)).placeBelow(plan.child, needed, rowCost);
  const partials = stages.partials.map((call) => call.column);
  return child && stages.finish(child, partials);
}

function withFilterForCase(call: AggregateCall): AggregateCall {
  const [arg] = call.args;
  if (arg?.kind !== 'Case' || arg.branches.length > 1 || call.filter || call.overload.acceptsNulls) return call;
  const [{ when, result }] = arg.branches;
  const isOtherwiseNull = arg.otherwise.kind === 'Literal' && arg.otherwise.value === null;
  return isOtherwiseNull && call.args.length === 1 ? { ...call, args: [result], filter: when } : call;
}

/** Finding a row in a hash table gets slower as the table outgrows the processor's caches. */
const lookUpCost = (entries: number): number => 3 + (20 * entries) / (entries + 100_000);

/** For each row of this side. A join's table is only read, and is often indexed by the key itself. */
function joinCost({ type, left, right }: Join, side: 'left' | 'right'): number {
  const probe = 2 + lookUpCost(estimateRows(side === 'left' ? right : left)) / 4;
  return type === 'left' && side === 'right' ? probe + OUTER_COST : probe;
}

function groupingCost(plan: Aggregate): number {
  return plan.groups.reduce((cost, { column }) => cost + (isText(column.type) ? 8 : 2), lookUpCost(estimateRows(plan)));
}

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

  /**
   * The join with an aggregate as far down in it as one pays. `above` is what is still to be evaluated on its rows, and
   * `costAbove` the work that each of them will make.
   */
  placeBelow(plan: LogicalPlan, above: readonly Expression[], costAbove: number): LogicalPlan | undefined {
    const node = joinAt(plan);
    // Rows that the join would have dropped are aggregated too.
    if (!node || !this.inputs.every(isSafe)) return undefined;
    const needed = [...above, node.condition];
    for (const side of this.sidesOf(node)) {
      if (!this.inputs.every((input) => usesOnly(input, outputIdsOf(node[side])))) continue;
      const cost = costAbove + joinCost(node, side);
      const rewritten = this.placeBelow(node[side], needed, cost) ?? this.placeOn(node[side], needed, cost);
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

  private placeOn(child: LogicalPlan, needed: readonly Expression[], costAbove: number): Aggregate | undefined {
    const rows = estimateRows(child);
    if (rows < LEAST_ROWS || rows > this.joinedRows * 2) return undefined;
    const isKey = (column: ColumnRef): boolean => needed.some((expression) => columnsUsedBy(expression).has(column.id));
    const keys = outputOf(child).filter(isKey);
    if (keys.length === 0 || !keys.every((key) => isExactlyComparable(key.type))) return undefined;
    const early: Aggregate = { kind: 'Aggregate', child, groups: keys.map(passThrough), aggregates: this.partials };
    const share = estimateRows(early) / rows;
    const pays = groupingCost(early) + share * (GROUP_COST + costAbove) + LEAST_SAVING < costAbove;
    return pays && share * LEAST_SHRINKAGE <= 1 ? early : undefined;
  }
}
