import { extend, outputIdsOf, usesOnly } from '../../plan/columns.js';
import type { ColumnIds, Expression, NamedExpression } from '../../plan/expression.js';
import { mapOperands } from '../../plan/expression-tree.js';
import type { LogicalPlan } from '../../plan/logical.js';
import { memoize } from '../../plan/memoize.js';
import { childrenOf, columnsUsedBy, mapChildren, mapExpressions } from '../../plan/plan-tree.js';
import { estimateRows } from '../../statistics/estimate.js';
import { costOf, isSafe } from '../properties/effects.js';
import { fingerprintOf } from '../properties/identity.js';
import { named } from '../rewrite/build.js';
import { isPassThrough } from '../rewrite/substitute.js';
import { defineRule } from '../rule.js';

const LEAST_ROWS = 10_000;
/** How many times a table's rows must be repeated by the joins. */
const LEAST_REPEATS = 8;
/** Anything cheaper is computed as quickly as it is read. */
const LEAST_COST = 3;

/** What an aggregate computes from one small table, such as `upper(shop.name)`, is computed before that is joined. */
export const computeBeforeJoin = defineRule('computeBeforeJoin', 'bottomUp', (plan, { ids, cluster }) => {
  if (plan.kind !== 'Aggregate' || tablesOf(plan.child).length < 2) return plan;
  // A function that another engine lacks would keep the joins above it from being sent there.
  if (cluster || readsDatabase(plan)) return plan;
  const rows = estimateRows(plan.child);
  if (rows < LEAST_ROWS) return plan;
  const small = tablesOf(plan.child).filter((table) => estimateRows(table) * LEAST_REPEATS <= rows);
  const additions = new Additions(small, ids);
  const rewritten = mapExpressions(plan, (expression) => additions.replaceIn(expression));
  return rewritten === plan ? plan : { ...(rewritten as typeof plan), child: additions.addTo(plan.child) };
});

const readsDatabase: (plan: LogicalPlan) => boolean = memoize((plan: LogicalPlan) =>
  plan.kind === 'Relation' ? plan.source.remote !== undefined : childrenOf(plan).some(readsDatabase),
);

/** The inputs of a tree of joins that are never padded with NULLs. */
function tablesOf(plan: LogicalPlan): LogicalPlan[] {
  if (plan.kind === 'Project' && plan.items.every(isPassThrough)) return tablesOf(plan.child);
  if (plan.kind !== 'Join' || plan.type === 'right' || plan.type === 'full') return [plan];
  return [...tablesOf(plan.left), ...(plan.type === 'inner' ? tablesOf(plan.right) : [])];
}

class Additions {
  private readonly items = new Map<string, NamedExpression & { readonly table: LogicalPlan }>();

  constructor(
    private readonly tables: readonly LogicalPlan[],
    private readonly ids: ColumnIds,
  ) {}

  replaceIn(expression: Expression): Expression {
    if (costOf(expression) < LEAST_COST || expression.kind === 'Lambda') return expression;
    const mayMove = isSafe(expression) && columnsUsedBy(expression).size > 0;
    const table = mayMove ? this.tables.find((candidate) => usesOnly(expression, outputIdsOf(candidate))) : undefined;
    if (!table) return mapOperands(expression, (operand) => this.replaceIn(operand));
    const item = this.items.get(fingerprintOf(expression)) ?? { ...named(expression, 'computed', this.ids), table };
    this.items.set(fingerprintOf(expression), item);
    return item.column;
  }

  /** Projections that only drop columns are left out, and pruning puts them back. */
  addTo(plan: LogicalPlan): LogicalPlan {
    if (this.tables.includes(plan)) {
      const own = [...this.items.values()].filter((item) => item.table === plan);
      return extend(
        plan,
        own.map(({ column, expression }) => ({ column, expression })),
      );
    }
    if (!tablesOf(plan).some((table) => this.tables.includes(table))) return plan;
    return plan.kind === 'Project' ? this.addTo(plan.child) : mapChildren(plan, (child) => this.addTo(child));
  }
}
