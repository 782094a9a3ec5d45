// Regroups the pieces that a stage gave.
import type { DataType } from '../../columnar/types.js';
import type { PhysicalNode } from '../../planner/physical/physical.js';
import { taskBytes } from '../memory/budget.js';
import { bytesIn, type Piece, rowsIn } from '../memory/piece.js';
import type { Runner } from './runner.js';

/** Pieces by their partition number, in their order. A partition without rows has no entry. */
export function byPartition(pieces: readonly Piece[]): Map<number, Piece[]> {
  const partitions = new Map<number, Piece[]>();
  for (const piece of pieces.toSorted((a, b) => (a.partition ?? 0) - (b.partition ?? 0))) {
    const others = partitions.get(piece.partition ?? 0);
    if (others) others.push(piece);
    else partitions.set(piece.partition ?? 0, [piece]);
  }
  return partitions;
}

/** With fewer rows than this, a task's messages would take longer than its work. */
const FEWEST_TASK_ROWS = 16 * 1024;

/** The rows of each partition, with small partitions taken together. */
export function partitionTasks(pieces: readonly Piece[], maxBytes: number): Piece[][] {
  const tasks: Piece[][] = [];
  for (const partition of byPartition(pieces).values()) {
    const last = tasks.at(-1);
    if (last && rowsIn(last) < FEWEST_TASK_ROWS && bytesIn(last) + bytesIn(partition) <= maxBytes)
      last.push(...partition);
    else tasks.push(partition);
  }
  return tasks;
}

/** Runs of neighbouring pieces, each of at most so many bytes unless one piece alone is larger. */
export function runsOf(pieces: readonly Piece[], maxBytes: number): Piece[][] {
  const runs: Piece[][] = [];
  let bytes = Infinity;
  for (const piece of pieces) {
    if (bytes + piece.bytes > maxBytes) {
      runs.push([]);
      bytes = 0;
    }
    runs[runs.length - 1].push(piece);
    bytes += piece.bytes;
  }
  return runs;
}

/** Cuts rows, whose last column is a hash, by that hash's bits at a level. */
export async function repartition(
  runner: Runner,
  node: PhysicalNode,
  pieces: readonly Piece[],
  types: readonly DataType[],
  level: number,
): Promise<Piece[]> {
  const runs = runsOf(pieces, taskBytes(runner.threads.budget));
  const jobs = runs.map((run) => runner.runJob(node, 'partitionByHash', rowsIn(run), { pieces: run, types, level }));
  return (await Promise.all(jobs)).flat();
}

/** Sinks leave a few rows unpartitioned. If all did, one task takes them together. Otherwise they are cut now. */
export async function completePartitions(
  runner: Runner,
  node: PhysicalNode,
  pieces: readonly Piece[],
  types: readonly DataType[],
  level: number,
): Promise<Piece[]> {
  const isWhole = (piece: Piece): boolean => piece.partition === undefined;
  if (pieces.every(isWhole) && bytesIn(pieces) <= taskBytes(runner.threads.budget)) return [...pieces];
  const cut = await Promise.all(
    pieces.map((piece) => (isWhole(piece) ? repartition(runner, node, [piece], types, level) : piece)),
  );
  runner.threads.release(pieces.filter(isWhole));
  return cut.flat();
}
