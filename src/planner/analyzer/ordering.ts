// ORDER BY and DISTINCT ON, whose keys may be output columns or any expression over the input.
import { SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { Expression, SortKey } from '../plan/expression.js';
import { settle } from './coerce.js';
import { sameExpression } from './identity.js';
import type { QueryClauses } from './limits.js';
import { matching, withName } from './matching.js';
import type { Output } from './plans.js';
import { bindExpression, errorAt, type Scope } from './scope.js';
import { itemAtPosition } from './select-list.js';
import { sortKeyOf } from './sort-keys.js';

/** A key, and where it was written. */
export interface OrderKey extends SortKey {
  readonly position: number;
  /** The output column that it names, if it names one. */
  readonly output?: number;
}

/**
 * One process is one partition. So SORT BY, which orders each partition, orders all rows, and DISTRIBUTE BY has
 * nothing to move.
 */
export function bindOrdering(clauses: QueryClauses, outputs: readonly Output[], scope: Scope): OrderKey[] {
  for (const node of clauses.distributeBy ?? []) bindKey(node, outputs, 'DISTRIBUTE BY', scope);
  const items = clauses.orderBy ?? clauses.sortBy ?? [];
  if (isOrderByAll(items, outputs, scope)) {
    const { position } = items[0].expression;
    return outputs.map(({ expression }, output) => ({ ...sortKeyOf(expression, items[0], scope), position, output }));
  }
  return items.map((item) => {
    const { expression, output } = bindKey(item.expression, outputs, 'ORDER BY', scope);
    return { ...sortKeyOf(expression, item, scope), position: item.expression.position, output };
  });
}

export function bindDistinctOn(
  nodes: readonly Syntax.Expression[],
  order: readonly OrderKey[],
  outputs: readonly Output[],
  scope: Scope,
): OrderKey[] {
  const keys = nodes.map((node) => ({
    ...bindKey(node, outputs, 'DISTINCT ON', scope),
    descending: false,
    nullsFirst: false,
    position: node.position,
  }));
  const isAmong = (key: SortKey, others: readonly SortKey[]): boolean =>
    others.some((other) => sameExpression(key.expression, other.expression));
  const firstOther = order.findIndex((key) => !isAmong(key, keys));
  const missing = firstOther < 0 ? undefined : keys.find((key) => !isAmong(key, order.slice(0, firstOther)));
  if (missing) {
    const message = 'SELECT DISTINCT ON expressions must match initial ORDER BY expressions';
    throw errorAt(missing, SqlState.invalidColumnReference, message);
  }
  return keys;
}

function isOrderByAll(items: readonly Syntax.SortItem[], outputs: readonly Output[], scope: Scope): boolean {
  const name = items.length === 1 ? bareName(items[0].expression) : undefined;
  if (!name || name.quoted || name.name.toLowerCase() !== 'all') return false;
  return matching([...outputs, ...scope.columns], name).length === 0;
}

function bareName(node: Syntax.Expression): Syntax.Identifier | undefined {
  return node.kind === 'Name' && node.parts.length === 1 ? node.parts[0] : undefined;
}

function bindKey(
  node: Syntax.Expression,
  outputs: readonly Output[],
  clause: string,
  scope: Scope,
): { expression: Expression; output?: number } {
  const name = bareName(node);
  const [named, ...others] = name ? matching(withName(outputs, name.name), name) : [];
  if (others.some((other) => !sameExpression(other.expression, named.expression))) {
    throw errorAt(node, SqlState.ambiguousColumn, `${clause} "${name?.name}" is ambiguous`);
  }
  const output = named ?? itemAtPosition(node, outputs, clause, scope);
  if (output) return { expression: output.expression, output: outputs.indexOf(output) };
  return { expression: settle(bindExpression(node, scope), scope) };
}
