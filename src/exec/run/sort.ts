// Sorts and windows. Rows that are too many to sort at once are cut into ranges by a sample, and each is sorted alone.
import { heapAllocator } from '../../columnar/allocator.js';
import { concatBatches, takeBatch } from '../../columnar/take.js';
import { INT } from '../../columnar/types.js';
import type { PhysicalNode, Sort, Window } from '../../planner/physical/physical.js';
import { typesOf } from '../codegen/sinks.js';
import { mayWorkInMemory, taskBytes } from '../memory/budget.js';
import { bytesIn, isSpilled, type Piece, rowsIn } from '../memory/piece.js';
import { type SortOrder, sortedRows, sortOrderOf } from '../operators/sort.js';
import type { Rows, Sorting } from '../threads/jobs.js';
import { canEvaluatePaged } from '../window/paged.js';
import { windowSpecOf } from '../window/spec.js';
import { byPartition, completePartitions, partitionTasks, runsOf } from './exchange.js';
import { joinUpColumns } from './join-up.js';
import type { Round } from './round.js';
import { type Runner, toArray } from './runner.js';

/** With fewer rows, one thread sorts them all. */
const PARALLEL_ROWS = 64 * 1024;
const MAX_SHARES = 8;
/** Sorting needs the rows joined up, sorted, and copied out, and four words for each. */
const workingBytes = (pieces: readonly Piece[]): number => 3 * bytesIn(pieces) + 16 * rowsIn(pieces);
const SPLITTERS = 31;
const SAMPLE_ROWS = 1024;
/** A window frame may make a row visit many others, so it counts as this many rows of other work. */
const WINDOW_ROW_WEIGHT = 16;

export async function runSort(runner: Runner, node: Sort, round: Round): Promise<Piece[]> {
  const input = node.child.output;
  const rows = { pieces: await toArray(runner.feed(node, round)), types: typesOf(input) };
  const kept = node.output.map((column) => input.findIndex(({ id }) => id === column.id));
  const sorting = { order: sortOrderOf(node.keys, input), kept };
  const { pieces } = rows;
  let sorted: Piece[];
  if (pieces.some(({ batch }) => isSpilled(batch)) || !mayWorkInMemory(runner.threads.budget, workingBytes(pieces))) {
    sorted = await sortInRanges(runner, node, rows, sorting);
  } else if (rowsIn(pieces) < PARALLEL_ROWS || runner.threads.count === 1) {
    sorted = await runner.runJob(node, 'sort', rowsIn(pieces), { ...rows, ...sorting, limit: node.limit });
  } else {
    sorted = await sortTogether(runner, node, rows, sorting);
  }
  runner.threads.release(pieces);
  return sorted;
}

function sortInRanges(runner: Runner, node: PhysicalNode, rows: Rows, sorting: Sorting): Promise<Piece[]> {
  const sortAlone = (pieces: readonly Piece[]): Promise<Piece[]> =>
    runner.runJob(node, 'sort', rowsIn(pieces), { pieces, types: rows.types, ...sorting });
  const copyTies = async (ties: readonly Piece[]): Promise<Piece[]> =>
    (await Promise.all(runsOf(ties, taskBytes(runner.threads.budget)).map(sortAlone))).flat();
  return inRanges(runner, node, rows, sorting.order, (range, isTied) => (isTied ? copyTies(range) : sortAlone(range)));
}

async function sortTogether(runner: Runner, node: Sort, rows: Rows, sorting: Sorting): Promise<Piece[]> {
  const { types, pieces } = rows;
  const { columns, leases } = await joinUpColumns(runner, node, rows, [...types.keys()]);
  runner.threads.release(pieces);
  const batch = { length: rowsIn(pieces), columns };
  const count = Math.min(runner.threads.count, MAX_SHARES);
  const shares = Array.from({ length: count }, (_, index) =>
    runner.runJob(node, 'sortShare', batch.length, { batch, types, ...sorting, share: { index, count } }),
  );
  const sorted = (await Promise.all(shares)).flat();
  runner.threads.release(leases);
  return sorted;
}

export async function runWindow(runner: Runner, node: Window, round: Round): Promise<Piece[]> {
  const input = node.child.output;
  const types = typesOf(input);
  const partitionKeys = node.partitionBy.map((expression) => ({ expression, descending: false, nullsFirst: false }));
  const order = sortOrderOf([...partitionKeys, ...node.orderBy], input);
  const window = windowSpecOf(node, input);
  const evaluate = async (pieces: readonly Piece[], isOnePartition: boolean): Promise<Piece[]> => {
    const { budget, count } = runner.threads;
    const fits = bytesIn(pieces) <= taskBytes(budget) || mayWorkInMemory(budget, count * workingBytes(pieces));
    const weight = WINDOW_ROW_WEIGHT * rowsIn(pieces);
    if (fits || !isOnePartition || !canEvaluatePaged(window))
      return runner.runJob(node, 'sort', weight, { pieces, types, order, window });
    const sorted = await sortInRanges(runner, node, { pieces, types }, { order });
    const evaluated = await runner.runJob(node, 'windowOnDisk', weight, { pieces: sorted, types, window });
    runner.threads.release(sorted);
    return evaluated;
  };

  const gathered = await toArray(runner.feed(node, round));
  if (gathered.length === 0) return [];
  const pieces =
    partitionKeys.length === 0 ? gathered : await completePartitions(runner, node, gathered, [...types, INT], 0);
  const results = partitionTasks(pieces, taskBytes(runner.threads.budget)).map((partition) =>
    partitionKeys.length === 0
      ? evaluate(partition, true)
      : inRanges(runner, node, { pieces: partition, types }, order.slice(0, partitionKeys.length), evaluate),
  );
  const evaluated = (await Promise.all(results)).flat();
  runner.threads.release(pieces);
  return evaluated;
}

/** Hands the rows to `finish` in ranges of `order` that fit a task. A larger range is one whose rows all tie. */
async function inRanges(
  runner: Runner,
  node: PhysicalNode,
  rows: Rows,
  order: SortOrder,
  finish: (range: readonly Piece[], isTied: boolean) => Promise<Piece[]>,
): Promise<Piece[]> {
  const { pieces, types } = rows;
  const most = taskBytes(runner.threads.budget);
  if (bytesIn(pieces) <= most) return finish(pieces, false);

  const runs = runsOf(pieces, most);
  const every = Math.ceil(rowsIn(pieces) / SAMPLE_ROWS);
  const samples = runs.map((run) => runner.runJob(node, 'sample', rowsIn(run), { pieces: run, types, every }));
  const sample = concatBatches(await Promise.all(samples), types);
  const sorted = sortedRows(sample, order, heapAllocator);
  const count = Math.min(SPLITTERS, Math.ceil((2 * bytesIn(pieces)) / most));
  const chosen = Int32Array.from(
    { length: count },
    (_, index) => sorted[Math.floor(((index + 1) * sample.length) / (count + 1))],
  );
  const splitters = concatBatches([takeBatch(sample, types, chosen)], types);

  const cutting = runs.map((run) =>
    runner.runJob(node, 'partitionByRange', rowsIn(run), { pieces: run, types, order, splitters }),
  );
  const cut = (await Promise.all(cutting)).flat();
  const ranges = [...byPartition(cut)].map(([partition, range]) =>
    partition % 2 === 1 ? finish(range, true) : inRanges(runner, node, { pieces: range, types }, order, finish),
  );
  const finished = (await Promise.all(ranges)).flat();
  runner.threads.release(cut);
  return finished;
}
