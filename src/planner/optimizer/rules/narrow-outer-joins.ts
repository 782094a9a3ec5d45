import { outputIdsOf } from '../../plan/columns.js';
import type { Expression } from '../../plan/expression.js';
import { withFields } from '../../plan/expression-tree.js';
import type { Join, JoinType, LogicalPlan } from '../../plan/logical.js';
import { mapChildren } from '../../plan/plan-tree.js';
import { rejectsNulls } from '../properties/nulls.js';
import { definitionsOf, substitute } from '../rewrite/substitute.js';
import { defineRule } from '../rule.js';

/** An outer join need not pad a side with NULLs when a condition further up would drop those rows again. */
export const narrowOuterJoins = defineRule('narrowOuterJoins', 'root', (plan) => narrow(plan, []));

/** A row of `plan` matters only if all of `conditions` hold. */
function narrow(plan: LogicalPlan, conditions: readonly Expression[]): LogicalPlan {
  switch (plan.kind) {
    case 'Filter':
      return withFields(plan, { child: narrow(plan.child, [...conditions, plan.condition]) });
    case 'Project': {
      if (conditions.length === 0 || plan.child.kind !== 'Join')
        return withFields(plan, { child: narrow(plan.child, []) });
      const definitions = definitionsOf(plan.items);
      const below = conditions.map((condition) => substitute(condition, definitions));
      return withFields(plan, { child: narrow(plan.child, below) });
    }
    case 'Join': {
      const type = narrowedType(plan, conditions);
      const [onLeft, onRight] = conditionsOnSides(type, conditions, plan.condition);
      return withFields(plan, { type, left: narrow(plan.left, onLeft), right: narrow(plan.right, onRight) });
    }
    default:
      return mapChildren(plan, (child) => narrow(child, []));
  }
}

function narrowedType({ type, left, right }: Join, conditions: readonly Expression[]): JoinType {
  if (type !== 'left' && type !== 'right' && type !== 'full') return type;
  const survivesPadded = (side: LogicalPlan): boolean =>
    !conditions.some((condition) => rejectsNulls(condition, outputIdsOf(side)));
  const keepsLeft = type !== 'right' && survivesPadded(right);
  const keepsRight = type !== 'left' && survivesPadded(left);
  if (keepsLeft) return keepsRight ? 'full' : 'left';
  return keepsRight ? 'right' : 'inner';
}

/** What the rows of each side must satisfy to matter. */
function conditionsOnSides(type: JoinType, above: readonly Expression[], own: Expression): (readonly Expression[])[] {
  switch (type) {
    case 'inner':
    case 'semi':
      return [
        [...above, own],
        [...above, own],
      ];
    case 'right':
      return [[own], above];
    case 'full':
      return [[], []];
    default:
      return [above, [own]];
  }
}
