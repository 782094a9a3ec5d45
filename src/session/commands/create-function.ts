import type { Address, UserOverload } from '../../catalog/objects.js';
import { type DataType, sameType } from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { checkSyntax } from '../../functions/javascript/sandbox.js';
import { analyzeFunction } from '../../planner/analyzer/analyze.js';
import type { SqlFunction, SqlFunctionParameter } from '../../planner/analyzer/catalog.js';
import { resolveTypeName } from '../../planner/analyzer/type-names.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { done } from '../result.js';
import { StatementContext } from '../statement-context.js';
import type { Command } from './command.js';
import { addressFor, schemaOf } from './create.js';

export function takes({ definition: { params } }: UserOverload, types: readonly DataType[]): boolean {
  return params.length === types.length && params.every((param, index) => sameType(param.type, types[index]));
}

/** PostgreSQL tells functions of one name apart by their parameter types. Spark has one function for each name. */
export const createFunction: Command<Syntax.CreateFunction> = {
  async run(statement, context) {
    const address = addressFor(statement, 'function', context);
    const definition = await definitionOf(address.name, statement, context.dialect);
    const existing = context.names.snapshot.get(address);
    const overloads = existing?.kind === 'function' ? existing.overloads : [];
    const types = definition.params.map((param) => param.type);
    const kept = overloads.filter((overload) => context.dialect === 'postgres' && !takes(overload, types));
    if (kept.length < overloads.length && !statement.orReplace) {
      const message = `function "${address.name}" already exists`;
      if (!statement.ifNotExists) throw new SqlError(SqlState.duplicateFunction, message);
      context.session.notify(`${message}, skipping`, 'NOTICE', SqlState.duplicateFunction);
      return done('CREATE FUNCTION');
    }
    const bindings = new Map<string, Address>();
    const { session, dialect, parameters } = context;
    // The body is checked without the overload that it replaces, so it cannot call itself.
    session.catalog.change(
      address,
      existing,
      kept.length > 0 ? { kind: 'function', address, overloads: kept } : undefined,
    );
    const checking = new StatementContext(session, dialect, parameters);
    await analyzeFunction(definition, checking.definitionContext(address, bindings));
    const overload = { definition, text: statement.body.text, comment: statement.comment, bindings };
    session.catalog.change(address, existing, { kind: 'function', address, overloads: [...kept, overload] });
    return done('CREATE FUNCTION');
  },
};

async function definitionOf(name: string, statement: Syntax.CreateFunction, dialect: Dialect): Promise<SqlFunction> {
  const { body, returns, returnsTable, strict, position } = statement;
  const head = { name, params: parametersOf(statement.parameters, dialect), dialect, strict };
  if (body.kind === 'javascript')
    return {
      ...head,
      kind: 'scalar',
      body: await javascriptBodyOf(name, statement),
      returns: returns && resolveTypeName(returns, dialect),
    };
  if (returnsTable) {
    if (body.kind !== 'query') {
      throw new SqlError(SqlState.invalidFunctionDefinition, 'a table function must return a query', { position });
    }
    const columns = returnsTable.length > 0 ? schemaOf(returnsTable, dialect) : undefined;
    return { ...head, kind: 'table', body: body.query, returns: columns };
  }
  const expression: Syntax.Expression =
    body.kind === 'expression' ? body.expression : { kind: 'Subquery', mode: 'scalar', query: body.query, position };
  return { ...head, kind: 'scalar', body: expression, returns: returns && resolveTypeName(returns, dialect) };
}

/** A SQL expression that hands the source and the arguments to the sandbox. */
async function javascriptBodyOf(name: string, statement: Syntax.CreateFunction): Promise<Syntax.Expression> {
  const { parameters, returns, body, deterministic, position } = statement;
  if (statement.returnsTable) throw unsupported('a table function in JavaScript', { position });
  if (!returns)
    throw new SqlError(SqlState.invalidFunctionDefinition, 'a function in JavaScript needs RETURNS', { position });
  const names = parameters.map((parameter, index) => parameter.name?.name ?? `$${index + 1}`);
  const unusable = names.find((each) => !/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(each));
  if (unusable) {
    throw new SqlError(SqlState.invalidFunctionDefinition, `"${unusable}" is not a name in JavaScript`, { position });
  }
  const params = names.join(', ');
  await checkSyntax({ name, params, body: body.text });
  const args: Syntax.Expression[] = [
    ...[name, params, body.text].map((value) => ({ kind: 'String', value, position }) as const),
    { kind: 'Cast', operand: { kind: 'Null', position }, type: returns, orNull: false, position },
    ...parameters.map((_, index) => ({ kind: 'Parameter', index: index + 1, position }) as const),
  ];
  return { kind: 'Call', name: deterministic ? 'run_deterministic_javascript' : 'run_javascript', args, position };
}

function parametersOf(parameters: readonly Syntax.FunctionParameter[], dialect: Dialect): SqlFunctionParameter[] {
  return parameters.map(({ name, type, default: fallback }, index) => {
    const earlier = parameters.slice(0, index);
    const refuse = (message: string): SqlError =>
      new SqlError(SqlState.invalidFunctionDefinition, message, { position: (name ?? type).position });
    if (name && earlier.some((other) => other.name?.name.toLowerCase() === name.name.toLowerCase())) {
      throw refuse(`parameter name "${name.name}" used more than once`);
    }
    if (!fallback && earlier.some((other) => other.default)) {
      throw refuse('parameters after one with a default value must also have defaults');
    }
    return { name: name?.name ?? '', type: resolveTypeName(type, dialect), default: fallback?.expression };
  });
}
