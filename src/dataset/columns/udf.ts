// Closures as SQL functions. They run on the caller's thread, and so does the rest of their stage.
import type { Value } from '../../columnar/values.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { localOverload } from '../../functions/registry.js';
import type { SelfBinding } from '../../planner/analyzer/dataset.js';
import { bindExpression, type Scope } from '../../planner/analyzer/scope.js';
import type { Expression } from '../../planner/plan/expression.js';
import type { Codec } from '../encoders/codec.js';
import { conform } from '../encoders/conform.js';
import { type Encoder, type Infer, t } from '../encoders/encoder.js';
import { readerOf } from '../encoders/read-value.js';
import { writerOf } from '../encoders/write-value.js';
import { closureFailure, requireSynchronous } from '../lambdas/calling.js';
import { Column, type ColumnOrName, columnNode, type TermOf, type Unnamed } from './column.js';
import { call, position } from './syntax.js';
import type { Apply, Fixed } from './terms.js';

export type Values<Params extends readonly Encoder[]> = { -readonly [Index in keyof Params]: Infer<Params[Index]> };

export interface UdfTypes<Params extends readonly Encoder[], Result> {
  /** NULL for a parameter that is not nullable gives NULL, without a call. */
  readonly params: Params;
  readonly returns: Encoder<Result>;
  /** For plans and errors. */
  readonly name?: string;
  /** Unless it is false, the optimizer may call the function more or less often than the query says. */
  readonly deterministic?: boolean;
}

export type Udf<Params extends readonly unknown[] = readonly unknown[], Result = unknown> = <
  const C extends { readonly [Index in keyof Params]: ColumnOrName },
>(
  ...columns: C
) => Unnamed<Apply<Fixed<Result | null>, TermOf<C[number]>>>;

export function udf<const Params extends readonly Encoder[], Result>(
  body: (...args: Values<Params>) => NoInfer<Result>,
  types: UdfTypes<Params, Result>,
): Udf<Params, Result> {
  requireSynchronous(body, 'udf');
  const name = types.name ?? (body.name || 'udf');
  const params = types.params.map(({ codec }) => codec);
  const { type } = types.returns.codec;
  const run = wrap(body as (...args: unknown[]) => unknown, name, params, types.returns.codec);
  const overload = localOverload({
    params: params.map((param) => param.type),
    returns: type,
    prepare: () => run,
    acceptsNulls: true,
    volatile: types.deterministic === false,
  });
  return (...columns) => {
    if (columns.length !== params.length) {
      throw new SqlError(SqlState.undefinedFunction, `${name} takes ${params.length} arguments, not ${columns.length}`);
    }
    const nodes = (columns as readonly ColumnOrName[]).map(columnNode);
    const bind = (scope: Scope): Expression => {
      const args = nodes.map((node, index) =>
        conform(bindExpression(node, scope), params[index].type, parameterName(name, index), scope),
      );
      return { kind: 'Call', name, overload, args, type };
    };
    const node: SelfBinding = { kind: 'DatasetExpression', label: name, args: nodes, bind, position };
    return new Column(node);
  };
}

const parameterName = (name: string, index: number): string => `argument ${index + 1} of ${name}`;

function wrap(
  body: (...args: unknown[]) => unknown,
  name: string,
  params: readonly Codec[],
  returns: Codec,
): (...args: Value[]) => Value {
  const readers = params.map((param, index) => readerOf(param, parameterName(name, index)));
  const write = writerOf(returns, `result of ${name}`);
  return (...args) => {
    if (args.some((arg, index) => arg === null && !params[index].nullable)) return null;
    try {
      return write(body(...args.map((arg, index) => readers[index](arg))));
    } catch (error) {
      throw closureFailure(error, name);
    }
  };
}

export interface Aggregator<Input, State, Output> {
  /** Rows in which it is NULL are skipped. */
  readonly input: Encoder<Input>;
  readonly output: Encoder<Output>;
  readonly name?: string;
  zero(): State;
  reduce(state: State, input: Input): State;
  finish(state: State): NoInfer<Output>;
}

/** An aggregate function of one column. The engine gathers each group's values, and the closures then fold them. */
export function aggregator<Input, State, Output>(
  definition: Aggregator<Input, State, Output>,
): <C extends ColumnOrName>(column: C) => Unnamed<Apply<Fixed<Output>, TermOf<C>>> {
  const { input, output, name = 'aggregator' } = definition;
  const fold = udf(
    (values) => definition.finish(values.reduce((state, value) => definition.reduce(state, value), definition.zero())),
    { params: [t.array(input)], returns: output, name },
  );
  return (column) => new Column(fold(new Column(call('collect_list', columnNode(column)))).node);
}
