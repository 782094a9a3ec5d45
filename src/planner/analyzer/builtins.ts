// Calls of built-in functions over arguments that are bound already.

import { type DataType, STRING, sameType } from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import { unsupported } from '../../common/errors.js';
import { PRINTING_FUNCTIONS, withNamesAsText } from '../../functions/cast/object-names.js';
import type { FunctionDefinition } from '../../functions/define.js';
import { functionsNamed } from '../../functions/registry.js';
import { type Resolved, resolveCall } from '../../functions/resolve.js';
import {
  type AggregateCall,
  type ColumnRef,
  type Expression,
  type Lambda,
  literal,
  type WindowFunctionCall,
} from '../plan/expression.js';
import { someExpression } from '../plan/expression-tree.js';
import { outerColumnsOf } from '../plan/plan-tree.js';
import { castTo, fold, settle } from './coerce.js';
import { newColumn, type Scope } from './scope.js';
import { operandOf } from './untyped.js';

export interface ValueArgument {
  readonly value: Expression;
  /** Of `label => value`. */
  readonly label?: string;
  /** The name of the column or alias, from which struct() names a field. */
  readonly name?: string;
}

/** Its body can be bound only once an overload has given types to its parameters. */
export interface LambdaArgument {
  readonly params: readonly string[];
  body(params: readonly ColumnRef[]): Expression;
}

export type CallArgument = ValueArgument | LambdaArgument;

export interface Resolution {
  readonly resolved: Resolved;
  /** In the overload's order, and cast to its types. */
  readonly args: readonly Expression[];
}

type ResolveOptions = NonNullable<Parameters<typeof resolveCall>[3]> & { readonly dialect?: Dialect };

export function hasBuiltin(name: string, kind: FunctionDefinition['kind']): boolean {
  return functionsNamed(name).some((definition) => definition.kind === kind);
}

export function resolveBuiltin(
  name: string,
  given: readonly CallArgument[],
  scope: Scope,
  options: ResolveOptions = {},
): Resolution {
  const args = PRINTING_FUNCTIONS.has(name) ? given.map((arg) => printable(arg, scope)) : given;
  const lambdas = new Map<number, Lambda>();
  const described = args.map((arg, index) => {
    if ('value' in arg) return { ...operandOf(arg.value), label: arg.label, name: arg.name };
    const bind = (types: readonly DataType[]): DataType => {
      const params = arg.params.map((param, position) => newColumn(param, types[position], scope));
      const lambda = lambdaOf(params, settle(arg.body(params), scope));
      lambdas.set(index, lambda);
      return lambda.type;
    };
    return { lambda: { arity: arg.params.length, bind } };
  });
  const resolved = resolveCall(name, described, options.dialect ?? scope.dialect, options);
  const cast = resolved.args.map(({ index, type, constant }): Expression => {
    if (index === undefined) return literal(constant ?? null, type);
    const lambda = lambdas.get(index);
    if (lambda) return lambdaOf(lambda.params, castTo(lambda.body, type, scope, resolved.rules));
    const { value } = args[index] as ValueArgument;
    // The text of a macro decides what its arguments become.
    if (resolved.kind === 'macro') return value;
    if (resolved.overload.castsOrNull && value.kind !== 'Parameter' && !sameType(value.type, type)) {
      return fold({ kind: 'Cast', operand: settle(value, scope), type, rules: resolved.rules, orNull: true }, scope);
    }
    return castTo(value, type, scope, resolved.rules);
  });
  return { resolved, args: cast };
}

function printable(arg: CallArgument, scope: Scope): CallArgument {
  if (!('value' in arg)) return arg;
  const type = withNamesAsText(arg.value.type);
  return type === arg.value.type ? arg : { ...arg, value: castTo(arg.value, type, scope) };
}

function lambdaOf(params: readonly ColumnRef[], body: Expression): Lambda {
  if (isUsedInSubquery(params, body)) throw unsupported('a subquery over a lambda parameter or volatile argument');
  return { kind: 'Lambda', params, body, type: body.type };
}

export function isUsedInSubquery(columns: readonly ColumnRef[], expression: Expression): boolean {
  return someExpression(
    expression,
    (node) => node.kind === 'Subquery' && columns.some((column) => outerColumnsOf(node.plan).has(column.id)),
  );
}

/** A scalar call that the analyzer itself makes up. */
export function callScalar(
  name: string,
  args: readonly (Expression | LambdaArgument)[],
  scope: Scope,
  dialect: Dialect = scope.dialect,
): Expression {
  const wrapped = args.map((arg) => ('kind' in arg ? { value: arg } : arg));
  const { resolved, args: cast } = resolveBuiltin(name, wrapped, scope, {
    dialect,
    accepts: (definition) => definition.kind === 'scalar',
  });
  if (resolved.kind !== 'scalar') throw new Error(`${name} is not a scalar function`);
  return { kind: 'Call', name, overload: resolved.overload, args: cast, type: resolved.type };
}

export function callAggregate(name: string, values: readonly Expression[], scope: Scope): AggregateCall {
  const wrapped = values.map((value) => ({ value }));
  const { resolved, args } = resolveBuiltin(name, wrapped, scope, { dialect: 'postgres' });
  if (resolved.kind !== 'aggregate') throw new Error(`${name} is not an aggregate`);
  const column = newColumn(name, resolved.type, scope);
  const { overload } = resolved;
  return { kind: 'aggregate', column, name, overload, args, distinct: false, ignoreNulls: false, orderBy: [] };
}

export function callRanking(name: 'row_number' | 'rank', scope: Scope): WindowFunctionCall {
  const { resolved } = resolveBuiltin(name, [], scope, {
    dialect: 'postgres',
    accepts: (definition) => definition.kind === 'window',
  });
  if (resolved.kind !== 'window') throw new Error(`${name} is not a window function`);
  const column = newColumn(name, resolved.type, scope);
  return { kind: 'window', column, name, overload: resolved.overload, args: [], ignoreNulls: false };
}

export function structOf(fields: readonly { name: string; expression: Expression }[], scope: Scope): Expression {
  const args = fields.flatMap(({ name, expression }) => [literal(name, STRING), expression]);
  return callScalar('named_struct', args, scope, 'spark');
}
