// What a part of a query may refer to, and how large it may be.
import type { Fragment } from './fragment.js';
import type { Random } from './random.js';
import type { Table } from './tables.js';
import type { Type } from './values.js';

export interface Column {
  readonly sql: string;
  readonly type: Type;
  /** It comes straight from a table. Otherwise it may be either of two equal values, such as 0 and -0, or 1.0 and 1.00. */
  readonly stored?: boolean;
  /** Subqueries cannot name it. */
  readonly hidden?: boolean;
}

/** A query whose columns are c1, c2 and so on. */
export interface Query {
  readonly sql: Fragment;
  readonly types: readonly Type[];
  /** A generous guess. */
  readonly rows: number;
}

export interface CommonTable extends Omit<Query, 'sql'> {
  readonly name: string;
}

export interface Scope {
  readonly random: Random;
  /** Only what DuckDB reads as PostgreSQL does. */
  readonly portable: boolean;
  readonly tables: readonly Table[];
  readonly commonTables: readonly CommonTable[];
  readonly columns: readonly Column[];
  readonly outer: readonly Column[];
  /** How many more levels of queries may be nested. */
  readonly nesting: number;
  /** How many rows a query here may work through, for an oracle that runs it once for each outer row. */
  readonly budget: number;
  /** Present where aggregates or window functions may be called. */
  readonly aggregate?: (type: Type) => Fragment;
  readonly window?: (type: Type) => Fragment;
  readonly newName: (prefix: string) => string;
  /** Queries and expressions contain each other, so these are handed down. */
  readonly query: (scope: Scope, types: readonly Type[]) => Query;
  readonly subquery: (scope: Scope, type: Type) => Fragment;
}

/** The scope of a query inside this one, which may refer to its columns. */
export function nested(scope: Scope): Scope {
  return {
    ...scope,
    columns: [],
    outer: [...scope.outer, ...scope.columns.filter((column) => !column.hidden)],
    nesting: scope.nesting - 1,
    aggregate: undefined,
    window: undefined,
  };
}

/** The scope of expressions that are evaluated for each of so many rows. */
export function overRows(scope: Scope, columns: readonly Column[], rows: number): Scope {
  return { ...scope, columns, budget: scope.budget / Math.max(rows, 1) };
}

export function columnsOf(alias: string, types: readonly Type[]): Column[] {
  return types.map((type, index) => ({ sql: `${alias}.c${index + 1}`, type }));
}
