// Sort keys, with the dialect's place for NULLs made explicit.
import { isOrdered } from '../../columnar/types.js';
import { SqlState } from '../../common/errors.js';
import { displayTypeName } from '../../functions/type-names.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { Expression, SortKey } from '../plan/expression.js';
import { settle } from './coerce.js';
import { nullsInside } from './predicates.js';
import { bindExpression, errorAt, type Scope } from './scope.js';

export function sortKeyOf(expression: Expression, item: Syntax.SortItem, scope: Scope): SortKey {
  if (!isOrdered(expression.type)) {
    const type = displayTypeName(expression.type, scope.dialect);
    const message = `could not identify an ordering operator for type ${type}`;
    throw errorAt(item.expression, SqlState.undefinedFunction, message);
  }
  const { descending, nulls } = item;
  const nullsAreSmallest = scope.dialect === 'spark';
  const nullsFirst = nulls ? nulls === 'first' : nullsAreSmallest !== descending;
  return { expression, descending, nullsFirst, ...nullsInside(expression.type, scope) };
}

export function bindSortKeys(items: readonly Syntax.SortItem[], scope: Scope): SortKey[] {
  return items.map((item) => sortKeyOf(settle(bindExpression(item.expression, scope), scope), item, scope));
}
