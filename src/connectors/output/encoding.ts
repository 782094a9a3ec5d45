// The work of an encoder, on whichever thread it is done.
import type { Batch } from '../../columnar/column.js';
import type { Schema } from '../../columnar/types.js';
import type { ErrorDetails } from '../../common/errors.js';
import type { Chunk } from './format.js';
import { loadOutputFormat } from './formats.js';
import { asStored } from './portable.js';

/** Plain data. */
export interface Encoding {
  readonly format: string;
  /** That of the batches. */
  readonly schema: Schema;
  /** That of the files. */
  readonly stored: Schema;
  readonly layout: unknown;
}

export interface EncodeRequest extends Encoding {
  readonly batches: readonly Batch[];
}

export type EncodeReply =
  { readonly chunk: Chunk } | { readonly code: string; readonly message: string; readonly details: ErrorDetails };

export async function encodeHere({ format, schema, stored, layout, batches }: EncodeRequest): Promise<Chunk> {
  const converted = batches.map((batch) => asStored(batch, schema, stored));
  return (await loadOutputFormat(format)).encode(layout, converted);
}
