// What a Dataset puts in the tree where SQL text has nothing to offer: closures, rows in memory, and operations that
// depend on their input's columns. These nodes bind themselves. `Scope` and the other parameters are the analyzer's.
import type { Dialect } from '../../common/dialect.js';
import type { Expression } from './expression.js';
import type { Node } from './name.js';
import type { Query } from './query.js';

/** One operation of a Dataset. */
export interface DatasetStep<Scope = never, Bound = unknown, Context = never> extends Node<'DatasetStep'> {
  /** Its line in the parsed plan, or the query that it is. */
  label(): string | Query;
  readonly inputs: readonly DatasetStep<Scope, Bound, Context>[];
  readonly dialect: Dialect;
  /** The syntax that it will bind, so that the tables and functions named there are fetched first. */
  readonly uses: unknown;
  /** Fetches a table that has no name. */
  open?(context: Context): Promise<unknown>;
  bind(scope: Scope): Bound;
}

export interface DatasetExpression<Scope = never, Bound = unknown> extends Node<'DatasetExpression'> {
  /** With `args`, it is shown as a call. */
  readonly label: string;
  readonly args?: readonly Expression[];
  bind(scope: Scope): Bound;
}
