import { functionsNamed } from '../../../functions/registry.js';
import { argumentOf } from '../../plan/evaluate.js';
import { type AggregateCall, type ColumnIds, type ColumnRef, type Literal, literal } from '../../plan/expression.js';
import type { RuleContext } from '../rule.js';

/** What the aggregate gives over no rows: 0 for count, NULL for most. */
export function valueOverNoRows({ overload, args, column }: AggregateCall, { context }: RuleContext): Literal {
  const accumulator = overload.prepare({ args: args.map(argumentOf), type: column.type, context });
  return literal(accumulator.finish(accumulator.create()), column.type);
}

/** An aggregate that gives one of the column's values other than NULL. */
export function anyValueOf(source: ColumnRef, ids: ColumnIds): AggregateCall {
  const name = 'any_value';
  const overload = functionsNamed(name)
    .flatMap((definition) => (definition.kind === 'aggregate' ? definition.overloads : []))
    .find(({ folds }) => folds !== undefined);
  if (!overload) throw new Error(`${name} has no overload with a fold`);
  const column = ids.column(source.name, source.type);
  return {
    kind: 'aggregate',
    name,
    overload,
    column,
    args: [source],
    distinct: false,
    ignoreNulls: false,
    orderBy: [],
  };
}
