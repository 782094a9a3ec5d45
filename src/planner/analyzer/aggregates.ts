// Calls of aggregates and of grouping(), and the query level that each belongs to.
import { BIGINT, INT, TINYINT } from '../../columnar/types.js';
import { SqlState, unsupported } from '../../common/errors.js';
import { functionsNamed } from '../../functions/registry.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { usesAny } from '../plan/columns.js';
import type { AggregateCall, Expression, SortKey } from '../plan/expression.js';
import { columnsUsedBy } from '../plan/plan-tree.js';
import { bindArguments } from './arguments.js';
import { operandsOfCall, type QueryBlock } from './block.js';
import { type CallArgument, type Resolution, resolveBuiltin } from './builtins.js';
import { withPostgresTypes } from './choices.js';
import { bindCondition, settle } from './coerce.js';
import { sameExpression } from './identity.js';
import { scopesFrom } from './names.js';
import { bindExpression, errorAt, newColumn, type Scope } from './scope.js';
import { bindSortKeys } from './sort-keys.js';

/** `otherwise` gets the call if the overload that fits is of another kind. */
export function bindAggregate(
  node: Syntax.Call,
  scope: Scope,
  otherwise: (resolution: Resolution) => Expression,
): Expression {
  const aliases = scope.aliases && { ...scope.aliases, hides: () => false };
  const inner: Scope = { ...scope, aliases, keepsScales: false };
  const mentioned = new Set(scope.block?.mentions.keys());
  const { resolution, call } = bindAggregateCall(node, inner);
  if (!call) return otherwise(resolution);
  for (const id of scope.block?.mentions.keys() ?? []) {
    if (!mentioned.has(id)) scope.block?.mentions.delete(id);
  }
  const operands = operandsOfCall(call);
  const block = owningBlock(operands, 'aggregate functions', node, scope);
  if (operands.some((operand) => block.usesAggregate(operand))) {
    throw errorAt(node, SqlState.groupingError, 'aggregate function calls cannot be nested');
  }
  if (operands.some((operand) => block.usesWindow(operand))) {
    throw errorAt(node, SqlState.groupingError, 'aggregate function calls cannot contain window function calls');
  }
  if (operands.some((operand) => block.usesGenerator(operand))) {
    throw unsupported('a set-returning function inside an aggregate', { position: node.position });
  }
  return block.addAggregate(call);
}

/** Resolves a call with all that an aggregate's syntax allows. `call` is absent if it is no aggregate after all. */
export function bindAggregateCall(node: Syntax.Call, scope: Scope): { resolution: Resolution; call?: AggregateCall } {
  const { name, withinGroup } = node;
  const direct = withPostgresTypes(name, bindArguments(node, scope), scope);
  let orderBy = bindSortKeys(withinGroup ?? node.orderBy ?? [], scope);
  let resolution = withinGroup && resolveOrderedSet(node, orderBy, direct, scope);
  if (resolution) {
    const { args } = resolution;
    orderBy = orderBy.map((key, index) => ({ ...key, expression: args[index] }));
  }
  // Otherwise WITHIN GROUP is just the order of the rows, as in listagg(x) WITHIN GROUP (ORDER BY y).
  resolution ??= resolveBuiltin(name, direct, scope, {
    accepts: (_, overload) => !('withinGroup' in overload && overload.withinGroup),
  });
  const { resolved, args } = resolution;
  if (resolved.kind !== 'aggregate') return { resolution };
  if (withinGroup && !resolved.overload.withinGroup && !resolved.overload.orderSensitive) {
    throw errorAt(
      node,
      SqlState.wrongObjectType,
      `${name} is not an ordered-set aggregate, so it cannot have WITHIN GROUP`,
    );
  }
  // PostgreSQL finds the distinct values by sorting, and people rely on the order that this gives array_agg and its kin.
  if (
    node.distinct &&
    !node.over &&
    orderBy.length === 0 &&
    resolved.overload.orderSensitive &&
    scope.dialect === 'postgres'
  ) {
    orderBy = args
      .filter((arg) => arg.kind !== 'Literal')
      .map((expression) => ({ expression, descending: false, nullsFirst: false }));
  }
  const isArgument = ({ expression }: SortKey): boolean =>
    args.some(
      (arg) => sameExpression(arg, expression) || (arg.kind === 'Cast' && sameExpression(arg.operand, expression)),
    );
  if (node.distinct && !orderBy.every(isArgument)) {
    const message = 'in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list';
    throw errorAt(node, SqlState.invalidColumnReference, message);
  }
  const filterScope: Scope = { ...scope, clause: { name: 'FILTER', aggregates: scope.clause.aggregates } };
  const call: AggregateCall = {
    kind: 'aggregate',
    column: newColumn(name, resolved.type, scope),
    name,
    overload: resolved.overload,
    args,
    distinct: node.distinct === true,
    ignoreNulls: node.nulls === 'ignore',
    filter: node.filter && bindCondition(node.filter, 'FILTER', filterScope),
    orderBy,
  };
  return { resolution, call };
}

function resolveOrderedSet(
  node: Syntax.Call,
  keys: readonly SortKey[],
  direct: readonly CallArgument[],
  scope: Scope,
): Resolution | undefined {
  const isOrderedSet = (overload: object): boolean => 'withinGroup' in overload && overload.withinGroup === true;
  if (!functionsNamed(node.name).some(({ overloads }) => overloads.some(isOrderedSet))) return undefined;
  const args = [...keys.map(({ expression }) => ({ value: expression })), ...direct];
  return resolveBuiltin(node.name, args, scope, { accepts: (_, overload) => isOrderedSet(overload) });
}

export function bindGroupingCall(node: Syntax.Call, scope: Scope): Expression {
  const inner: Scope = { ...scope, aliases: scope.aliases && { ...scope.aliases, hides: () => false } };
  const args = node.args.map((arg) => settle(bindExpression(arg, inner), scope));
  const block = owningBlock(args, 'grouping operations', node, scope);
  const type = node.name === 'grouping_id' ? BIGINT : scope.dialect === 'spark' && args.length === 1 ? TINYINT : INT;
  return block.addGroupingCall({ column: newColumn(node.name, type, scope), args, position: node.position });
}

/** A call belongs to the innermost query whose columns it uses, and without any to the query that it stands in. */
function owningBlock(operands: readonly Expression[], what: string, node: Syntax.Call, scope: Scope): QueryBlock {
  const used = new Set(operands.flatMap((operand) => [...columnsUsedBy(operand)]));
  const isUsed = ({ expression }: { expression: Expression }): boolean => usesAny(expression, used);
  const owner = [...scopesFrom(scope)].find((level) => level.columns.some(isUsed)) ?? scope;
  if (!owner.block || !owner.clause.aggregates) {
    throw errorAt(node, SqlState.groupingError, `${what} are not allowed in ${owner.clause.name}`);
  }
  if (owner.variables?.some((variable) => variable.isLambdaParameter && isUsed(variable))) {
    throw errorAt(node, SqlState.groupingError, `${what} cannot use the parameter of a lambda`);
  }
  return owner.block;
}
