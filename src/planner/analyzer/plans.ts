// Small builders of plan nodes.
import { SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import {
  type ColumnRef,
  conjunctsOf,
  type Expression,
  type NamedExpression,
  passThrough,
  type SortKey,
  type WindowFrame,
} from '../plan/expression.js';
import { type LogicalPlan, outputOf } from '../plan/logical.js';
import { callRanking } from './builtins.js';
import { errorAt, newColumn, type Scope } from './scope.js';

export interface Output {
  readonly name: string;
  readonly expression: Expression;
}

/** A column of the child keeps its id, unless it is renamed or repeated. */
export function nameOutputs(child: LogicalPlan, outputs: readonly Output[], scope: Scope): NamedExpression[] {
  const unused = new Set(outputOf(child).map((column) => column.id));
  return outputs.map(({ name, expression }) => {
    const isKept = expression.kind === 'Column' && expression.name === name && unused.delete(expression.id);
    return isKept ? passThrough(expression) : { column: newColumn(name, expression.type, scope), expression };
  });
}

export function project(child: LogicalPlan, outputs: readonly Output[], scope: Scope): LogicalPlan {
  return { kind: 'Project', child, items: nameOutputs(child, outputs, scope) };
}

/** Drops the columns after the first `count`. */
export function keepFirst(child: LogicalPlan, count: number): LogicalPlan {
  const output = outputOf(child);
  return output.length === count ? child : { kind: 'Project', child, items: output.slice(0, count).map(passThrough) };
}

export function filter(child: LogicalPlan, condition: Expression | undefined): LogicalPlan {
  return condition && conjunctsOf(condition).length > 0 ? { kind: 'Filter', child, condition } : child;
}

export function sort(child: LogicalPlan, keys: readonly SortKey[]): LogicalPlan {
  return keys.length > 0 ? { kind: 'Sort', child, keys } : child;
}

export function distinct(child: LogicalPlan): LogicalPlan {
  const groups = outputOf(child).map(passThrough);
  // An Aggregate without groups would give a row even for no input.
  if (groups.length === 0) return { kind: 'Limit', child, count: 1, offset: 0 };
  return { kind: 'Aggregate', child, groups, aggregates: [] };
}

const ROWS_SO_FAR: WindowFrame = { unit: 'rows', start: { kind: 'unbounded' }, end: { kind: 'current' } };

/** Adds a last column with each row's number or rank in its partition. */
export function ranked(
  child: LogicalPlan,
  ranking: 'row_number' | 'rank',
  partitionBy: readonly Expression[],
  orderBy: readonly SortKey[],
  scope: Scope,
): { plan: LogicalPlan; rank: ColumnRef } {
  const call = callRanking(ranking, scope);
  const plan: LogicalPlan = { kind: 'Window', child, partitionBy, orderBy, calls: [{ call, frame: ROWS_SO_FAR }] };
  return { plan, rank: call.column };
}

/** Gives the first columns the names of an alias list. `title` is such as `table "t"`. */
export function renamed<T extends { readonly name: string }>(
  columns: readonly T[],
  names: readonly Syntax.Identifier[] | undefined,
  title: string,
): T[] {
  if (names && names.length > columns.length) {
    const message = `${title} has ${columns.length} columns available but ${names.length} columns specified`;
    throw errorAt(names[columns.length], SqlState.invalidColumnReference, message);
  }
  return columns.map((column, index) => (names?.[index] ? { ...column, name: names[index].name } : column));
}
