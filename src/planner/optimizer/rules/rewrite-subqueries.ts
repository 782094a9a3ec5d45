import { conjunctsOf, type Expression, passThrough } from '../../plan/expression.js';
import { type Filter, type Join, type LogicalPlan, outputOf } from '../../plan/logical.js';
import { expressionsOf, mapChildren, mapExpressions } from '../../plan/plan-tree.js';
import { hasSubquery, isSafe } from '../properties/effects.js';
import { hintKeepingOrderOf } from '../properties/order.js';
import { filter, partition, select } from '../rewrite/build.js';
import { defineRule, type RuleContext } from '../rule.js';
import { SubqueryInput } from '../subquery/attach.js';
import { decorrelate } from '../subquery/dependent-join.js';
import { moveSubqueriesOutOfJoin } from '../subquery/join-conditions.js';

/**
 * Turns subquery expressions and lateral joins into ordinary joins. It works from the outside in, so the node at hand
 * is never correlated itself: a subquery that skips a level has by then been made to depend on its parent alone.
 */
export const rewriteSubqueries = defineRule('rewriteSubqueries', 'root', rewriteTree);

function rewriteTree(plan: LogicalPlan, rule: RuleContext): LogicalPlan {
  const rewritten = rewriteNode(plan, rule);
  if (rewritten === plan) return mapChildren(plan, (child) => rewriteTree(child, rule));
  return select(rewriteTree(rewritten, rule), outputOf(plan));
}

function rewriteNode(plan: LogicalPlan, rule: RuleContext): LogicalPlan {
  if (plan.kind === 'Join') {
    if (hasSubquery(plan.condition)) return moveSubqueriesOutOfJoin(plan, rule);
    return plan.lateral ? rewriteLateralJoin(plan, rule) : plan;
  }
  if (!('child' in plan) || !expressionsOf(plan).some(hasSubquery)) return plan;
  if (plan.kind === 'Filter') return rewriteFilter(plan, rule);
  const input = new SubqueryInput(plan.child, rule);
  const node = mapExpressions(plan, (expression) => input.replaceSubqueries(expression));
  return mapChildren(node, () => input.plan);
}

/** Each subquery sees only the rows that passed the conditions before it. */
function rewriteFilter({ child, condition }: Filter, rule: RuleContext): LogicalPlan {
  const conjuncts = conjunctsOf(condition);
  const firstSubquery = conjuncts.findIndex(hasSubquery);
  const [safe, rest] = partition(conjuncts.slice(firstSubquery), isSafe);
  return rest.reduce(
    (rows: LogicalPlan, conjunct: Expression) => {
      const input = new SubqueryInput(rows, rule, hintKeepingOrderOf(child));
      const replaced = input.replaceSubqueries(conjunct);
      return filter(input.plan, [replaced]);
    },
    filter(child, [...conjuncts.slice(0, firstSubquery), ...safe]),
  );
}

function rewriteLateralJoin(node: Join, rule: RuleContext): LogicalPlan {
  const stacked = node.type === 'inner' ? stackOn(node.left, node.right) : undefined;
  return stacked ? filter(stacked, conjunctsOf(node.condition)) : decorrelate(node, rule);
}

/** A right side that reads no table and takes rows one by one can simply take the left's. */
function stackOn(left: LogicalPlan, right: LogicalPlan): LogicalPlan | undefined {
  if (right.kind === 'LocalRelation') return right.output.length === 0 && right.rows.length === 1 ? left : undefined;
  if (right.kind !== 'Project' && right.kind !== 'Filter' && right.kind !== 'Generate') return undefined;
  const child = stackOn(left, right.child);
  if (!child || right.kind !== 'Project') return child && { ...right, child };
  return { ...right, child, items: [...outputOf(left).map(passThrough), ...right.items] };
}
