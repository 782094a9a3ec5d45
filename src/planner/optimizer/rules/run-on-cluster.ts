import type { Relation } from '../../plan/logical.js';
import { estimateCtes } from '../../statistics/estimate.js';
import { estimateBytes } from '../../to-sql/spark/sizes.js';
import { Placement } from '../cluster/placement.js';
import { relationsOf } from '../cluster/tables.js';
import { defineRule } from '../rule.js';

/** Has a Spark cluster run all that it can of a query that reads enough data within its reach. */
export const runOnCluster = defineRule('runOnCluster', 'root', (plan, context) => {
  const { cluster: terms } = context;
  if (!terms) return plan;
  const placement = new Placement(terms, context);
  const readable = relationsOf(plan).filter((relation) => placement.tables.readable(relation));
  const bytes = readable.reduce((sum, relation) => sum + bytesOf(relation), 0);
  if (readable.length === 0 || bytes < terms.minInputBytes) return plan;
  estimateCtes(plan);
  return placement.split(plan);
});

/** A table of the cluster's catalog has to be read there anyway. */
function bytesOf(relation: Relation): number {
  return relation.source.onCluster?.kind === 'catalog' ? Infinity : estimateBytes(relation);
}
