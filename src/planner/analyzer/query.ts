// Binds one query: its WITH, its body, and the order and limit around the body.
import type * as Syntax from '../../sql/syntax/index.js';
import { outputOf } from '../plan/logical.js';
import { bindWith } from './common-tables.js';
import { sortAndLimit } from './limits.js';
import { bindOrdering } from './ordering.js';
import { keepFirst } from './plans.js';
import { keyOver } from './projection.js';
import { type BoundQuery, bindQuery, innerScope, type Scope, scopeColumns, type Target } from './scope.js';
import { bindSelect } from './select.js';
import { bindSetOperation } from './set-operations.js';
import { withTimeWindowInFrom } from './time-windows.js';
import { bindValues } from './values.js';

export function bindAnyQuery(node: Syntax.QueryBody, outer: Scope, targets?: readonly Target[]): BoundQuery {
  switch (node.kind) {
    case 'Select':
      return bindSelect(withTimeWindowInFrom(node), {}, outer, targets);
    case 'Values':
      return { plan: bindValues(node, outer, targets) };
    case 'SetOperation':
      return { plan: bindSetOperation(node, outer) };
    case 'Query':
      // Most have no WITH, and a chain of views needs the stack that the detour would take.
      if (!node.with) return bindBody(node, outer, targets);
      return bindWith(node.with, outer, (scope) => bindBody(node, scope, targets));
  }
}

function bindBody(node: Syntax.Query, outer: Scope, targets?: readonly Target[]): BoundQuery {
  // Only a SELECT can be sorted by more than its output.
  if (node.body.kind === 'Select') return bindSelect(withTimeWindowInFrom(node.body), node, outer, targets);
  const { plan, literals } = bindQuery(node.body, outer, targets);
  const columns = scopeColumns(outputOf(plan));
  const order = bindOrdering(node, columns, innerScope(outer, columns, 'ORDER BY'));
  const keys = order.map((key) => keyOver(key.expression, key));
  return { plan: keepFirst(sortAndLimit(plan, keys, node, outer), columns.length), literals };
}
