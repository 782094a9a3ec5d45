// The running value of one aggregate, for every group of a table. Generated code updates the arrays, and calls
// a method only for what does not fit them.
import { type Allocator, growArray } from '../../columnar/allocator.js';
import { BytesBuilder, columnOf, NumberBuilder } from '../../columnar/builder.js';
import { type Column, formOf, numberColumn } from '../../columnar/column.js';
import { type Comparator, comparatorOf } from '../../columnar/compare.js';
import { BIGINT, type DataType, DOUBLE, decimalType, MAX_PRECISION, NUMERIC, OPAQUE } from '../../columnar/types.js';
import type { Row, Value } from '../../columnar/values.js';
import { type Wide, wide } from '../../columnar/wide.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { Accumulator, FunctionContext } from '../../functions/define.js';
import { type AccumulatorSpec, createAccumulator } from './accumulator.js';

interface ExtremeSpec {
  readonly kind: 'min' | 'max' | 'any';
  readonly type: DataType;
}

export type StateSpec =
  | { readonly kind: 'count' }
  | { readonly kind: 'squares'; readonly fitsDecimal: boolean }
  | { readonly kind: 'sum'; readonly isExact: boolean }
  | ExtremeSpec
  | { readonly kind: 'accumulator'; readonly accumulator: AccumulatorSpec };

export interface State {
  /** By group. Generated code updates it in place where it is a typed array. */
  readonly values?: Float64Array | readonly Value[];
  /** Makes room for this many groups in all, each with no value yet. */
  grow(groups: number): void;
  /** The column may share the state's memory. */
  finish(groups: number): Column;
}

const EXACT_SUM = decimalType(MAX_PRECISION, 0);
const COLUMN_LIMIT = 2n ** 127n;

export function stateTypeOf(spec: StateSpec): DataType {
  if (spec.kind === 'count') return BIGINT;
  if (spec.kind === 'sum') return spec.isExact ? EXACT_SUM : DOUBLE;
  if (spec.kind === 'squares') return spec.fitsDecimal ? EXACT_SUM : NUMERIC;
  return spec.kind === 'accumulator' ? OPAQUE : spec.type;
}

export function createState(spec: StateSpec, allocator: Allocator, context: FunctionContext): State {
  if (spec.kind === 'count') return new CountState(allocator);
  if (spec.kind === 'sum' || spec.kind === 'squares') return new SumState(stateTypeOf(spec), allocator);
  if (spec.kind === 'accumulator') return new AccumulatorState(createAccumulator(spec.accumulator, context));
  return formOf(spec.type) === 'number'
    ? new NumberExtremeState(spec, allocator)
    : new ObjectExtremeState(spec, allocator);
}

function growFilled<T extends Float64Array | Uint8Array>(
  array: T,
  length: number,
  fill: number,
  allocator: Allocator,
): T {
  const grown = growArray(array, length, allocator);
  grown.fill(fill, array.length);
  return grown;
}

class CountState implements State {
  values: Float64Array = new Float64Array(0);

  constructor(private readonly allocator: Allocator) {}

  grow(groups: number): void {
    this.values = growFilled(this.values, groups, 0, this.allocator);
  }

  finish(): Column {
    return numberColumn(null, this.values);
  }
}

/** A sum starts as -0, which adding any value turns into something else. So -0 means that there was none. */
class SumState implements State {
  values: Float64Array = new Float64Array(0);
  /** The part of an exact sum that outgrew its double. */
  private readonly carried = new Map<number, bigint>();

  constructor(
    private readonly type: DataType,
    private readonly allocator: Allocator,
  ) {}

  grow(groups: number): void {
    this.values = growFilled(this.values, groups, -0, this.allocator);
  }

  carry(group: number, value: Wide): void {
    this.carried.set(group, (this.carried.get(group) ?? 0n) + BigInt(this.values[group]) + BigInt(value));
    this.values[group] = 0;
  }

