import { extend, outputIdsOf } from '../../plan/columns.js';
import { type Expression, FALSE, literal, passThrough } from '../../plan/expression.js';
import { type Join, type LogicalPlan, outputOf, type Union } from '../../plan/logical.js';
import { valueOverNoRows } from '../rewrite/aggregates.js';
import { emptyRelation, project } from '../rewrite/build.js';
import { defineRule } from '../rule.js';

const isEmpty = (plan: LogicalPlan): boolean => plan.kind === 'LocalRelation' && plan.rows.length === 0;
const neverHolds = (condition: Expression): boolean => condition.kind === 'Literal' && condition.value !== true;

/** What can give no rows is not run, and neither is what only works on them. */
export const propagateEmptyRelations = defineRule('propagateEmptyRelations', 'bottomUp', (plan, rule) => {
  if (plan.kind === 'Join') return simplifyJoin(plan);
  if (plan.kind === 'Union') return simplifyUnion(plan);
  // A closure may make rows of none.
  if (!('child' in plan) || plan.kind === 'MapBatches') return plan;
  const dropsAll =
    (plan.kind === 'Filter' && neverHolds(plan.condition)) || (plan.kind === 'Limit' && plan.count === 0);
  if (!dropsAll && !isEmpty(plan.child)) return plan;
  if (plan.kind !== 'Aggregate' || plan.groups.length > 0) return emptyRelation(outputOf(plan));
  const row = plan.aggregates.map((call) => valueOverNoRows(call, rule).value);
  return { kind: 'LocalRelation', output: outputOf(plan), rows: [row] };
});

function simplifyJoin(plan: Join): LogicalPlan {
  const { type, left, right, mark } = plan;
  if (!isEmpty(left) && !isEmpty(right) && !neverHolds(plan.condition)) return plan;
  const padded = (side: LogicalPlan): LogicalPlan => {
    const items = outputOf(plan).map((column) =>
      outputIdsOf(side).has(column.id) ? passThrough(column) : { column, expression: literal(null, column.type) },
    );
    return project(side, items);
  };
  if (type === 'inner' || type === 'semi') return emptyRelation(outputOf(plan));
  if (mark) return extend(left, [{ column: mark.column, expression: FALSE }]);
  if (type === 'right' || (type === 'full' && isEmpty(left))) return padded(right);
  return type !== 'full' || isEmpty(right) ? padded(left) : plan;
}

function simplifyUnion(plan: Union): LogicalPlan {
  const inputs = plan.inputs.filter((input) => !isEmpty(input));
  if (inputs.length === 0) return emptyRelation(plan.output);
  if (inputs.length > 1) return inputs.length < plan.inputs.length ? { ...plan, inputs } : plan;
  const items = plan.output.map((column, index) => ({ column, expression: outputOf(inputs[0])[index] }));
  return project(inputs[0], items);
}
