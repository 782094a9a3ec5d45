// Finds the column, variable or alias that a name means, from the innermost scope outwards.

import { type SqlError, SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { partsOf } from '../../sql/syntax/name.js';
import { type Expression, isNotNull, literal } from '../plan/expression.js';
import { memoize } from '../plan/memoize.js';
import { structOf } from './builtins.js';
import { fieldNamed, hasFields } from './fields.js';
import { dotted, matching, nearest, sameName, withName } from './matching.js';
import { bindExpression, errorAt, type Scope, type ScopeColumn } from './scope.js';

interface BoundName {
  readonly expression: Expression;
  /** As it was defined, which may differ in case from how it was written. */
  readonly name: string;
}

/** What the first parts of a name mean. The remaining ones are fields. */
interface Match extends BoundName {
  readonly fields: readonly Syntax.Identifier[];
}

/** A database, a schema and a table. */
const MAX_QUALIFIERS = 3;

export function bindName(node: Syntax.Name, scope: Scope): BoundName {
  const found = findName(node.parts, scope);
  if (found) return found;
  const name = dotted(node.parts);
  if (!sameName(name, 'grouping__id')) throw unknownName(node.parts, scope);
  // Spark keeps this name from Hive.
  return {
    name,
    expression: bindExpression({ kind: 'Call', name: 'grouping_id', args: [], position: node.position }, scope),
  };
}

export function findName(parts: Syntax.QualifiedName, scope: Scope): BoundName | undefined {
  const match = findMatch(parts, scope) ?? findWholeRow(parts, scope);
  if (!match) return undefined;
  const expression = match.fields.reduce((operand, field) => fieldNamed(operand, field, scope), match.expression);
  return { expression, name: match.fields.at(-1)?.name ?? match.name };
}

/** In Spark, current_date without parentheses means a column of that name, if the query's own FROM has one. */
export function findShadowingColumn({ name, bare, position }: Syntax.Call, scope: Scope): BoundName | undefined {
  if (!bare || scope.dialect !== 'spark') return undefined;
  return findColumn([{ name, text: name, quoted: false, position }], scope.columns);
}

export function* scopesFrom(scope: Scope): Generator<Scope> {
  for (let level: Scope | undefined = scope; level; level = level.parent) yield level;
}

function findMatch(parts: Syntax.QualifiedName, scope: Scope): Match | undefined {
  // PostgreSQL itself knows neither aliases here nor other cases of a quoted name, so these must hide nothing.
  const isPostgres = scope.dialect === 'postgres';
  let fallback: Match | undefined;
  for (const level of scopesFrom(scope)) {
    const variable = findVariable(parts, level);
    if (variable) return variable;
    const column = findColumn(parts, level.columns);
    const alias = level === scope ? findAlias(parts, column, level) : undefined;
    if (alias && (column || !isPostgres)) return alias;
    if (column?.expression.kind === 'Column' && level.clause.aggregates && level.block) {
      const { id } = column.expression;
      level.block.mentions.set(id, level.block.mentions.get(id) ?? parts[0].position);
    }
    const written = parts[parts.length - 1 - (column?.fields.length ?? 0)];
    if (column && !(isPostgres && written.quoted && written.name !== column.name)) return column;
    fallback ??= column ?? alias;
  }
  return fallback;
}

function findVariable(parts: Syntax.QualifiedName, { variables = [] }: Scope): Match | undefined {
  const variable = variables.find(({ name }) => sameName(name, parts[0].name));
  if (variable && (parts.length === 1 || hasFields(variable.expression.type))) {
    return { ...variable, fields: parts.slice(1) };
  }
  return parts.length > 1 ? findColumn(parts, variables) : undefined;
}

function findAlias(parts: Syntax.QualifiedName, column: Match | undefined, { aliases }: Scope): Match | undefined {
  if (!aliases || (column && (parts.length > 1 || !aliases.hides(column.expression)))) return undefined;
  const expression = aliases.find(parts[0]);
  if (!expression || (parts.length > 1 && !hasFields(expression.type))) return undefined;
  return { expression, name: parts[0].name, fields: parts.slice(1) };
}

function findColumn(parts: Syntax.QualifiedName, columns: readonly ScopeColumn[]): Match | undefined {
  for (let length = Math.min(parts.length - 1, MAX_QUALIFIERS); length >= 0; length--) {
    const named = withName(length > 0 ? columnsOfTable(parts.slice(0, length), columns) : columns, parts[length].name);
    const candidates = length > 0 ? named : named.filter((column) => !column.merged);
    const fields = parts.slice(length + 1);
    const [column, ...others] = matching(candidates, parts[length]);
    if (!column || (length === 0 && fields.length > 0 && !hasFields(column.expression.type))) continue;
    if (others.some((other) => other.expression !== column.expression)) {
      const name = dotted(parts.slice(0, length + 1));
      throw errorAt(parts[0], SqlState.ambiguousColumn, `column reference "${name}" is ambiguous`);
    }
    return { expression: column.expression, name: column.name, fields };
  }
  return undefined;
}

const tablesAmong = memoize((_columns: readonly ScopeColumn[]) => new Map<string, readonly ScopeColumn[]>());

export function columnsOfTable(
  qualifier: Syntax.QualifiedName,
  columns: readonly ScopeColumn[],
): readonly ScopeColumn[] {
  const tables = tablesAmong(columns);
  const key = partsOf(qualifier).join('\0');
  const found = tables.get(key) ?? searchForTable(qualifier, columns);
  tables.set(key, found);
  return found;
}

/** Schemas are compared only where both FROM and the qualifier name one. */
function searchForTable(qualifier: Syntax.QualifiedName, columns: readonly ScopeColumn[]): ScopeColumn[] {
  const isSchemaOf = (table: readonly string[], part: Syntax.Identifier, index: number): boolean => {
    const known = table[table.length - qualifier.length + index];
    if (known !== undefined) return sameName(known, part.name);
    return !columns.some((column) => sameName(column.name, part.name) && hasFields(column.expression.type));
  };
  const last = qualifier[qualifier.length - 1];
  const loose = columns.filter(
    ({ table }) => table.length > 0 && qualifier.every((part, index) => isSchemaOf(table, part, index)),
  );
  const exact = loose.filter(({ table }) => table.at(-1) === last.name);
  return exact.length > 0 ? exact : loose;
}

export function findTable(qualifier: Syntax.QualifiedName, scope: Scope): ScopeColumn[] | undefined {
  for (const level of scopesFrom(scope)) {
    const columns = columnsOfTable(qualifier, level.columns);
    if (columns.length > 0) return columns.filter((column) => !column.hidden);
  }
  return undefined;
}

export function namesTable(parts: Syntax.QualifiedName, scope: Scope): boolean {
  return !findMatch(parts, scope) && findTable(parts, scope) !== undefined;
}

function findWholeRow(parts: Syntax.QualifiedName, scope: Scope): Match | undefined {
  const columns = parts.length === 1 ? findTable(parts, scope) : undefined;
  return columns && { expression: wholeRow(columns, scope), name: parts[0].name, fields: [] };
}

/** A row that an outer join has padded is NULL itself, and not a row of NULLs. */
export function wholeRow(columns: readonly ScopeColumn[], scope: Scope): Expression {
  const row = structOf(columns, scope);
  const padding = columns[0]?.padding;
  if (!padding || columns.some((column) => column.padding !== padding)) return row;
  scope.statement.markedJoins.add(padding.join);
  if (!padding.marker) return row;
  const { type } = row;
  return {
    kind: 'Case',
    branches: [{ when: isNotNull(padding.marker), result: row }],
    otherwise: literal(null, type),
    type,
  };
}

export function unknownTable(qualifier: Syntax.QualifiedName): SqlError {
  return errorAt(qualifier[0], SqlState.undefinedTable, `missing FROM-clause entry for table "${dotted(qualifier)}"`);
}

function unknownName(parts: Syntax.QualifiedName, scope: Scope): SqlError {
  const qualifier = parts.slice(0, -1);
  const { name } = parts[parts.length - 1];
  if (qualifier.length > 0 && scope.dialect === 'postgres' && !findTable(qualifier, scope)) {
    return unknownTable(qualifier);
  }
  const visible = [...scopesFrom(scope)].flatMap((level) => [...(level.variables ?? []), ...level.columns]);
  const near = nearest(name, visible, (column) => column.name);
  const hint = near && `Perhaps you meant to reference the column "${[...near.table.slice(-1), near.name].join('.')}".`;
  const shown = qualifier.length > 0 ? dotted(parts) : `"${name}"`;
  return errorAt(parts[0], SqlState.undefinedColumn, `column ${shown} does not exist`, hint);
}
