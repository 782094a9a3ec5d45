// Decides which columns an aggregation's table has: keys, then states.
import { type DataType, isFloating, typeName } from '../../columnar/types.js';
import type { Fold } from '../../functions/define.js';
import { overloadId } from '../../functions/registry.js';
import type { PartialAggregate } from '../../planner/physical/physical.js';
import { argumentOf } from '../../planner/plan/evaluate.js';
import type { AggregateCall, Expression } from '../../planner/plan/expression.js';
import { isDeterministic, operandsOf } from '../../planner/plan/expression-tree.js';
import type { AccumulatorSpec } from '../operators/accumulator.js';
import type { StateSpec } from '../operators/states.js';
import { isOwnKey, keyTypeOf } from './keys.js';

export interface StateLayout {
  readonly spec: StateSpec;
  /** What each row feeds it. */
  readonly inputs: readonly Expression[];
  /** A row is skipped if any of the first so many inputs is NULL. */
  readonly strictInputs: number;
  readonly filter?: Expression;
}

export interface AggregateLayout {
  readonly keyTypes: readonly DataType[];
  readonly states: readonly StateLayout[];
  /** For each group expression, the table column with its value. */
  readonly groupColumns: readonly number[];
  /** For each aggregate, the table columns of its folds, or the one of its accumulator. */
  readonly callColumns: readonly (readonly number[])[];
}

export function usesFolds({ overload, distinct, orderBy, args }: AggregateCall): boolean {
  return overload.folds !== undefined && !distinct && orderBy.length === 0 && args.every(isDeterministic);
}

export function aggregateLayoutOf({ groups, aggregates }: PartialAggregate): AggregateLayout {
  const states: StateLayout[] = [];
  const add = (state: StateLayout): number => groups.length + states.push(state) - 1;

  // sum(x) and avg(x) share their sum.
  const foldColumns = new Map<string, number>();
  const addFold = (fold: Fold, inputs: readonly Expression[], filter?: Expression): number => {
    const key = `${fold} ${inputs.map(fingerprint)} ${filter ? fingerprint(filter) : ''}`;
    if (!foldColumns.has(key)) {
      foldColumns.set(key, add({ spec: foldSpec(fold, inputs[0]?.type), inputs, strictInputs: inputs.length, filter }));
    }
    return foldColumns.get(key) as number;
  };

  const groupColumns = groups.map(({ expression }, index) =>
    isOwnKey(expression.type) ? index : addFold('any', [expression]),
  );
  const callColumns = aggregates.map((call) =>
    usesFolds(call)
      ? (call.overload.folds?.of ?? []).map((fold) => addFold(fold, call.args, call.filter))
      : [add(accumulatorState(call))],
  );
  return { keyTypes: groups.map((group) => keyTypeOf(group.expression.type)), states, groupColumns, callColumns };
}

export function accumulatorSpecOf(call: AggregateCall): AccumulatorSpec {
  return {
    overload: overloadId(call.overload),
    shape: { args: call.args.map(argumentOf), type: call.column.type },
    distinct: call.distinct,
    orderBy: call.orderBy.map(({ expression, ...order }) => ({ ...order, type: expression.type })),
  };
}

/** The squares of a hundred trillion such values still add up to 38 digits. */
const NARROW_DIGITS = 12;

function foldSpec(fold: Fold, type: DataType): StateSpec {
  if (fold === 'count') return { kind: fold };
  if (fold === 'squares') {
    return {
      kind: fold,
      fitsDecimal: type.kind === 'decimal' ? type.precision <= NARROW_DIGITS : type.kind !== 'bigint',
    };
  }
  return fold === 'sum' ? { kind: fold, isExact: !isFloating(type) } : { kind: fold, type };
}

function accumulatorState(call: AggregateCall): StateLayout {
  const skipsFirst = call.ignoreNulls ? 1 : 0;
  return {
    spec: { kind: 'accumulator', accumulator: accumulatorSpecOf(call) },
    inputs: [...call.args, ...call.orderBy.map((key) => key.expression)],
    strictInputs: call.overload.acceptsNulls ? skipsFirst : call.args.length,
    filter: call.filter,
  };
}

let unique = 0;

/** Equal for two expressions only if they always have the same value. It need not notice every such pair. */
function fingerprint(expression: Expression): string {
  const operands = operandsOf(expression).map(fingerprint);
  switch (expression.kind) {
    case 'Column':
      return `#${expression.id}`;
    case 'Cast':
      return `${expression.rules} ${expression.orNull} ${typeName(expression.type)}(${operands})`;
    case 'Call':
      return expression.overload.volatile ? `?${unique++}` : `${overloadId(expression.overload)}(${operands})`;
    default:
      return `?${unique++}`;
  }
}
