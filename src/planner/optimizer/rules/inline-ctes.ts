import type { LogicalPlan, WithCte } from '../../plan/logical.js';
import { childrenOf } from '../../plan/plan-tree.js';
import { costOf, isVolatilePlan } from '../properties/effects.js';
import { inlineCte, referencesTo } from '../rewrite/copy.js';
import { transformWithSubqueries } from '../rewrite/substitute.js';
import { defineRule } from '../rule.js';

/** The most work for each row that is better done again than stored. */
const CHEAP = 20;
/** Even with NOT MATERIALIZED, since tables that each read the one before twice would double at every step. */
const MOST_COPIES = 16;

/** Puts a CTE in the place of its references if there is just one, or if it is hardly more than a scan. */
export const inlineCtes = defineRule('inlineCtes', 'bottomUp', (plan, { ids }) => {
  if (plan.kind !== 'WithCte') return plan;
  const uses = referencesTo(plan.cteId, plan.child).length;
  if (uses === 0) return plan.child;
  return shouldInline(plan, uses) ? inlineCte(plan, ids) : plan;
});

function shouldInline({ cteId, definition, child, materialized }: WithCte, uses: number): boolean {
  if (materialized === true) return false;
  const isReadOnce = uses === 1 && !isReadInLoop(cteId, child);
  if (isReadOnce || isVolatilePlan(definition)) return isReadOnce;
  return (
    (materialized === false && uses <= MOST_COPIES) || isCheap(definition) || reliesOnLimit(cteId, definition, child)
  );
}

/** A recursion may never end by itself, and a LIMIT can stop it only if it is not stored first. */
function reliesOnLimit(cteId: number, definition: LogicalPlan, child: LogicalPlan): boolean {
  const limitsIt = (node: LogicalPlan): boolean =>
    node.kind === 'Limit' && node.count !== undefined && referencesTo(cteId, node).length > 0;
  return someNode(definition, (node) => node.kind === 'RecursiveUnion') && someNode(child, limitsIt);
}

function someNode(plan: LogicalPlan, test: (node: LogicalPlan) => boolean): boolean {
  let found = false;
  transformWithSubqueries(plan, (node) => {
    found ||= test(node);
    return node;
  });
  return found;
}

function isReadInLoop(cteId: number, plan: LogicalPlan): boolean {
  if (plan.kind === 'RecursiveUnion' && referencesTo(cteId, plan.step).length > 0) return true;
  return childrenOf(plan).some((child) => isReadInLoop(cteId, child));
}

/** A filter is not cheap: what it leaves may be far less than what has to be read again. */
function isCheap(plan: LogicalPlan): boolean {
  switch (plan.kind) {
    case 'Relation':
    case 'LocalRelation':
    case 'Range':
    case 'CteRef':
      return true;
    case 'Project':
      return plan.items.reduce((cost, item) => cost + costOf(item.expression), 0) <= CHEAP && isCheap(plan.child);
    default:
      return false;
  }
}
