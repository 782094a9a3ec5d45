// Replaces subquery expressions by columns, which joins add to the input of the node that evaluates them.
import { BOOLEAN } from '../../../columnar/types.js';
import { unsupported } from '../../../common/errors.js';
import { extend, outputIdsOf, usesOnly } from '../../plan/columns.js';
import { compare, type Expression, FALSE, isNull, not, type Subquery, TRUE } from '../../plan/expression.js';
import { mapOperands } from '../../plan/expression-tree.js';
import { type Aggregate, type Join, type JoinType, type LogicalPlan, outputOf } from '../../plan/logical.js';
import { outerColumnsOf } from '../../plan/plan-tree.js';
import { hasSubquery, isVolatile } from '../properties/effects.js';
import { hintKeepingOrderOf } from '../properties/order.js';
import { hasAtMostOneRow, hasExactlyOneRow } from '../properties/uniqueness.js';
import { valueOverNoRows } from '../rewrite/aggregates.js';
import { caseWhen, join, matchMarker, named } from '../rewrite/build.js';
import { definitionsOf, substitute } from '../rewrite/substitute.js';
import type { RuleContext } from '../rule.js';
import { decorrelate } from './dependent-join.js';
import { isIndifferent, pullUpCorrelation, pullUpThroughAggregate } from './pull-up.js';

/** The conditions under which CASE, COALESCE, AND or OR gets as far as an operand. On other rows it must not fail. */
type Guards = readonly Expression[];

export class SubqueryInput {
  /** `plan` gains columns as subqueries are replaced, and keeps its rows. */
  constructor(
    public plan: LogicalPlan,
    private readonly rule: RuleContext,
    private readonly buildHint = hintKeepingOrderOf(plan),
  ) {}

  replaceSubqueries(expression: Expression, guards: Guards = []): Expression {
    if (!hasSubquery(expression)) return expression;
    const reached = [...guards];
    const assuming = (condition: Expression): Guards => (isVolatile(condition) ? [] : [condition]);
    if (expression.kind === 'Case') {
      const branches = expression.branches.map((branch) => {
        const when = this.replaceSubqueries(branch.when, reached);
        const result = this.replaceSubqueries(branch.result, [...reached, ...assuming(when)]);
        reached.push(...assuming(not(compare('<=>', when, TRUE))));
        return { when, result };
      });
      return { ...expression, branches, otherwise: this.replaceSubqueries(expression.otherwise, reached) };
    }
    const node = mapOperands(expression, (operand) => {
      const replaced = this.replaceSubqueries(operand, reached);
      if (expression.kind === 'Coalesce') reached.push(...assuming(isNull(replaced)));
      if (expression.kind === 'And') reached.push(...assuming(not(compare('<=>', replaced, FALSE))));
      if (expression.kind === 'Or') reached.push(...assuming(not(compare('<=>', replaced, TRUE))));
      return replaced;
    });
    return node.kind === 'Subquery' ? this.replace(node, guards) : node;
  }

  private replace(subquery: Subquery, allGuards: Guards): Expression {
    const available = outputIdsOf(this.plan);
    const guards = allGuards.filter((guard) => usesOnly(guard, available));
    if (subquery.mode === 'scalar' && isBareSelect(subquery.plan)) {
      return this.replaceSubqueries(splitResult(subquery.plan).result, guards);
    }
    if (!usesOnly(subquery, available)) throw unsupported("a subquery that uses a lambda's parameter");
    if (subquery.mode === 'scalar') return this.replaceScalar(subquery.plan, guards);
    const column = this.rule.ids.column(subquery.mode, BOOLEAN);
    const right = subquery.mode === 'exists' ? firstRows(withoutDecoration(subquery.plan), 1) : subquery.plan;
    const test = subquery.condition && this.drawOnce(subquery.condition);
    // Unguarded, a mark join is a plain lookup. A guard is worth having only where a domain is needed anyway.
    const isPlain = pullUpCorrelation(right, this.rule.ids) !== undefined;
    const node = { ...this.joinTo('mark', right, []), mark: { column, test } };
    this.plan = decorrelate(node, this.rule, isPlain ? [] : guards);
    return column;
  }

