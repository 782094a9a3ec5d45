// Aggregates that generated code cannot fold by itself.
import { comparatorOf, identityOf, withNulls } from '../../columnar/compare.js';
import { type DataType, structType } from '../../columnar/types.js';
import type { Row } from '../../columnar/values.js';
import type { Accumulator, AggregateOverload, CallSite, FunctionContext } from '../../functions/define.js';
import { overloadById } from '../../functions/registry.js';
import type { SortKey } from '../../planner/plan/expression.js';

export interface AccumulatorSpec {
  readonly overload: number;
  readonly shape: Omit<CallSite, 'context'>;
  readonly distinct: boolean;
  /** Each row has a value for these, after its arguments. */
  readonly orderBy: readonly (Omit<SortKey, 'expression'> & { readonly type: DataType })[];
}

export function createAccumulator(spec: AccumulatorSpec, context: FunctionContext): Required<Accumulator> {
  const own = (overloadById(spec.overload) as AggregateOverload).prepare({ ...spec.shape, context });
  const worksAlone = own.merge && !spec.distinct && spec.orderBy.length === 0;
  if (worksAlone) return own as Required<Accumulator>;
  const finish = (rows: Iterable<Row>): ReturnType<Accumulator['finish']> => {
    let state = own.create();
    for (const row of inOrder([...rows], spec)) state = own.add(state, row.slice(0, spec.shape.args.length));
    return own.finish(state);
  };
  return spec.distinct ? collectingDistinct(spec, finish) : collecting(finish);
}

type Finish = (rows: Iterable<Row>) => ReturnType<Accumulator['finish']>;

function collecting(finish: Finish): Required<Accumulator<Row[]>> {
  return {
    create: () => [],
    add(rows, row) {
      rows.push(row);
      return rows;
    },
    merge(rows, others) {
      for (const row of others) rows.push(row);
      return rows;
    },
    finish,
  };
}

function collectingDistinct({ shape }: AccumulatorSpec, finish: Finish): Required<Accumulator<Map<string, Row>>> {
  const argsType = structType(shape.args.map(({ type }) => ({ name: '', type })));
  const keepFirst = (rows: Map<string, Row>, identity: string, row: Row): Map<string, Row> =>
    rows.has(identity) ? rows : rows.set(identity, row);
  return {
    create: () => new Map(),
    add: (rows, row) => keepFirst(rows, identityOf(row, argsType), row),
    merge(rows, others) {
      for (const [identity, row] of others) keepFirst(rows, identity, row);
      return rows;
    },
    finish: (rows) => finish(rows.values()),
  };
}

function inOrder(rows: Row[], { orderBy, shape }: AccumulatorSpec): Row[] {
  if (orderBy.length === 0) return rows;
  const comparators = orderBy.map(({ type, descending, nullsFirst, nullsInside }) => {
    const ascending = comparatorOf(type, nullsInside);
    return withNulls(descending ? (a, b) => ascending(b, a) : ascending, nullsFirst ? 'first' : 'last');
  });
  return rows.sort((a, b) => {
    for (const [index, compare] of comparators.entries()) {
      const order = compare(a[shape.args.length + index], b[shape.args.length + index]);
      if (order !== 0) return order;
    }
    return 0;
  });
}
