// What a rule is, and the ways in which one walks a plan.
import type { FunctionContext } from '../../functions/define.js';
import type { ColumnIds, Expression } from '../plan/expression.js';
import { mapOperands, type Rewrite, withFields } from '../plan/expression-tree.js';
import type { LogicalPlan } from '../plan/logical.js';
import { mapChildren, mapExpressions } from '../plan/plan-tree.js';
import type { ClusterTerms } from './cluster/options.js';

export interface RuleContext {
  readonly ids: ColumnIds;
  readonly context: FunctionContext;
  /** Absent if everything is to run here. */
  readonly cluster?: ClusterTerms;
}

/** A rule keeps the plan's rows and output columns, and returns the very same plan if it has nothing to do. */
export interface Rule {
  readonly name: string;
  /** Called once for each statement. */
  prepare(context: RuleContext): Rewrite<LogicalPlan>;
}

/** `rewrite` sees each node, before or after its children, or only the root if it does its own walking. */
export function defineRule(
  name: string,
  walk: 'topDown' | 'bottomUp' | 'root',
  rewrite: (plan: LogicalPlan, context: RuleContext) => LogicalPlan,
): Rule {
  return {
    name,
    prepare(context) {
      const visit: Rewrite<LogicalPlan> = skippingSettled((plan) => {
        if (walk === 'root') return rewrite(plan, context);
        if (walk === 'topDown') return mapChildren(rewrite(plan, context), visit);
        return rewrite(mapChildren(plan, visit), context);
      });
      return visit;
    },
  };
}

/** `rewrite` sees each expression of the plan and its subqueries, after its operands. */
export function defineExpressionRule(
  name: string,
  rewrite: (expression: Expression, context: RuleContext) => Expression,
): Rule {
  return {
    name,
    prepare(context) {
      const visitInner: Rewrite<Expression> = (expression) => {
        if (expression.kind === 'Column' || expression.kind === 'Literal') return expression;
        const node = mapOperands(expression, visitInner);
        return rewrite(node.kind === 'Subquery' ? withFields(node, { plan: visit(node.plan) }) : node, context);
      };
      const visitWhole = skippingSettled(visitInner);
      const visitOperator: Rewrite<Expression> = (expression) =>
        expression.kind === 'Column' ? expression : visitWhole(expression);
      const visit: Rewrite<LogicalPlan> = skippingSettled((plan) =>
        mapExpressions(mapChildren(plan, visit), visitOperator),
      );
      return visit;
    },
  };
}

/** Trees never change, so one that a rule left alone need not be walked again in later rounds. */
function skippingSettled<T>(rewrite: Rewrite<T>): Rewrite<T> {
  const settled = new Set<T>();
  return (node) => {
    if (settled.has(node)) return node;
    const result = rewrite(node);
    if (result === node) settled.add(node);
    return result;
  };
}
