// The steps of a SELECT from its output columns on: DISTINCT, ORDER BY and LIMIT.
import { SqlState } from '../../common/errors.js';
import { compare, type Expression, literal, type SortKey } from '../plan/expression.js';
import type { Rewrite } from '../plan/expression-tree.js';
import { type LogicalPlan, outputOf } from '../plan/logical.js';
import { columnsUsedBy } from '../plan/plan-tree.js';
import { substitute } from './copies.js';
import { Lookalikes, sameExpression } from './identity.js';
import { type QueryClauses, sortAndLimit } from './limits.js';
import type { OrderKey } from './ordering.js';
import { distinct, filter, keepFirst, type Output, project, ranked } from './plans.js';
import { errorAt, type Scope } from './scope.js';

export interface Projection {
  readonly outputs: readonly Output[];
  readonly distinct: boolean;
  readonly distinctOn: readonly OrderKey[];
  readonly order: readonly OrderKey[];
  readonly clauses: QueryClauses;
  /** Restates an expression in terms of the groups, if there are any. */
  readonly rewrite: Rewrite<Expression>;
}

export function planProjection(input: LogicalPlan, projection: Projection, outer: Scope): LogicalPlan {
  const { rewrite, clauses } = projection;
  const outputs = projection.outputs.map(({ name, expression }) => ({ name, expression: rewrite(expression) }));
  const visible = outputs.length;
  if (projection.distinct) {
    const plan = distinct(project(input, outputs, outer));
    const keys = projection.order.map((key) => overOutputs(key, projection, outputs, input, plan));
    return keepFirst(sortAndLimit(plan, keys, clauses, outer), visible);
  }
  const indexes = new Lookalikes<number>();
  if (projection.order.length + projection.distinctOn.length > 0) {
    for (const [index, { expression }] of outputs.entries()) indexes.of([expression]).push(index);
  }
  // Keys that are not output columns ride along after them.
  const indexOf = (key: OrderKey): number => {
    if (key.output !== undefined) return key.output;
    const expression = rewrite(key.expression);
    const similar = indexes.of([expression]);
    const known = similar.find((index) => sameExpression(outputs[index].expression, expression));
    if (known !== undefined) return known;
    similar.push(outputs.length);
    return outputs.push({ name: expression.kind === 'Column' ? expression.name : 'key', expression }) - 1;
  };
  const orderIndexes = projection.order.map(indexOf);
  const distinctIndexes = projection.distinctOn.map(indexOf);
  let plan = project(input, outputs, outer);
  const columns = outputOf(plan);
  const keys = projection.order.map((key, index) => keyOver(columns[orderIndexes[index]], key));
  if (distinctIndexes.length > 0) {
    const partitionBy = distinctIndexes.map((index) => columns[index]);
    const within = keys.filter((_, index) => !distinctIndexes.includes(orderIndexes[index]));
    const numbered = ranked(plan, 'row_number', partitionBy, within, outer);
    plan = filter(numbered.plan, compare('=', numbered.rank, literal(1, numbered.rank.type)));
  }
  return keepFirst(sortAndLimit(plan, keys, clauses, outer), visible);
}

export function keyOver(expression: Expression, { descending, nullsFirst, nullsInside }: SortKey): SortKey {
  return { expression, descending, nullsFirst, nullsInside };
}

/** After DISTINCT, only the output columns are left to sort by. */
function overOutputs(
  key: OrderKey,
  { rewrite }: Projection,
  outputs: readonly Output[],
  input: LogicalPlan,
  plan: LogicalPlan,
): SortKey {
  const columns = outputOf(plan);
  if (key.output !== undefined) return keyOver(columns[key.output], key);
  const expression = substitute(rewrite(key.expression), (part) =>
    part.kind === 'Literal' ? part : columns[outputs.findIndex((output) => sameExpression(output.expression, part))],
  );
  const used = columnsUsedBy(expression);
  if (outputOf(input).some(({ id }) => used.has(id) && !columns.some((column) => column.id === id))) {
    const message = 'for SELECT DISTINCT, ORDER BY expressions must appear in select list';
    throw errorAt(key, SqlState.invalidColumnReference, message);
  }
  return keyOver(expression, key);
}