  finish(groups: number): Column {
    const { values } = this;
    if (this.type.kind === 'numeric') return this.finishUnbounded(groups);
    const builder = new NumberBuilder(this.type, 0, this.allocator);
    builder.values = values;
    builder.capacity = groups;
    for (let group = 0; group < groups; group++) {
      if (Object.is(values[group], -0)) builder.setNull(group);
    }
    for (const [group, carried] of this.carried) {
      const total = carried + BigInt(values[group]);
      if (total >= COLUMN_LIMIT || total < -COLUMN_LIMIT) {
        throw new SqlError(SqlState.numericValueOutOfRange, `a sum has more than ${MAX_PRECISION} digits`);
      }
      builder.set(group, wide(total));
    }
    return builder.finish();
  }

  /** A sum of squares may pass the 128 bits of a number column. */
  private finishUnbounded(groups: number): Column {
    const builder = new BytesBuilder(NUMERIC, groups, this.allocator);
    for (let group = 0; group < groups; group++) {
      const carried = this.carried.size === 0 ? undefined : this.carried.get(group);
      const sum = this.values[group];
      if (Object.is(sum, -0)) builder.setNull(group);
      else builder.setString(group, String(carried === undefined ? sum : carried + BigInt(sum)));
    }
    return builder.finish();
  }
}

/** Whether the first value should replace the second. */
function preferenceOf({ kind, type }: ExtremeSpec): (candidate: Value, current: Value) => boolean {
  const compare: Comparator = comparatorOf(type);
  const sign = { min: -1, max: 1, any: 0 }[kind];
  return (candidate, current) => current === null || sign * compare(candidate, current) > 0;
}

class NumberExtremeState implements State {
  values: Float64Array = new Float64Array(0);
  seen: Uint8Array = new Uint8Array(0);
  /** The best of the values that no double can hold. */
  private readonly large = new Map<number, bigint>();
  private readonly prefers: (candidate: Value, current: Value) => boolean;

  constructor(
    private readonly spec: ExtremeSpec,
    private readonly allocator: Allocator,
  ) {
    this.prefers = preferenceOf(spec);
  }

  grow(groups: number): void {
    this.values = growArray(this.values, groups, this.allocator);
    this.seen = growFilled(this.seen, groups, 0, this.allocator);
  }

  offerLarge(group: number, value: bigint): void {
    if (this.prefers(value, this.large.get(group) ?? null)) this.large.set(group, value);
  }

  finish(groups: number): Column {
    const builder = new NumberBuilder(this.spec.type, groups, this.allocator);
    builder.values.set(this.values.subarray(0, groups));
    for (let group = 0; group < groups; group++) {
      if (this.seen[group] === 0 && !this.large.has(group)) builder.setNull(group);
    }
    for (const [group, value] of this.large) {
      if (this.prefers(value, this.seen[group] === 0 ? null : this.values[group])) builder.set(group, value);
    }
    return builder.finish();
  }
}

class ObjectExtremeState implements State {
  readonly values: Value[] = [];
  private readonly prefers: (candidate: Value, current: Value) => boolean;

  constructor(
    private readonly spec: ExtremeSpec,
    private readonly allocator: Allocator,
  ) {
    this.prefers = preferenceOf(spec);
  }

  grow(groups: number): void {
    while (this.values.length < groups) this.values.push(null);
  }

  offer(group: number, value: Value): void {
    if (this.prefers(value, this.values[group])) this.values[group] = value;
  }

  finish(groups: number): Column {
    return columnOf(this.spec.type, this.values.slice(0, groups), this.allocator);
  }
}

/** Stands for a state that is not made yet, since a real one may be null or undefined. */
const UNBORN = Symbol('unborn');

class AccumulatorState implements State {
  private readonly states: unknown[] = [];

  constructor(private readonly accumulator: Required<Accumulator>) {}

  grow(groups: number): void {
    while (this.states.length < groups) this.states.push(UNBORN);
  }

  add(group: number, args: Row): void {
    this.states[group] = this.accumulator.add(this.stateOf(group), args);
  }

  merge(group: number, other: unknown): void {
    this.states[group] = this.states[group] === UNBORN ? other : this.accumulator.merge(this.states[group], other);
  }

  finish(groups: number): Column {
    return {
      form: 'object',
      validity: null,
      values: Array.from({ length: groups }, (_, group) => this.stateOf(group)),
    };
  }

  private stateOf(group: number): unknown {
    return this.states[group] === UNBORN ? this.accumulator.create() : this.states[group];
  }
}
