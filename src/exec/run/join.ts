// Gathers a join's build side, and makes its table.
import type { Join } from '../../planner/physical/physical.js';
import { joinLayoutOf } from '../codegen/join.js';
import { mayWorkInMemory } from '../memory/budget.js';
import { bytesIn, type Piece, rowsIn } from '../memory/piece.js';
import { type JoinTable, NO_INDEX } from '../operators/join-table.js';
import { chooseColumns, joinUpColumns } from './join-up.js';
import type { Round } from './round.js';
import { type Runner, toArray } from './runner.js';

export type BuildSide =
  | { readonly kind: 'table'; readonly table: JoinTable; readonly leases: readonly { lease?: string }[] }
  | { readonly kind: 'tooLarge'; readonly pieces: readonly Piece[] };

const INDEX_BYTES_PER_ROW = 24;

export const tableBytes = (pieces: readonly Piece[]): number =>
  1.3 * bytesIn(pieces) + INDEX_BYTES_PER_ROW * rowsIn(pieces);

export async function gatherBuildSide(runner: Runner, join: Join, round: Round): Promise<BuildSide> {
  const pieces = await toArray(runner.feed(join, round));
  if (!join.mustFit && pieces.length > 0 && !mayWorkInMemory(runner.threads.budget, tableBytes(pieces))) {
    return { kind: 'tooLarge', pieces };
  }
  const built = await buildTable(runner, join, pieces);
  runner.threads.release(pieces);
  return built;
}

/** One thread indexes the keys while the others join up the rest. */
async function buildTable(runner: Runner, join: Join, pieces: readonly Piece[]): Promise<BuildSide> {
  const { keys, types, marksRows } = joinLayoutOf(join);
  const rows = rowsIn(pieces);
  const keyPositions = keys.map((key) => key.position);
  const stored = [...types.keys()].slice(0, keys.length === 0 ? undefined : -1);
  const others = stored.filter((position) => !keyPositions.includes(position));
  const keysAndHash = chooseColumns({ pieces, types }, keys.length === 0 ? [] : [...keyPositions, types.length - 1]);
  const [indexed, joined] = await Promise.all([
    keys.length === 0 ? undefined : runner.runJob(join, 'indexJoin', rows, { ...keysAndHash, keys, rows }),
    joinUpColumns(runner, join, { pieces, types }, others),
  ]);
  const columns = stored.map(
    (position) => indexed?.value.keyColumns[keyPositions.indexOf(position)] ?? joined.columns[others.indexOf(position)],
  );
  const marks = marksRows ? new Uint8Array(new SharedArrayBuffer(rows)) : null;
  const table = { ...(indexed?.value.index ?? NO_INDEX), rows, columns, marks };
  return { kind: 'table', table, leases: [{ lease: indexed?.lease }, ...joined.leases] };
}