  /** `random() IN (...)` draws one number for each row, not one for each comparison. */
  private drawOnce(test: Expression): Expression {
    if (!isVolatile(test)) return test;
    if (!usesOnly(test, outputIdsOf(this.plan))) return mapOperands(test, (operand) => this.drawOnce(operand));
    const drawn = named(test, 'value', this.rule.ids);
    this.plan = extend(this.plan, [drawn]);
    return drawn.column;
  }

  private replaceScalar(plan: LogicalPlan, guards: Guards): Expression {
    // The select list is evaluated above the join, and so only for the rows that ask for it.
    const { rows, result } = splitResult(plan);
    if (outerColumnsOf(plan).size === 0) {
      if (guards.length > 0 && hasExactlyOneRow(rows)) {
        this.plan = this.joinTo('single', rows, []);
        return this.replaceSubqueries(result, guards);
      }
      this.plan = this.joinTo('single', firstRows(plan, 2), hasAtMostOneRow(plan) ? [] : guards);
      return outputOf(plan)[0];
    }
    if (rows.kind === 'Aggregate' && rows.groups.length === 0) {
      const value = this.joinGrouped(rows, result);
      if (value) return this.replaceSubqueries(value, guards);
    }
    if (result.kind === 'Column' && outputIdsOf(rows).has(result.id)) {
      this.plan = decorrelate(this.joinTo('single', rows, []), this.rule, guards);
      return result;
    }
    const matched = matchMarker(this.rule.ids);
    this.plan = decorrelate(this.joinTo('single', extend(rows, [matched]), []), this.rule, guards);
    return this.replaceSubqueries(caseWhen(matched.column, result), guards);
  }

  /** Computes the aggregate for all keys at once. A key without a group gets the value over no rows. */
  private joinGrouped(aggregate: Aggregate, result: Expression): Expression | undefined {
    const pulled = isIndifferent(aggregate) ? pullUpThroughAggregate(aggregate, this.rule.ids) : undefined;
    if (!pulled) return undefined;
    const matched = matchMarker(this.rule.ids);
    const padded = new Map<number, Expression>();
    for (const call of aggregate.aggregates) {
      const otherwise = valueOverNoRows(call, this.rule);
      if (otherwise.value !== null) padded.set(call.column.id, caseWhen(matched.column, call.column, otherwise));
    }
    this.plan = this.joinTo('left', extend(pulled.plan, padded.size > 0 ? [matched] : []), pulled.conditions);
    return substitute(result, padded);
  }

  private joinTo(type: JoinType, right: LogicalPlan, conjuncts: readonly Expression[]): Join {
    return { ...join(type, this.plan, right, conjuncts), buildHint: this.buildHint };
  }
}

/** A scalar subquery's value as an expression over the rows below its select list. */
function splitResult(plan: LogicalPlan): { rows: LogicalPlan; result: Expression } {
  let rows = plan;
  let result: Expression = outputOf(plan)[0];
  for (;;) {
    if (rows.kind === 'Project' && !rows.items.some((item) => isVolatile(item.expression))) {
      // A subquery must not be repeated, as its column ids would be.
      if (result.kind !== 'Column' && rows.items.some((item) => hasSubquery(item.expression))) break;
      result = substitute(result, definitionsOf(rows.items));
    } else if (rows.kind !== 'Sort') {
      break;
    }
    rows = rows.child;
  }
  return { rows, result };
}

/** One row shows that there are any, and two that there are too many. A correlated plan is better off without a limit. */
function firstRows(plan: LogicalPlan, count: number): LogicalPlan {
  return outerColumnsOf(plan).size > 0 || hasAtMostOneRow(plan)
    ? plan
    : { kind: 'Limit', child: plan, count, offset: 0 };
}

/** A SELECT without FROM. */
function isBareSelect(plan: LogicalPlan): boolean {
  const { rows } = splitResult(plan);
  return rows.kind === 'LocalRelation' && rows.output.length === 0 && rows.rows.length === 1;
}

/** Leaves out what has no bearing on whether there is a row. */
function withoutDecoration(plan: LogicalPlan): LogicalPlan {
  switch (plan.kind) {
    case 'Project':
    case 'Sort':
    case 'Window':
      return withoutDecoration(plan.child);
    case 'Aggregate':
      return plan.groups.length > 0 ? withoutDecoration(plan.child) : plan;
    case 'Limit':
      return plan.offset === 0 && plan.count !== 0 ? withoutDecoration(plan.child) : plan;
    default:
      return plan;
  }
}
