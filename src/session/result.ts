// What running a statement gives. Rows are produced only as they are read.
import { batchOf } from '../columnar/builder.js';
import type { Batch } from '../columnar/column.js';
import { type Field, type Schema, STRING } from '../columnar/types.js';
import type { Row } from '../columnar/values.js';
import type { ByteWriter } from '../columnar/wire/byte-writer.js';
import type { WireFormat } from '../columnar/wire/fields.js';
import type { Origin } from '../planner/plan/origins.js';

export interface ResultColumn extends Field {
  readonly origin?: Origin;
}

export interface Done {
  readonly kind: 'done';
  /** PostgreSQL's command tag, such as INSERT 0 3. */
  readonly tag: string;
}

export interface Rows {
  readonly kind: 'rows';
  readonly schema: readonly ResultColumn[];
  readonly batches: AsyncIterable<Batch>;
  /** In place of `batches`, and quicker, for a reader that is done with each before it asks for the next. */
  borrow?(): AsyncIterable<Batch>;
  tag(rows: number): string;
  /** A BINARY cursor asks for this where the client names no format. */
  readonly format?: WireFormat;
}

export interface CopyEncoder {
  header?(out: ByteWriter): void;
  row(batch: Batch, row: number, out: ByteWriter): void;
  trailer?(out: ByteWriter): void;
}

export interface CopyOut {
  readonly kind: 'copyOut';
  readonly format: WireFormat;
  readonly columnCount: number;
  readonly batches: AsyncIterable<Batch>;
  readonly encoder: CopyEncoder;
}

export interface CopyIn {
  readonly kind: 'copyIn';
  readonly format: WireFormat;
  readonly columnCount: number;
  /** Chunks may be cut anywhere. Gives the number of rows. */
  load(chunks: AsyncIterable<Buffer>): Promise<number>;
}

export type Result = Done | Rows | CopyOut | CopyIn;

export const done = (tag: string): Done => ({ kind: 'done', tag });

export const textColumns = (...names: string[]): Schema => names.map((name) => ({ name, type: STRING }));

/** The answer of a command such as SHOW. */
export function listing(tag: string, schema: Schema, rows: readonly Row[]): Rows {
  const types = schema.map((field) => field.type);
  async function* batches(): AsyncGenerator<Batch> {
    yield batchOf(types, rows);
  }
  return { kind: 'rows', schema, batches: batches(), tag: () => tag };
}
