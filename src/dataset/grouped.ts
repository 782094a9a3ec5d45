// A Dataset between `groupBy`, `rollup` or `cube` and its aggregates.
import { unsupported } from '../common/errors.js';
import { type Column, type ColumnOrName, columnNode, selectItem } from './columns/column.js';
import { count } from './columns/functions.js';
import type { Check, CheckAll, IfTyped, Selected } from './columns/rows.js';
import { identifier, literalOf } from './columns/syntax.js';
import type { Dataset } from './dataset.js';
import { ROWS } from './encoders/layout.js';
import type { Plan } from './plan.js';
import { aggregateStep, type Grouping, type Pivoting, pivotStep } from './steps/aggregate.js';
import type { Row } from './values.js';

/** `R` has the input's columns, and `Keys` those that the result begins with. */
export class GroupedDataset<R, Keys> {
  /** @internal */
  constructor(
    private readonly plan: Plan,
    private readonly wrap: <U>(plan: Plan) => Dataset<U>,
    private readonly grouping: Grouping,
    private readonly pivoting?: Pivoting,
  ) {}

  agg<const C extends readonly Column[]>(
    ...aggregates: C & CheckAll<C, R>
  ): Dataset<IfTyped<R & Keys, Keys & Selected<C[number], R>>> {
    return this.aggregate(aggregates);
  }

  count(): Dataset<IfTyped<R & Keys, Keys & { count: bigint }>> {
    return this.aggregate([count().as('count')]);
  }

  /** Gives a column for each value. Without `values`, every action first runs a query to find them. */
  pivot<const C extends ColumnOrName>(
    column: C & Check<C, R>,
    values?: readonly (string | number | bigint | boolean | null)[],
  ): GroupedDataset<R, Row> {
    if (this.grouping.kind !== 'GroupBy' || this.pivoting) throw unsupported('pivot after anything but groupBy');
    const items = values?.map((value) => ({ expression: literalOf(value), alias: identifier(String(value)) }));
    return new GroupedDataset(this.plan, this.wrap, this.grouping, { column: columnNode(column), values: items });
  }

  private aggregate<U>(aggregates: readonly Column[]): Dataset<U> {
    const { runtime, step: input } = this.plan;
    const items = aggregates.map(selectItem);
    const step = this.pivoting
      ? pivotStep(runtime, input, this.grouping, this.pivoting, items)
      : aggregateStep(input, this.grouping, items);
    return this.wrap({ runtime, step, layout: ROWS });
  }
}
