import type { Cluster, SentRows } from '../../../connectors/cluster.js';
import type { LogicalPlan } from '../../plan/logical.js';

/** The cluster that a statement may use, and on what terms. */
export interface ClusterTerms {
  readonly cluster: Cluster;
  /** A query stays here if it reads less than this from tables that the cluster can read, by estimate. */
  readonly minInputBytes: number;
  /** A local input is sent along if it has fewer rows than this, by estimate. */
  readonly maxSentRows: number;
  /** Spark is told to broadcast a joined side that is smaller than this, by estimate. */
  readonly maxBroadcastBytes: number;
  /** Gives what runs the plan here. `name` is what the SQL calls its rows. */
  runLocally(name: string, plan: LogicalPlan): SentRows['batches'];
}
