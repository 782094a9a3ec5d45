import { idsOf, usesOnly } from '../../plan/columns.js';
import { type AggregateCall, type ColumnRef, type Expression, passThrough } from '../../plan/expression.js';
import { mapAggregateCall } from '../../plan/expression-tree.js';
import { type Aggregate, type LocalRelation, type LogicalPlan, outputOf } from '../../plan/logical.js';
import { columnsUsedBy, expressionsOf } from '../../plan/plan-tree.js';
import { isVolatile } from '../properties/effects.js';
import { fingerprintOf } from '../properties/identity.js';
import { rejectsNulls } from '../properties/nulls.js';
import { isExactlyComparable } from '../properties/values.js';
import { groupingSetsOf } from '../rewrite/grouping-sets.js';
import { byPosition, substitute } from '../rewrite/substitute.js';
import { splitIntoStages } from '../rewrite/two-stage.js';
import { defineRule } from '../rule.js';

/** ROLLUP and CUBE repeat each row for each grouping set. Grouping by all keys first leaves fewer rows to repeat. */
export const aggregateBeforeExpand = defineRule('aggregateBeforeExpand', 'bottomUp', (plan, { ids }) => {
  if (plan.kind !== 'Aggregate') return plan;
  const { expand, placeholders } = groupingSetsOf(plan.child) ?? {};
  if (!expand || expressionsOf(expand).some(isVolatile)) return plan;

  const input = outputOf(plan.child);
  const keyIds = new Set(plan.groups.flatMap((group) => [...columnsUsedBy(group.expression)]));
  const keysOf = <T>(row: readonly T[]): T[] => row.filter((_, index) => keyIds.has(input[index].id));
  const usedByKeys = new Set(expand.projections.flatMap(keysOf).flatMap((key) => [...columnsUsedBy(key)]));
  const finest = outputOf(expand.child).filter((column) => usedByKeys.has(column.id));
  if (finest.length === 0 || !finest.every((column) => isExactlyComparable(column.type))) return plan;

  const [first] = expand.projections;
  const isCommon = (_: ColumnRef, at: number): boolean =>
    expand.projections.every((row) => fingerprintOf(row[at]) === fingerprintOf(first[at]));
  const common = idsOf(input.filter(isCommon));
  if (!plan.aggregates.flatMap(inputsOf).every((operand) => usesOnly(operand, common))) return plan;
  if (placeholders && !plan.aggregates.every((call) => skips(call, placeholders, input))) return plan;
  const stages = splitIntoStages(plan, ids);
  if (!stages) return plan;

  const sources = byPosition(input, first);
  const aggregates = stages.partials.map((call) => mapAggregateCall(call, (operand) => substitute(operand, sources)));
  const child: Aggregate = { kind: 'Aggregate', child: expand.child, groups: finest.map(passThrough), aggregates };
  const partials = aggregates.map((call) => call.column);
  const reshape = (output: readonly ColumnRef[]): ColumnRef[] => [
    ...keysOf(output),
    ...partials.map(({ name, type }) => ids.column(name, type)),
  ];
  const projections = expand.projections.map((row) => [...keysOf(row), ...partials]);
  let rows: LogicalPlan = { kind: 'Expand', child, projections, output: reshape(expand.output) };
  if (placeholders) {
    const blanks = placeholders.rows.map((row) => [...keysOf(row), ...partials.map(() => null)]);
    const local: LocalRelation = { kind: 'LocalRelation', output: reshape(placeholders.output), rows: blanks };
    rows = { kind: 'Union', inputs: [rows, local], output: reshape(input) };
  }
  return stages.finish(rows, outputOf(rows).slice(keyIds.size));
});

function inputsOf(call: AggregateCall): Expression[] {
  return call.filter ? [...call.args, call.filter] : [...call.args];
}

function skips(call: AggregateCall, { rows }: LocalRelation, columns: readonly ColumnRef[]): boolean {
  const blank = idsOf(columns.filter((_, index) => rows.every((row) => row[index] === null)));
  if (call.filter && rejectsNulls(call.filter, blank)) return true;
  return call.args.some((arg) => arg.kind === 'Column' && blank.has(arg.id));
}
