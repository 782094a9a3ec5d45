// The cluster that an instance was given. The libraries are loaded, and the connection made, for the first query.
import { realpathSync } from 'node:fs';
import type { Batch } from '../../columnar/column.js';
import type { Schema } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { Cluster, ClusterQuery, ClusterTable } from '../cluster.js';
import { isUrl } from '../files/systems/url.js';
import type { ReadContext, TableSource, TableStatistics } from '../source.js';
import { parseSparkUrl, type SparkAddress } from './address.js';
import type { SparkConnection } from './connection.js';
import type { HdfsAddresses } from './files.js';
import type { ArrowChunk } from './protocol.js';

export interface ClusterOptions {
  /** sc://HOST:PORT, with any parameters. */
  readonly url: string;
  /** Folders that every machine of the cluster has at the same path, and any webhdfs://HOST:PORT=hdfs://HOST:PORT. */
  readonly shared?: readonly string[];
}

const OBJECT_STORE_OR_HDFS = /^(s3|s?webhdfs):\/\//;

export class SparkCluster implements Cluster {
  private readonly address: SparkAddress;
  private readonly shared: readonly string[];
  private readonly hdfs: HdfsAddresses;
  private connection?: Promise<SparkConnection>;

  constructor({ url, shared = [] }: ClusterOptions) {
    this.address = parseSparkUrl(url);
    this.shared = shared.filter((entry) => !isUrl(entry)).map(sharedFolder);
    this.hdfs = new Map(shared.filter(isUrl).map(sharedHdfs));
  }

  get location(): string {
    return `sc://${this.address.endpoint}`;
  }

  canRead(table: ClusterTable): boolean {
    if (table.kind === 'catalog') return true;
    if (isUrl(table.location)) return OBJECT_STORE_OR_HDFS.test(table.location);
    return this.shared.some((folder) => `${table.location}/`.startsWith(folder));
  }

  source(query: ClusterQuery, schema: Schema, statistics: TableStatistics): TableSource {
    return {
      format: 'spark',
      location: this.location,
      isFiles: false,
      schema,
      statistics,
      appliesRowFilter: false,
      pushdown: () => 'none',
      splits: async () => [{ rows: statistics.rows }],
      remoteSql: () => query.sql(query.inputs.map(({ name }) => name)),
      read: (_split, { columns }, context) => this.batches(query, schema, columns, context),
    };
  }

  /** `columns` are positions in `schema`, which is that of the query's result. */
  async *batches(
    query: ClusterQuery,
    schema: Schema,
    columns: readonly number[],
    { signal, batchRows }: Pick<ReadContext, 'signal' | 'batchRows'>,
  ): AsyncGenerator<Batch> {
    const { batchesOfChunk } = await import('./results.js');
    for await (const chunk of this.chunks(query, signal)) yield* batchesOfChunk(chunk, schema, columns, batchRows);
  }

  /** There is at least one, even if there are no rows. */
  async *chunks(query: ClusterQuery, signal: AbortSignal): AsyncGenerator<ArrowChunk> {
    this.connection ??= import('./connection.js').then(
      ({ SparkConnection }) => new SparkConnection(this.address, this.hdfs),
    );
    yield* (await this.connection).execute(query, signal);
  }

  async close(): Promise<void> {
    await (await this.connection)?.close();
  }
}

/** With a slash at its end. */
function sharedFolder(path: string): string {
  try {
    return realpathSync(path).replace(/\/?$/, '/');
  } catch {
    throw new SqlError(SqlState.undefinedFile, `the shared folder "${path}" does not exist`);
  }
}

function sharedHdfs(entry: string): [webhdfs: string, hdfs: string] {
  const [, webhdfs, hdfs] = /^(s?webhdfs:\/\/[^/=]+)=(hdfs:\/\/[^/=]+)$/i.exec(entry) ?? [];
  if (hdfs !== undefined) return [webhdfs.toLowerCase(), hdfs];
  throw new SqlError(
    SqlState.invalidParameterValue,
    'a shared URL must look like webhdfs://HOST:PORT=hdfs://HOST:PORT',
  );
}

export function requireCluster(cluster: SparkCluster | undefined): SparkCluster {
  if (cluster) return cluster;
  throw new SqlError(SqlState.objectNotInPrerequisiteState, 'there is no Spark cluster', {
    hint: 'Start Firesteel with --spark sc://HOST:PORT.',
  });
}
