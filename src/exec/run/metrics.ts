import type { PhysicalNode } from '../../planner/physical/physical.js';
import type { PipelineSource } from '../../planner/physical/pipelines.js';
import type { Stage } from '../codegen/stage.js';
import { isSpilled, type Piece } from '../memory/piece.js';
import type { TaskReport } from '../threads/query-runner.js';

/** The node that a source's work is put down to. */
export const nodeOf = (source: PipelineSource): PhysicalNode => ('join' in source ? source.join : source);

export interface NodeMetrics {
  rows?: number;
  /** Summed over the threads. Fused operators cannot be timed apart, so the topmost has the time of them all. */
  milliseconds?: number;
  /** The rows that it gathered and held in memory. */
  memoryBytes?: number;
  spilledBytes?: number;
}

/** The tasks that read one node's rows. Times are in milliseconds since 1970. */
export interface TaskCounts {
  planned: number;
  done: number;
  readonly startedAt: number;
  lastDoneAt?: number;
}

/** What a query has done so far, for EXPLAIN ANALYZE and for whoever watches it run. */
export class Metrics {
  readonly nodes = new Map<PhysicalNode, NodeMetrics>();
  readonly tasks = new Map<PhysicalNode, TaskCounts>();

  /** Only counting rows changes the generated code. The rest is noted between tasks. */
  constructor(readonly countsRows = true) {}

  planTasks(node: PhysicalNode, count: number): void {
    const tasks = this.tasks.get(node) ?? { planned: 0, done: 0, startedAt: Date.now() };
    tasks.planned += count;
    this.tasks.set(node, tasks);
  }

  finishTask(node: PhysicalNode): void {
    const tasks = this.tasks.get(node) as TaskCounts;
    tasks.done++;
    tasks.lastDoneAt = Date.now();
  }

  add(node: PhysicalNode, measure: keyof NodeMetrics, amount: number): void {
    const metrics = this.nodes.get(node) ?? {};
    metrics[measure] = (metrics[measure] ?? 0) + amount;
    this.nodes.set(node, metrics);
  }

  recordTask({ counted, source, operators }: Stage, { rowCounts, readMs, loopMs, isDone }: TaskReport): void {
    for (const [index, node] of counted.entries()) this.add(node, 'rows', rowCounts[index]);
    if (isDone) this.finishTask(nodeOf(source));
    this.add(nodeOf(source), 'milliseconds', source.kind === 'Scan' ? readMs : 0);
    this.add(operators.at(-1) ?? nodeOf(source), 'milliseconds', loopMs);
  }

  addHeld(node: PhysicalNode, pieces: readonly Piece[]): void {
    for (const { batch, bytes } of pieces) this.add(node, isSpilled(batch) ? 'spilledBytes' : 'memoryBytes', bytes);
  }
}

export function showMetrics({ rows, milliseconds, memoryBytes, spilledBytes }: NodeMetrics): string {
  const parts = [
    rows !== undefined && `rows=${rows}`,
    milliseconds !== undefined && `time=${milliseconds.toFixed(1)} ms`,
    memoryBytes !== undefined && `memory=${showBytes(memoryBytes)}`,
    spilledBytes !== undefined && `spill=${showBytes(spilledBytes)}`,
  ];
  return parts.filter((part) => part !== false).join(', ');
}

function showBytes(bytes: number): string {
  return bytes < 1024 * 1024 ? `${Math.ceil(bytes / 1024)} kB` : `${(bytes / 1024 / 1024).toFixed(1)} MB`;
}
