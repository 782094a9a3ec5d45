import { redactUrls } from '../../common/secrets.js';
import { Metrics, type TaskCounts } from '../../exec/run/metrics.js';
import { explainLogical } from '../../planner/explain/logical.js';
import { explainParsed } from '../../planner/explain/parsed.js';
import { describeOperator, explainPhysical } from '../../planner/explain/physical.js';
import { inputsOf, type PhysicalNode } from '../../planner/physical/physical.js';
import { stageNumbersOf } from '../../planner/physical/stage-numbers.js';
import type { QueryExecution } from '../query-execution.js';
import type { OperatorReport, Plans, Progress, RunReport, StageReport } from './reports.js';
import { roundMs } from './statement.js';

const MAX_PLAN_LENGTH = 32_768;
const MAX_DETAIL_LENGTH = 1000;

/** One query in the engine, with what it has done so far. */
export class WatchedRun {
  readonly metrics: Metrics;
  /** Of the statement that began it. */
  statementId?: number;
  private plans?: Plans;
  private numbers?: ReadonlyMap<PhysicalNode, number>;

  constructor(
    private readonly execution: QueryExecution,
    countsRows: boolean,
  ) {
    this.metrics = new Metrics(countsRows);
  }

  /** Stages may overlap. The one with the most tasks left is what the query waits for. */
  progress(): Progress | undefined {
    const left = ({ planned, done }: TaskCounts): number => planned - done;
    const begun = [...this.tasksByStage()].reverse();
    const [busiest] = begun.sort(([, a], [, b]) => left(b) - left(a));
    if (!busiest) return undefined;
    const [stage, { planned, done }] = busiest;
    return { stage, stages: this.stageNumbers.get(this.execution.physical) ?? stage, tasksDone: done, tasks: planned };
  }

  /** Those that have begun. */
  stages(): StageReport[] {
    const operatorsByStage = new Map<number | undefined, OperatorReport[]>();
    for (const operator of this.operators()) {
      const group = operatorsByStage.get(operator.stage) ?? [];
      group.push(operator);
      operatorsByStage.set(operator.stage, group);
    }
    return [...this.tasksByStage()].map(([stage, { planned, done, startedAt, lastDoneAt = startedAt }]) => ({
      stage,
      startedAt,
      durationMs: (done < planned ? Date.now() : lastDoneAt) - startedAt,
      tasks: planned,
      tasksDone: done,
      operators: operatorsByStage.get(stage) ?? [],
    }));
  }

  report(): RunReport {
    const { parsed, analyzed, optimized, physical } = this.execution;
    this.plans ??= {
      parsed: showPlan(() => explainParsed(parsed)),
      analyzed: showPlan(() => explainLogical(analyzed)),
      optimized: showPlan(() => explainLogical(optimized)),
      physical: showPlan(() => explainPhysical(physical)),
    };
    return { plans: this.plans, operators: this.operators() };
  }

  private get stageNumbers(): ReadonlyMap<PhysicalNode, number> {
    this.numbers ??= stageNumbersOf(this.execution.physical);
    return this.numbers;
  }

  /** A common table expression is listed once, however many read it. */
  private operators(): OperatorReport[] {
    const ids = new Map<PhysicalNode, number>([[this.execution.physical, 0]]);
    const idOf = (node: PhysicalNode): number => {
      if (!ids.has(node)) ids.set(node, ids.size);
      return ids.get(node) as number;
    };
    const operators: OperatorReport[] = [];
    for (const [node, id] of ids) {
      const line = showPlan(() => describeOperator(node));
      const [name] = /^(?:(?:File)?Scan \S+|\w*)/.exec(line) as RegExpExecArray;
      const { milliseconds, ...counts } = this.metrics.nodes.get(node) ?? {};
      operators.push({
        id,
        name,
        detail: shortened(line.slice(name.length).trim(), MAX_DETAIL_LENGTH),
        stage: this.stageNumbers.get(node),
        inputs: inputsOf(node).map(idOf),
        milliseconds: milliseconds === undefined ? undefined : roundMs(milliseconds),
        ...counts,
      });
    }
    return operators;
  }

  private tasksByStage(): Map<number, TaskCounts> {
    const stages = new Map<number, TaskCounts>();
    for (const [node, tasks] of this.metrics.tasks) {
      // A join that spills makes up nodes of its own.
      const stage = this.stageNumbers.get(node);
      if (stage === undefined) continue;
      const sum = stages.get(stage) ?? { planned: 0, done: 0, startedAt: tasks.startedAt };
      sum.planned += tasks.planned;
      sum.done += tasks.done;
      sum.lastDoneAt = Math.max(sum.lastDoneAt ?? 0, tasks.lastDoneAt ?? tasks.startedAt);
      stages.set(stage, sum);
    }
    return stages;
  }
}

/** A plan that is too deep or too long to print must not fail its query. */
function showPlan(explain: () => string): string {
  try {
    return shortened(redactUrls(explain()), MAX_PLAN_LENGTH);
  } catch (error) {
    if (error instanceof RangeError) return '(too large to show)';
    throw error;
  }
}

function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}
