// The end of a query: its order, LIMIT, OFFSET and WITH TIES.
import { BIGINT, STRING } from '../../columnar/types.js';
import { SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { and, compare, type Expression, literal, type SortKey } from '../plan/expression.js';
import { isDeterministic, someExpression } from '../plan/expression-tree.js';
import type { LogicalPlan } from '../plan/logical.js';
import { callScalar } from './builtins.js';
import { assign, requireConstant } from './coerce.js';
import { filter, ranked, sort } from './plans.js';
import { bindExpression, errorAt, innerScope, type Scope } from './scope.js';

export type QueryClauses = Pick<Syntax.Query, 'orderBy' | 'sortBy' | 'distributeBy' | 'limit' | 'withTies' | 'offset'>;

/** The result may have one more column at its end. */
export function sortAndLimit(
  input: LogicalPlan,
  keys: readonly SortKey[],
  clauses: QueryClauses,
  outer: Scope,
): LogicalPlan {
  const [counted, skipped] = [bindAmount(clauses.limit, 'LIMIT', outer), bindAmount(clauses.offset, 'OFFSET', outer)];
  if (!clauses.withTies && (isComputed(counted) || isComputed(skipped))) {
    return limitByNumbering(input, keys, counted, skipped, outer);
  }
  const count = countOf(counted, outer);
  const offset = countOf(skipped, outer) ?? 0;
  if (!clauses.withTies || !clauses.limit || !count) return limit(sort(input, keys), count, offset);
  if (keys.length === 0) {
    throw errorAt(clauses.limit, SqlState.syntaxError, 'WITH TIES cannot be specified without ORDER BY clause');
  }
  const { plan, rank } = ranked(input, 'rank', [], keys, outer);
  const last = literal(Math.min(offset + count, Number.MAX_SAFE_INTEGER), rank.type);
  return limit(sort(filter(plan, compare('<=', rank, last)), keys), undefined, offset);
}

export function limit(child: LogicalPlan, count: number | undefined, offset: number): LogicalPlan {
  return count === undefined && offset === 0 ? child : { kind: 'Limit', child, count, offset };
}

/** Undefined for NULL, which sets no limit. */
export function bindCount(node: Syntax.Expression | undefined, clause: string, outer: Scope): number | undefined {
  return countOf(bindAmount(node, clause, outer), outer);
}

/** A number of rows. */
interface Amount {
  readonly expression: Expression;
  readonly clause: string;
  readonly position: number;
}

function bindAmount(node: Syntax.Expression | undefined, clause: string, outer: Scope): Amount | undefined {
  if (!node) return undefined;
  const scope = innerScope(outer, [], clause);
  const expression = assign(bindExpression(node, scope), BIGINT, `argument of ${clause}`, node, scope);
  return { expression, clause, position: node.position };
}

/** It depends on a subquery or an outer row, and is the same for all the rows that it counts. */
function isComputed(amount: Amount | undefined): boolean {
  if (!amount || !isDeterministic(amount.expression)) return false;
  return someExpression(amount.expression, ({ kind }) => kind === 'Subquery' || kind === 'Column');
}

function limitByNumbering(
  input: LogicalPlan,
  keys: readonly SortKey[],
  counted: Amount | undefined,
  skipped: Amount | undefined,
  scope: Scope,
): LogicalPlan {
  const checked = (amount: Amount | undefined, otherwise: number): Expression => {
    const fallback = literal(otherwise, BIGINT);
    if (!amount) return fallback;
    const value = callScalar('check_row_count', [amount.expression, literal(amount.clause, STRING)], scope);
    return { kind: 'Coalesce', operands: [value, fallback], type: BIGINT };
  };
  const { plan, rank } = ranked(input, 'row_number', [], keys, scope);
  const place = callScalar('-', [rank, checked(skipped, 0)], scope);
  const isWanted = and([
    compare('>', place, literal(0, BIGINT)),
    compare('<=', place, checked(counted, Number.MAX_SAFE_INTEGER)),
  ]);
  return sort(filter(plan, isWanted), [{ expression: rank, descending: false, nullsFirst: false }]);
}

function countOf(amount: Amount | undefined, scope: Scope): number | undefined {
  if (!amount) return undefined;
  const { expression, clause } = amount;
  const value = requireConstant(expression, `an argument of ${clause}`, amount, scope);
  if (value === null || value === undefined) return undefined;
  if (Number(value) >= 0) return Math.min(Number(value), Number.MAX_SAFE_INTEGER);
  const code = clause === 'OFFSET' ? SqlState.invalidRowCountInOffset : SqlState.invalidRowCountInLimit;
  throw errorAt(amount, code, `${clause} must not be negative`);
}
