// Calls with OVER, and the Window nodes that compute them.
import { SqlState, unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { AggregateCall, Expression, WindowCall, WindowFunctionCall } from '../plan/expression.js';
import { mapSortKeys, mapWindowCall, type Rewrite } from '../plan/expression-tree.js';
import type { LogicalPlan } from '../plan/logical.js';
import { bindAggregateCall } from './aggregates.js';
import { operandsOfWindow, type QueryBlock } from './block.js';
import { settle } from './coerce.js';
import { bindFrame } from './frames.js';
import { sameName } from './matching.js';
import { bindExpression, errorAt, newColumn, type Scope } from './scope.js';
import { bindSortKeys } from './sort-keys.js';

export function bindWindowCall(node: Syntax.Call, over: Syntax.WindowSpec, outer: Scope): Expression {
  const { block, clause } = outer;
  if (!block || !clause.windows) {
    throw errorAt(node, SqlState.windowingError, `window functions are not allowed in ${clause.name}`);
  }
  const scope: Scope = { ...outer, clause: { name: 'the arguments of a window function', aggregates: true } };
  const spec = completeSpec(over, block.namedWindows);
  const partitionBy = spec.partitionBy.map((key) => settle(bindExpression(key, scope), scope));
  const orderBy = bindSortKeys(spec.orderBy, scope);
  const window: WindowCall = { call: bindFunction(node, scope), frame: bindFrame(spec, orderBy, scope) };
  const operands = operandsOfWindow(window, partitionBy, orderBy);
  if (operands.some((operand) => block.usesWindow(operand) || block.usesGenerator(operand))) {
    throw unsupported('a window function over the alias of a window function or generator');
  }
  return block.addWindow(window, partitionBy, orderBy);
}

function bindFunction(node: Syntax.Call, scope: Scope): AggregateCall | WindowFunctionCall {
  const { name } = node;
  const { resolution, call } = bindAggregateCall(node, scope);
  if (node.filter && call?.filter && scope.block?.usesAggregate(call.filter)) {
    throw errorAt(node.filter, SqlState.groupingError, 'aggregate functions are not allowed in FILTER');
  }
  if (call) return call;
  const { resolved, args } = resolution;
  if (resolved.kind === 'macro') throw unsupported(`${name} with OVER`);
  if (resolved.kind !== 'window') {
    const message = `OVER specified, but ${name} is not a window function nor an aggregate function`;
    throw errorAt(node, SqlState.wrongObjectType, message);
  }
  if (node.distinct || node.filter || node.orderBy || node.withinGroup) {
    throw unsupported(`DISTINCT, FILTER or ORDER BY in a call of ${name}`);
  }
  const column = newColumn(name, resolved.type, scope);
  return { kind: 'window', column, name, overload: resolved.overload, args, ignoreNulls: node.nulls === 'ignore' };
}

/** Fills in what a window takes from the named one that it extends. */
function completeSpec(spec: Syntax.WindowSpec, named: readonly Syntax.NamedWindow[]): Syntax.WindowSpec {
  if (!spec.base) return spec;
  const { name } = spec.base;
  const [found, other] = named.filter((window) => sameName(window.name.name, name));
  if (!found) throw errorAt(spec.base, SqlState.undefinedObject, `window "${name}" does not exist`);
  if (other) throw errorAt(other.name, SqlState.windowingError, `window "${name}" is already defined`);
  const base = completeSpec(
    found.spec,
    named.filter((window) => window !== found),
  );
  const overridden =
    (spec.partitionBy.length > 0 && 'PARTITION BY') ||
    (spec.orderBy.length > 0 && base.orderBy.length > 0 && 'ORDER BY') ||
    (base.frame && (spec.frame || spec.orderBy.length > 0) && 'frame');
  if (overridden) {
    throw errorAt(spec, SqlState.windowingError, `cannot override ${overridden} clause of window "${name}"`);
  }
  return { ...base, orderBy: [...base.orderBy, ...spec.orderBy], frame: spec.frame ?? base.frame };
}

export function planWindows(input: LogicalPlan, block: QueryBlock, rewrite: Rewrite<Expression>): LogicalPlan {
  return block.windows.reduce<LogicalPlan>(
    (child, { partitionBy, orderBy, calls }) => ({
      kind: 'Window',
      child,
      partitionBy: partitionBy.map(rewrite),
      orderBy: mapSortKeys(orderBy, rewrite),
      calls: calls.map((call) => mapWindowCall(call, rewrite)),
    }),
    input,
  );
}
