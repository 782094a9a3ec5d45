import type { Column } from '../../columnar/column.js';
import type { PhysicalNode } from '../../planner/physical/physical.js';
import { isLoaded, type Piece, rowsIn } from '../memory/piece.js';
import type { Rows } from '../threads/jobs.js';
import type { Runner } from './runner.js';

/** Copying a row takes about this fraction of the time that other work on it does. */
const COPIES_PER_ROW = 8;

/** The same rows, holding only the given columns, so that a job is sent no more than it reads. */
export function chooseColumns(
  { pieces, types }: Rows,
  positions: readonly number[],
): Rows & { positions: readonly number[] } {
  if (pieces.some(({ batch }) => !isLoaded(batch))) return { pieces, types, positions };
  const narrow = (piece: Piece): Piece => {
    if (!isLoaded(piece.batch)) return piece;
    const { length, columns } = piece.batch;
    return { ...piece, batch: { length, columns: positions.map((position) => columns[position]) } };
  };
  return {
    pieces: pieces.map(narrow),
    types: positions.map((position) => types[position]),
    positions: [...positions.keys()],
  };
}

/** Makes one whole column of each of the given ones, on several threads. */
export async function joinUpColumns(
  runner: Runner,
  node: PhysicalNode,
  rows: Rows,
  positions: readonly number[],
): Promise<{ columns: Column[]; leases: { lease?: string }[] }> {
  // A spilled piece is read whole, so one job takes all its columns.
  const isOnDisk = rows.pieces.some(({ batch }) => !isLoaded(batch));
  const groups = isOnDisk ? [positions] : positions.map((position) => [position]);
  const results = await Promise.all(
    groups.map((group) =>
      runner.runJob(node, 'joinUp', rowsIn(rows.pieces) / COPIES_PER_ROW, chooseColumns(rows, group)),
    ),
  );
  return { columns: results.flatMap(({ value }) => value), leases: results.map(({ lease }) => ({ lease })) };
}
