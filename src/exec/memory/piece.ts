import { deserialize } from 'node:v8';
import type { Batch } from '../../columnar/column.js';
import { sliceBatch } from '../../columnar/take.js';
import type { DataType } from '../../columnar/types.js';
import { readSpilled, type SpilledBatch } from './spill.js';

/** A batch with JavaScript objects, which would otherwise be cloned anew by every thread that it passes through. */
export interface PackedBatch {
  readonly packed: Uint8Array;
}

/** Rows `from` to `to` of a batch that a stage gave, in memory or on disk. */
export interface Piece {
  readonly batch: Batch | PackedBatch | SpilledBatch;
  readonly from: number;
  readonly to: number;
  /** About how much memory the rows take. */
  readonly bytes: number;
  /** Names the pooled memory under it, which may be released once no piece with this lease is needed. */
  readonly lease?: string;
  /** Which partition the rows belong to, if they were partitioned. */
  readonly partition?: number;
}

/** For a small batch that is in no pool. */
export function pieceOf(batch: Batch): Piece {
  return { batch, from: 0, to: batch.length, bytes: 0 };
}

export const isLoaded = (batch: Piece['batch']): batch is Batch => 'columns' in batch;
export const isSpilled = (batch: Piece['batch']): batch is SpilledBatch => 'file' in batch;
export const rowsIn = (pieces: readonly Piece[]): number => pieces.reduce((rows, { from, to }) => rows + to - from, 0);
export const bytesIn = (pieces: readonly Piece[]): number => pieces.reduce((bytes, piece) => bytes + piece.bytes, 0);

/** Rows counted from the piece's own first. */
export function narrowPiece(piece: Piece, from: number, to: number): Piece {
  const bytes = (piece.bytes * (to - from)) / (piece.to - piece.from);
  return { ...piece, from: piece.from + from, to: piece.from + to, bytes };
}

/** The whole batch that the piece is part of. */
export function batchUnder({ batch }: Piece): Batch {
  if (isLoaded(batch)) return batch;
  return isSpilled(batch) ? readSpilled(batch) : deserialize(batch.packed);
}

/** Just the piece's rows, with as many of its first columns as there are types. */
export function loadPiece(piece: Piece, types: readonly DataType[]): Batch {
  return sliceBatch(batchUnder(piece), types, piece.from, piece.to);
}
