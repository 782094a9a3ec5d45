import { outputIdsOf } from '../../plan/columns.js';
import { type ColumnRef, conjunctsOf, type Expression } from '../../plan/expression.js';
import { withFields } from '../../plan/expression-tree.js';
import type { LogicalPlan } from '../../plan/logical.js';
import { factsOf } from '../properties/facts.js';
import { fingerprintOf, withoutRepeats } from '../properties/identity.js';
import { filter } from '../rewrite/build.js';
import { substitute } from '../rewrite/substitute.js';
import { defineRule } from '../rule.js';

/** From `a.k = b.k` and `a.k > 5` follows `b.k > 5`, which is added to a side whose unmatched rows are dropped. */
export const inferFilters = defineRule('inferFilters', 'bottomUp', (plan) => {
  if (plan.kind !== 'Join' || plan.type === 'full') return plan;
  const known = [...factsOf(plan.left), ...factsOf(plan.right)];
  const facts = [...known, ...conjunctsOf(plan.condition)];
  const betweenColumns = facts.filter((fact) => fact.kind === 'Compare' && fact.right.kind === 'Column');
  const inferred = facts.flatMap((fact) => {
    const subject = subjectOf(fact);
    if (!subject) return [];
    const restated = (column: ColumnRef) => ({ column, fact: substitute(fact, new Map([[subject.id, column]])) });
    return columnsEqualTo(subject, betweenColumns).map(restated);
  });
  if (inferred.length === 0) return plan;
  const fingerprints = new Set(known.map(fingerprintOf));
  const fresh = inferred.filter(({ fact }) => !fingerprints.has(fingerprintOf(fact)));
  const restrict = (side: LogicalPlan): LogicalPlan => {
    const own = fresh.filter(({ column }) => outputIdsOf(side).has(column.id));
    return filter(side, withoutRepeats(own.map(({ fact }) => fact)));
  };
  const dropsLeft = plan.type === 'inner' || plan.type === 'semi' || plan.type === 'right';
  return withFields(plan, {
    left: dropsLeft ? restrict(plan.left) : plan.left,
    right: plan.type === 'right' ? plan.right : restrict(plan.right),
  });
});

/** The column that a condition compares with constants. */
function subjectOf(condition: Expression): ColumnRef | undefined {
  if (condition.kind === 'InList' && condition.operand.kind === 'Column') return condition.operand;
  if (condition.kind !== 'Compare' || condition.right.kind !== 'Literal') return undefined;
  return condition.left.kind === 'Column' ? condition.left : undefined;
}

function columnsEqualTo(subject: ColumnRef, facts: readonly Expression[]): ColumnRef[] {
  const equal = new Map([[subject.id, subject]]);
  // The loop also visits the entries that it adds.
  for (const id of equal.keys()) {
    for (const fact of facts) {
      if (fact.kind !== 'Compare' || (fact.operator !== '=' && fact.operator !== '<=>')) continue;
      const { left, right } = fact;
      if (left.kind !== 'Column' || right.kind !== 'Column') continue;
      if (left.id === id) equal.set(right.id, right);
      if (right.id === id) equal.set(left.id, left);
    }
  }
  // A source expects a constant to have its column's own type.
  return [...equal.values()].slice(1).filter((column) => column.type.kind === subject.type.kind);
}
