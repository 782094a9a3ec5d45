// Decides, from the leaves up, which nodes Spark runs. Each largest subtree that it can run becomes one scan.
import { keyPairOf, outputIdsOf } from '../../plan/columns.js';
import { and, conjunctsOf, type Expression, passThrough } from '../../plan/expression.js';
import type * as logical from '../../plan/logical.js';
import { type LogicalPlan, outputOf } from '../../plan/logical.js';
import { childrenOf, mapChildren } from '../../plan/plan-tree.js';
import { estimateRows } from '../../statistics/estimate.js';
import { SparkQueryWriter } from '../../to-sql/spark/query.js';
import { isRepeatable } from '../../to-sql/spark/repeatable.js';
import { SparkTarget } from '../../to-sql/spark/target.js';
import { attempt } from '../../to-sql/target.js';
import { isSafe } from '../properties/effects.js';
import { isSorted } from '../properties/order.js';
import { filter, partition } from '../rewrite/build.js';
import { inlineCte } from '../rewrite/copy.js';
import { splitIntoStages } from '../rewrite/two-stage.js';
import type { RuleContext } from '../rule.js';
import type { ClusterTerms } from './options.js';
import { ClusterTables, positionalSchemaOf, relationsOf } from './tables.js';

export class Placement {
  readonly tables: ClusterTables;
  private readonly writer: SparkQueryWriter;
  /** The plans that Spark can run whole. */
  private readonly remote = new Set<LogicalPlan>();

  constructor(
    private readonly terms: ClusterTerms,
    private readonly rule: RuleContext,
  ) {
    this.tables = new ClusterTables(terms, rule.ids);
    this.writer = this.newWriter();
  }

  /** A plan for the local engine, in which what Spark runs has become scans. */
  split(plan: LogicalPlan): LogicalPlan {
    return this.asLocal(this.place(plan));
  }

  /** The result is either among `remote`, or ready for the local engine. */
  private place(plan: LogicalPlan): LogicalPlan {
    if (plan.kind === 'Relation') return this.onSpark(plan) ?? plan;
    if (plan.kind === 'WithCte') return this.placeCte(plan);
    const node = mapChildren(plan, (child) => this.place(child));
    if (!childrenOf(node).some((child) => this.remote.has(child))) return node;
    // Spark's joins keep no order.
    const mustStay = plan.kind === 'Join' && isSorted(plan);
    const moved = mustStay ? undefined : (this.withInputs(node) ?? this.inPart(node));
    return moved ?? mapChildren(node, (child) => this.asLocal(child));
  }

  /** Spark computes a common table wherever it is named, and shares the shuffles of equal copies. */
  private placeCte(plan: logical.WithCte): LogicalPlan {
    const definition = this.place(plan.definition);
    if (this.remote.has(definition) && isRepeatable(plan.definition)) return this.place(inlineCte(plan, this.rule.ids));
    return { ...plan, definition: this.asLocal(definition), child: this.split(plan.child) };
  }

  private onSpark(plan: LogicalPlan): LogicalPlan | undefined {
    if (attempt(() => this.writer.statement(plan)) === undefined) return undefined;
    this.remote.add(plan);
    return plan;
  }

  /** The node on Spark, with its local children sent along. */
  private withInputs(node: LogicalPlan): LogicalPlan | undefined {
    const sent = mapChildren(node, (child) => (this.remote.has(child) ? child : (this.tables.standIn(child) ?? child)));
    const isStuck = (child: LogicalPlan): boolean => !this.remote.has(child) && childrenOf(node).includes(child);
    return childrenOf(sent).some(isStuck) ? undefined : this.onSpark(sent);
  }

  /** For a node that Spark cannot run, but part of whose work it can do, so that fewer rows come back. */
  private inPart(node: LogicalPlan): LogicalPlan | undefined {
    if (node.kind === 'Aggregate') return this.aggregateInPart(node);
    if (node.kind === 'Filter') return this.testInPart(node.condition, (kept) => filter(node.child, kept));
    if (node.kind !== 'Join' || node.type !== 'inner') return undefined;
    const isKey = (conjunct: Expression): boolean =>
      keyPairOf(conjunct, outputIdsOf(node.left), outputIdsOf(node.right)) !== undefined;
    // Without a key, every pair of rows would come back.
    return this.testInPart(node.condition, (kept) => ({ ...node, condition: and(kept) }), isKey);
  }

  private testInPart(
    condition: Expression,
    withConjuncts: (conjuncts: readonly Expression[]) => LogicalPlan,
    isNeeded: (conjunct: Expression) => boolean = () => true,
  ): LogicalPlan | undefined {
    let hasSkipped = false;
    const [sent, kept] = partition(conjunctsOf(condition), (conjunct) => {
      // One that may fail must not overtake those that could be guarding it.
      const goes = (!hasSkipped || isSafe(conjunct)) && this.withInputs(withConjuncts([conjunct])) !== undefined;
      hasSkipped ||= !goes;
      return goes;
    });
    const below = sent.some(isNeeded) ? this.withInputs(withConjuncts(sent)) : undefined;
    return below && filter(this.asLocal(below), kept);
  }

  /** PostgreSQL's mean is a numeric, which Spark lacks. It can still supply the sum and the count. */
  private aggregateInPart(node: logical.Aggregate): LogicalPlan | undefined {
    const finalGroups = node.groups.map(({ column }) => passThrough(column));
    const stages = splitIntoStages({ ...node, groups: finalGroups }, this.rule.ids);
    const partial = stages && this.onSpark({ ...node, aggregates: stages.partials });
    return (
      partial &&
      stages.finish(
        this.asLocal(partial),
        stages.partials.map((call) => call.column),
      )
    );
  }

  private newWriter(): SparkQueryWriter {
    return new SparkQueryWriter(new SparkTarget((relation) => this.tables.spell(relation), this.rule.context.timeZone));
  }

  private asLocal(plan: LogicalPlan): LogicalPlan {
    if (!this.remote.has(plan)) return plan;
    // A file that would come back whole is read faster from here.
    if (isPlainScan(plan)) return plan;
    const output = outputOf(plan);
    const statistics = { rows: estimateRows(plan), columns: output.map(() => ({})) };
    this.tables.forgetNames();
    const query = { sql: this.newWriter().statement(plan), inputs: this.tables.inputsOf(plan) };
    const source = this.terms.cluster.source(query, positionalSchemaOf(plan), statistics);
    const name = [...new Set(relationsOf(plan).map((relation) => relation.name))].join(', ');
    return { kind: 'Relation', name, source, output, sourceColumns: [...output.keys()] };
  }
}

function isPlainScan(plan: LogicalPlan): boolean {
  if (plan.kind !== 'Project') return plan.kind === 'Relation';
  return plan.items.every(({ expression }) => expression.kind === 'Column') && isPlainScan(plan.child);
}
