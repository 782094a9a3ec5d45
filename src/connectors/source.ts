// The contract between the engine and anything that holds a table.
import type { Batch } from '../columnar/column.js';
import type { Schema } from '../columnar/types.js';
import type { Value } from '../columnar/values.js';
import type { Dialect } from '../common/dialect.js';
import type { ClusterTable } from './cluster.js';
import type { RemoteTable } from './remote.js';

/** The planner's half of a connector. It lives on the main thread. Columns are named by their index in `schema`. */
export interface TableSource {
  /** Names the reader of its splits, and shows in plans. */
  readonly format: string;
  /** The file, folder or remote table, as plans show it. */
  readonly location: string;
  /** Plans say FileScan for files, and Scan for the rest. */
  readonly isFiles: boolean;
  readonly schema: Schema;
  readonly statistics: TableStatistics;
  /** Whether its reader applies `ReadContext.rowFilter`, to avoid decoding rows that would be dropped. */
  readonly appliesRowFilter: boolean;
  /** Whether it makes use of `ScanRequest.fields`. */
  readonly prunesFields?: boolean;
  /**
   * exact: it yields only matching rows. inexact: it may yield extras, so the engine filters again.
   * none: the filter is not sent. A source must never lose a matching row.
   */
  pushdown(filter: Predicate): 'exact' | 'inexact' | 'none';
  /** In the table's own order. Aim for splits of 5 to 50 ms. */
  splits(request: ScanRequest): Promise<readonly Split[]>;
  /** Set for a table in a SQL database, which may be sent more than predicates. */
  readonly remote?: RemoteTable;
  /** Set if a Spark cluster would read the same rows, given the reach. */
  readonly onCluster?: ClusterTable;
  /** The statement that a database is sent for this scan, as plans show it. */
  remoteSql?(request: ScanRequest): string;
  /** Reads its splits on the main thread, in place of the reader of its format. For code that cannot be cloned. */
  readonly read?: SplitReader;
}

/** Estimates, for choosing between plans. No answer may depend on them. */
export interface TableStatistics {
  readonly rows: number;
  readonly columns: readonly ColumnStatistics[];
}

export interface ColumnStatistics {
  readonly min?: Value;
  readonly max?: Value;
  readonly distinct?: number;
  readonly nullShare?: number;
}

export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=';

/** A condition with SQL's meaning, on whole columns. Values have the column's own type, and are never NULL. */
export type Predicate =
  | { readonly kind: 'compare'; readonly column: number; readonly operator: ComparisonOperator; readonly value: Value }
  | { readonly kind: 'in'; readonly column: number; readonly values: readonly Value[] }
  | { readonly kind: 'isNull' | 'isNotNull'; readonly column: number }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Predicate[] };

export interface ScanRequest {
  /** The columns of each batch, in order. It may be empty, and may omit a column that only an exact filter uses. */
  readonly columns: readonly number[];
  /** Beside `columns`: what the query uses of each. A source may leave the other fields of a struct NULL. */
  readonly fields?: readonly UsedFields[];
  /** All must hold. */
  readonly filters: readonly Predicate[];
  /** No more rows than this will be read. Set only when every filter is exact. */
  readonly limit?: number;
}

/** All of a value, or some fields of a struct, by their index. */
export type UsedFields = 'all' | { readonly [field: number]: UsedFields | undefined };

/** A piece of a table that one thread reads. Connectors add what they need, as data that can be cloned. */
export interface Split {
  /** An estimate. Scans of few rows are run without the workers. */
  readonly rows: number;
  /** An estimate of what is read, where few rows may be large. Those too are left to the workers. */
  readonly bytes?: number;
}

/**
 * The executor's half of a connector, run on any thread. A batch is valid only until the next is asked for, so a
 * reader should reuse its buffers. Several reads may be open on one thread at once, and any may be closed early.
 */
export type SplitReader<S extends Split = Split> = (
  split: S,
  request: ScanRequest,
  context: ReadContext,
) => Iterable<Batch> | AsyncIterable<Batch>;

export interface ReadContext {
  /** The wanted size of a batch. Tests make it tiny. */
  readonly batchRows: number;
  /** Aborted when the query is cancelled or ends. A reader that waits for something must then stop. */
  readonly signal: AbortSignal;
  /** Given only to a source with `appliesRowFilter`, which must then yield just the rows that pass. */
  readonly rowFilter?: RowFilter;
  /** Adds to a tally that the user gets as one notice when the query ends: "`message`: `count`". */
  tally(message: string, count: number): void;
}

/** The query's own conditions on the table, compiled. */
export interface RowFilter {
  /** Positions in `ScanRequest.columns` of the columns that it reads. */
  readonly columns: readonly number[];
  /** Given those columns in that order, writes the rows that pass into `passed`, ascending, and counts them. */
  select(batch: Batch, passed: Int32Array): number;
}

/** What `USING format OPTIONS (...)` says. */
export interface SourceDefinition {
  readonly format: string;
  /** Keys are in lower case. */
  readonly options: Readonly<Record<string, string>>;
  /** Inferred when absent. */
  readonly schema?: Schema;
}

export interface SourceContext {
  /** Chooses the defaults of options. */
  readonly dialect: Dialect;
  readonly timeZone: string;
  /** Aborted when the statement is cancelled. */
  readonly signal?: AbortSignal;
  /** The real, absolute path or the plain URL of what SQL named. Throws 42501 if it lies outside the roots. */
  resolvePath(path: string): string;
}

/** Called for each statement that reads the table, so that changed files are noticed. */
export type SourceOpener = (definition: SourceDefinition, context: SourceContext) => Promise<TableSource>;
