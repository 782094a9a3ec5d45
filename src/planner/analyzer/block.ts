// The calls of one SELECT that need plan nodes of their own. Expressions get a column in place of each.
import type * as Syntax from '../../sql/syntax/index.js';
import type { AggregateCall, ColumnRef, Expression, GeneratorCall, SortKey, WindowCall } from '../plan/expression.js';
import { columnsUsedBy } from '../plan/plan-tree.js';

export interface GroupingCall {
  readonly column: ColumnRef;
  /** None for grouping_id(), which means all keys. */
  readonly args: readonly Expression[];
  readonly position: number;
}

export interface WindowGroup {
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

  constructor(readonly namedWindows: readonly Syntax.NamedWindow[] = []) {}

  usesAggregate(expression: Expression): boolean {
    return usesAny(
      expression,
      [...this.aggregates, ...this.groupingCalls].map((call) => call.column),
    );
  }

  usesWindow(expression: Expression): boolean {
    return usesAny(
      expression,
      this.windows.flatMap((group) => group.calls.map(({ call }) => call.column)),
    );
  }

  usesGenerator(expression: Expression): boolean {
    return this.lastStageUsedBy([expression]) >= 0;
  }

  /** -1 if they use no generator. */
  lastStageUsedBy(expressions: readonly Expression[]): number {
    return this.generatorStages.findLastIndex((stage) =>
      stage.some(({ columns }) => expressions.some((expression) => usesAny(expression, columns))),
    );
  }
}

export function usesAny(expression: Expression, columns: readonly ColumnRef[]): boolean {
  const used = columnsUsedBy(expression);
  return columns.some((column) => used.has(column.id));
}
