// How many rows a plan gives, and what its columns hold. Only the choice between plans may depend on it.
import type { ColumnRef, Expression, NamedExpression } from '../plan/expression.js';
import { type Aggregate, type CteRef, type LogicalPlan, outputOf } from '../plan/logical.js';
import { memoize } from '../plan/memoize.js';
import { childrenOf } from '../plan/plan-tree.js';
import { type ColumnEstimate, type Estimate, fromStatistics, type Origin, unknownColumn } from './column-estimate.js';
import { estimateJoin } from './join-estimate.js';
import { applyCondition, estimateValues } from './selectivity.js';

const ROWS_PER_GENERATOR = 5;
const ROUNDS_OF_RECURSION = 10;

/** At least 1. */
export function estimateRows(plan: LogicalPlan): number {
  return estimateOf(plan).rows;
}

const definitions = new WeakMap<CteRef, LogicalPlan>();

/** A reference does not hold its definition, so this must see the whole plan before parts of it are estimated. */
export function estimateCtes(plan: LogicalPlan, visible = new Map<number, LogicalPlan>()): void {
  if (plan.kind === 'WithCte') visible.set(plan.cteId, plan.definition);
  if (plan.kind === 'RecursiveUnion') visible.set(plan.cteId, plan.anchor);
  const definition = plan.kind === 'CteRef' && visible.get(plan.cteId);
  if (definition) definitions.set(plan, definition);
  for (const child of childrenOf(plan)) estimateCtes(child, visible);
}

export const estimateOf: (plan: LogicalPlan) => Estimate = memoize((plan: LogicalPlan): Estimate => {
  switch (plan.kind) {
    case 'Relation': {
      const { rows, columns } = plan.statistics ?? plan.source.statistics;
      return withColumns(rows, plan.output, (index, origin) =>
        fromStatistics(columns[plan.sourceColumns[index]] ?? {}, plan.output[index].type, origin),
      );
    }
    case 'LocalRelation':
      return withColumns(plan.rows.length, plan.output, (_, origin) => unknownColumn(origin));
    case 'Range': {
      const [start, end] = [Number(plan.start), Number(plan.end)];
      const rows = Math.ceil((end - start) / Number(plan.step));
      const statistics = { min: Math.min(start, end), max: Math.max(start, end) - 1, distinct: rows, nullShare: 0 };
      return withColumns(rows, [plan.column], (_, origin) => fromStatistics(statistics, plan.column.type, origin));
    }
    case 'Project':
      return estimateItems(plan.items, estimateOf(plan.child));
    case 'Filter':
      return applyCondition(estimateOf(plan.child), plan.condition);
    case 'Join':
      return estimateJoin(plan, estimateOf(plan.left), estimateOf(plan.right));
    case 'Aggregate':
      return estimateAggregate(plan);
    case 'Expand': {
      const input = estimateOf(plan.child);
      return estimateStacked(
        plan.output,
        plan.projections.map((row) => ({ input, row })),
      );
    }
    case 'Union':
      return estimateStacked(
        plan.output,
        plan.inputs.map((input) => ({ input: estimateOf(input), row: outputOf(input) })),
      );
    case 'Generate':
      return withRows(estimateOf(plan.child), estimateRows(plan.child) * ROWS_PER_GENERATOR);
    case 'Limit': {
      const remaining = estimateRows(plan.child) - plan.offset;
      return withRows(estimateOf(plan.child), Math.min(remaining, plan.count ?? remaining));
    }
    case 'MapBatches':
      return withColumns(estimateRows(plan.child), plan.output, (_, origin) => unknownColumn(origin));
    case 'CteRef':
      return estimateReference(plan);
    case 'RecursiveUnion': {
      const rows = estimateRows(plan.anchor) + estimateRows(plan.step) * ROUNDS_OF_RECURSION;
      return withColumns(rows, plan.output, (_, origin) => unknownColumn(origin));
    }
    default:
      return estimateOf(plan.child);
  }
});

/** Most columns are never asked about, so each is worked out on first use. */
function withColumns(
  rows: number,
  output: readonly ColumnRef[],
  compute: (index: number, origin: Origin) => ColumnEstimate,
): Estimate {
  const origin = { rows: Math.max(1, rows) };
  const known: ColumnEstimate[] = [];
  return {
    rows: origin.rows,
    column(id) {
      const index = output.findIndex((column) => column.id === id);
      if (index < 0) return undefined;
      known[index] ??= compute(index, origin);
      return known[index];
    },
  };
}

function withRows(input: Estimate, rows: number): Estimate {
  const least = Math.max(1, rows);
  return {
    rows: least,
    column(id) {
      const column = input.column(id);
      return column && { ...column, distinct: Math.min(column.distinct, least) };
    },
  };
}

function estimateItems(items: readonly NamedExpression[], input: Estimate): Estimate {
  const output = items.map((item) => item.column);
  return withColumns(input.rows, output, (index) => estimateValues(items[index].expression, input));
}

function estimateAggregate(plan: Aggregate): Estimate {
  const input = estimateOf(plan.child);
  const keys = plan.groups.map(({ expression }) => estimateValues(expression, input));
  // Keys from one table have no more combinations than it has rows.
  const byOrigin = new Map<Origin, number>();
  for (const { origin, distinct } of keys) {
    byOrigin.set(origin, Math.min(origin.rows, (byOrigin.get(origin) ?? 1) * distinct));
  }
  const combinations = [...byOrigin.values()].reduce((product, count) => product * count, 1);
  return withColumns(Math.min(combinations, input.rows), outputOf(plan), (index, origin) => {
    const key = keys[index];
    return key ? { ...key, distinct: Math.min(key.distinct, origin.rows), origin } : unknownColumn(origin);
  });
}

/** The rows of several inputs, one after another. */
function estimateStacked(
  output: readonly ColumnRef[],
  parts: readonly { readonly input: Estimate; readonly row: readonly Expression[] }[],
): Estimate {
  const rows = parts.reduce((sum, { input }) => sum + input.rows, 0);
  return withColumns(rows, output, (index, origin) => {
    const columns = parts.map(({ input, row }) => estimateValues(row[index], input));
    const widest = columns.reduce((a, b) => (b.domain > a.domain ? b : a));
    // Inputs mostly draw on the same values, but constants tell them apart.
    const distinct = columns.reduce((most, column) => Math.max(most, column.distinct), parts.length);
    return { ...widest, distinct, domain: Math.max(distinct, widest.domain), origin };
  });
}

function estimateReference(plan: CteRef): Estimate {
  const definition = definitions.get(plan);
  if (!definition) return withColumns(1000, plan.output, (_, origin) => unknownColumn(origin));
  const source = estimateOf(definition);
  return withColumns(source.rows, plan.output, (index, origin) => {
    return { ...estimateValues(outputOf(definition)[plan.sourceColumns[index]], source), origin };
  });
}
