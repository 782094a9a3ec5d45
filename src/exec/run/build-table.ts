import { type Batch, type Column, countRows } from '../../columnar/column.js';
import { partsOf } from '../../columnar/take.js';
import { type JoinLayout, type JoinTable, NO_INDEX } from '../operators/join-table.js';
import type { QueryThreads } from '../threads/query-threads.js';
import { IN_PLACE_ROWS } from './stage-run.js';

/** Makes a join's table from its build rows. One thread indexes the keys while the others join up the rest. */
export async function buildTable(
  threads: QueryThreads,
  layout: JoinLayout,
  batches: readonly Batch[],
): Promise<JoinTable> {
  const { keys, types, marksRows } = layout;
  const rows = countRows(batches);
  const where = rows <= IN_PLACE_ROWS ? 'main' : 'anyWorker';
  const keyPositions = keys.map((key) => key.position);
  const hashPosition = types.length - 1;

  const indexed =
    keys.length === 0
      ? Promise.resolve({ columns: [], index: NO_INDEX })
      : threads.call(where, 'indexJoin', () => ({
          keys,
          types: keyPositions.map((position) => types[position]),
          batches: batches.map(({ length, columns }) => ({
            length,
            columns: [...keyPositions, hashPosition].map((position) => columns[position]),
          })),
        }));
  const joined = (keys.length === 0 ? types : types.slice(0, hashPosition)).map(
    async (type, position): Promise<Column> => {
      if (keyPositions.includes(position)) return (await indexed).columns[keyPositions.indexOf(position)];
      return threads.call(where, 'concatColumn', () => ({ parts: partsOf(batches, position), type }));
    },
  );

  const [{ index }, columns] = await Promise.all([indexed, Promise.all(joined)]);
  return { ...index, rows, columns, marks: marksRows ? new Uint8Array(new SharedArrayBuffer(rows)) : null };
}
