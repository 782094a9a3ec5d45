// The tables that a statement's Spark SQL names: those of the cluster's catalog, shared files, and rows sent along.
import type { Schema } from '../../../columnar/types.js';
import type { ClusterInput, ClusterTable } from '../../../connectors/cluster.js';
import type { TableSource } from '../../../connectors/source.js';
import { hasDistinctNames, quoteName, sparkHolds } from '../../../connectors/spark/sql.js';
import { extend } from '../../plan/columns.js';
import type { ColumnIds } from '../../plan/expression.js';
import { type LogicalPlan, outputOf, type Relation } from '../../plan/logical.js';
import { childrenOf } from '../../plan/plan-tree.js';
import { estimateRows } from '../../statistics/estimate.js';
import { outputName } from '../../to-sql/query.js';
import { decline, type SqlTarget } from '../../to-sql/target.js';
import { matchMarker } from '../rewrite/build.js';
import type { ClusterTerms } from './options.js';

export const relationsOf = (plan: LogicalPlan): Relation[] =>
  plan.kind === 'Relation' ? [plan] : childrenOf(plan).flatMap(relationsOf);

export const positionalSchemaOf = (plan: LogicalPlan): Schema =>
  outputOf(plan).map(({ type }, index) => ({ name: outputName(index), type }));

export class ClusterTables {
  private readonly sentPlans = new Map<TableSource, LogicalPlan>();
  private sentCount = 0;

  constructor(
    private readonly terms: ClusterTerms,
    private readonly ids: ColumnIds,
  ) {}

  /** What the cluster would read in the relation's place. */
  readable({ source, output }: Relation): ClusterTable | undefined {
    const { onCluster, schema } = source;
    if (!onCluster || !this.terms.cluster.canRead(onCluster) || !hasDistinctNames(schema)) return undefined;
    const canBeRead = output.every(({ type }) => sparkHolds(type)) && schema.some(({ type }) => sparkHolds(type));
    return canBeRead ? onCluster : undefined;
  }

  /** A relation that stands for the rows of a local plan. Undefined if they cannot be sent, or are too many. */
  standIn(plan: LogicalPlan): Relation | undefined {
    const output = outputOf(plan);
    const rows = estimateRows(plan);
    const isSendable = output.every(({ type }) => sparkHolds(type)) && !readsOuterCte(plan);
    if (!isSendable || rows >= this.terms.maxSentRows) return undefined;
    // Rows without columns would not be counted.
    const sent = output.length > 0 ? plan : extend(plan, [matchMarker(this.ids)]);
    const source: TableSource = {
      format: 'sent',
      location: 'this process',
      isFiles: false,
      schema: positionalSchemaOf(sent),
      statistics: { rows, columns: output.map(() => ({})) },
      appliesRowFilter: false,
      pushdown: () => 'none',
      splits: () => Promise.reject(new Error('rows that are sent to Spark are not scanned here')),
    };
    this.sentPlans.set(source, sent);
    return { kind: 'Relation', name: 'local rows', source, output, sourceColumns: [...output.keys()] };
  }

  /** How SQL reads a relation that is readable or a stand-in. `view` is what Spark calls it if it is an input. */
  spell(relation: Relation, view: string): ReturnType<SqlTarget['table']> {
    const { source } = relation;
    const table = this.sentPlans.has(source) ? undefined : (this.readable(relation) ?? decline('a local table'));
    const inCatalog = table?.kind === 'catalog' ? table : undefined;
    const columns = source.schema.map(({ name }, index) => ({
      sql: (alias: string) => inCatalog?.columnSql(index, alias) ?? `${alias}.${quoteName(name)}`,
    }));
    return { from: inCatalog?.name ?? view, columns };
  }

  /** What must go along with the SQL of this plan. */
  inputsOf(plan: LogicalPlan, runLocally: ClusterTerms['runLocally']): Map<TableSource, ClusterInput> {
    const inputs = new Map<TableSource, ClusterInput>();
    for (const { source, name: shown } of relationsOf(plan)) {
      if (inputs.has(source)) continue;
      const schema = source.schema.filter(({ type }) => sparkHolds(type));
      const sent = this.sentPlans.get(source);
      if (sent) {
        const name = `local_${++this.sentCount}`;
        inputs.set(source, { name, schema, data: { kind: 'rows', batches: runLocally(name, sent) } });
      } else if (source.onCluster?.kind === 'files') {
        inputs.set(source, { name: quoteName(shown), schema, data: source.onCluster });
      }
    }
    return inputs;
  }
}

/** Such a plan cannot run by itself. */
function readsOuterCte(plan: LogicalPlan, own: readonly number[] = []): boolean {
  if (plan.kind === 'CteRef') return !own.includes(plan.cteId);
  const visible = plan.kind === 'WithCte' || plan.kind === 'RecursiveUnion' ? [...own, plan.cteId] : own;
  return childrenOf(plan).some((child) => readsOuterCte(child, visible));
}
