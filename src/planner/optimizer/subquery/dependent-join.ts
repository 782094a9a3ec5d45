// Turns a join whose right side uses columns of its left into ordinary joins.
import { BIGINT, STRING } from '../../../columnar/types.js';
import { extend } from '../../plan/columns.js';
import {
  and,
  type ColumnIds,
  type ColumnRef,
  type Expression,
  type NamedExpression,
  passThrough,
} from '../../plan/expression.js';
import { type CteRef, type Join, type LogicalPlan, outputOf } from '../../plan/logical.js';
import { outerColumnsOf } from '../../plan/plan-tree.js';
import { isVolatilePlan } from '../properties/effects.js';
import { filter, named } from '../rewrite/build.js';
import { copyPlan } from '../rewrite/copy.js';
import { numberRows } from '../rewrite/number-rows.js';
import { byPosition, substitute } from '../rewrite/substitute.js';
import type { RuleContext } from '../rule.js';
import { Domain, sameLabels } from './domain.js';
import { pullUpCorrelation } from './pull-up.js';

/**
 * The result may have more columns than the join had. `guards` are further conditions, on the left alone:
 * the right side is not computed for rows that fail them.
 */
export function decorrelate(dependent: Join, rule: RuleContext, guards: readonly Expression[] = []): LogicalPlan {
  const { lateral: _, ...node } = dependent;
  const pulled = pullUpCorrelation(node.right, rule.ids);
  if (!pulled) return joinThroughDomain(node, rule, guards);
  return { ...node, right: pulled.plan, condition: and([...guards, ...pulled.conditions, node.condition]) };
}

function joinThroughDomain(node: Join, rule: RuleContext, guards: readonly Expression[]): LogicalPlan {
  const { ids } = rule;
  const used = outputOf(node.left).filter((column) => outerColumnsOf(node.right).has(column.id));
  const spellings = used.flatMap((column) => spellingOf(column, ids));
  let left = extend(node.left, spellings);
  const outer = [...used, ...spellings.map((item) => item.column)];
  if (isVolatilePlan(node.right)) {
    // Rows with the same values must still get random numbers of their own.
    const row = ids.column('row', BIGINT);
    left = numberRows(left, row);
    outer.push(row);
  }

  // The left side is read for the domain and again for the join. Sharing it makes sure that both see the same rows.
  const columns = outputOf(left);
  const sourceColumns = columns.map((_, index) => index);
  const shared: CteRef = { kind: 'CteRef', cteId: ids.id(), name: 'outer', output: columns, sourceColumns };
  const readValues = (): LogicalPlan => {
    const rows = copyPlan(shared, ids);
    const renaming = byPosition(columns, outputOf(rows));
    const child = filter(
      rows,
      guards.map((guard) => substitute(guard, renaming)),
    );
    const groups = outer.map((column) => passThrough(renaming.get(column.id) as ColumnRef));
    return { kind: 'Aggregate', child, groups, aggregates: [] };
  };

  const { plan: right, labels } = new Domain(outer, readValues, rule).label(node.right);
  const condition = and([...sameLabels(outer, labels), ...guards, node.condition]);
  const child: Join = { ...node, left: shared, right, condition };
  return { kind: 'WithCte', cteId: shared.cteId, name: shared.name, definition: copyPlan(left, ids), child };
}

/** 1.0 equals 1.00 and a month equals 30 days, yet a subquery can tell them apart. Their text keeps them distinct. */
function spellingOf(column: ColumnRef, ids: ColumnIds): NamedExpression[] {
  if (column.type.kind !== 'numeric' && column.type.kind !== 'interval') return [];
  return [named({ kind: 'Cast', operand: column, type: STRING, rules: 'postgres', orNull: false }, 'spelling', ids)];
}
