// The columns that `*` stands for.
import { SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { isNotNull, literal } from '../plan/expression.js';
import { structOf } from './builtins.js';
import { fieldsOf } from './fields.js';
import { dotted, matching } from './matching.js';
import { columnsOfTable, findName, findTable, unknownTable } from './names.js';
import { bindExpression, errorAt, type Scope, type ScopeColumn } from './scope.js';

export function expandStar(node: Syntax.Star, scope: Scope): ScopeColumn[] {
  const all = allColumns(node, scope);
  scope.statement.size.add('columns', all.length);
  return node.except.reduce((columns, name) => without(columns, name, scope), all);
}

export function visibleColumns(columns: readonly ScopeColumn[]): ScopeColumn[] {
  return columns.filter((column) => !column.hidden && !column.merged);
}

function allColumns(node: Syntax.Star, scope: Scope): ScopeColumn[] {
  const { qualifier, operand } = node;
  if (!operand && qualifier.length === 0) return visibleColumns(scope.columns);
  const table = operand ? undefined : findTable(qualifier, scope);
  if (table) return table;
  const struct = operand ? bindExpression(operand, scope) : findName(qualifier, scope)?.expression;
  if (!struct) throw unknownTable(qualifier);
  const fields = fieldsOf(struct);
  if (!fields) throw errorAt(node, SqlState.wrongObjectType, 'only a table or a struct can be expanded with .*');
  return fields;
}

/** `name` is that of a column, perhaps with its table, or of a field inside one. */
function without(columns: readonly ScopeColumn[], name: Syntax.QualifiedName, scope: Scope): ScopeColumn[] {
  const ofTable = name.length > 1 ? columnsOfTable(name.slice(0, 1), columns) : [];
  const [first, ...path] = ofTable.length > 0 ? name.slice(1) : name;
  const [column, other] = matching(ofTable.length > 0 ? ofTable : columns, first);
  if (other) throw errorAt(first, SqlState.ambiguousColumn, `column reference "${dotted(name)}" is ambiguous`);
  if (column && path.length === 0) return columns.filter((each) => each !== column);
  const fields = column && fieldsOf(column.expression);
  if (!fields) throw errorAt(first, SqlState.undefinedColumn, `column "${dotted(name)}" in EXCEPT does not exist`);
  const result = structOf(without(fields, path, scope), scope);
  const { type } = result;
  const branches = [{ when: isNotNull(column.expression), result }];
  return columns.with(columns.indexOf(column), {
    ...column,
    expression: { kind: 'Case', branches, otherwise: literal(null, type), type },
  });
}
