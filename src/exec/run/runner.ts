import type { PhysicalNode } from '../../planner/physical/physical.js';
import type { CompiledStage } from '../codegen/stage.js';
import type { Piece } from '../memory/piece.js';
import type { JOBS } from '../threads/jobs.js';
import type { QueryThreads } from '../threads/query-threads.js';
import type { TaskInput } from '../threads/task.js';
import type { Feed } from './feeds.js';
import type { Round } from './round.js';

export type JobName = keyof typeof JOBS;
export type JobOf<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobResult<Name extends JobName> = ReturnType<(typeof JOBS)[Name]>;

/** What the operators that gather rows ask of a running query. Work is put down to `node` in the metrics. */
export interface Runner {
  readonly threads: QueryThreads;
  /** Runs one of the node's feeds. */
  feed(node: PhysicalNode, round: Round, options?: { index?: number; isStreamed?: boolean }): AsyncIterable<Piece>;
  /** Runs a plan that was made up on the way. */
  runFeed(node: PhysicalNode, feed: Feed, round: Round): Promise<Piece[]>;
  runStage(node: PhysicalNode, stage: CompiledStage, inputs: readonly TaskInput[]): Promise<Piece[]>;
  /** `rows` decides whether the job is worth a worker. */
  runJob<Name extends JobName>(
    node: PhysicalNode,
    name: Name,
    rows: number,
    job: JobOf<Name>,
  ): Promise<JobResult<Name>>;
}

export async function toArray<T>(items: AsyncIterable<T>): Promise<T[]> {
  const array: T[] = [];
  for await (const item of items) array.push(item);
  return array;
}
