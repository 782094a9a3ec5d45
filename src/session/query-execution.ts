import type { Batch } from '../columnar/column.js';
import { type DataType, type Schema, typeName } from '../columnar/types.js';
import { type Steps, withoutPausing } from '../common/steps.js';
import { requireCluster } from '../connectors/spark/cluster.js';
import type { ExecuteOptions } from '../exec/engine.js';
import type { FunctionContext } from '../functions/define.js';
import { explainLogical } from '../planner/explain/logical.js';
import { explainParsed } from '../planner/explain/parsed.js';
import { explainPhysical } from '../planner/explain/physical.js';
import type { ClusterTerms } from '../planner/optimizer/cluster/options.js';
import { optimize } from '../planner/optimizer/optimizer.js';
import type { PhysicalPlan } from '../planner/physical/physical.js';
import { planPhysical } from '../planner/physical/planner.js';
import type { ColumnIds } from '../planner/plan/expression.js';
import { type LogicalPlan, outputOf } from '../planner/plan/logical.js';
import { originsOf } from '../planner/plan/origins.js';
import { sortedBy } from '../planner/plan/sorted-by.js';
import type * as Syntax from '../sql/syntax/index.js';
import { WatchedRun } from './monitor/run.js';
import type { ResultColumn } from './result.js';
import type { Session } from './session.js';

const NO_SIGNAL = new AbortController().signal;

/** The four plans of one query. The later ones are made when first asked for, and are the ones that run. */
export class QueryExecution {
  readonly analyzed: LogicalPlan;
  private readonly ids: ColumnIds;
  private described?: readonly ResultColumn[];
  private optimizedPlan?: LogicalPlan;
  private physicalPlan?: PhysicalPlan;
  /** What runs here to be sent to the cluster, by its name in the SQL. */
  private readonly sentPlans = new Map<string, PhysicalPlan>();

  constructor(
    readonly parsed: Syntax.Query,
    analysis: { readonly plan: LogicalPlan; readonly ids: ColumnIds },
    private readonly session: Session,
    private readonly context: FunctionContext,
  ) {
    this.analyzed = analysis.plan;
    this.ids = analysis.ids;
  }

  get schema(): Schema {
    return outputOf(this.analyzed).map(({ name, type }) => ({ name, type }));
  }

  /** The schema as a client is told of it. */
  get describedSchema(): readonly ResultColumn[] {
    if (this.described) return this.described;
    const origins = originsOf(this.analyzed);
    this.described = outputOf(this.analyzed).map(({ name, type }, index) => ({ name, type, origin: origins[index] }));
    return this.described;
  }

  /** The schema to print the rows with: regclass and its kin print as names. */
  get printedSchema(): ResultColumn[] {
    const named = (type: DataType): DataType => {
      if (type.kind === 'array') return { ...type, element: named(type.element) };
      if (type.kind !== 'oid' || type.alias === undefined) return type;
      const { alias } = type;
      return { ...type, nameOf: (oid) => String(this.context.session?.call('name_of_oid', [alias, oid]) ?? oid) };
    };
    return this.describedSchema.map(({ name, type, origin }) => ({ name, type: named(type), origin }));
  }

  get optimized(): LogicalPlan {
    this.optimizedPlan ??= withoutPausing(this.optimize());
    return this.optimizedPlan;
  }

  get physical(): PhysicalPlan {
    this.physicalPlan ??= planPhysical(this.optimized);
    return this.physicalPlan;
  }

  get mayUseCluster(): boolean {
    return this.clusterTerms() !== undefined;
  }

  /** Another run of the same plans. */
  again(context: FunctionContext): QueryExecution {
    const execution = new QueryExecution(this.parsed, { plan: this.analyzed, ids: this.ids }, this.session, context);
    execution.described = this.describedSchema;
    execution.optimizedPlan = this.optimized;
    execution.physicalPlan = this.physical;
    return execution;
  }

  /** Makes the later plans while other connections go on. It can be cancelled. */
  async plan(): Promise<PhysicalPlan> {
    this.optimizedPlan ??= await this.session.activity.pacer.run(this.optimize());
    return this.physical;
  }

  /** The same rows, in order of the columns at these indexes. */
  sortedBy(indexes: readonly number[]): QueryExecution {
    if (indexes.length === 0) return this;
    const output = outputOf(this.analyzed);
    const keys = indexes.map((index) => output[index]);
    return this.withPlan(sortedBy(this.analyzed, keys));
  }

  /** The columns at these indexes. */
  picking(indexes: readonly number[]): QueryExecution {
    const output = outputOf(this.analyzed);
    const items = indexes.map((index) => ({ column: output[index], expression: output[index] }));
    return this.withPlan({ kind: 'Project', child: this.analyzed, items });
  }

