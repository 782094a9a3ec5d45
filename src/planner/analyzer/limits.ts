// The end of a query: its order, LIMIT, OFFSET and WITH TIES.
import { BIGINT } from '../../columnar/types.js';
import { SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { compare, literal, type SortKey } from '../plan/expression.js';
import type { LogicalPlan } from '../plan/logical.js';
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
  const count = bindCount(clauses.limit, 'LIMIT', outer);
  const offset = bindCount(clauses.offset, 'OFFSET', outer) ?? 0;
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
  if (!node) return undefined;
  const scope = innerScope(outer, [], clause);
  const count = assign(bindExpression(node, scope), BIGINT, `argument of ${clause}`, node, scope);
  const value = requireConstant(count, `a ${clause}`, node, scope);
  if (value === null || value === undefined) return undefined;
  if (Number(value) >= 0) return Math.min(Number(value), Number.MAX_SAFE_INTEGER);
  const code = clause === 'OFFSET' ? SqlState.invalidRowCountInOffset : SqlState.invalidRowCountInLimit;
  throw errorAt(node, code, `${clause} must not be negative`);
}
