// A thread that encodes row groups.
import { parentPort } from 'node:worker_threads';
import type { Batch } from '../../../columnar/column.js';
import type { Schema } from '../../../columnar/types.js';
import { toSqlError } from '../../../common/errors.js';
import { type EncodedGroup, encodeRowGroup } from './row-group.js';

export interface EncodeRequest {
  readonly schema: Schema;
  readonly batches: readonly Batch[];
}

export type EncodeReply = { readonly group: EncodedGroup } | { readonly code: string; readonly message: string };

parentPort?.on('message', ({ schema, batches }: EncodeRequest) => {
  try {
    const group = encodeRowGroup(schema, batches);
    // The bytes are copied, since one detached buffer would slow every typed array on this thread.
    parentPort?.postMessage({ group } satisfies EncodeReply);
  } catch (error) {
    const { code, message } = toSqlError(error);
    parentPort?.postMessage({ code, message } satisfies EncodeReply);
  }
});
