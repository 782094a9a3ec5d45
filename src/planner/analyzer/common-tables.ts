// WITH.
import { SqlState, unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { type LogicalPlan, outputOf, type WithCte } from '../plan/logical.js';
import { sameName } from './matching.js';
import { namedIn } from './named.js';
import { renamed } from './plans.js';
import { bindRecursiveUnion, readRows } from './recursion.js';
import { type BoundQuery, bindQuery, type CommonTable, errorAt, type Scope } from './scope.js';

type Definition = Omit<WithCte, 'child'>;

/** Binds `body` with the tables in view, and puts those that are read around its plan. */
export function bindWith(node: Syntax.With | undefined, outer: Scope, body: (scope: Scope) => BoundQuery): BoundQuery {
  if (!node) return body(outer);
  /** Each comes after those that it reads. */
  const definitions: Definition[] = [];
  const read = new Set<Definition>();
  const names = new Set<string>();
  const tables = node.tables.map((table, index) => {
    names.add(outer.dialect === 'spark' ? table.name.name.toLowerCase() : table.name.name);
    if (names.size === index) {
      throw errorAt(
        table.name,
        SqlState.duplicateAlias,
        `WITH query name "${table.name.name}" specified more than once`,
      );
    }
    let definition: Definition | undefined;
    let isBinding = false;
    // With RECURSIVE a table may read a later one, so each is bound when it is first needed.
    const define = (position: number): Definition => {
      if (definition) return definition;
      if (isBinding) throw unsupported('mutual recursion between WITH items', { position });
      isBinding = true;
      const scope = scopeWith(node.recursive ? tables.length : index);
      definition = bindDefinition(table, node.recursive, { ...scope, keepsScales: false });
      definitions.push(definition);
      return definition;
    };
    const readTable = (position: number): LogicalPlan => {
      const found = define(position);
      read.add(found);
      return readRows(found.cteId, table, outputOf(found.definition), outer);
    };
    return { name: table.name.name, define, read: readTable };
  });
  const scopeWith = (count: number): Scope => {
    const visible: CommonTable[] = tables.slice(0, count);
    return { ...outer, commonTables: [...visible, ...outer.commonTables] };
  };
  for (const [index, table] of tables.entries()) table.define(node.tables[index].name.position);
  const bound = body(scopeWith(tables.length));
  const plan = definitions
    .filter((definition) => read.has(definition))
    .reduceRight<LogicalPlan>((child, definition) => ({ ...definition, child }), bound.plan);
  return { ...bound, plan };
}

function bindDefinition(table: Syntax.CommonTable, mayRecurse: boolean, scope: Scope): Definition {
  const { name } = table.name;
  const namesItself = (): boolean =>
    namedIn(table.query).some(
      (node) => node.kind === 'Table' && node.name.length === 1 && sameName(node.name[0].name, name),
    );
  const { plan } =
    mayRecurse && namesItself()
      ? bindWith(table.query.with, scope, (inner) => ({ plan: bindRecursiveUnion(table, inner) }))
      : bindQuery(table.query, scope);
  renamed(outputOf(plan), table.columns, `WITH query "${name}"`);
  return { kind: 'WithCte', cteId: scope.statement.ids.id(), name, definition: plan, materialized: table.materialized };
}
