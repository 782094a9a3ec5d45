// The work between stages that is not generated code. Each job runs on one thread, from plain data.
import type { Batch, Column, NumberColumn } from '../../columnar/column.js';
import { concatBatches, rowRange, takeBatch } from '../../columnar/take.js';
import type { DataType } from '../../columnar/types.js';
import type { FunctionContext } from '../../functions/define.js';
import { batchUnder, loadPiece, type Piece } from '../memory/piece.js';
import type { Arena } from '../memory/pool.js';
import type { Leased, QueryMemory } from '../memory/query-memory.js';
import { indexKeys, type JoinIndex, type JoinKeyLayout } from '../operators/join-table.js';
import { keepByHash, keepPartitioned } from '../operators/partition.js';
import { rangesOfRows, type SortOrder, type SortShare, sortedRows } from '../operators/sort.js';
import { evaluateWindows } from '../window/evaluate.js';
import { evaluatePaged } from '../window/paged.js';
import type { WindowSpec } from '../window/spec.js';

export interface JobContext {
  readonly memory: QueryMemory;
  readonly functions: FunctionContext;
}

export interface Rows {
  readonly pieces: readonly Piece[];
  readonly types: readonly DataType[];
}

export interface Sorting {
  readonly order: SortOrder;
  /** The positions of the columns to give, if not all. */
  readonly kept?: readonly number[];
}

/** Some columns of some rows. */
interface Columns extends Rows {
  readonly positions: readonly number[];
}

function gather({ pieces, types }: Rows, arena: Arena): Batch {
  const batches = pieces.map((piece) => loadPiece(piece, types));
  return concatBatches(batches, types, arena);
}

function gatherColumns({ pieces, types, positions }: Columns, arena: Arena): Column[] {
  const chosenTypes = positions.map((position) => types[position]);
  const batches = pieces.map((piece) => {
    const { length, columns } = batchUnder(piece);
    const chosen = { length, columns: positions.map((position) => columns[position]) };
    return loadPiece({ ...piece, batch: chosen }, chosenTypes);
  });
  return [...concatBatches(batches, chosenTypes, arena).columns];
}

function keptColumns(
  { length, columns }: Batch,
  types: readonly DataType[],
  kept: readonly number[] = [...types.keys()],
): { batch: Batch; types: DataType[] } {
  return { batch: { length, columns: kept.map((at) => columns[at]) }, types: kept.map((at) => types[at]) };
}

export const JOBS = {
  joinUp(columns: Columns, { memory }: JobContext): Leased<Column[]> {
    return memory.lease((arena) => gatherColumns(columns, arena));
  },

  /** The columns are a join's keys and then their hash. */
  indexJoin(
    job: Columns & { keys: readonly JoinKeyLayout[]; rows: number },
    { memory }: JobContext,
  ): Leased<{ keyColumns: Column[]; index: JoinIndex }> {
    return memory.lease((arena) => {
      const keyColumns = gatherColumns(job, arena);
      const hashes = (keyColumns.pop() as NumberColumn).values as Int32Array;
      const index = indexKeys(job.keys, keyColumns, hashes, job.rows, arena);
      arena.release(hashes.buffer);
      return { keyColumns, index };
    });
  },

  partitionByHash(job: Rows & { level: number }, { memory }: JobContext): Piece[] {
    return memory.withScratch((scratch) => keepByHash(gather(job, scratch), job.types, job.level, memory));
  },

  /** Partition 2i is the rows between splitters i - 1 and i, and 2i + 1 those that tie with splitter i. */
  partitionByRange(job: Rows & { order: SortOrder; splitters: Batch }, { memory }: JobContext): Piece[] {
    const { types, order, splitters } = job;
    return memory.withScratch((scratch) => {
      const all = concatBatches([...job.pieces.map((piece) => loadPiece(piece, types)), splitters], types, scratch);
      const rows = { length: all.length - splitters.length, columns: all.columns };
      const ranges = rangesOfRows(all, order, rows.length, rowRange(rows.length, all.length));
      return keepPartitioned(rows, types, ranges, 2 * splitters.length + 1, memory);
    });
  },

  /** One row in every so many, and at least one of each piece. */
  sample({ pieces, types, every }: Rows & { every: number }): Batch {
    const samples = pieces.map((piece) => {
      const count = Math.ceil((piece.to - piece.from) / every);
      const rows = Int32Array.from(
        { length: count },
        (_, index) => piece.from + ((index + 0.5) * (piece.to - piece.from)) / count,
      );
      return takeBatch(batchUnder(piece), types, rows);
    });
    return concatBatches(samples, types);
  },

  /** Sorts rows, and adds the columns of `window` if there is one. */
  sort(job: Rows & Sorting & { limit?: number; window?: WindowSpec }, { memory, functions }: JobContext): Piece[] {
    const { order, kept, limit, window } = job;
    return memory.withScratch((scratch) => {
      const all = gather(job, scratch);
      const { batch, types } = keptColumns(all, job.types, kept);
      const sorted = takeBatch(batch, types, sortedRows(all, order, scratch).subarray(0, limit), scratch);
      if (!window) return memory.keep(sorted, types);
      const columns = [...sorted.columns, ...evaluateWindows(sorted, window, functions, scratch)];
      return memory.keep({ length: sorted.length, columns }, [...types, ...window.calls.map((call) => call.type)]);
    });
  },

  /** The rows are one partition of the window, sorted. */
  windowOnDisk({ pieces, types, window }: Rows & { window: WindowSpec }, { memory, functions }: JobContext): Piece[] {
    const resultTypes = [...types, ...window.calls.map((call) => call.type)];
    const results: Piece[] = [];
    for (const batch of evaluatePaged(pieces, types, window, functions))
      results.push(...memory.keep(batch, resultTypes));
    return results;
  },

  /** One thread's part of sorting a batch that all threads see. */
  sortShare(
    job: Sorting & { batch: Batch; types: readonly DataType[]; share: SortShare },
    { memory }: JobContext,
  ): Piece[] {
    const { batch, types } = keptColumns(job.batch, job.types, job.kept);
    return memory.withScratch((scratch) =>
      memory.keep(takeBatch(batch, types, sortedRows(job.batch, job.order, scratch, job.share), scratch), types),
    );
  },
};
