import { keyPairOf, outputIdsOf, usesOnly } from '../../plan/columns.js';
import { and, conjunctsOf, type Expression, type NamedExpression } from '../../plan/expression.js';
import { operandsOf } from '../../plan/expression-tree.js';
import { type Expand, type Filter, type Join, type LogicalPlan, outputOf } from '../../plan/logical.js';
import { columnsUsedBy } from '../../plan/plan-tree.js';
import { costOf, isSafe, isVolatile } from '../properties/effects.js';
import { fingerprintOf } from '../properties/identity.js';
import { isExactlyComparable } from '../properties/values.js';
import { filter } from '../rewrite/build.js';
import { byPosition, definitionsOf, substitute } from '../rewrite/substitute.js';
import { defineRule } from '../rule.js';

/** Passing a projection repeats its work in the condition, which a chain of them could double at each step. */
const MOST_REPEATED_WORK = 200;
/** Or it grows a little at each step, and each of a long chain's conditions comes to repeat the whole chain. */
const MOST_GROWN_DEPTH = 10;

/**
 * Moves each condition as near to the data as it can go. One that may fail never comes to see a row that it would not
 * have seen: it does not overtake an earlier condition, nor pass a node that drops rows. The exception is an equality
 * that joins two tables which have no other key yet. It takes the conditions before it along.
 */
export const pushDownFilters = defineRule('pushDownFilters', 'topDown', (plan) => {
  if (plan.kind === 'Join') return pushIntoJoin(plan, []) ?? plan;
  return plan.kind === 'Filter' ? pushFilter(plan) : plan;
});

function pushFilter(plan: Filter): LogicalPlan {
  const { child } = plan;
  const conjuncts = conjunctsOf(plan.condition);
  /** `canPass` picks the conjuncts that `place` gets, and the others stay above. */
  const pass = (canPass: (conjunct: Expression) => boolean, place: (passed: Expression[]) => LogicalPlan) => {
    const [passed, kept]: Expression[][] = [[], []];
    for (const conjunct of conjuncts) {
      const mayMove = isSafe(conjunct) || (kept.length === 0 && !isVolatile(conjunct));
      (mayMove && canPass(conjunct) ? passed : kept).push(conjunct);
    }
    return passed.length === 0 ? plan : filter(place(passed), kept);
  };
  const passItems = (node: LogicalPlan & { child: LogicalPlan }, items: readonly NamedExpression[]): LogicalPlan => {
    const ids = new Set(items.map((item) => item.column.id));
    const definitions = definitionsOf(items);
    return pass(
      (conjunct) => usesOnly(conjunct, ids) && staysSmall(conjunct, substitute(conjunct, definitions)),
      (passed) => ({ ...node, child: filter(node.child, [substitute(and(passed), definitions)]) }),
    );
  };

  switch (child.kind) {
    case 'Filter':
      return pushFilter({ ...child, condition: and([child.condition, plan.condition]) });
    case 'Project':
      return child.items.some((item) => isVolatile(item.expression)) ? plan : passItems(child, child.items);
    case 'Aggregate':
      if (child.groups.length === 0) return plan;
      return passItems(
        child,
        child.groups.filter(({ expression }) => isStableKey(expression)),
      );
    case 'Expand':
      return passItems(child, itemsCommonTo(child));
    case 'Window': {
      const keys = new Set(
        child.partitionBy.flatMap((key) => (key.kind === 'Column' && isStableKey(key) ? key.id : [])),
      );
      return pass(
        (conjunct) => usesOnly(conjunct, keys),
        (passed) => ({ ...child, child: filter(child.child, passed) }),
      );
    }
    case 'Generate':
    case 'Sort':
    case 'WithCte':
      return pass(
        (conjunct) => usesOnly(conjunct, outputIdsOf(child.child)) && (child.kind !== 'Generate' || isSafe(conjunct)),
        (passed) => ({ ...child, child: filter(child.child, passed) }),
      );
    case 'Union': {
      const into = (input: LogicalPlan, passed: Expression[]): LogicalPlan =>
        filter(input, [substitute(and(passed), byPosition(child.output, outputOf(input)))]);
      return pass(
        () => true,
        (passed) => ({ ...child, inputs: child.inputs.map((input) => into(input, passed)) }),
      );
    }
    case 'Join':
      return pushIntoJoin(child, conjuncts) ?? plan;
    default:
      return plan;
  }
}

