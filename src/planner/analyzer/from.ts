// FROM: the switch over its kinds of item, and aliases.
import { DOUBLE, INT } from '../../columnar/types.js';
import { SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { compare, literal } from '../plan/expression.js';
import { type LogicalPlan, ONE_ROW, outputOf } from '../plan/logical.js';
import { callScalar } from './builtins.js';
import { assign, requireConstant } from './coerce.js';
import type { Step } from './dataset.js';
import { applyHints } from './hints.js';
import { bindJoin, crossJoin } from './joins.js';
import { bindCount, limit } from './limits.js';
import { bindPivot, bindUnpivot } from './pivot.js';
import { filter } from './plans.js';
import { aliased, bindTable } from './relations.js';
import {
  type BoundRelation,
  bindExpression,
  bindQuery,
  errorAt,
  innerScope,
  type Scope,
  type ScopeColumn,
  scopeColumns,
} from './scope.js';
import { bindLateralView, bindTableFunction } from './table-functions.js';

const NO_TABLES: BoundRelation = { plan: ONE_ROW, columns: [] };

export function bindFrom(select: Syntax.Select, outer: Scope): BoundRelation {
  /** `before` has the columns to its left, which only a lateral item sees. */
  const bindItem = (node: Syntax.FromItem, before: readonly ScopeColumn[]): BoundRelation => {
    const lateralScope = (): Scope => innerScope(outer, before, 'FROM');
    switch (node.kind) {
      case 'Table':
      case 'File':
        return bindTable(node, outer);
      case 'Derived': {
        const { plan } = bindQuery(node.query, node.lateral ? lateralScope() : outer);
        return aliased({ plan, columns: scopeColumns(outputOf(plan)) }, node.alias);
      }
      case 'TableFunction':
        return bindTableFunction(node, lateralScope());
      case 'Join': {
        const left = bindItem(node.left, before);
        const right = bindItem(node.right, [...before, ...left.columns]);
        return bindJoin(node, left, right, outer);
      }
      case 'AliasedFrom':
        return aliased(bindItem(node.input, before), node.alias);
      case 'LateralView':
        return bindLateralView(node, node.input ? bindItem(node.input, before) : NO_TABLES, outer);
      case 'Pivot':
        return bindPivot(node, bindItem(node.input, before), outer);
      case 'Unpivot':
        return bindUnpivot(node, bindItem(node.input, before), outer);
      case 'DatasetStep':
        return (node as Step).bind(outer);
      case 'Sample': {
        const input = bindItem(node.input, before);
        return { ...input, plan: sample(node, input.plan, outer) };
      }
    }
  };
  let relation: BoundRelation | undefined;
  for (const node of select.from) {
    const item = bindItem(node, relation?.columns ?? []);
    relation = relation ? crossJoin(relation, item, node, outer) : item;
  }
  if (!relation) return NO_TABLES;
  return select.hints ? { ...relation, plan: applyHints(select.hints, relation) } : relation;
}

function sample(node: Syntax.Sample, plan: LogicalPlan, outer: Scope): LogicalPlan {
  if (node.unit === 'rows') return limit(plan, bindCount(node.amount, 'TABLESAMPLE', outer), 0);
  const scope = innerScope(outer, [], 'TABLESAMPLE');
  const numberOf = (argument: Syntax.Expression): number => {
    const value = assign(bindExpression(argument, scope), DOUBLE, 'argument of TABLESAMPLE', argument, scope);
    const constant = requireConstant(value, 'an argument of TABLESAMPLE', argument, scope);
    if (constant === null) throw errorAt(argument, SqlState.invalidTablesampleArgument, 'TABLESAMPLE cannot take NULL');
    return Number(constant ?? 0);
  };
  const percent = numberOf(node.amount);
  if (!(percent >= 0 && percent <= 100)) {
    throw errorAt(node.amount, SqlState.invalidTablesampleArgument, 'sample percentage must be between 0 and 100');
  }
  const seed = node.seed ? [literal(numberOf(node.seed) | 0, INT)] : [];
  return filter(plan, compare('<', callScalar('rand', seed, scope, 'spark'), literal(percent / 100, DOUBLE)));
}
