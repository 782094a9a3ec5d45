// The analyzer's entry points. Each fetches what the syntax names, and then binds it in one pass.
import { type DataType, type Schema, STRING } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import type { Steps } from '../../common/steps.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { ColumnIds } from '../plan/expression.js';
import { type LogicalPlan, outputOf } from '../plan/logical.js';
import type { SqlFunction } from './catalog.js';
import { assign, requireConstant, settle } from './coerce.js';
import type { AnalyzerContext } from './context.js';
import { separateCopies } from './copies.js';
import { bindAnyExpression } from './expression.js';
import { bindInsert, type InsertTable, targetsOf } from './insert.js';
import { Parameters } from './parameters.js';
import { Prefetched, syntaxOfFunction } from './prefetch.js';
import { bindAnyQuery } from './query.js';
import { bindExpression, bindQuery, newColumn, type Scope, type Statement, type Target } from './scope.js';
import { castColumns } from './set-operations.js';
import { StatementSize } from './size.js';
import { inlineScalarFunction, inlineTableFunction } from './sql-functions.js';
import { bindValuesAhead } from './values.js';

export interface AnalyzedQuery {
  /** Its output has the names that the client is to see. */
  readonly plan: LogicalPlan;
  readonly ids: ColumnIds;
  readonly parameterTypes: readonly DataType[];
}

export async function analyzeQuery(query: Syntax.Query, context: AnalyzerContext): Promise<AnalyzedQuery> {
  const root = await rootScope(query, context);
  return context.pacer.run(
    bindStatement(root, context, (scope) => {
      const { plan } = bindQuery(query, { ...scope, keepsScales: context.isPrinted });
      // PostgreSQL has no column of NULLs without a type.
      const types = outputOf(plan).map(({ type }) =>
        type.kind === 'null' && scope.dialect === 'postgres' ? STRING : type,
      );
      return castColumns(plan, types, scope);
    }),
  );
}

/** The plan's output has exactly the table's columns. */
export async function analyzeInsert(
  query: Syntax.Query,
  table: InsertTable,
  columnNames: readonly string[] | undefined,
  context: AnalyzerContext,
  byName = false,
): Promise<AnalyzedQuery> {
  const scope = await rootScope(query, context);
  await scope.statement.prefetched.fetch(table.defaults, { ...context, dialect: table.dialect ?? context.dialect });
  const { listed } = targetsOf(table, columnNames, scope.dialect);
  const targets = new Map(byName ? [] : [[innermostBody(query), listed]]);
  const bind = (each: Scope): LogicalPlan => bindInsert(query, table, columnNames, byName, each);
  return context.pacer.run(bindStatement(scope, context, bind, targets));
}

/** Checks a function's body, and gives the columns that it returns: one for a scalar function. */
export async function analyzeFunction(definition: SqlFunction, context: AnalyzerContext): Promise<Schema> {
  const { dialect, catalog = context.catalog, name } = definition;
  const scope = await rootScope(syntaxOfFunction(definition), { ...context, dialect, catalog });
  const args = definition.params.map((param) => {
    if (param.default) assign(bindExpression(param.default, scope), param.type, 'a default', param.default, scope);
    return newColumn(param.name, param.type, scope);
  });
  const at = definition.body;
  if (definition.kind === 'scalar') return [{ name, type: inlineScalarFunction({ definition, args }, at, scope).type }];
  const output = outputOf(inlineTableFunction({ definition, args }, at, scope));
  return output.map((column) => ({ name: column.name, type: column.type }));
}

/** The value of a constant expression, such as an argument of EXECUTE. */
export async function evaluateExpression(
  node: Syntax.Expression,
  context: AnalyzerContext,
  type?: DataType,
): Promise<{ value: Value; type: DataType }> {
  const scope = await rootScope(node, context);
  const bound = bindExpression(node, scope);
  const typed = type ? assign(bound, type, 'the value', node, scope) : settle(bound, scope);
  return { value: requireConstant(typed, 'a value', node, scope) ?? null, type: typed.type };
}

async function rootScope(syntax: unknown, context: AnalyzerContext): Promise<Scope> {
  const { dialect, catalog, functionContext } = context;
  const statement: Statement = {
    ids: new ColumnIds(),
    functionContext,
    parameters: new Parameters(context),
    prefetched: new Prefetched(functionContext, context.pacer),
    markedJoins: new Set(),
    expansions: 0,
    size: new StatementSize(),
    boundValues: new Map(),
    bindExpression: bindAnyExpression,
    bindQuery: bindAnyQuery,
  };
  await statement.prefetched.fetch(syntax, context);
  return { statement, dialect, catalog, expanding: [], commonTables: [], columns: [], clause: { name: 'this place' } };
}

const innermostBody = (node: Syntax.QueryBody): Syntax.QueryBody =>
  node.kind === 'Query' ? innermostBody(node.body) : node;

/** `targets` has the columns that the body of an INSERT fills. */
function* bindStatement(
  root: Scope,
  context: AnalyzerContext,
  bind: (scope: Scope) => LogicalPlan,
  targets?: ReadonlyMap<Syntax.QueryBody, readonly Target[]>,
): Steps<AnalyzedQuery> {
  for (const [values, { dialect, catalog }] of root.statement.prefetched.longValues) {
    yield* bindValuesAhead(values, { ...root, dialect, catalog }, targets?.get(values));
  }
  for (let scope = root; ; ) {
    const { ids, parameters, markedJoins } = scope.statement;
    const marked = markedJoins.size;
    const plan = bind(scope);
    yield;
    const parameterTypes = parameters.types();
    const isFinal = !parameters.hasWrongGuess() && markedJoins.size === marked;
    if (isFinal) return { plan: separateCopies(plan, ids), ids, parameterTypes };
    const anew = { ids: new ColumnIds(), parameters: new Parameters({ ...context, parameterTypes }), expansions: 0 };
    scope = { ...root, statement: { ...root.statement, ...anew, size: new StatementSize() } };
  }
}
