// What the writer asks of the system that it writes for. The writer knows the shape of a query, and a target knows
// how to spell each operation so that the answer is the engine's. Where it cannot, it calls `decline`.
import type { DataType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import type { RemoteColumn, RemoteTraits } from '../../connectors/remote.js';
import type { AggregateCall, Call, Cast, Compare, SortKey } from '../plan/expression.js';
import type { JoinType, Relation } from '../plan/logical.js';

/** A written expression. Its text is a name, a call or in parentheses, so it can be an operand as it stands. */
export interface Term extends RemoteTraits {
  readonly sql: string;
  readonly type: DataType;
  /** Set for a literal. */
  readonly constant?: Value;
}

export type SortOrder = Pick<SortKey, 'descending' | 'nullsFirst'>;

export interface SqlTarget {
  readonly joinTypes: readonly JoinType[];
  table(relation: Relation): { readonly from: string; readonly columns: readonly RemoteColumn[] };
  /** Whether it holds values of the type as the engine does. Others are only passed on. */
  computesWith(type: DataType): boolean;
  literal(value: Value, type: DataType): string;
  compare(operator: Compare['operator'], left: Term, right: Term): string;
  /** Where IS NULL would not do. */
  isNull?(operand: Term): string;
  inList(operand: Term, values: readonly Term[]): string;
  /** One of the values that a CASE or COALESCE chooses among. */
  alternative?(term: Term): string;
  cast(cast: Cast, operand: Term): string;
  call(call: Call, args: readonly Term[]): string;
  /** The call's FILTER is already in its arguments, which are NULL for the rows that it drops. */
  aggregate(call: AggregateCall, args: readonly Term[]): Term;
  /** What to group by, and how to select the group's value. */
  groupKey(term: Term): { readonly key: string; readonly value: string };
  sortKey(term: Term, order: SortOrder): string;
}

/** Why a plan was not written. */
export class Declined extends Error {}

export function decline(what: string): never {
  throw new Declined(what);
}

/** The result, or undefined if the writer or the target declined. */
export function attempt<T>(write: () => T): T | undefined {
  try {
    return write();
  } catch (error) {
    if (error instanceof Declined) return undefined;
    throw error;
  }
}
