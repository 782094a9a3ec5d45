// Computing an aggregate in two stages: first for parts of each group, then over the parts' results.
import { BIGINT, type DataType, isFloating, isIntegral, sameType } from '../../../columnar/types.js';
import type { Dialect } from '../../../common/dialect.js';
import { resolveCall } from '../../../functions/resolve.js';
import { type AggregateCall, type ColumnIds, type ColumnRef, type Expression, literal } from '../../plan/expression.js';
import { type Aggregate, type LogicalPlan, outputOf } from '../../plan/logical.js';
import { expressionsOf } from '../../plan/plan-tree.js';
import { isVolatile } from '../properties/effects.js';
import { coalesce, project } from './build.js';

export interface TwoStages {
  /** Over the original's input. None of them fails unless its arguments do. */
  readonly partials: readonly AggregateCall[];
  /** The original's result, from rows that have its keys and, in `columns`, the partials' results or NULLs. */
  finish(child: LogicalPlan, columns: readonly ColumnRef[]): LogicalPlan;
}

interface Decomposition {
  /** Each partial, and the aggregate that combines its results. */
  readonly parts: readonly { readonly partial: AggregateCall; readonly combiner: AggregateCall }[];
  /** Over the combiners' columns. */
  readonly result: Expression;
}

/** Undefined unless all of its aggregates allow it. */
export function splitIntoStages(plan: Aggregate, ids: ColumnIds): TwoStages | undefined {
  if (expressionsOf(plan).some(isVolatile)) return undefined;
  const decompositions = plan.aggregates.flatMap((call) => decompose(call, ids) ?? []);
  if (decompositions.length < plan.aggregates.length) return undefined;
  const parts = decompositions.flatMap((decomposition) => decomposition.parts);
  const results = [...plan.groups.map((group) => group.column), ...decompositions.map(({ result }) => result)];
  return {
    partials: parts.map(({ partial }) => partial),
    finish(child, columns) {
      const aggregates = parts.map(({ combiner }, index) => ({ ...combiner, args: [columns[index]] }));
      const items = outputOf(plan).map((column, index) => ({ column, expression: results[index] }));
      return project({ ...plan, child, aggregates }, items);
    },
  };
}

function decompose(call: AggregateCall, ids: ColumnIds): Decomposition | undefined {
  if (call.distinct || call.orderBy.length > 0 || call.args.length > 1) return undefined;
  const part = (name: string, combinerName: string, dialect: Dialect): Decomposition['parts'][number] => {
    const partial = { ...aggregateCall(name, call.args, dialect, ids), filter: call.filter };
    return { partial, combiner: aggregateCall(combinerName, [partial.column], dialect, ids) };
  };
  // Spark's sum keeps a bigint a bigint, and PostgreSQL's gives the other exact types room enough not to overflow.
  const count = () => part('count', 'sum', 'spark');
  const sum = () => part('sum', 'sum', isFloating(call.args[0].type) ? 'spark' : 'postgres');
  const { type } = call.column;

  if (call.name === 'count') {
    const counted = count();
    return { parts: [counted], result: coalesce(counted.combiner.column, literal(0, BIGINT)) };
  }
  if ((call.name === 'min' || call.name === 'max') && call.overload.folds) {
    const extreme = part(call.name, call.name, 'postgres');
    return { parts: [extreme], result: extreme.combiner.column };
  }
  if (call.name === 'sum' && isSummable(call.args[0].type)) {
    const summed = sum();
    return { parts: [summed], result: cast(summed.combiner.column, type) };
  }
  // Spark's mean of decimals rounds as none of its divisions does.
  if (call.name === 'avg' && isSummable(call.args[0].type) && type.kind !== 'decimal') {
    const parts = [sum(), count()];
    const [total, rows] = parts.map(({ combiner }) => cast(combiner.column, type));
    return { parts, result: quotient(total, rows) };
  }
  return undefined;
}

/** Whether a partial sum cannot overflow. */
function isSummable(type: DataType): boolean {
  if (type.kind === 'decimal') return type.precision <= 28;
  return isIntegral(type) || type.kind === 'double' || type.kind === 'numeric';
}

function aggregateCall(name: string, args: readonly Expression[], dialect: Dialect, ids: ColumnIds): AggregateCall {
  const types = args.map(({ type }) => ({ type }));
  const resolved = resolveCall(name, types, dialect);
  if (resolved.kind !== 'aggregate') throw new Error(`${name} is not an aggregate`);
  const { overload, type } = resolved;
  const column = ids.column(name, type);
  return { kind: 'aggregate', name, overload, column, args, distinct: false, ignoreNulls: false, orderBy: [] };
}

function cast(operand: Expression, type: DataType): Expression {
  return sameType(operand.type, type) ? operand : { kind: 'Cast', operand, type, rules: 'postgres', orNull: false };
}

function quotient(dividend: Expression, divisor: Expression): Expression {
  const resolved = resolveCall('/', [{ type: dividend.type }, { type: divisor.type }], 'postgres');
  if (resolved.kind !== 'scalar') throw new Error('/ is not an operator');
  return { kind: 'Call', name: '/', overload: resolved.overload, args: [dividend, divisor], type: resolved.type };
}
