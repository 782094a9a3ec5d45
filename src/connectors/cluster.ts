// What the planner knows of a Spark cluster, and of the tables that one can read.
import type { Batch } from '../columnar/column.js';
import type { Schema } from '../columnar/types.js';
import type { TableSource, TableStatistics } from './source.js';

export type ClusterTable = CatalogTable | ClusterFiles;

/** A table or view of the cluster's own catalog. */
export interface CatalogTable {
  readonly kind: 'catalog';
  readonly name: readonly string[];
}

/** Parquet files. They are listed here, so both engines read the very same ones. */
export interface ClusterFiles {
  readonly kind: 'files';
  readonly location: string;
  /** Whether the folders below `location` give columns. */
  readonly isPartitioned: boolean;
  paths(): Promise<readonly string[]>;
}

/** Rows that are computed here, and go along with the query. */
export interface SentRows {
  readonly kind: 'rows';
  batches(signal: AbortSignal): AsyncIterable<Batch>;
}

/** What a query's SQL calls `name`. */
export interface ClusterInput {
  readonly name: string;
  readonly schema: Schema;
  readonly data: ClusterFiles | SentRows;
}

export interface ClusterQuery {
  readonly sql: string;
  readonly inputs: readonly ClusterInput[];
}

export interface Cluster {
  canRead(table: ClusterTable): boolean;
  /** No two inputs get the same name, since the queries that are running share one Spark session. */
  newInputName(prefix: string): string;
  /** The rows of the query, in its order. Nothing is sent until they are read. */
  source(query: ClusterQuery, schema: Schema, statistics: TableStatistics): TableSource;
}
