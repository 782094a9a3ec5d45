// ROLLUP, CUBE and GROUPING SETS: each row is repeated for each set, with NULL for the keys that the set lacks.
import { BOOLEAN, type Field, INT } from '../../columnar/types.js';
import { extend } from '../plan/columns.js';
import {
  type AggregateCall,
  and,
  type ColumnRef,
  type Expression,
  isNotNull,
  literal,
  type NamedExpression,
  passThrough,
  TRUE,
} from '../plan/expression.js';
import { mapAggregateCall } from '../plan/expression-tree.js';
import { type LogicalPlan, outputOf } from '../plan/logical.js';
import { columnsUsedBy } from '../plan/plan-tree.js';
import { operandsOfCall } from './block.js';
import { substitute } from './copies.js';
import type { KeySet } from './group-by.js';
import { newColumn, type Scope } from './scope.js';

/** Its output is the keys, the number of the set, and the aggregates. */
export function aggregateBySets(
  input: LogicalPlan,
  keys: readonly NamedExpression[],
  sets: readonly KeySet[],
  calls: readonly AggregateCall[],
  scope: Scope,
): LogicalPlan {
  const used = new Set(calls.flatMap(operandsOfCall).flatMap((operand) => [...columnsUsedBy(operand)]));
  const carried = outputOf(input).filter((column) => used.has(column.id));
  const shape: Field[] = [...keys.map((key) => key.column), { name: 'grouping_set', type: INT }, ...carried];
  const emptySets = scope.dialect === 'postgres' ? [...sets.keys()].filter((number) => sets[number].length === 0) : [];
  if (emptySets.length > 0) shape.push({ name: 'is_row', type: BOOLEAN });
  const newColumns = (): ColumnRef[] => shape.map(({ name, type }) => newColumn(name, type, scope));
  const projections = sets.map((set, number) => [
    ...keys.map(({ column }, index) => (set.includes(index) ? column : literal(null, column.type))),
    literal(number, INT),
    ...carried,
    ...(emptySets.length > 0 ? [TRUE] : []),
  ]);
  const computedKeys = keys.filter((key) => key.column !== key.expression);
  let child: LogicalPlan = { kind: 'Expand', child: extend(input, computedKeys), output: newColumns(), projections };
  if (emptySets.length > 0) {
    // In PostgreSQL the grand total exists even without input, so it gets a row of NULLs that no aggregate counts.
    const rows = emptySets.map((number) => shape.map((_, index) => (index === keys.length ? number : null)));
    child = {
      kind: 'Union',
      inputs: [child, { kind: 'LocalRelation', output: newColumns(), rows }],
      output: newColumns(),
    };
  }
  const output = outputOf(child);
  const copies = new Map(carried.map((column, index) => [column.id, output[keys.length + 1 + index]]));
  const copyOf = (part: Expression): Expression | undefined =>
    part.kind === 'Column' ? copies.get(part.id) : undefined;
  const aggregates = calls.map((call) => {
    const moved = mapAggregateCall(call, (operand) => substitute(operand, copyOf));
    const skipsNullRow = !call.overload.acceptsNulls && call.args.every(copyOf) && call.args.length > 0;
    if (emptySets.length === 0 || skipsNullRow) return moved;
    return { ...moved, filter: and([isNotNull(output[output.length - 1]), moved.filter ?? TRUE]) };
  });
  return { kind: 'Aggregate', child, groups: output.slice(0, keys.length + 1).map(passThrough), aggregates };
}
