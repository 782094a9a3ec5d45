import { SqlError, SqlState } from '../common/errors.js';
import type { ClusterOptions } from '../connectors/spark/cluster.js';

export interface ClusterFlags {
  readonly spark?: string;
  readonly shared?: readonly string[];
}

export function clusterOptionsOf({ spark: url, shared }: ClusterFlags): ClusterOptions | undefined {
  if (url !== undefined) return { url, shared };
  if (shared) throw new SqlError(SqlState.invalidParameterValue, '--shared needs --spark');
  return undefined;
}