function staysSmall(before: Expression, after: Expression): boolean {
  const addedCost = costOf(after) - costOf(before);
  return addedCost <= 0 || (addedCost <= MOST_REPEATED_WORK && depthOf(after) <= MOST_GROWN_DEPTH);
}

function depthOf(expression: Expression): number {
  return 1 + operandsOf(expression).reduce((depth, operand) => Math.max(depth, depthOf(operand)), 0);
}

/** Whether a condition on this key gives the same answer for every row of a group. */
function isStableKey(key: Expression): boolean {
  return !isVolatile(key) && isExactlyComparable(key.type);
}

/** The columns that every projection fills in the same way. */
function itemsCommonTo({ output, projections }: Expand): NamedExpression[] {
  return output.flatMap((column, index) => {
    const expression = projections[0][index];
    const isCommon = projections.every((row) => fingerprintOf(row[index]) === fingerprintOf(expression));
    return isCommon && !isVolatile(expression) ? [{ column, expression }] : [];
  });
}

/** Undefined if nothing moves. `above` are the conditions on the join's result. */
function pushIntoJoin(node: Join, above: readonly Expression[]): LogicalPlan | undefined {
  const { type } = node;
  const own = conjunctsOf(node.condition);
  const [toLeft, toRight, on, kept]: Expression[][] = [[], [], [], []];
  const fits = (conjunct: Expression, side: LogicalPlan): boolean => usesOnly(conjunct, outputIdsOf(side));

  const all = [...own, ...above];
  const lastKey = all.findLastIndex((conjunct) => !isSafe(conjunct) && becomesKey(conjunct, node));
  const mayMove = (index: number): boolean => isSafe(all[index]) || (index <= lastKey && !isVolatile(all[index]));

  // A join's own condition may thin out only a side whose unmatched rows it drops.
  const dropsLeft = type === 'inner' || type === 'semi' || type === 'right';
  const dropsRight = type !== 'right' && type !== 'full';
  own.forEach((conjunct, index) => {
    if (mayMove(index) && dropsLeft && fits(conjunct, node.left)) toLeft.push(conjunct);
    else if (mayMove(index) && dropsRight && fits(conjunct, node.right)) toRight.push(conjunct);
    else on.push(conjunct);
  });

  // A condition on the result may thin out only a side that is never padded.
  const keepsEveryLeftRow = type === 'left' || type === 'single' || type === 'mark';
  const padsLeft = type === 'right' || type === 'full';
  above.forEach((conjunct, index) => {
    const seesSameRows = keepsEveryLeftRow && kept.length === 0 && !isVolatile(conjunct);
    if (!mayMove(own.length + index) && !seesSameRows) kept.push(conjunct);
    else if (!padsLeft && fits(conjunct, node.left)) toLeft.push(conjunct);
    else if ((type === 'inner' || type === 'right') && fits(conjunct, node.right)) toRight.push(conjunct);
    else (type === 'inner' ? on : kept).push(conjunct);
  });

  if (toLeft.length + toRight.length === 0 && kept.length === above.length) return undefined;
  const [left, right] = [filter(node.left, toLeft), filter(node.right, toRight)];
  return filter({ ...node, left, right, condition: and(on) }, kept);
}

/** Whether the conjunct is the key of this join or an inner join below it, or is needed as one. */
function becomesKey(conjunct: Expression, plan: LogicalPlan): boolean {
  if (conjunct.kind !== 'Compare' || columnsUsedBy(conjunct).size < 2) return false;
  if (plan.kind === 'Filter') return becomesKey(conjunct, plan.child);
  if (plan.kind !== 'Join') return false;
  const isKey = (candidate: Expression): boolean =>
    keyPairOf(candidate, outputIdsOf(plan.left), outputIdsOf(plan.right)) !== undefined;
  if (plan.type === 'inner' && isKey(conjunct)) {
    const own = conjunctsOf(plan.condition);
    return own.includes(conjunct) || !own.some(isKey);
  }
  return [plan.left, plan.right].some((side) => usesOnly(conjunct, outputIdsOf(side)) && becomesKey(conjunct, side));
}
