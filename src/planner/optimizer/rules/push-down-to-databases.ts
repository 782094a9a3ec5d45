import { isIntegral } from '../../../columnar/types.js';
import type { RemoteTable, RemoteWork } from '../../../connectors/remote.js';
import { keyPairOf, outputIdsOf } from '../../plan/columns.js';
import { type ColumnRef, conjunctsOf, type Expression, passThrough } from '../../plan/expression.js';
import { type Aggregate, type Join, type LogicalPlan, outputOf, type Relation } from '../../plan/logical.js';
import { memoize } from '../../plan/memoize.js';
import { childrenOf, mapChildren } from '../../plan/plan-tree.js';
import { estimateRows } from '../../statistics/estimate.js';
import { outputName, writeQuery } from '../../to-sql/query.js';
import { attempt } from '../../to-sql/target.js';
import { DATABASE_TARGETS } from '../../to-sql/targets/index.js';
import { isSorted } from '../properties/order.js';
import { splitIntoStages } from '../rewrite/two-stage.js';
import { defineRule, type RuleContext } from '../rule.js';

/** Databases plan larger joins poorly, and refuse those of some sixty tables. */
const MAX_TABLES = 16;
/** A join is sent only if it gives no more than this many rows for each that it reads. */
const MAX_GROWTH = 2;

const WORK_OF_NODE: Partial<Record<LogicalPlan['kind'], keyof RemoteWork>> = {
  Filter: 'filters',
  Limit: 'limits',
  Aggregate: 'aggregates',
  Join: 'joins',
};

/**
 * Has a SQL database run the largest parts of the plan that read only its tables, and that it answers as the engine
 * would. A lone table's columns, conditions and limit are left to physical planning, which keeps its partitions.
 */
export const pushDownToDatabases = defineRule('pushDownToDatabases', 'root', function push(plan, context): LogicalPlan {
  const remote = databaseOf(plan);
  const pushed = remote && pushWhole(plan, remote, context);
  return pushed ?? mapChildren(plan, (child) => push(child, context));
});

/** One of the plan's tables, if all are in the same database. */
const databaseOf: (plan: LogicalPlan) => RemoteTable | undefined = memoize((plan: LogicalPlan) => {
  if (plan.kind === 'Relation') return plan.source.remote;
  const [first, ...others] = childrenOf(plan).map(databaseOf);
  return others.every((other) => other?.database === first?.database) ? first : undefined;
});

const nodesOf = (plan: LogicalPlan): LogicalPlan[] => [plan, ...childrenOf(plan).flatMap(nodesOf)];

function pushWhole(plan: LogicalPlan, remote: RemoteTable, { ids }: RuleContext): LogicalPlan | undefined {
  if (plan.kind === 'Limit' && plan.child.kind === 'Sort' && plan.count !== undefined) {
    // A scan has no order that the plan knows of, so the few rows that come back are sorted again.
    const top = remoteRelation({ ...plan, count: plan.count + plan.offset, offset: 0 }, remote);
    return top && { ...plan, child: { ...plan.child, child: top } };
  }
  if (isSorted(plan) || !nodesOf(plan).some(({ kind }) => kind === 'Aggregate' || kind === 'Join')) return undefined;
  const whole = remoteRelation(plan, remote);
  if (whole || plan.kind !== 'Aggregate') return whole;
  // Each database rounds a mean in its own way, but its sum and count are exact.
  const stages = splitIntoStages({ ...plan, groups: plan.groups.map(({ column }) => passThrough(column)) }, ids);
  if (!stages) return undefined;
  const partial = remoteRelation({ ...plan, aggregates: stages.partials } satisfies Aggregate, remote);
  const columns = stages.partials.map((call) => call.column);
  return partial && stages.finish(partial, columns);
}

function remoteRelation(plan: LogicalPlan, remote: RemoteTable): Relation | undefined {
  const nodes = nodesOf(plan);
  const tables = nodes.filter((node) => node.kind === 'Relation');
  const isAllowed = (node: LogicalPlan): boolean => {
    const work = WORK_OF_NODE[node.kind];
    return work === undefined || tables.every(({ source }) => source.remote?.allows[work]);
  };
  if (tables.length > MAX_TABLES || !nodes.every(isAllowed)) return undefined;
  if (!nodes.every((node) => node.kind !== 'Join' || hasLookupKey(node, remote))) return undefined;
  const rows = estimateRows(plan);
  if (rows > MAX_GROWTH * tables.reduce((sum, table) => sum + estimateRows(table), 0)) return undefined;
  const sql = attempt(() => writeQuery(plan, DATABASE_TARGETS[remote.dialect]));
  if (sql === undefined) return undefined;
  const output = outputOf(plan);
  const schema = output.map(({ type }, index) => ({ name: outputName(index), type }));
  const source = remote.query(sql, schema, { rows, columns: output.map(() => ({})) });
  const name = [...new Set(tables.map((table) => table.name))].join(', ');
  return { kind: 'Relation', name, source, output, sourceColumns: [...output.keys()] };
}

/**
 * Without a key to look rows up by, a database would try every pair. PostgreSQL hashes any key, and SQLite makes an
 * index on a column. MariaDB needs one to exist, and cannot use it for text that is compared as bytes.
 */
function hasLookupKey({ type, condition, left, right }: Join, { dialect }: RemoteTable): boolean {
  return conjunctsOf(condition).some((conjunct) => {
    const pair = keyPairOf(conjunct, outputIdsOf(left), outputIdsOf(right));
    if (!pair || pair.nullSafe) return false;
    if (dialect === 'postgresql') return true;
    const serves = (key: Expression, side: LogicalPlan): boolean => {
      const column = key.kind === 'Cast' && isIntegral(key.type) ? key.operand : key;
      if (column.kind !== 'Column') return false;
      return dialect === 'sqlite' || (column.type.kind !== 'string' && isIndexed(column, side));
    };
    // An outer join's preserved side is read, not looked up in.
    return (type !== 'right' && serves(pair.right, right)) || (type !== 'left' && serves(pair.left, left));
  });
}

function isIndexed({ id }: ColumnRef, plan: LogicalPlan): boolean {
  return nodesOf(plan).some((node) => {
    if (node.kind !== 'Relation') return false;
    const position = node.sourceColumns[node.output.findIndex((column) => column.id === id)];
    return node.source.remote?.columns[position]?.isIndexed;
  });
}
