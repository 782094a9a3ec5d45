import { argumentOf } from '../../plan/evaluate.js';
import { type AggregateCall, type Literal, literal } from '../../plan/expression.js';
import type { RuleContext } from '../rule.js';

/** What the aggregate gives over no rows: 0 for count, NULL for most. */
export function valueOverNoRows({ overload, args, column }: AggregateCall, { context }: RuleContext): Literal {
  const accumulator = overload.prepare({ args: args.map(argumentOf), type: column.type, context });
  return literal(accumulator.finish(accumulator.create()), column.type);
}
