// The calls of one SELECT that need plan nodes of their own. Expressions get a column in place of each.
import type * as Syntax from '../../sql/syntax/index.js';
import { idsOf, usesAny } from '../plan/columns.js';
import type { AggregateCall, ColumnRef, Expression, GeneratorCall, SortKey, WindowCall } from '../plan/expression.js';
import { isDeterministic, mapAggregateCall, mapWindowCall, visited } from '../plan/expression-tree.js';
import { Lookalikes, sameContent, sameExpressions } from './identity.js';

export interface GroupingCall {
  readonly column: ColumnRef;
  /** None for grouping_id(), which means all keys. */
  readonly args: readonly Expression[];
  readonly position: number;
}

interface WindowGroup {
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  readonly calls: WindowCall[];
}

export class QueryBlock {
  readonly aggregates: AggregateCall[] = [];
  readonly groupingCalls: GroupingCall[] = [];
  readonly windows: WindowGroup[] = [];
  /** The generators of one stage run side by side, on the rows of the stage before. */
  readonly generatorStages: GeneratorCall[][] = [];
  /** Where each input column was first named outside an aggregate, for the error if it is not grouped. */
  readonly mentions = new Map<number, number>();
  private readonly aggregatesByOperands = new Lookalikes<AggregateCall>();
  private readonly aggregateIds = new Set<number>();
  private readonly windowIds = new Set<number>();

  constructor(readonly namedWindows: readonly Syntax.NamedWindow[] = []) {}

  /** Gives the column of an earlier call instead, if that is the same. */
  addAggregate(call: AggregateCall): ColumnRef {
    const operands = operandsOfCall(call);
    const similar = this.aggregatesByOperands.of(operands);
    const twin = operands.every(isDeterministic) && similar.find((other) => sameContent(call, other));
    if (twin) return twin.column;
    similar.push(call);
    this.aggregates.push(call);
    this.aggregateIds.add(call.column.id);
    return call.column;
  }

  addGroupingCall(call: GroupingCall): ColumnRef {
    const { column, args } = call;
    const twin = this.groupingCalls.find(
      (other) => other.column.type === column.type && sameExpressions(other.args, args),
    );
    if (twin) return twin.column;
    this.groupingCalls.push(call);
    this.aggregateIds.add(column.id);
    return column;
  }

  addWindow(window: WindowCall, partitionBy: readonly Expression[], orderBy: readonly SortKey[]): ColumnRef {
    const group = this.groupFor(partitionBy, orderBy);
    const { call, frame } = window;
    const isTwin = (other: WindowCall): boolean =>
      sameExpressions(other.call.args, call.args) && sameContent(other.call, call) && sameContent(other.frame, frame);
    const twin = operandsOfWindow(window, partitionBy, orderBy).every(isDeterministic) && group.calls.find(isTwin);
    if (twin) return twin.call.column;
    group.calls.push(window);
    this.windowIds.add(call.column.id);
    return call.column;
  }

  usesAggregate(expression: Expression): boolean {
    return usesAny(expression, this.aggregateIds);
  }

  usesWindow(expression: Expression): boolean {
    return usesAny(expression, this.windowIds);
  }

  usesGenerator(expression: Expression): boolean {
    return this.lastStageUsedBy([expression]) >= 0;
  }

  /** -1 if they use no generator. */
  lastStageUsedBy(expressions: readonly Expression[]): number {
    return this.generatorStages.findLastIndex((stage) =>
      stage.some(({ columns }) => expressions.some((expression) => usesAny(expression, idsOf(columns)))),
    );
  }

  private groupFor(partitionBy: readonly Expression[], orderBy: readonly SortKey[]): WindowGroup {
    const found = this.windows.find(
      (group) => sameExpressions(group.partitionBy, partitionBy) && sameContent(group.orderBy, orderBy),
    );
    if (found) return found;
    const group = { partitionBy, orderBy, calls: [] };
    this.windows.push(group);
    return group;
  }
}

export function operandsOfCall(call: AggregateCall): Expression[] {
  return visited<Expression>((visit) => mapAggregateCall(call, visit));
}

export function operandsOfWindow(
  window: WindowCall,
  partitionBy: readonly Expression[],
  orderBy: readonly SortKey[],
): Expression[] {
  const inCall = visited<Expression>((visit) => mapWindowCall(window, visit));
  return [...partitionBy, ...orderBy.map((key) => key.expression), ...inCall];
}
