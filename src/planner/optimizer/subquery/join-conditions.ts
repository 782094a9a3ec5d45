// Subqueries in the condition of a join, where there is no one input to attach them to.
import { outputIdsOf, usesOnly } from '../../plan/columns.js';
import { and, conjunctsOf, type Expression, literal, passThrough, TRUE } from '../../plan/expression.js';
import { mapOperands } from '../../plan/expression-tree.js';
import { type Join, type LogicalPlan, outputOf } from '../../plan/logical.js';
import { hasSubquery } from '../properties/effects.js';
import { filter, named, partition, project } from '../rewrite/build.js';
import { copyPlan } from '../rewrite/copy.js';
import type { RuleContext } from '../rule.js';
import { SubqueryInput } from './attach.js';

/** One step towards a plan without them. The result may have more columns than the join, in another order. */
export function moveSubqueriesOutOfJoin(node: Join, rule: RuleContext): LogicalPlan {
  if (node.type === 'inner') {
    const [nested, plain] = partition(conjunctsOf(node.condition), hasSubquery);
    return filter({ ...node, condition: and(plain) }, nested);
  }
  if (node.lateral) return filterRightSide(node);

  const inputs = [new SubqueryInput(node.right, rule), new SubqueryInput(node.left, rule)];
  const attach = (expression: Expression): Expression => {
    if (expression.kind !== 'Subquery') return mapOperands(expression, attach);
    const input = inputs.find(({ plan }) => usesOnly(expression, outputIdsOf(plan)));
    return input ? input.replaceSubqueries(expression) : expression;
  };
  const condition = attach(node.condition);
  const attached: Join = { ...node, condition, right: inputs[0].plan, left: inputs[1].plan };
  if (!hasSubquery(condition)) return attached;
  if (node.type === 'full') return splitFullJoin(attached, rule);
  return filterRightSide(node.type === 'right' ? swapSides(attached, 'left') : attached);
}

function swapSides(node: Join, type: Join['type']): Join {
  return { kind: 'Join', type, left: node.right, right: node.left, condition: node.condition };
}

/** The condition becomes a filter on the right side, where the left's columns are outer ones. */
function filterRightSide(node: Join): Join {
  return { ...node, lateral: true, right: filter(node.right, [node.condition]), condition: TRUE };
}

/** A left join, and the right rows that match nothing. */
function splitFullJoin(node: Join, { ids }: RuleContext): LogicalPlan {
  const unmatched = copyPlan(swapSides(node, 'anti'), ids);
  const padding = outputOf(node.left).map(({ name, type }) => named(literal(null, type), name, ids));
  const padded = project(unmatched, [...padding, ...outputOf(unmatched).map(passThrough)]);
  return { kind: 'Union', inputs: [copyPlan({ ...node, type: 'left' }, ids), padded], output: outputOf(node) };
}
