// A SELECT. All its clauses are bound first, which collects their aggregates, windows and generators. Then come the
// plan's steps, in the order in which SQL defines them.
import { unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { extend, idsOf, usesAny } from '../plan/columns.js';
import type { Expression, GeneratorCall, NamedExpression } from '../plan/expression.js';
import { isDeterministic, type Rewrite } from '../plan/expression-tree.js';
import type { LogicalPlan } from '../plan/logical.js';
import { operandsOfCall, QueryBlock } from './block.js';
import { bindCondition } from './coerce.js';
import { bindFrom } from './from.js';
import { planGenerators } from './generators.js';
import { bindGroupBy, type Grouping, NO_GROUPS } from './group-by.js';
import { planAggregation } from './grouping.js';
import { sameExpression } from './identity.js';
import type { QueryClauses } from './limits.js';
import { bindDistinctOn, bindOrdering, type OrderKey } from './ordering.js';
import { filter, sort } from './plans.js';
import { keyOver, planProjection } from './projection.js';
import { type Aliases, type BoundQuery, type Clause, innerScope, type Scope, type Target } from './scope.js';
import { SelectList } from './select-list.js';
import { planWindows } from './windows.js';

const SELECT: Clause = { name: 'SELECT', aggregates: true, windows: true, generators: true };
const HAVING: Clause = { name: 'HAVING', aggregates: true };
const QUALIFY: Clause = { name: 'QUALIFY', aggregates: true, windows: true };
const ORDER_BY: Clause = { ...SELECT, name: 'ORDER BY' };

interface BoundClauses {
  readonly list: SelectList;
  /** Absent if the query does not aggregate. */
  readonly grouping?: Grouping;
  readonly having?: Expression;
  readonly qualify?: Expression;
  readonly order: readonly OrderKey[];
  readonly distinctOn: readonly OrderKey[];
}

export function bindSelect(
  node: Syntax.Select,
  clauses: QueryClauses,
  outer: Scope,
  targets?: readonly Target[],
): BoundQuery {
  const from = bindFrom(node, { ...outer, keepsScales: false });
  outer.statement.size.add('columns', from.columns.length);
  const block = new QueryBlock(node.windows);
  const scope: Scope = { ...innerScope(outer, from.columns, 'WHERE'), block };
  let plan = filter(from.plan, node.where && bindCondition(node.where, 'WHERE', scope));
  const outputScope: Scope = { ...scope, keepsScales: outer.keepsScales };
  const bound = bindClauses(node, clauses, block, outputScope, targets);
  const { list, grouping, having, qualify, order, distinctOn } = bound;

  let rewrite: Rewrite<Expression> = (expression) => expression;
  let stages: readonly GeneratorCall[][] = block.generatorStages;
  if (grouping) {
    const [before, after] = splitGenerators(stages, grouping.keys);
    ({ plan, rewrite } = planAggregation(planGenerators(plan, before, rewrite), grouping, block, scope));
    stages = after;
  }
  const pending = [...list.shared.values()];
  if (!grouping && pending.length === 0 && generatesBeforeWindows(block, scope)) {
    plan = planGenerators(plan, stages, rewrite);
    stages = [];
  }
  const withShared = (child: LogicalPlan, isLater: (expression: Expression) => boolean): LogicalPlan =>
    computeShared(child, pending, isLater, rewrite);
  plan = withShared(plan, (expression) => block.usesWindow(expression) || block.usesGenerator(expression));
  plan = filter(plan, having && rewrite(having));
  plan = withShared(planWindows(plan, block, rewrite), (expression) => block.usesGenerator(expression));
  plan = filter(plan, qualify && rewrite(qualify));

  // Sorting first keeps the rows that each generator makes in their own order.
  const sortsFirst =
    stages.length > 0 &&
    !(node.distinct || node.distinctOn || clauses.withTies || pending.length > 0) &&
    order.every(({ expression }) => isDeterministic(expression) && !block.usesGenerator(expression));
  if (sortsFirst) {
    const keys = order.map((key) => keyOver(rewrite(key.expression), key));
    plan = sort(plan, keys);
  }
  plan = withShared(planGenerators(plan, stages, rewrite), () => false);

  const projection = { outputs: list.outputs(), distinct: node.distinct === true, distinctOn, clauses, rewrite };
  return {
    plan: planProjection(plan, { ...projection, order: sortsFirst ? [] : order }, outer),
    literals: grouping ? undefined : list.items.map((item) => item.literal),
  };
}

function bindClauses(
  node: Syntax.Select,
  clauses: QueryClauses,
  block: QueryBlock,
  scope: Scope,
  targets?: readonly Target[],
): BoundClauses {
  const list = new SelectList(node, { ...scope, clause: SELECT }, targets);
  const groupBy = node.groupBy && bindGroupBy(node.groupBy, list, block, scope);
  const scopeOf = (clause: Clause, hides: Aliases['hides']): Scope => ({
    ...scope,
    clause,
    aliases: list.aliases(hides),
  });
  const isUngrouped = (input: Expression): boolean =>
    scope.dialect === 'spark' && !groupBy?.keys.some((key) => sameExpression(key, input));
  const having = node.having && bindCondition(node.having, 'HAVING', scopeOf(HAVING, isUngrouped));
  const qualifyScope = scopeOf(QUALIFY, () => false);
  const qualify = node.qualify && bindCondition(node.qualify, 'QUALIFY', qualifyScope);
  const orderScope = scopeOf(ORDER_BY, () => scope.dialect === 'spark');
  const order = bindOrdering(clauses, list.items, orderScope);
  const distinctOn = node.distinctOn ? bindDistinctOn(node.distinctOn, order, list.items, orderScope) : [];

  if ((having && block.usesWindow(having)) || [having, qualify].some((test) => test && block.usesGenerator(test))) {
    throw unsupported('a condition on the alias of a column that is computed after it', { position: node.position });
  }
  const sharedIds = idsOf([...list.shared.values()].map((item) => item.column));
  const grouped = [...block.aggregates.flatMap(operandsOfCall), ...(groupBy?.keys ?? [])];
  if (sharedIds.size > 0 && grouped.some((expression) => usesAny(expression, sharedIds))) {
    throw unsupported('aggregating the alias of a volatile expression', { position: node.position });
  }
  const aggregates = having || block.aggregates.length + block.groupingCalls.length > 0;
  return { list, grouping: groupBy ?? (aggregates ? NO_GROUPS : undefined), having, qualify, order, distinctOn };
}

/** Spark's windows see the rows that a generator makes, unless it needs their values. PostgreSQL's never do. */
function generatesBeforeWindows(block: QueryBlock, { dialect }: Scope): boolean {
  const args = block.generatorStages.flat().flatMap((call) => call.args);
  return dialect === 'spark' && block.windows.length > 0 && !args.some((arg) => block.usesWindow(arg));
}

/** The generators that the keys of GROUP BY need run before it, and the others after. */
function splitGenerators(
  stages: readonly GeneratorCall[][],
  keys: readonly Expression[],
): [GeneratorCall[][], GeneratorCall[][]] {
  const needed = [...keys];
  const early = new Set<GeneratorCall>();
  for (const call of stages.flat().reverse()) {
    if (!needed.some((expression) => usesAny(expression, idsOf(call.columns)))) continue;
    early.add(call);
    needed.push(...call.args);
  }
  return [
    stages.map((stage) => stage.filter((call) => early.has(call))),
    stages.map((stage) => stage.filter((call) => !early.has(call))),
  ];
}

/** Computes the pending items whose inputs exist by now, and takes them off the list. */
function computeShared(
  input: LogicalPlan,
  pending: NamedExpression[],
  isLater: (expression: Expression) => boolean,
  rewrite: Rewrite<Expression>,
): LogicalPlan {
  let plan = input;
  for (const item of pending.splice(0)) {
    const waiting = idsOf(pending.map(({ column }) => column));
    if (isLater(item.expression) || usesAny(item.expression, waiting)) pending.push(item);
    else plan = extend(plan, [{ column: item.column, expression: rewrite(item.expression) }]);
  }
  return plan;
}
