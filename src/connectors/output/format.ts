// What a format has to provide to be written. Paths, partitions, threads and save modes are dealt with around it.
import type { Batch } from '../../columnar/column.js';
import type { Schema } from '../../columnar/types.js';
import type { Options } from '../options.js';
import type { SourceContext } from '../source.js';

/** Rows that were encoded together, without knowing where in a file they will stand. Plain data. */
export interface Chunk {
  readonly bytes: Uint8Array;
}

/** `Layout` is plain data, and says all that a thread needs to know of the columns and options. */
export interface OutputFormat<Layout = unknown, Encoded extends Chunk = Chunk> {
  /** Besides those that all formats have. */
  readonly options: readonly string[];
  /** The type in which a column is stored, if that may differ from its own. It refuses a type that has none. */
  storedSchemaOf?(schema: Schema): Schema;
  /** `schema` is the stored one. It refuses bad options before any row is read. */
  prepare(schema: Schema, options: Options, context: TextContext): { layout: Layout; extension: string };
  /** Runs on any thread. There is at least one row. */
  encode(layout: Layout, batches: readonly Batch[]): Encoded;
  /** The bytes of one whole file. There may be no chunks. */
  frame(layout: Layout, chunks: AsyncIterable<Encoded>): AsyncIterable<Uint8Array>;
}

export type TextContext = Pick<SourceContext, 'dialect' | 'timeZone'>;
