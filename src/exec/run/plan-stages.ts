import type { PhysicalNode, PhysicalPlan } from '../../planner/physical/physical.js';
import { pipelinesOf } from '../../planner/physical/pipelines.js';
import { rowsSink } from '../codegen/sinks.js';
import { generateStage, type Stage } from '../codegen/stage.js';
import { type Feed, feedsOf, resultFeed } from './feeds.js';

export type Destination = 'client' | 'table';

const known = new WeakMap<PhysicalPlan, PlanStages>();

/** The generated code of one plan. It is made once, however many rounds or runs use it. */
export class PlanStages {
  private readonly feeds = new Map<PhysicalNode, Iterable<Stage>[]>();
  private last?: Iterable<Stage>;
  private lending?: Iterable<Stage>;

  private constructor(
    readonly plan: PhysicalPlan,
    readonly destination: Destination,
    readonly countsRows: boolean,
  ) {}

  static of(plan: PhysicalPlan, destination: Destination, countsRows: boolean): PlanStages {
    let stages = known.get(plan);
    if (stages?.destination !== destination || stages.countsRows !== countsRows) {
      stages = new PlanStages(plan, destination, countsRows);
      known.set(plan, stages);
    }
    return stages;
  }

  /** Those that give the plan's rows. */
  get result(): Iterable<Stage> {
    this.last ??= this.generate(resultFeed(this.plan, this.destination));
    return this.last;
  }

  /** The same, for a client that is done with each batch before it asks for the next. */
  get lent(): Iterable<Stage> {
    this.lending ??= this.generate({
      plan: this.plan,
      sink: rowsSink(this.plan, { destination: 'client', isLent: true }),
    });
    return this.lending;
  }

  /** Those of one of the node's feeds. */
  feeding(node: PhysicalNode, index: number): Iterable<Stage> {
    const stages = this.feeds.get(node) ?? feedsOf(node).map((feed) => this.generate(feed));
    this.feeds.set(node, stages);
    return stages[index];
  }

  /** Each is made when its turn first comes, so that a union of many arms does not hold the thread for them all. */
  generate({ plan, sink }: Feed): Iterable<Stage> {
    const { countsRows } = this;
    const pipelines = pipelinesOf(plan);
    const made: Stage[] = [];
    return {
      *[Symbol.iterator]() {
        for (const [index, pipeline] of pipelines.entries()) {
          made[index] ??= generateStage(pipeline, sink, countsRows);
          yield made[index];
        }
      },
    };
  }
}
