// Reads a split. With a row filter, the columns that it does not test are decoded only for the rows that pass.
import type { NumberArray } from '../../columnar/allocator.js';
import { type Batch, bytesColumn, type Column, numberColumn } from '../../columnar/column.js';
import { takeColumn } from '../../columnar/take.js';
import type { DataType } from '../../columnar/types.js';
import { mapConcurrently } from '../files/concurrently.js';
import type { ReadContext, RowFilter, SplitReader } from '../source.js';
import { Arena, isInArena } from './arena.js';
import type { Picks } from './chunk-reader.js';
import { ColumnReader } from './column-reader.js';
import { inFile } from './errors.js';
import { FetchedFile, type FileVersion, LocalFile, type OpenFile } from './file.js';
import type { ParquetSplit, Part } from './splits.js';

export const readParquet: SplitReader = (split, _request, context) => {
  const { parts } = split as ParquetSplit;
  if (parts[0].file.access) return readRemoteParts(parts, context);
  return readParts(parts, context, (part) => openLocal(part.file));
};

/** The parts of a split are small if they are many, so all are fetched at once. */
async function* readRemoteParts(parts: readonly Part[], context: ReadContext): AsyncGenerator<Batch> {
  const files = await mapConcurrently(parts, ({ file, chunks }) => FetchedFile.fetch(file, Object.values(chunks)));
  yield* readParts(parts, context, (part) => files[parts.indexOf(part)]);
}

function* readParts(
  parts: readonly Part[],
  { batchRows, rowFilter }: ReadContext,
  open: (part: Part) => OpenFile,
): Generator<Batch> {
  const arena = Arena.lease();
  try {
    for (const part of parts) {
      const file = open(part);
      try {
        arena.reset();
        yield* new PartReader(arena, file, part).batches(Math.min(batchRows, part.rows), rowFilter);
      } finally {
        file.close();
      }
    }
  } finally {
    arena.giveBack();
  }
}

function openLocal(version: FileVersion): OpenFile {
  try {
    return new LocalFile(version);
  } catch (error) {
    throw inFile(error, version.path);
  }
}

class PartReader {
  private readonly readers: readonly ColumnReader[];
  /** For each column, the rows that it must pass over before it is next read. */
  private readonly rowsBehind: number[];

  constructor(
    private readonly arena: Arena,
    file: OpenFile,
    private readonly part: Part,
  ) {
    this.readers = part.columns.map(({ projection }) => new ColumnReader(arena, file, part.chunks, projection));
    this.rowsBehind = part.columns.map(() => part.firstRow);
  }

  *batches(batchRows: number, filter: RowFilter | undefined): Generator<Batch> {
    const { arena, part } = this;
    const passed = arena.view(Int32Array, arena.allocate(4 * batchRows).address, batchRows);
    for (let row = 0; row < part.rows; row += batchRows) {
      const rows = Math.min(batchRows, part.rows - row);
      const isLast = part.endsGroup && row + rows === part.rows;
      const read = (index: number, picks: Picks) => this.readColumn(index, rows, picks, isLast);
      if (!filter) {
        yield { length: rows, columns: part.columns.map((_, index) => read(index, null)) };
        continue;
      }

      const tested: (Column | undefined)[] = [];
      const inputs = filter.columns.map((index) => (tested[index] ??= read(index, null)));
      const length = filter.select({ length: rows, columns: inputs }, passed);
      if (length === 0) {
        for (let index = 0; index < this.readers.length; index++) if (!tested[index]) this.rowsBehind[index] += rows;
        continue;
      }
      const picks = length === rows ? null : passed.subarray(0, length);
      const columns = part.columns.map(({ type }, index) => {
        const column = tested[index];
        return column ? this.keepPicked(column, type, picks) : read(index, picks);
      });
      yield { length, columns };
    }
  }

  private readColumn(index: number, rows: number, picks: Picks, isLast: boolean): Column {
    const reader = this.readers[index];
    try {
      if (this.rowsBehind[index] > 0) reader.skip(this.rowsBehind[index]);
      this.rowsBehind[index] = 0;
      const column = reader.read(rows, picks);
      if (isLast) reader.checkEnd();
      return column;
    } catch (error) {
      throw inFile(error, this.part.file.path, this.part.columns[index].name);
    }
  }

  /** Closes up a column that is already decoded, in place where that is simple. */
  private keepPicked(column: Column, type: DataType, picks: Picks): Column {
    if (picks === null) return column;
    const compact = <T extends NumberArray>(array: T): T => {
      const { byteOffset, BYTES_PER_ELEMENT } = array;
      this.arena.kernels.gather(byteOffset, BYTES_PER_ELEMENT, picks.byteOffset, picks.length, byteOffset);
      return array;
    };
    if (column.form === 'number' && column.exact === null && isInArena(column.values)) {
      return numberColumn(takeValidity(column, picks), compact(column.values));
    }
    if (column.form === 'bytes' && isInArena(column.codes ?? column.starts)) {
      const { data, starts, ends, codes } = column;
      const validity = takeValidity(column, picks);
      if (codes !== null) return bytesColumn(validity, data, starts, ends, compact(codes));
      return bytesColumn(validity, data, compact(starts), compact(ends));
    }
    return takeColumn(column, type, picks);
  }
}

function takeValidity({ validity }: Column, picks: Int32Array): Uint8Array | null {
  if (validity === null) return null;
  const taken = new Uint8Array((picks.length + 7) >> 3);
  for (let row = 0; row < picks.length; row++) {
    taken[row >> 3] |= ((validity[picks[row] >> 3] >> (picks[row] & 7)) & 1) << (row & 7);
  }
  return taken;
}
