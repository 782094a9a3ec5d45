import { type ColumnBuilder, createBuilder } from '../../columnar/builder.js';
import type { Batch } from '../../columnar/column.js';
import { valueAt } from '../../columnar/read.js';
import { appendColumn, concatBatches, takeBatch } from '../../columnar/take.js';
import type { DataType } from '../../columnar/types.js';
import { encodeUtf8 } from '../../columnar/utf8.js';
import type { Value } from '../../columnar/values.js';
import { mayKeepRows, taskBytes } from '../memory/budget.js';
import { type Piece, pieceOf } from '../memory/piece.js';
import type { Arena } from '../memory/pool.js';
import type { QueryMemory } from '../memory/query-memory.js';
import { leadingRows, type RankLimit } from '../window/leading-rows.js';
import { compactBatch } from './compact.js';
import { keepExchanged } from './partition.js';
import type { SinkState } from './sink.js';
import { type SortOrder, sortedRows } from './sort.js';

export interface RowsSinkSpec {
  readonly kind: 'rows';
  readonly types: readonly DataType[];
  /** Who keeps the rows: a later stage of this query, the client, or a table in memory. */
  readonly destination: 'query' | 'client' | 'table';
  /** The client only borrows the rows, so they may stay in the pool's memory. */
  readonly isLent?: boolean;
  /** The last column is a hash to partition by. */
  readonly isPartitioned?: boolean;
  /** Their order does not matter, so a thread may gather the rows of all its tasks together. */
  readonly isUnordered?: boolean;
  /** No task needs to give more rows than this. */
  readonly limit?: number;
  /** They go to a window, and only the first of each partition are wanted. */
  readonly rankLimit?: RankLimit;
  /** Only the first rows in this order are wanted. */
  readonly top?: { readonly count: number; readonly order: SortOrder };
}

/** How many rows it gathers before it gives them up. A client's are few, as they are encoded on the socket thread. */
const OUTPUT_ROWS = { query: 128 * 1024, client: 8 * 1024, table: 256 * 1024 };
/** Room for a small result costs no more than room for none. */
const FIRST_ROWS = 8;
const FAST_GROWTH_ROWS = 4096;
const TOP_SLACK = 1024;

/** Gathers rows into columns. */
export class RowsSink implements SinkState {
  size = 0;
  capacity = 0;
  builders: ColumnBuilder[];
  /** For a top-N: the first key of the last row that is still wanted, with text as bytes. null if it is not known. */
  bound: Value = null;
  private given = 0;
  private scratch: Arena;

  constructor(
    private readonly spec: RowsSinkSpec,
    private readonly memory: QueryMemory,
  ) {
    this.scratch = memory.createArena();
    this.builders = this.createBuilders();
  }

  get isSatisfied(): boolean {
    return this.given + this.size >= (this.spec.limit ?? Infinity);
  }

  reserve(rows: number): void {
    if (this.size + rows <= this.capacity) return;
    this.capacity = Math.max(this.size + rows, (this.capacity < FAST_GROWTH_ROWS ? 8 : 2) * this.capacity);
    for (const builder of this.builders) builder.reserve(this.capacity);
  }

  drain(): Piece[] {
    const { top, destination } = this.spec;
    if (top && this.size >= 2 * top.count + TOP_SLACK) this.keepTop(top.count, top.order);
    const isFull = !top && this.size >= OUTPUT_ROWS[destination];
    return isFull || this.scratch.bytes > taskBytes(this.memory.budget) ? this.giveUp() : [];
  }

  finish(): Piece[] {
    const pieces = this.rowsAsPieces();
    this.memory.dispose(this.scratch);
    return pieces;
  }

  private rowsAsPieces(): Piece[] {
    const { top } = this.spec;
    if (top && this.size > top.count) this.keepTop(top.count, top.order);
    return this.size === 0 ? [] : this.copyOut(this.wantedRows());
  }

  private giveUp(): Piece[] {
    const pieces = this.rowsAsPieces();
    this.given += this.size;
    this.clear();
    return pieces;
  }

  private wantedRows(): Batch {
    const { rankLimit, types } = this.spec;
    const all = this.batch();
    const rows = rankLimit && leadingRows(all, rankLimit);
    return rows ? takeBatch(all, types, rows, this.scratch) : all;
  }

  private copyOut(batch: Batch): Piece[] {
    const { types, destination, isPartitioned } = this.spec;
    if (destination === 'table') return [pieceOf(compactBatch(batch, types))];
    if (destination === 'client') return [this.pieceForClient(batch)];
    return isPartitioned ? keepExchanged(batch, types, 0, this.memory) : this.memory.keep(batch, types);
  }

  private pieceForClient(batch: Batch): Piece {
    const { spec, memory, scratch } = this;
    // Only the pool's memory is used again.
    if (scratch.bytes === 0) return pieceOf(batch);
    if (!spec.isLent || !mayKeepRows(memory.budget, 0)) return pieceOf(concatBatches([batch], spec.types));
    this.scratch = memory.createArena();
    return { batch, from: 0, to: batch.length, bytes: scratch.bytes, lease: memory.leaseOf(scratch) };
  }

  private keepTop(count: number, order: SortOrder): void {
    const { types } = this.spec;
    const all = this.batch();
    const rows = sortedRows(all, order, this.scratch).subarray(0, count);
    const kept = concatBatches([takeBatch(all, types, rows, this.scratch)], types);
    this.clear();
    this.reserve(count);
    for (const [index, builder] of this.builders.entries()) appendColumn(builder, 0, kept.columns[index], count);
    this.size = count;
    const last = count === 0 ? null : valueAt(kept.columns[order[0].column], order[0].type, count - 1);
    this.bound = typeof last === 'string' ? encodeUtf8(last) : last;
  }

  private batch(): Batch {
    return { length: this.size, columns: this.builders.map((builder) => builder.finish()) };
  }

  private clear(): void {
    this.scratch.releaseAll();
    this.size = 0;
    this.capacity = 0;
    this.builders = this.createBuilders();
  }

  private createBuilders(): ColumnBuilder[] {
    return this.spec.types.map((type) => createBuilder(type, FIRST_ROWS, this.scratch));
  }
}
