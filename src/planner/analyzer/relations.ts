// Tables, views, files and common tables that FROM names.

import { SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { partsOf } from '../../sql/syntax/name.js';
import { type LogicalPlan, outputOf } from '../plan/logical.js';
import type { CatalogTable, CatalogView } from './catalog.js';
import { definitionScope } from './definitions.js';
import { dotted, nearest, sameName } from './matching.js';
import { renamed } from './plans.js';
import { type BoundRelation, bindQuery, errorAt, locating, newColumn, type Scope, scopeColumns } from './scope.js';
import { withViewColumns } from './view-columns.js';

export function bindTable(node: Syntax.Table | Syntax.File, scope: Scope): BoundRelation {
  const table = node.kind === 'Table' ? partsOf(node.name) : [];
  const named = table.length === 1 ? scope.commonTables.filter(({ name }) => sameName(name, table[0])) : [];
  // To Spark an inner table hides an outer one whose name differs only in case.
  const common = named.find(({ name }) => scope.dialect === 'spark' || name === table[0]) ?? named[0];
  if (common) {
    const plan = common.read(node.position);
    return aliased({ plan, columns: scopeColumns(outputOf(plan), table) }, node.alias);
  }
  const relation = locating(node.position, 'all', () => scope.statement.prefetched.relation(node, scope));
  if (!relation) throw unknownRelation(node, scope);
  const bound =
    relation.kind === 'table'
      ? scan(relation, table, scope)
      : locating(node.position, 'all', () => expandView(relation, table, scope));
  return aliased(bound, node.alias);
}

function scan(
  { name, oid, source, statistics, hiddenColumns }: CatalogTable,
  table: readonly string[],
  scope: Scope,
): BoundRelation {
  const output = source.schema.map((field) => newColumn(field.name, field.type, scope));
  return {
    plan: { kind: 'Relation', name, oid, source, statistics, output, sourceColumns: output.map((_, index) => index) },
    columns: scopeColumns(output, table).map((column) => ({ ...column, hidden: hiddenColumns?.includes(column.name) })),
  };
}

function expandView(view: CatalogView, table: readonly string[], scope: Scope): BoundRelation {
  const inner = definitionScope(view, `view "${view.name}"`, scope);
  const plan = withViewColumns(bindQuery(view.query, inner).plan, view, inner);
  const columns = scopeColumns(outputOf(plan), table).map((column, index) => ({
    ...column,
    name: view.columnNames?.[index] ?? column.name,
  }));
  return { plan: { kind: 'SubqueryAlias', name: view.name, oid: view.oid, child: plan }, columns };
}

/** An alias hides the names of the tables inside. */
export function aliased(relation: BoundRelation, alias: Syntax.TableAlias | undefined): BoundRelation {
  if (!alias) return relation;
  const { name } = alias.name;
  const kept = relation.columns
    .filter((column) => !column.merged)
    .map((column) => ({ ...column, table: [name], padding: undefined }));
  const visible = kept.filter((column) => !column.hidden);
  const plan: LogicalPlan = { kind: 'SubqueryAlias', name, child: relation.plan };
  return {
    plan,
    columns: [...renamed(visible, alias.columns, `table "${name}"`), ...kept.filter((column) => column.hidden)],
  };
}

function unknownRelation(node: Syntax.Table | Syntax.File, scope: Scope): Error {
  if (node.kind === 'File') return errorAt(node, SqlState.undefinedFile, `cannot read "${node.path}" as a table`);
  const known = [...scope.commonTables.map((table) => table.name), ...scope.catalog.relationNames()];
  const near = nearest(node.name[node.name.length - 1].name, known, (name) => name);
  const hint = near && `Perhaps you meant "${near}".`;
  return errorAt(node, SqlState.undefinedTable, `relation "${dotted(node.name)}" does not exist`, hint);
}
