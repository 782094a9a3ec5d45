// Aggregates that are made of folds. Generated code runs the folds itself; the accumulators here serve the rest.
import { comparatorOf } from '../../columnar/compare.js';
import { type DataType, isFloating, NULL } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { addWide, multiplyWide, type Wide } from '../../columnar/wide.js';
import type { Accumulator, AggregateOverload, Body, CallSite, Fold } from '../define.js';
import type { ParamType, ResultType } from '../signature.js';

/** Combines the values of the first argument pairwise. NULL over no values. */
export function reducer(combine: Body, finish: Body = (value: Value) => value): Accumulator<Value> {
  const merge = (a: Value, b: Value): Value => (a === null || b === null ? (a ?? b) : combine(a, b));
  return {
    create: () => null,
    add: (state, args) => merge(state, args[0]),
    merge,
    finish: (state) => (state === null ? null : finish(state)),
  };
}

/** Counts the rows that it is given. */
export const COUNTER: Accumulator<number> = {
  create: () => 0,
  add: (count) => count + 1,
  merge: (a, b) => a + b,
  finish: (count) => count,
};

function accumulatorOf(fold: Fold, type: DataType): Required<Accumulator<Value>> {
  const compare = comparatorOf(type);
  const accumulators: Record<Fold, () => Accumulator<Value>> = {
    count: () => COUNTER as Accumulator<Value>,
    sum: () => reducer(isFloating(type) ? (a: number, b: number) => a + b : addWide),
    squares: () => {
      const sum = reducer(addWide);
      return { ...sum, add: (state, [x]) => sum.add(state, [multiplyWide(x as Wide, x as Wide)]) };
    },
    min: () => reducer((a: Value, b: Value) => (compare(b, a) < 0 ? b : a)),
    max: () => reducer((a: Value, b: Value) => (compare(b, a) > 0 ? b : a)),
    any: () => reducer((a: Value) => a),
  };
  return accumulators[fold]() as Required<Accumulator<Value>>;
}

export function foldedOverload(
  params: readonly ParamType[],
  returns: ResultType,
  of: readonly Fold[],
  finish?: (site: CallSite) => Body,
  approximate?: (site: CallSite) => Body<number>,
): AggregateOverload {
  const prepare = (site: CallSite): Accumulator<Value[]> => {
    const parts = of.map((fold) => accumulatorOf(fold, site.args[0]?.type ?? NULL));
    const combine: Body = finish?.(site) ?? ((result: Value) => result);
    return {
      create: () => parts.map((part) => part.create()),
      add(states, args) {
        for (let at = 0; at < parts.length; at++) states[at] = parts[at].add(states[at], args);
        return states;
      },
      merge: (states, others) => parts.map((part, at) => part.merge(states[at], others[at])),
      finish: (states) => combine(...parts.map((part, at) => part.finish(states[at]))),
    };
  };
  return { params, returns, prepare, folds: { of, finish, approximate } };
}
