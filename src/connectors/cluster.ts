// What the planner knows of a Spark cluster, and of the tables that one can read.
import type { Batch } from '../columnar/column.js';
import type { Schema } from '../columnar/types.js';
import type { ListedFile } from './files/systems/file-system.js';
import type { TableSource, TableStatistics } from './source.js';

export type ClusterTable = CatalogTable | ClusterFiles;

/** A table or view of the cluster's own catalog. */
export interface CatalogTable {
  readonly kind: 'catalog';
  /** Qualified and quoted. */
  readonly name: string;
  /** How SQL reads the column at this position, when it calls the table `alias`. */
  columnSql(index: number, alias: string): string;
}

/** Parquet files. They are listed here, so both engines read the very same ones. */
export interface ClusterFiles {
  readonly kind: 'files';
  readonly location: string;
  /** Whether the folders below `location` give columns. */
  readonly isPartitioned: boolean;
  list(): Promise<readonly ListedFile[]>;
}

/** Rows that are computed here, and go along with the query. */
export interface SentRows {
  readonly kind: 'rows';
  batches(signal: AbortSignal): AsyncIterable<Batch>;
}

export interface ClusterInput {
  /** What EXPLAIN calls it. */
  readonly name: string;
  readonly schema: Schema;
  readonly data: ClusterFiles | SentRows;
}

export interface ClusterQuery {
  readonly inputs: readonly ClusterInput[];
  /** Each input becomes a view in Spark, whose name is known only when the query runs. */
  sql(inputNames: readonly string[]): string;
}

export interface Cluster {
  canRead(table: ClusterTable): boolean;
  /** The rows of the query, in its order. Nothing is sent until they are read. */
  source(query: ClusterQuery, schema: Schema, statistics: TableStatistics): TableSource;
}
