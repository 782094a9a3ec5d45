// Joins in FROM, and the columns that they show.
import { BOOLEAN } from '../../columnar/types.js';
import { SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { extend } from '../plan/columns.js';
import { and, conjunctsOf, type Expression, TRUE } from '../plan/expression.js';
import { type JoinType, type LogicalPlan, ONE_ROW, outputOf } from '../plan/logical.js';
import { outerColumnsOf } from '../plan/plan-tree.js';
import { bindCondition, unify } from './coerce.js';
import { matching } from './matching.js';
import { filter } from './plans.js';
import { compareValues } from './predicates.js';
import {
  type At,
  type BoundRelation,
  errorAt,
  innerScope,
  locating,
  newColumn,
  type Padding,
  type Scope,
  type ScopeColumn,
} from './scope.js';
import { visibleColumns } from './star.js';

export function crossJoin(left: BoundRelation, right: BoundRelation, at: At, scope: Scope): BoundRelation {
  checkTableNames(left, right, at, scope);
  return { plan: join('inner', left.plan, right.plan, TRUE, at), columns: [...left.columns, ...right.columns] };
}

export function bindJoin(node: Syntax.Join, left: BoundRelation, right: BoundRelation, outer: Scope): BoundRelation {
  checkTableNames(left, right, node, outer);
  const type = node.type === 'cross' ? 'inner' : node.type;
  const scope = innerScope(outer, [...left.columns, ...right.columns], 'JOIN conditions');
  const pairs = (node.natural ? commonNames(left, right, node) : (node.using ?? [])).map(
    (name) => [usingColumn(name, left, 'left'), usingColumn(name, right, 'right')] as const,
  );
  const paired = new Set(pairs.flat());
  if (paired.size < 2 * pairs.length) {
    throw errorAt(node, SqlState.duplicateColumn, 'a column name appears more than once in USING clause');
  }
  const equalities = locating(node.position, 'unplaced', () =>
    pairs.map(([a, b]) => compareValues('=', a.expression, b.expression, scope)),
  );
  const condition = node.on ? bindCondition(node.on, 'JOIN/ON', scope) : and(equalities);
  const leftPadding = type === 'right' || type === 'full' ? paddingBy(node, scope) : undefined;
  const rightPadding = type === 'left' || type === 'full' ? paddingBy(node, scope) : undefined;
  const plan = join(type, marked(left.plan, leftPadding), marked(right.plan, rightPadding), condition, node);
  const shown = (side: BoundRelation, padding: Padding | undefined): ScopeColumn[] =>
    side.columns.map((column) => ({
      ...column,
      merged: column.merged || paired.has(column),
      padding: column.padding ?? padding,
    }));
  const merged = pairs.map(([a, b]) => ({ name: a.name, table: [], expression: mergedValue(type, a, b, node, scope) }));
  const columns = [...merged, ...shown(left, leftPadding)];
  if (type !== 'semi' && type !== 'anti') columns.push(...shown(right, rightPadding));
  return { plan, columns };
}

function paddingBy(node: Syntax.Join, scope: Scope): Padding {
  const isMarked = scope.statement.markedJoins.has(node.position);
  return { join: node.position, marker: isMarked ? newColumn('present', BOOLEAN, scope) : undefined };
}

function marked(side: LogicalPlan, padding: Padding | undefined): LogicalPlan {
  return padding?.marker ? extend(side, [{ column: padding.marker, expression: TRUE }]) : side;
}

function join(type: JoinType, left: LogicalPlan, right: LogicalPlan, condition: Expression, at: At): LogicalPlan {
  const needed = outerColumnsOf(right);
  if (needed.size === 0 || !outputOf(left).some((column) => needed.has(column.id))) {
    return { kind: 'Join', type, left, right, condition };
  }
  if (type === 'right' || type === 'full') {
    throw errorAt(at, SqlState.invalidColumnReference, 'a LATERAL reference needs an INNER or LEFT join');
  }
  // A generator can run over the rows on its left without any join.
  const bare = right.kind === 'SubqueryAlias' ? right.child : right;
  if (bare.kind === 'Generate' && bare.child === ONE_ROW) {
    if (type === 'inner') return filter({ ...bare, child: left }, condition);
    if (type === 'left' && conjunctsOf(condition).length === 0) return { ...bare, child: left, outer: true };
  }
  return { kind: 'Join', type, left, right, condition, lateral: true };
}

function commonNames(left: BoundRelation, right: BoundRelation, { position }: At): Syntax.Identifier[] {
  const others = visibleColumns(right.columns);
  return visibleColumns(left.columns)
    .map(({ name }) => ({ name, text: name, quoted: true, position }))
    .filter((name) => matching(others, name).length > 0);
}

function usingColumn(name: Syntax.Identifier, relation: BoundRelation, side: string): ScopeColumn {
  const [column, other] = matching(visibleColumns(relation.columns), name);
  if (other) {
    throw errorAt(
      name,
      SqlState.ambiguousColumn,
      `common column name "${name.name}" appears more than once in ${side} table`,
    );
  }
  if (column) return column;
  throw errorAt(
    name,
    SqlState.undefinedColumn,
    `column "${name.name}" specified in USING clause does not exist in ${side} table`,
  );
}

/** PostgreSQL gives a merged column the common type. Spark does so only where it may come from either side. */
function mergedValue(type: JoinType, left: ScopeColumn, right: ScopeColumn, at: At, scope: Scope): Expression {
  const values = [left.expression, right.expression];
  const isSameKind = left.expression.type.kind === right.expression.type.kind;
  const operands =
    type === 'full' || (scope.dialect === 'postgres' && !isSameKind) ? unify(values, 'JOIN/USING', at, scope) : values;
  if (type === 'full') return { kind: 'Coalesce', operands, type: operands[0].type };
  return operands[type === 'right' ? 1 : 0];
}

function checkTableNames(left: BoundRelation, right: BoundRelation, at: At, scope: Scope): void {
  if (scope.dialect !== 'postgres') return;
  const names = new Set(right.columns.map((column) => column.table.join('.')));
  const repeated = left.columns.find(({ table }) => table.length > 0 && names.has(table.join('.')));
  if (repeated)
    throw errorAt(at, SqlState.duplicateAlias, `table name "${repeated.table.at(-1)}" specified more than once`);
}
