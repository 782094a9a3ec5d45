// Binds a call to what its name means: a user's function, special syntax, or a built-in function of any kind.

import { SqlState, unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { Expression } from '../plan/expression.js';
import { bindAggregate } from './aggregates.js';
import { bindArguments } from './arguments.js';
import { hasBuiltin, type Resolution, resolveBuiltin, structOf } from './builtins.js';
import { withPostgresTypes } from './choices.js';
import { addGenerator } from './generators.js';
import { bindHypothetical, isHypothetical } from './hypothetical.js';
import { expandMacro } from './macros.js';
import { dotted } from './matching.js';
import { findShadowingColumn } from './names.js';
import { type At, bindExpression, errorAt, type Scope, scopeColumns } from './scope.js';
import { bindSpecialForm } from './special-forms.js';
import { findSqlFunction, inlineScalarFunction } from './sql-functions.js';
import { bindWindowCall } from './windows.js';

const BUILTIN_SCHEMAS = new Set(['pg_catalog', 'information_schema', 'builtin']);

export function bindOperator(node: Syntax.Operator, scope: Scope): Expression {
  const args = node.args.map((arg) => ({ value: bindExpression(arg, scope) }));
  return expressionOf(node.operator, resolveBuiltin(node.operator, args, scope), node, scope);
}

export function bindCall(node: Syntax.Call, scope: Scope): Expression {
  const column = findShadowingColumn(node, scope);
  if (column) return column.expression;
  const userCall = findSqlFunction(node, 'scalar', scope);
  if (userCall) {
    refuseAggregateSyntax(node);
    return inlineScalarFunction(userCall, node, scope);
  }
  checkQualifier(node);
  if (node.over) return bindWindowCall(node, node.over, scope);
  if (isHypothetical(node)) return bindHypothetical(node, scope);
  const special = bindSpecialForm(node, scope);
  if (special) {
    refuseAggregateSyntax(node);
    return special;
  }
  if (hasBuiltin(node.name, 'aggregate')) {
    return bindAggregate(node, scope, (resolution) => bindPlainCall(node, resolution, scope));
  }
  const args = withPostgresTypes(node.name, bindArguments(node, scope), scope);
  return bindPlainCall(node, resolveBuiltin(node.name, args, scope), scope);
}

function bindPlainCall(node: Syntax.Call, resolution: Resolution, scope: Scope): Expression {
  if (resolution.resolved.kind !== 'window') refuseAggregateSyntax(node);
  return expressionOf(node.name, resolution, node, scope);
}

export function expressionOf(name: string, resolution: Resolution, at: At, scope: Scope): Expression {
  const { resolved, args } = resolution;
  switch (resolved.kind) {
    case 'scalar':
      return { kind: 'Call', name, overload: resolved.overload, args, type: resolved.type };
    case 'macro':
      return expandMacro(resolved.definition, resolved.overload, args, at, scope);
    case 'generator': {
      if (scope.dialect === 'spark') throw unsupported('a generator inside an expression', { position: at.position });
      const columns = addGenerator(name, resolution, at, scope);
      return columns.length === 1 ? columns[0] : structOf(scopeColumns(columns), scope);
    }
    case 'window':
      throw errorAt(at, SqlState.wrongObjectType, `window function ${name} requires an OVER clause`);
    case 'aggregate':
      throw errorAt(at, SqlState.groupingError, `aggregate functions are not allowed in ${scope.clause.name}`);
  }
}

export function checkQualifier({ qualifier, name, position }: Syntax.Call): void {
  const schema = qualifier?.at(-1);
  if (!qualifier || !schema || BUILTIN_SCHEMAS.has(schema.name.toLowerCase())) return;
  throw errorAt({ position }, SqlState.undefinedFunction, `function ${dotted(qualifier)}.${name} does not exist`);
}

export function refuseAggregateSyntax(node: Syntax.Call): void {
  const { distinct, orderBy, withinGroup, filter, nulls, over } = node;
  const parts = {
    DISTINCT: distinct,
    'ORDER BY': orderBy,
    'WITHIN GROUP': withinGroup,
    FILTER: filter,
    'IGNORE or RESPECT NULLS': nulls,
    OVER: over,
  };
  const [used] = Object.entries(parts).find(([, part]) => part) ?? [];
  if (!used) return;
  throw errorAt(node, SqlState.wrongObjectType, `${used} specified, but ${node.name} is not an aggregate function`);
}
