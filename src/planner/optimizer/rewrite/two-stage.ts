// Computing an aggregate in two stages: first for parts of each group, then over the parts' results.
import { BIGINT, type DataType, isFloating, isIntegral } from '../../../columnar/types.js';
import type { Dialect } from '../../../common/dialect.js';
import { type AggregateCall, type ColumnIds, type ColumnRef, type Expression, literal } from '../../plan/expression.js';
import { type Aggregate, type LogicalPlan, outputOf } from '../../plan/logical.js';
import { expressionsOf } from '../../plan/plan-tree.js';
import { isVolatile } from '../properties/effects.js';
import { fingerprintOfAggregate } from '../properties/identity.js';
import { coalesce, project } from './build.js';
import { aggregateCall, cast, scalarCall } from './calls.js';
import { type Substitution, substitute } from './substitute.js';

export interface TwoStages {
  /** Over the original's input. None of them fails unless its arguments do. */
  readonly partials: readonly AggregateCall[];
  /** The original's result, from rows that have its keys and, in `columns`, the partials' results or NULLs. */
  finish(child: LogicalPlan, columns: readonly ColumnRef[]): LogicalPlan;
}

/** The same for some of an aggregation's calls. */
export interface SplitCalls {
  readonly partials: readonly AggregateCall[];
  combiners(columns: readonly ColumnRef[]): AggregateCall[];
  /** Each call's result, over the combiners' columns. */
  readonly results: Substitution;
}

/** The stage that applies each FILTER. For the second to do so, the first must keep apart what the filters tell apart. */
export type FilterStage = 'first' | 'second';

interface Decomposition {
  /** Each partial, and the aggregate that combines its results. */
  readonly parts: readonly { readonly partial: AggregateCall; readonly combiner: AggregateCall }[];
  /** Over the combiners' columns. */
  readonly result: Expression;
}

/** Undefined unless all of its aggregates allow it. */
export function splitIntoStages(
  plan: Aggregate,
  ids: ColumnIds,
  filterStage: FilterStage = 'first',
): TwoStages | undefined {
  const split = expressionsOf(plan).some(isVolatile) ? undefined : splitCalls(plan.aggregates, ids, filterStage);
  if (!split) return undefined;
  const items = outputOf(plan).map((column) => ({ column, expression: substitute(column, split.results) }));
  return {
    partials: split.partials,
    finish: (child, columns) => project({ ...plan, child, aggregates: split.combiners(columns) }, items),
  };
}

export function splitCalls(
  calls: readonly AggregateCall[],
  ids: ColumnIds,
  filterStage: FilterStage,
): SplitCalls | undefined {
  const decompositions = calls.flatMap((call) => decompose(call, ids, filterStage) ?? []);
  if (decompositions.length < calls.length) return undefined;
  const parts = decompositions.flatMap((decomposition) => decomposition.parts);
  const prints = parts.map(({ partial }) => fingerprintOfAggregate(partial));
  const different = [...new Set(prints)];
  return {
    partials: different.map((print) => parts[prints.indexOf(print)].partial),
    combiners: (columns) =>
      parts.map(({ combiner }, at) => ({ ...combiner, args: [columns[different.indexOf(prints[at])]] })),
    results: new Map(calls.map(({ column }, index) => [column.id, decompositions[index].result])),
  };
}

function decompose(call: AggregateCall, ids: ColumnIds, filterStage: FilterStage): Decomposition | undefined {
  if (call.distinct || call.orderBy.length > 0 || call.args.length > 1) return undefined;
  const part = (name: string, combinerName: string, dialect: Dialect): Decomposition['parts'][number] => {
    const partial = aggregateCall(name, call.args, dialect, ids);
    const combiner = aggregateCall(combinerName, [partial.column], dialect, ids);
    const { filter } = call;
    return filterStage === 'first'
      ? { partial: { ...partial, filter }, combiner }
      : { partial, combiner: { ...combiner, filter } };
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
    return { parts, result: scalarCall('/', [total, rows]) };
  }
  return undefined;
}

/** Whether a partial sum cannot overflow. */
function isSummable(type: DataType): boolean {
  if (type.kind === 'decimal') return type.precision <= 28;
  return isIntegral(type) || type.kind === 'double' || type.kind === 'numeric';
}
