// Decides, from the leaves up, which nodes Spark runs. Each largest subtree that it can run becomes one scan.
import type { ClusterQuery } from '../../../connectors/cluster.js';
import type { TableSource } from '../../../connectors/source.js';
import { keyPairOf, outputIdsOf } from '../../plan/columns.js';
import { type AggregateCall, and, type ColumnRef, conjunctsOf, type Expression } from '../../plan/expression.js';
import type * as logical from '../../plan/logical.js';
import { type LogicalPlan, outputOf } from '../../plan/logical.js';
import { childrenOf, expressionsOf, mapChildren } from '../../plan/plan-tree.js';
import { estimateRows } from '../../statistics/estimate.js';
import { SparkQueryWriter } from '../../to-sql/spark/query.js';
import { isRepeatable } from '../../to-sql/spark/repeatable.js';
import { SparkTarget } from '../../to-sql/spark/target.js';
import { attempt } from '../../to-sql/target.js';
import { isSafe, isVolatile } from '../properties/effects.js';
import { isSorted } from '../properties/order.js';
import { filter, partition, project } from '../rewrite/build.js';
import { cast } from '../rewrite/calls.js';
import { inlineCte } from '../rewrite/copy.js';
import { definitionsOf, substitute, substituteInNode } from '../rewrite/substitute.js';
import { splitCalls } from '../rewrite/two-stage.js';
import type { RuleContext } from '../rule.js';
import type { ClusterTerms } from './options.js';
import { ClusterTables, positionalSchemaOf, relationsOf } from './tables.js';

const MAX_POSTPONED_PROJECTIONS = 4;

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
    this.writer = this.newWriter(() => 'any_view');
  }

  /** A plan for the local engine, in which what Spark runs has become scans. */
  split(plan: LogicalPlan): LogicalPlan {
    return this.withScans(this.place(plan));
  }

  /** An equal plan, of which the subtrees that Spark can run are among `remote`. */
  private place(plan: LogicalPlan): LogicalPlan {
    if (plan.kind === 'Relation') return this.onSpark(plan) ?? plan;
    if (plan.kind === 'WithCte') return this.placeCte(plan);
    const node = mapChildren(plan, (child) => this.place(child));
    // Spark's joins keep no order.
    return plan.kind === 'Join' && isSorted(plan) ? node : this.placeNode(node);
  }

  /** For a node whose children have been placed. */
  private placeNode(node: LogicalPlan): LogicalPlan {
    const readsRemote = childrenOf(node).some((child) => this.remote.has(child));
    return (readsRemote ? (this.withInputs(node) ?? this.inPart(node)) : undefined) ?? this.joinFirst(node) ?? node;
  }

  /** Spark computes a common table wherever it is named, and shares the shuffles of equal copies. */
  private placeCte(plan: logical.WithCte): LogicalPlan {
    const definition = this.place(plan.definition);
    if (this.remote.has(definition) && isRepeatable(plan.definition)) return this.place(inlineCte(plan, this.rule.ids));
    return { ...plan, definition, child: this.place(plan.child) };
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
    // A division that a join's condition cannot hold in place may still go in a filter above the join.
    return below && (this.onSpark(filter(below, kept)) ?? filter(below, kept));
  }

  /** PostgreSQL's mean is a numeric, which Spark lacks. It can still supply the sum and the count. */
  private aggregateInPart(node: logical.Aggregate): LogicalPlan | undefined {
    const canGo = (call: AggregateCall): boolean => this.onSpark({ ...node, aggregates: [call] }) !== undefined;
    const [whole, stuck] = partition(node.aggregates, canGo);
    const split = splitCalls(stuck, this.rule.ids, 'first');
    const below = split && this.onSpark({ ...node, aggregates: [...whole, ...split.partials] });
    if (!below) return undefined;
    // Each group comes back as one row, so there is nothing to combine.
    const combiners = split.combiners(split.partials.map(({ column }) => column));
    const parts = new Map(combiners.map(({ column, args }) => [column.id, cast(args[0], column.type)]));
    return projectTo(outputOf(node), below, (column) => substitute(substitute(column, split.results), parts));
  }

  /**
   * A local projection under a join would have both sides come back whole. Spark can join first, if it has the keys,
   * and the projection then follows here. That is how a large table is compared with the means of its groups.
   */
  private joinFirst(join: LogicalPlan): LogicalPlan | undefined {
    if (join.kind !== 'Join' || join.type !== 'inner') return undefined;
    if (!childrenOf(join).every((child) => this.isRemoteOrProjected(child))) return undefined;
    const side = childrenOf(join).find((child) => !this.remote.has(child));
    if (side?.kind !== 'Project') return undefined;
    const definitions = definitionsOf(side.items);
    const early = mapChildren(substituteInNode(join, definitions), (child) => (child === side ? side.child : child));
    const placed = this.placeNode(early);
    if (this.rowsReturnedFor(placed) >= this.rowsReturnedFor(join)) return undefined;
    return projectTo(outputOf(join), placed, (column) => substitute(column, definitions));
  }

  /** Each projection that is put into a condition can double its size, so only a few are. */
  private isRemoteOrProjected(plan: LogicalPlan, depth = 0): boolean {
    if (this.remote.has(plan)) return true;
    const canWait =
      plan.kind === 'Project' && depth < MAX_POSTPONED_PROJECTIONS && !expressionsOf(plan).some(isVolatile);
    return canWait && this.isRemoteOrProjected(plan.child, depth + 1);
  }

  private rowsReturnedFor(plan: LogicalPlan): number {
    if (this.remote.has(plan)) return estimateRows(plan);
    return childrenOf(plan).reduce((rows, child) => rows + this.rowsReturnedFor(child), 0);
  }

  private newWriter(viewOf: (source: TableSource) => string): SparkQueryWriter {
    const spell = (relation: logical.Relation): ReturnType<ClusterTables['spell']> =>
      this.tables.spell(relation, viewOf(relation.source));
    return new SparkQueryWriter(new SparkTarget(spell, this.rule.context.timeZone), this.terms.maxBroadcastBytes);
  }

  private queryOf(plan: LogicalPlan): ClusterQuery {
    const inputs = this.tables.inputsOf(plan, (name, sent) => this.terms.runLocally(name, this.withScans(sent)));
    const sources = [...inputs.keys()];
    return {
      inputs: [...inputs.values()],
      sql: (names) => this.newWriter((source) => names[sources.indexOf(source)]).statement(plan),
    };
  }

  private withScans(plan: LogicalPlan): LogicalPlan {
    if (!this.remote.has(plan)) return mapChildren(plan, (child) => this.withScans(child));
    // A file that would come back whole is read faster from here.
    if (isPlainScan(plan)) return plan;
    const output = outputOf(plan);
    const statistics = { rows: estimateRows(plan), columns: output.map(() => ({})) };
    const source = this.terms.cluster.source(this.queryOf(plan), positionalSchemaOf(plan), statistics);
    const name = [...new Set(relationsOf(plan).map((relation) => relation.name))].join(', ');
    return { kind: 'Relation', name, source, output, sourceColumns: [...output.keys()] };
  }
}

function projectTo(
  output: readonly ColumnRef[],
  child: LogicalPlan,
  define: (column: ColumnRef) => Expression,
): LogicalPlan {
  return project(
    child,
    output.map((column) => ({ column, expression: define(column) })),
  );
}

function isPlainScan(plan: LogicalPlan): boolean {
  if (plan.kind !== 'Project') return plan.kind === 'Relation';
  return plan.items.every(({ expression }) => expression.kind === 'Column') && isPlainScan(plan.child);
}
