import type { FinalAggregate } from '../../planner/physical/physical.js';
import { generateMergeStage } from '../codegen/stage.js';
import { taskBytes } from '../memory/budget.js';
import { bytesIn, type Piece } from '../memory/piece.js';
import { type AggregateSinkSpec, aggregateTypesOf } from '../operators/aggregate-sink.js';
import { LAST_LEVEL } from '../operators/partition.js';
import { completePartitions, partitionTasks } from './exchange.js';
import { inputOfPieces } from './inputs.js';
import type { Round } from './round.js';
import { type Runner, toArray } from './runner.js';

/** The finished groups, as rows of keys and states. */
export async function runAggregate(runner: Runner, node: FinalAggregate, round: Round): Promise<Piece[]> {
  const partials = await toArray(runner.feed(node, round));
  const first = partials[0]?.batch;
  // The groups of one table are distinct already.
  if (first && partials.every(({ batch }) => batch === first)) return partials;
  return merge(runner, node, partials, 0);
}

async function merge(
  runner: Runner,
  node: FinalAggregate,
  partials: readonly Piece[],
  level: number,
): Promise<Piece[]> {
  const aggregate = node.child.child;
  const stage = generateMergeStage(aggregate);
  if (aggregate.groups.length === 0) return runner.runStage(node, stage, [inputOfPieces(partials)]);

  const types = aggregateTypesOf(stage.program.sink as AggregateSinkSpec);
  const pieces = await completePartitions(runner, node, partials, types, level);
  const most = taskBytes(runner.threads.budget);
  const partitions = partitionTasks(pieces, most);
  const fits = (partition: Piece[]): boolean => level === LAST_LEVEL || bytesIn(partition) <= most;
  let merged = await runner.runStage(node, stage, partitions.filter(fits).map(inputOfPieces));
  // A partition that is too large is merged as far as memory allows, and cut finer.
  for (const partition of partitions.filter((candidate) => !fits(candidate))) {
    const finer = await runner.runStage(node, generateMergeStage(aggregate, level + 1), [inputOfPieces(partition)]);
    merged = merged.concat(await merge(runner, node, finer, level + 1));
  }
  runner.threads.release(pieces);
  return merged;
}
