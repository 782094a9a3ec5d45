import { SqlError, SqlState, toSqlError } from '../../common/errors.js';
import { mapConcurrently } from '../files/concurrently.js';
import type { FileSystem } from '../files/systems/file-system.js';

export interface Move {
  readonly from: string;
  readonly to: string;
}

/**
 * Makes the moves of one step after those of another, or else takes back those that were made. Old output is moved to
 * `aside`, which is removed unless it holds the only copy.
 */
export async function moveAll(system: FileSystem, steps: readonly (readonly Move[])[], aside: string): Promise<void> {
  const made: Move[] = [];
  const failures: unknown[] = [];
  for (const moves of steps) {
    // No failure escapes from here, so that no move is still under way when the others are taken back.
    await mapConcurrently(moves, async (move) => {
      if (failures.length > 0) return;
      await system.rename(move.from, move.to).then(
        () => made.push(move),
        (error) => failures.push(error),
      );
    });
  }
  if (failures.length > 0) await takeBack(system, made, aside, failures[0]);
  await system.delete(aside).catch(() => {});
  if (failures.length > 0) throw failures[0];
}

async function takeBack(system: FileSystem, made: readonly Move[], aside: string, cause: unknown): Promise<void> {
  try {
    for (const { from, to } of made.toReversed()) await system.rename(to, from);
  } catch {
    throw new SqlError(SqlState.ioError, `the output is incomplete: ${toSqlError(cause).message}`, {
      detail: `The change could not be taken back. Any files that it replaced are in "${aside}".`,
    });
  }
}
