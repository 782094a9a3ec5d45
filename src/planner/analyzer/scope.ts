// What a piece of syntax can see and do at its place in a statement.
import type { DataType } from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError } from '../../common/errors.js';
import type { FunctionContext } from '../../functions/define.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { ColumnIds, ColumnRef, Expression } from '../plan/expression.js';
import type { LocalRelation, LogicalPlan } from '../plan/logical.js';
import type { QueryBlock } from './block.js';
import type { AnalyzerCatalog } from './catalog.js';
import type { Parameters } from './parameters.js';
import type { Prefetched } from './prefetch.js';
import type { StatementSize } from './size.js';

/** What all scopes of one statement share. The two binders are passed in here because everything recurses into them. */
export interface Statement {
  readonly ids: ColumnIds;
  readonly functionContext: FunctionContext;
  readonly parameters: Parameters;
  readonly prefetched: Prefetched;
  /** By position, the outer joins whose padded rows are used whole. Once one is added, the statement is bound again. */
  readonly markedJoins: Set<number>;
  /** How many uses of views and SQL functions have been bound. */
  expansions: number;
  readonly size: StatementSize;
  /** The long VALUES lists of constants, which were bound ahead of the rest. */
  readonly boundValues: Map<Syntax.Values, LocalRelation>;
  bindExpression(node: Syntax.Expression, scope: Scope): Expression;
  bindQuery(node: Syntax.QueryBody, scope: Scope, targets?: readonly Target[]): BoundQuery;
}

export interface BoundQuery {
  /** Its output has the query's column names. */
  readonly plan: LogicalPlan;
  /** By position, the columns that are literals or parameters. A set operation may yet give them another type. */
  readonly literals?: readonly (Expression | undefined)[];
}

/** The column of a table that an output column is inserted into. */
export interface Target {
  readonly name: string;
  readonly type: DataType;
  readonly default?: { readonly node: Syntax.Expression; readonly dialect: Dialect } | 'remote';
}

export interface ScopeColumn {
  readonly name: string;
  /** The name of its table, such as ['public', 'flights'], or an alias, or nothing. */
  readonly table: readonly string[];
  readonly expression: Expression;
  /** `*` leaves it out. */
  readonly hidden?: boolean;
  /** USING merged it with another, so only its table's name reaches it. */
  readonly merged?: boolean;
  /** The innermost outer join that may pad its row with NULLs. */
  readonly padding?: Padding;
  readonly isLambdaParameter?: boolean;
  /** The steps of a Dataset that it came through unchanged, the last one first. */
  readonly steps?: readonly Syntax.DatasetStep[];
}

export interface Padding {
  /** The join's position in the text. */
  readonly join: number;
  /** NULL just where the row is padded. Only the joins in `markedJoins` have it. */
  readonly marker?: ColumnRef;
}

/** An item of FROM. */
export interface BoundRelation {
  readonly plan: LogicalPlan;
  readonly columns: readonly ScopeColumn[];
}

/** A place for expressions, and the kinds of call that it allows. */
export interface Clause {
  /** For messages. */
  readonly name: string;
  readonly aggregates?: boolean;
  readonly windows?: boolean;
  readonly generators?: boolean;
}

/** The select list's names, as another clause or a later item sees them. */
export interface Aliases {
  find(name: Syntax.Identifier): Expression | undefined;
  /** Whether an alias wins over this input column of the same name. */
  hides(input: Expression): boolean;
}

export interface CommonTable {
  readonly name: string;
  read(position: number): LogicalPlan;
}

export interface Scope {
  readonly statement: Statement;
  readonly dialect: Dialect;
  readonly catalog: AnalyzerCatalog;
  /** The views and functions that are being expanded, outermost first. */
  readonly expanding: readonly string[];
  /** What $1, $2 and so on mean in a function's body. */
  readonly functionArguments?: readonly Expression[];
  /** Innermost first. */
  readonly commonTables: readonly CommonTable[];
  readonly parent?: Scope;
  readonly columns: readonly ScopeColumn[];
  /** Parameters of lambdas, macros and functions, innermost first. They hide columns. */
  readonly variables?: readonly ScopeColumn[];
  readonly aliases?: Aliases;
  readonly clause: Clause;
  readonly block?: QueryBlock;
  /** The values here are printed, so decimals that meet keep their own scales, although that is slower. */
  readonly keepsScales?: boolean;
}

export function bindExpression(node: Syntax.Expression, scope: Scope): Expression {
  return scope.statement.bindExpression(node, scope);
}

export function bindQuery(node: Syntax.QueryBody, scope: Scope, targets?: readonly Target[]): BoundQuery {
  return scope.statement.bindQuery(node, scope, targets);
}

export function newColumn(name: string, type: DataType, scope: Scope): ColumnRef {
  return scope.statement.ids.column(name, type);
}

/** A query level inside `parent`, to which the columns of `parent` are outer ones. */
export function innerScope(parent: Scope, columns: readonly ScopeColumn[], clause: string): Scope {
  const { statement, dialect, catalog, expanding, functionArguments, commonTables } = parent;
  const inherited = { statement, dialect, catalog, expanding, functionArguments, commonTables };
  return { ...inherited, parent, columns, clause: { name: clause } };
}

/** A generator runs for every row, so it cannot stand where only some rows would reach it. */
export function conditionalScope(scope: Scope, construct: string): Scope {
  const { clause } = scope;
  return clause.generators ? { ...scope, clause: { ...clause, name: construct, generators: false } } : scope;
}

export function scopeColumns(columns: readonly ColumnRef[], table: readonly string[] = []): ScopeColumn[] {
  return columns.map((column) => ({ name: column.name, table, expression: column }));
}

/** Whatever has a place in the statement's text. */
export interface At {
  readonly position: number;
}

export function errorAt(at: At, code: string, message: string, hint?: string): SqlError {
  return new SqlError(code, message, { position: at.position, hint });
}

/** Points errors at `position`: those without a place, or all of them if they come from another text. */
export function locating<T>(position: number, which: 'unplaced' | 'all', work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof SqlError) || (which === 'unplaced' && error.details.position !== undefined)) throw error;
    throw new SqlError(error.code, error.message, { ...error.details, position });
  }
}
