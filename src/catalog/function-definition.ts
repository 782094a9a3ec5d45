// What a CREATE FUNCTION statement defines.
import type { Dialect } from '../common/dialect.js';
import { SqlError, SqlState, unsupported } from '../common/errors.js';
import type { SqlFunction, SqlFunctionParameter } from '../planner/analyzer/catalog.js';
import { resolveTypeName } from '../planner/analyzer/type-names.js';
import type * as Syntax from '../sql/syntax/index.js';
import { schemaOf } from './columns.js';

export function functionDefinitionOf(name: string, statement: Syntax.CreateFunction, dialect: Dialect): SqlFunction {
  const { body, returns, returnsTable, strict, position } = statement;
  const head = { name, params: parametersOf(statement.parameters, dialect), dialect, strict };
  if (body.kind === 'javascript') {
    return {
      ...head,
      kind: 'scalar',
      body: javascriptBodyOf(name, statement),
      returns: returns && resolveTypeName(returns, dialect),
    };
  }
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
function javascriptBodyOf(name: string, statement: Syntax.CreateFunction): Syntax.Expression {
  const { parameters, returns, body, deterministic, position } = statement;
  if (statement.returnsTable) throw unsupported('a table function in JavaScript', { position });
  if (!returns) {
    throw new SqlError(SqlState.invalidFunctionDefinition, 'a function in JavaScript needs RETURNS', { position });
  }
  const names = javascriptNamesOf(parameters);
  const unusable = names.find((each) => !/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(each));
  if (unusable) {
    throw new SqlError(SqlState.invalidFunctionDefinition, `"${unusable}" is not a name in JavaScript`, { position });
  }
  const params = names.join(', ');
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

export function javascriptNamesOf(parameters: readonly Syntax.FunctionParameter[]): string[] {
  return parameters.map((parameter, index) => parameter.name?.name ?? `$${index + 1}`);
}