  /** Runs as the batches are read. */
  stream({ isLent = false } = {}): AsyncIterable<Batch> {
    if (!this.physicalPlan) return this.planAndStream();
    const { instance, tracker } = this.session;
    const { detail } = instance.monitor;
    if (detail === 'none') return this.batchesOf(this.physical, isLent);
    const run = new WatchedRun(this, detail === 'operators');
    return tracker.follow(run, this.batchesOf(this.physical, isLent, run));
  }

  /** All the rows, in memory that every thread can read. */
  store(): Promise<Batch[]> {
    return this.runWhole((options) => this.session.instance.engine.store(this.physical, options));
  }

  async explainAnalyze(): Promise<string> {
    const { engine } = this.session.instance;
    return section('Physical Plan', await this.runWhole((options) => engine.explainAnalyze(this.physical, options)));
  }

  async explain(mode: 'simple' | 'extended' | 'codegen'): Promise<string> {
    await this.plan();
    if (mode === 'codegen') return this.session.instance.engine.explainCodegen(this.physical);
    const physical = [
      section('Physical Plan', explainPhysical(this.physical)),
      ...[...this.sentPlans].map(([name, plan]) => section(`Sent to Spark as ${name}`, explainPhysical(plan))),
    ].join('\n\n');
    if (mode === 'simple') return physical;
    const columns = this.schema.map(({ name, type }) => `${name}: ${typeName(type)}`).join(', ');
    return [
      section('Parsed Logical Plan', explainParsed(this.parsed)),
      section('Analyzed Logical Plan', `${columns}\n${explainLogical(this.analyzed)}`),
      section('Optimized Logical Plan', explainLogical(this.optimized)),
      physical,
    ].join('\n\n');
  }

  private optimize(): Steps<LogicalPlan> {
    const { settings } = this.session;
    return optimize(this.analyzed, {
      ids: this.ids,
      context: this.context,
      disabledRules: settings.disabledRules,
      cluster: this.clusterTerms(),
      validate: settings.isOn('validate_plans'),
    });
  }

  private async *planAndStream(): AsyncGenerator<Batch> {
    await this.plan();
    yield* this.stream();
  }

  private async *batchesOf(plan: PhysicalPlan, isLent: boolean, run?: WatchedRun): AsyncGenerator<Batch> {
    const { activity, instance } = this.session;
    activity.throwIfStopped();
    const batches = instance.engine.executeAtOnce(plan, this.options(NO_SIGNAL, run));
    if (batches) for (const batch of batches) yield batch;
    else yield* activity.follow((signal) => instance.engine.execute(plan, { isLent, ...this.options(signal, run) }));
  }

  private withPlan(plan: LogicalPlan): QueryExecution {
    return new QueryExecution(this.parsed, { plan, ids: this.ids }, this.session, this.context);
  }

  private clusterTerms(): ClusterTerms | undefined {
    const { settings, instance } = this.session;
    const engine = settings.get('engine');
    if (engine === 'local' || (engine === 'auto' && !instance.cluster)) return undefined;
    return {
      cluster: requireCluster(instance.cluster),
      minInputBytes: engine === 'auto' ? Number(settings.get('spark_min_input_mb')) * 2 ** 20 : 0,
      maxSentRows: Number(settings.get('spark_max_sent_rows')),
      maxBroadcastBytes: Number(settings.get('spark_broadcast_mb')) * 2 ** 20,
      runLocally: (name, plan) => {
        const physical = planPhysical(plan);
        this.sentPlans.set(name, physical);
        return (signal) => instance.engine.execute(physical, this.options(signal));
      },
    };
  }

  private async runWhole<T>(work: (options: ExecuteOptions) => Promise<T>): Promise<T> {
    await this.plan();
    const { activity, tracker, instance } = this.session;
    const { detail } = instance.monitor;
    if (detail === 'none') return work(this.options(activity.signal));
    const run = new WatchedRun(this, detail === 'operators');
    tracker.attach(run);
    try {
      return await work(this.options(activity.signal, run));
    } finally {
      tracker.endRun(run);
    }
  }

  private options(signal: AbortSignal, run?: WatchedRun): ExecuteOptions {
    return {
      metrics: run?.metrics,
      context: this.context,
      signal,
      batchRows: Number(this.session.settings.get('batch_rows')) || undefined,
      notify: (message) => this.session.notify(message),
    };
  }
}

const section = (title: string, body: string): string => `== ${title} ==\n${body.trimEnd()}`;
