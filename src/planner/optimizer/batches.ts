// The rules, in the order in which they run.
import type { Rule } from './rule.js';
import { aggregateBeforeExpand } from './rules/aggregate-before-expand.js';
import { aggregateBeforeJoin } from './rules/aggregate-before-join.js';
import { cascadeGroupingSets } from './rules/cascade-grouping-sets.js';
import { collapseProjects } from './rules/collapse-projects.js';
import { computeBeforeJoin } from './rules/compute-before-join.js';
import { deriveFilters } from './rules/derive-filters.js';
import { divideAfterSum } from './rules/divide-after-sum.js';
import { evaluateLocalRelations } from './rules/evaluate-local-relations.js';
import { factorDisjunctions } from './rules/factor-disjunctions.js';
import { filterCtes } from './rules/filter-ctes.js';
import { findAntiJoins } from './rules/find-anti-joins.js';
import { flattenUnions } from './rules/flatten-unions.js';
import { foldConstants } from './rules/fold-constants.js';
import { inferFilters } from './rules/infer-filters.js';
import { inlineCtes } from './rules/inline-ctes.js';
import { mergeEqualities } from './rules/merge-equalities.js';
import { narrowOuterJoins } from './rules/narrow-outer-joins.js';
import { orderConjuncts } from './rules/order-conjuncts.js';
import { projectAfterLimit } from './rules/project-after-limit.js';
import { propagateEmptyRelations } from './rules/propagate-empty-relations.js';
import { pruneColumns } from './rules/prune-columns.js';
import { pruneFields } from './rules/prune-fields.js';
import { pushDownFilters } from './rules/push-down-filters.js';
import { pushDownLimits } from './rules/push-down-limits.js';
import { pushDownToDatabases } from './rules/push-down-to-databases.js';
import { removeAliases } from './rules/remove-aliases.js';
import { removeNeedlessSorts } from './rules/remove-needless-sorts.js';
import { reorderJoins } from './rules/reorder-joins.js';
import { rewriteSubqueries } from './rules/rewrite-subqueries.js';
import { runOnCluster } from './rules/run-on-cluster.js';
import { shareAggregates } from './rules/share-aggregates.js';
import { simplifyBooleans } from './rules/simplify-booleans.js';
import { simplifyConditionals } from './rules/simplify-conditionals.js';
import { simplifyConditions } from './rules/simplify-conditions.js';
import { simplifyMarkJoins } from './rules/simplify-mark-joins.js';
import { simplifyUniqueJoins } from './rules/simplify-unique-joins.js';
import { splitDistinctAggregates } from './rules/split-distinct-aggregates.js';
import { unwrapCasts } from './rules/unwrap-casts.js';

export interface RuleBatch {
  readonly name: string;
  readonly repeat: 'once' | 'toFixedPoint';
  readonly rules: readonly Rule[];
}

/** The executor cannot run a plan without these. */
export const REQUIRED_RULES: readonly Rule[] = [removeAliases, rewriteSubqueries];

const EXPRESSION_RULES: readonly Rule[] = [
  foldConstants,
  simplifyBooleans,
  simplifyConditionals,
  unwrapCasts,
  factorDisjunctions,
  mergeEqualities,
];

const SIMPLIFICATIONS: readonly Rule[] = [
  ...EXPRESSION_RULES,
  simplifyConditions,
  simplifyMarkJoins,
  simplifyUniqueJoins,
  narrowOuterJoins,
  pushDownFilters,
  findAntiJoins,
  pushDownLimits,
  collapseProjects,
  flattenUnions,
  evaluateLocalRelations,
  propagateEmptyRelations,
];

export const BATCHES: readonly RuleBatch[] = [
  // A subquery whose conditions are plain has a cheaper form as a join.
  { name: 'Prepare', repeat: 'once', rules: EXPRESSION_RULES },
  { name: 'Remove subqueries', repeat: 'once', rules: REQUIRED_RULES },
  // Pruning first leaves the other rules less to look at.
  { name: 'Inline', repeat: 'once', rules: [inlineCtes, pruneColumns] },
  { name: 'Simplify', repeat: 'toFixedPoint', rules: SIMPLIFICATIONS },
  // These add conditions that follow from others, and would add them again each time that they have been moved away.
  { name: 'Infer', repeat: 'once', rules: [deriveFilters, inferFilters, filterCtes] },
  { name: 'Cheapen aggregates', repeat: 'once', rules: [divideAfterSum, aggregateBeforeExpand] },
  { name: 'Simplify again', repeat: 'toFixedPoint', rules: SIMPLIFICATIONS },
  { name: 'Share', repeat: 'once', rules: [shareAggregates] },
  { name: 'Choose by cost', repeat: 'once', rules: [removeNeedlessSorts, reorderJoins, orderConjuncts] },
  {
    name: 'Aggregate',
    repeat: 'once',
    rules: [collapseProjects, cascadeGroupingSets, aggregateBeforeJoin, computeBeforeJoin, splitDistinctAggregates],
  },
  {
    name: 'Tidy',
    repeat: 'once',
    rules: [collapseProjects, pruneColumns, collapseProjects, pushDownLimits],
  },
  { name: 'Send to databases', repeat: 'once', rules: [pushDownToDatabases] },
  { name: 'Send to the cluster', repeat: 'once', rules: [runOnCluster] },
  { name: 'Postpone', repeat: 'once', rules: [projectAfterLimit] },
  { name: 'Prune fields', repeat: 'once', rules: [pruneFields] },
];
