// Users' SQL functions, which are inlined at each call.
import { sameType } from '../../columnar/types.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { canCast } from '../../functions/cast/index.js';
import { functionsNamed } from '../../functions/registry.js';
import { displayTypeName } from '../../functions/type-names.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { and, type Expression, isNotNull, literal } from '../plan/expression.js';
import { isDeterministic } from '../plan/expression-tree.js';
import { type LogicalPlan, outputOf } from '../plan/logical.js';
import { bindArguments } from './arguments.js';
import type { ValueArgument } from './builtins.js';
import type { SqlFunction, SqlScalarFunction, SqlTableFunction } from './catalog.js';
import { castTo, isAssignable, settle } from './coerce.js';
import { definitionScope } from './definitions.js';
import { sameName } from './matching.js';
import { filter, project } from './plans.js';
import { evaluatingOnce } from './reuse.js';
import { type At, bindExpression, bindQuery, errorAt, locating, type Scope } from './scope.js';
import { isUntyped } from './untyped.js';

interface SqlCall<Definition extends SqlFunction> {
  readonly definition: Definition;
  /** By parameter. Undefined where the default applies. */
  readonly args: readonly (Expression | undefined)[];
}

type OfKind<Kind> = Extract<SqlFunction, { kind: Kind }>;

/** A user's function that fits wins over a built-in one. */
export function findSqlFunction<Kind extends SqlFunction['kind']>(
  node: Syntax.Call,
  kind: Kind,
  scope: Scope,
): SqlCall<OfKind<Kind>> | undefined {
  const named = scope.statement.prefetched.functions(node, scope);
  const definitions = named.filter((definition): definition is OfKind<Kind> => definition.kind === kind);
  const isBuiltin = functionsNamed(node.name).length > 0;
  if (definitions.length === 0) {
    if (named.length === 0 || kind === 'table' || isBuiltin) return undefined;
    throw unsupported(`calling the table function ${node.name} outside FROM`, { position: node.position });
  }
  const args = bindArguments(node, scope);
  if (!args.every((arg) => 'value' in arg)) return undefined;
  const calls = definitions
    .flatMap((definition) => matchArguments(definition, args, scope) ?? [])
    .sort((a, b) => conversionsOf(a) - conversionsOf(b));
  if (calls.length === 1 || (calls.length > 1 && conversionsOf(calls[0]) < conversionsOf(calls[1]))) return calls[0];
  if (calls.length === 0 && isBuiltin) return undefined;
  const types = args.map(({ value }) => displayTypeName(value.type, scope.dialect));
  const call = `function ${node.name}(${types.join(', ')})`;
  if (calls.length === 0) throw errorAt(node, SqlState.undefinedFunction, `${call} does not exist`);
  throw errorAt(node, SqlState.ambiguousFunction, `${call} is not unique`);
}

function matchArguments<Definition extends SqlFunction>(
  definition: Definition,
  given: readonly ValueArgument[],
  { dialect }: Scope,
): SqlCall<Definition> | undefined {
  const { params } = definition;
  const args: (Expression | undefined)[] = params.map(() => undefined);
  for (const [position, { value, label }] of given.entries()) {
    const index = label === undefined ? position : params.findIndex((param) => sameName(param.name, label));
    if (!params[index] || args[index]) return undefined;
    const context = dialect === 'spark' ? 'assignment' : 'implicit';
    if (!isUntyped(value) && !canCast(value.type, params[index].type, dialect, context)) return undefined;
    args[index] = value;
  }
  return params.every((param, index) => args[index] ?? param.default) ? { definition, args } : undefined;
}

function conversionsOf({ definition, args }: SqlCall<SqlFunction>): number {
  return args.filter((arg, index) => arg && arg.type.kind !== definition.params[index].type.kind).length;
}

function argumentsOf({ definition, args }: SqlCall<SqlFunction>, scope: Scope): Expression[] {
  return definition.params.map((param, index) => {
    const given = args[index] ?? bindExpression(param.default as Syntax.Expression, bodyScope(definition, [], scope));
    return castTo(given, param.type, scope);
  });
}

function bodyScope(definition: SqlFunction, args: readonly Expression[], caller: Scope): Scope {
  const table = [definition.name];
  const variables = args.map((expression, index) => ({ name: definition.params[index].name, table, expression }));
  return { ...definitionScope(definition, `function ${definition.name}`, caller), variables, functionArguments: args };
}

export function inlineScalarFunction(call: SqlCall<SqlScalarFunction>, at: At, scope: Scope): Expression {
  const { definition } = call;
  return locating(at.position, 'all', () =>
    evaluatingOnce(argumentsOf(call, scope), scope, (args) => {
      const inner = bodyScope(definition, args, scope);
      const body = bindExpression(definition.body, inner);
      const result = definition.returns ? asReturned(body, definition.returns, inner) : settle(body, inner);
      if (!definition.strict) return result;
      const { type } = result;
      const branches = [{ when: and(args.map(isNotNull)), result }];
      return { kind: 'Case', branches, otherwise: literal(null, type), type };
    }),
  );
}

export function inlineTableFunction(call: SqlCall<SqlTableFunction>, at: At, scope: Scope): LogicalPlan {
  const { definition } = call;
  return locating(at.position, 'all', () => {
    const args = argumentsOf(call, scope);
    if (!args.every(isDeterministic)) throw unsupported('a volatile argument of a SQL table function');
    const inner = bodyScope(definition, args, scope);
    const { plan } = bindQuery(definition.body, inner);
    const rows = definition.strict ? filter(plan, and(args.map(isNotNull))) : plan;
    if (!definition.returns?.length) return rows;
    const output = outputOf(plan);
    if (output.length !== definition.returns.length) {
      const message = `the function declares ${definition.returns.length} columns but gives ${output.length}`;
      throw new SqlError(SqlState.invalidFunctionDefinition, message);
    }
    const items = definition.returns.map(({ name, type }, index) => ({
      name,
      expression: asReturned(output[index], type, inner),
    }));
    return project(rows, items, inner);
  });
}

function asReturned(value: Expression, type: Expression['type'], scope: Scope): Expression {
  const fits =
    sameType(value.type, type) ||
    (scope.dialect === 'spark'
      ? canCast(value.type, type, 'spark', 'explicit')
      : isAssignable(value, type, 'postgres'));
  if (fits) return castTo(value, type, scope);
  const [declared, actual] = [type, value.type].map((each) => displayTypeName(each, scope.dialect));
  const message = `return type mismatch in function declared to return ${declared}`;
  throw new SqlError(SqlState.invalidFunctionDefinition, message, { detail: `Its body gives ${actual}.` });
}
