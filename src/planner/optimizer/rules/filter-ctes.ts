import { usesOnly } from '../../plan/columns.js';
import { and, conjunctsOf, type Expression, or } from '../../plan/expression.js';
import { type CteRef, type LogicalPlan, outputOf } from '../../plan/logical.js';
import { childrenOf } from '../../plan/plan-tree.js';
import { isSafe } from '../properties/effects.js';
import { filter } from '../rewrite/build.js';
import { substitute } from '../rewrite/substitute.js';
import { defineRule } from '../rule.js';

interface Reader {
  readonly reference: CteRef;
  readonly conditions: readonly Expression[];
}

/** When every reader of a CTE filters on some column, the CTE need only hold the rows that one of them wants. */
export const filterCtes = defineRule('filterCtes', 'bottomUp', (plan) => {
  if (plan.kind !== 'WithCte' || plan.materialized) return plan;
  const readers = readersOf(plan.cteId, plan.child, []);
  const wanted = outputOf(plan.definition).flatMap((column, position) => {
    const demands = readers.map(({ reference, conditions }) => {
      const id = reference.output[reference.sourceColumns.indexOf(position)]?.id;
      const own = conditions.filter((condition) => id !== undefined && usesOnly(condition, new Set([id])));
      return own.length > 0 ? substitute(and(own), new Map([[id, column]])) : undefined;
    });
    return demands.every((demand) => demand !== undefined) ? [or(demands)] : [];
  });
  return wanted.length > 0 ? { ...plan, definition: filter(plan.definition, wanted) } : plan;
});

function readersOf(cteId: number, plan: LogicalPlan, conditions: readonly Expression[]): Reader[] {
  if (plan.kind === 'CteRef') return plan.cteId === cteId ? [{ reference: plan, conditions }] : [];
  const own = plan.kind === 'Filter' ? conjunctsOf(plan.condition).filter(isSafe) : [];
  return childrenOf(plan).flatMap((child) => readersOf(cteId, child, own));
}
