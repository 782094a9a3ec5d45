import { availableParallelism } from 'node:os';

const THREADS = availableParallelism();
/** In a sorted table, the rows that matter may all be in one split. */
const MOST_ROWS = 500_000;

/**
 * How many rows the next split should have, when `rest` of the `total` are in none yet. Each split costs two messages,
 * so the first are large. They shrink with what is left, so that the threads end together.
 */
export function nextSplitRows(rest: number, total: number, fewest: number): number {
  return Math.min(Math.max(rest / (3 * THREADS), total / (24 * THREADS), fewest), MOST_ROWS);
}
