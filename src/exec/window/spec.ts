// A Window node as plain data, which can go to a worker thread.
import type { DataType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { overloadId } from '../../functions/registry.js';
import type {
  ColumnRef,
  Expression,
  FrameBound,
  SortKey,
  WindowCall,
  WindowFrame,
} from '../../planner/plan/expression.js';
import type { Window } from '../../planner/plan/logical.js';

/** A column of the input, by position, or a constant. */
export type Operand =
  { readonly type: DataType; readonly column: number } | { readonly type: DataType; readonly constant: Value };

export interface KeySpec extends Omit<SortKey, 'expression'> {
  readonly operand: Operand;
}

/** As FrameBound. */
export type BoundSpec =
  | { readonly kind: 'unbounded' | 'current' }
  | { readonly kind: 'preceding' | 'following'; readonly offset: Operand; readonly key?: Operand };

export interface FrameSpec extends Pick<WindowFrame, 'unit' | 'exclude'> {
  readonly start: BoundSpec;
  readonly end: BoundSpec;
}

export interface CallSpec {
  readonly kind: 'aggregate' | 'window';
  readonly overloadId: number;
  readonly type: DataType;
  readonly args: readonly Operand[];
  readonly ignoreNulls: boolean;
  readonly distinct: boolean;
  readonly filter?: Operand;
  readonly orderBy: readonly KeySpec[];
  readonly frame: FrameSpec;
}

export interface WindowSpec {
  readonly partitionBy: readonly Operand[];
  readonly orderBy: readonly KeySpec[];
  readonly calls: readonly CallSpec[];
}

/** Every expression in the window must be a literal or a column of `input`. */
export function windowSpecOf(
  window: Pick<Window, 'partitionBy' | 'orderBy' | 'calls'>,
  input: readonly ColumnRef[],
): WindowSpec {
  const operandOf = (expression: Expression): Operand => {
    const { type } = expression;
    if (expression.kind === 'Literal') return { type, constant: expression.value };
    const column = expression.kind === 'Column' ? input.findIndex(({ id }) => id === expression.id) : -1;
    if (column < 0) throw new Error(`a window was given a ${expression.kind} that is not in its input`);
    return { type, column };
  };
  const keyOf = ({ expression, ...order }: SortKey): KeySpec => ({ ...order, operand: operandOf(expression) });
  const boundOf = (bound: FrameBound): BoundSpec =>
    'offset' in bound
      ? { kind: bound.kind, offset: operandOf(bound.offset), key: bound.key && operandOf(bound.key) }
      : bound;
  const callOf = ({ call, frame }: WindowCall): CallSpec => {
    const aggregate = call.kind === 'aggregate' ? call : undefined;
    return {
      kind: call.kind,
      overloadId: overloadId(call.overload),
      type: call.column.type,
      args: call.args.map(operandOf),
      ignoreNulls: call.ignoreNulls,
      distinct: aggregate?.distinct ?? false,
      filter: aggregate?.filter && operandOf(aggregate.filter),
      orderBy: aggregate?.orderBy.map(keyOf) ?? [],
      frame: { ...frame, start: boundOf(frame.start), end: boundOf(frame.end) },
    };
  };
  return {
    partitionBy: window.partitionBy.map(operandOf),
    orderBy: window.orderBy.map(keyOf),
    calls: window.calls.map(callOf),
  };
}
